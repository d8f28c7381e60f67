"""What a problem's name promises, so that no proof passes under the name of another problem."""

from collections.abc import Callable
from typing import Any

from cutlab.certificates.inequalities import require
from cutlab.core.problem import Problem

_MOST_PINS_SHOWN = 20


def _free(problem: Problem) -> bool:
    return problem.nonempty and min(problem.upper) >= problem.total_size


def _two_free(problem: Problem) -> bool:
    return _free(problem) and problem.k == 2


def _capacitated(problem: Problem) -> bool:
    return not problem.nonempty and sum(problem.upper) >= problem.total_size


def _with_terminals(problem: Problem) -> bool:
    return _free(problem) and len({part for _, part in problem.pins}) == problem.k > 1


def _balanced(problem: Problem) -> bool:
    most = problem.upper[0]
    return problem.nonempty and problem.upper == (most, most) and 2 * most >= problem.total_size


def _halved(problem: Problem) -> bool:
    half = problem.total_size // 2
    return problem.nonempty and problem.lower == problem.upper == (half, problem.total_size - half)


_MEANINGS: dict[str, tuple[str, bool, Callable[[Problem], bool]]] = {
    "bisection": ("cut", False, _balanced),
    "max-cut": ("cut", True, _two_free),
    "max-k-cut": ("cut", True, _free),
    "min-k-cut": ("cut", False, _free),
    "max-k-uncut": ("uncut", True, _free),
    "capacitated-max-k-cut": ("cut", True, _capacitated),
    "capacitated-min-k-cut": ("cut", False, _capacitated),
    "capacitated-max-k-uncut": ("uncut", True, _capacitated),
    "multiway-cut": ("cut", False, _with_terminals),
    "multiway-uncut": ("uncut", True, _with_terminals),
    "vertex-bisection": ("boundary", False, _halved),
}


def require_true_name(problem: Problem) -> None:
    name = problem.name
    require(name in _MEANINGS, f"{name!r} names no problem")
    *goal, has_its_parts = _MEANINGS[name]
    require([problem.objective, problem.maximise] == goal, f"that is not the objective of {name}")
    require(has_its_parts(problem), f"those are not the parts of {name}")


def require_same_problem(stated: Problem, expected: Problem) -> None:
    """The graphs are known to agree, but may list their vertices in different orders."""
    theirs, ours = _terms(stated), _terms(expected)
    for term, content in ours.items():
        require(theirs[term] == content, f"it is about another problem, which differs in {term}")


def _terms(problem: Problem) -> dict[str, Any]:
    labels = [str(label) for label in problem.graph.labels]
    return {
        "name": problem.name,
        "sizes": (problem.lower, problem.upper),
        "vertex weights": sorted(zip(labels, problem.vertex_weights.tolist(), strict=True)),
        "fixed vertices": {(labels[vertex], part) for vertex, part in problem.pins},
        "together pairs": {frozenset((labels[u], labels[v])) for u, v in problem.together},
        "apart pairs": {frozenset((labels[u], labels[v])) for u, v in problem.apart},
        "connected parts": problem.connected,
    }


def statement(problem: Problem) -> str:
    """The problem in words."""
    sizes = ", ".join(f"{low}..{high}" for low, high in zip(*problem.size_range, strict=True))
    sense = "greatest" if problem.maximise else "least"
    extras = "".join(f", with {constraint}" for constraint in problem.side_constraints)
    labels = problem.graph.labels
    pins = [f"{str(labels[v])!r} in part {part}" for v, part in problem.pins[:_MOST_PINS_SHOWN]]
    pins += ["..."] * (len(problem.pins) > _MOST_PINS_SHOWN)
    fixed = f" ({', '.join(pins)})" if pins else ""
    return f"the {sense} {problem.objective} over parts of sizes {sizes}{extras}{fixed}"
