"""Which methods suit an instance, going by its structure alone."""

import math

from cutlab.core.problem import Problem
from cutlab.exact.registry import METHODS

_FEW_PARTITIONS = 3_000_000
_TINY = 30
_SMALL = 130  # vertices: here a semidefinite node takes under a tenth of a second
_MEDIUM = 400
_SPARSE_DEGREE = 6.5
_SMALL_PART = 8
_PAYING_SHARE = 0.25  # of the weight, on edges that are better cut


def accepts(method: str, problem: Problem) -> bool:
    return METHODS.load(method).refusal(problem) is None


def contenders(problem: Problem) -> list[str]:
    """The methods worth a long run, the likeliest first."""
    n = problem.n
    pays = -problem.least_cost > _PAYING_SHARE * problem.precision.total
    if_small = ["sdp"] if n <= _SMALL else []
    if problem.connected:
        # Only the model sees connectivity, but the cheapest partitions often have it anyway.
        ranked = ["milp", *if_small]
    elif problem.objective == "boundary" or not (pays or problem.sized):
        # Light cuts with free sizes: flows are tight or nearly so, and vectors are not.
        ranked = ["flow", "milp", *if_small]
    elif n <= _TINY:
        ranked = ["sdp"]
    elif problem.k > 3 and problem.size_range[1].max() <= _SMALL_PART * problem.total_size / n:
        ranked = ["milp", *if_small]
    elif n <= _SMALL or 2 * problem.graph.m > _SPARSE_DEGREE * n:
        ranked = ["sdp"] if n <= _MEDIUM else ["flow", "sdp"]
    elif problem.sized:
        ranked = ["sdp", "flow"] if n <= _MEDIUM else ["flow", "milp"]
    else:
        ranked = ["milp", "sdp"] if n <= _MEDIUM else ["milp"]
    return [method for method in ranked if accepts(method, problem)][:2] or ["milp"]


def can_be_listed(problem: Problem, most: float | None = None) -> bool:
    """Whether there are at most so many partitions; by default, so few that listing is quickest."""
    most = most or _FEW_PARTITIONS * (30 if problem.connected else 1)
    free = int((problem.pinned < 0).sum())
    renamings = sum(math.lgamma(len(parts) + 1) for parts in problem.part_classes)
    # Dividing by the renamings undercounts when parts may be empty, so n is capped as well.
    count = free * math.log(problem.k) - (renamings if free <= 13 or problem.k <= 4 else 0)
    return count <= math.log(most) and accepts("enumerate", problem)


def certifies_by_sdp(problem: Problem) -> bool:
    """Whether semidefinite leaves make a smaller tree than LP leaves."""
    if not accepts("sdp", problem):
        return False
    return problem.sized or contenders(problem)[0] == "sdp"
