"""The inequalities that a leaf may use. Each family is valid for any arguments that it accepts.

The variable (p, q) is 1 when the points p and q lie in different parts. The variable (v, None) is
1 when v is in part 0 and has a neighbour in part 1. An inequality is (terms, least): the sum of
coefficient * variable over its terms (p, q, coefficient) is at least `least`.
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np

from cutlab.core.problem import Problem

Inequality = tuple[list[tuple[int, int | None, int]], int]


class RejectedError(Exception):
    """The certificate does not prove what it claims."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise RejectedError(reason)


def integers(items: Any, what: str, below: int | None = None) -> list[int]:
    """The list, once it is known to hold only integers: from 0 to `below` - 1 if that is given."""
    require(type(items) is list and set(map(type, items)) <= {int}, f"{what} must be integers")
    require(below is None or not items or 0 <= min(items) <= max(items) < below, f"no such {what}")
    return items


def _points(problem: Problem, items: Any) -> list[int]:
    return integers(items, "points", problem.n + problem.k)


def hypermetric(problem: Problem, points: Any, weights: Any) -> Inequality:
    """The parts' sums of integer weights have their least sum of squares when spread evenly."""
    members = list(zip(_points(problem, points), integers(weights, "weights"), strict=True))
    total = sum(weights)
    share, extra = divmod(total, problem.k)
    evenly = extra * (share + 1) ** 2 + (problem.k - extra) * share**2
    terms = [(p, q, -a * b) for (p, a), (q, b) in combinations(members, 2)]
    return [*terms], (evenly - total**2) // 2


def cycle(problem: Problem, points: Any, marks: Any) -> Inequality:
    """No closed walk has exactly one cut step nor, with two parts, an odd number of them."""
    walk, marked = _points(problem, points), sum(integers(marks, "marks", 2))
    require(marked == 1 or (problem.k == 2 and marked % 2), f"a cycle with {marked} marked steps")
    steps = zip(walk, walk[1:] + walk[:1], marks, strict=True)
    return [(p, q, -1 if mark else 1) for p, q, mark in steps], 1 - marked


def transfer(problem: Problem, p: Any, q: Any, parts: Any) -> Inequality:
    """If p is in one of the parts and q is in none of them, then p and q are cut."""
    _points(problem, [p, q])
    anchors = [problem.n + part for part in set(integers(parts, "parts", problem.k))]
    return [(p, q, 1), *((p, a, 1) for a in anchors), *((q, a, -1) for a in anchors)], 0


def assigned(problem: Problem, p: Any, sign: Any) -> Inequality:
    """A point is cut from exactly k - 1 anchors. The equation may be taken with either sign."""
    _points(problem, [p])
    integers([sign], "signs")
    return [(p, problem.n + part, sign) for part in range(problem.k)], sign * (problem.k - 1)


def padded_weights(problem: Problem, side: int) -> tuple[list[int], int]:
    """Weights of the points that give all parts one limit: the lower (side 0) or the upper (1).

    An anchor weighs what its part's own limit lacks of the greatest.
    """
    limits = problem.size_range[side].tolist()
    return problem.vertex_weights.tolist() + [max(limits) - own for own in limits], max(limits)


def size(problem: Problem, p: Any, side: Any) -> Inequality:
    """The part that holds p keeps to its lower (side 0) or upper (side 1) limit."""
    _points(problem, [p])
    weights, limit = padded_weights(problem, *integers([side], "sides", 2))
    sign = 1 if side else -1
    return [(p, q, sign * w) for q, w in enumerate(weights) if w], sign * (sum(weights) - limit)


def most_squared_sizes(problem: Problem) -> int:
    """The parts' padded sizes have the greatest sum of squares when few parts take the slack."""
    weights, limit = padded_weights(problem, 1)
    slack = problem.k * limit - sum(weights)
    widest = max(1, int((problem.size_range[1] - problem.size_range[0]).max()))
    emptiest, rest = divmod(slack, widest)
    return problem.k * limit**2 - 2 * limit * slack + emptiest * widest**2 + rest**2


def spread(problem: Problem) -> Inequality:
    """Parts of limited size leave many pairs cut."""
    weights, _ = padded_weights(problem, 1)
    heavy = [(p, w) for p, w in enumerate(weights) if w]
    terms = [(p, q, 2 * a * b) for (p, a), (q, b) in combinations(heavy, 2)]
    return [*terms], sum(weights) ** 2 - most_squared_sizes(problem)


def boundary(problem: Problem, v: Any, u: Any) -> Inequality:
    """A vertex v of part 0 is on the boundary when its neighbour u is not in part 0."""
    integers([v, u], "vertices", problem.n)
    starts, neighbours, _ = problem.graph.incidence
    require(problem.objective == "boundary", "this problem has no boundary variables")
    require(u in neighbours[starts[v] : starts[v + 1]].tolist(), f"{v} and {u} are not adjacent")
    return [(v, None, 1), (v, problem.n, 1), (u, problem.n, -1)], 0


def semidefinite(problem: Problem, points: Any, factor: Any) -> Inequality:
    """The matrix of k - 1 - k * cut(p, q) is semidefinite, as is L L', so their product is >= 0."""
    rows = [integers(row, "factor entries") for row in factor]
    require(len(rows) == len(_points(problem, points)), "a factor needs one row for each point")
    width = max(map(len, rows))
    # By Cauchy-Schwarz no partial sum of a product of two rows exceeds the greater squared norm.
    fits = max(sum(entry * entry for entry in row) for row in rows) < 2**63
    matrix = np.array(
        [row + [0] * (width - len(row)) for row in rows], np.int64 if fits else object
    )
    gram = (matrix @ matrix.T).tolist()
    pairs = combinations(range(len(points)), 2)
    terms = [(points[i], points[j], -2 * problem.k * gram[i][j]) for i, j in pairs]
    return [*terms], -(problem.k - 1) * sum(map(sum, gram))


FAMILIES: dict[str, Callable[..., Inequality]] = {
    family.__name__: family
    for family in (hypermetric, cycle, transfer, assigned, size, spread, boundary, semidefinite)
}
