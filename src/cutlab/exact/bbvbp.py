"""BBVBP (Del Angel-Martinez and others): depth-first search over the members of part 0.

Members come in increasing index order. A level's bound is its parent's, plus one when the new
member has more neighbours outside the part than the part has places left.
"""

import math

import numpy as np
from numba import njit

from cutlab.core.arrays import Ints
from cutlab.core.problem import Problem
from cutlab.core.search import Search
from cutlab.heuristics.running import run_heuristic

_WORK_PER_CHUNK = 10_000_000


def refusal(problem: Problem) -> str | None:
    if problem.objective != "boundary":
        return "needs the boundary objective of vertex-bisection"
    if problem.side_constraints:
        return f"cannot honour {' or '.join(problem.side_constraints)}"
    return None


def run(search: Search) -> None:
    graph, size = search.problem.graph, search.problem.upper[0]
    run_heuristic(search, "h2")
    starts, neighbours, _ = graph.incidence
    members, bounds = np.full(size, -1), np.zeros(size + 1, np.int64)
    part, outside = np.ones(graph.n, np.int64), graph.degrees.copy()
    state = np.zeros(2, np.int64)
    steps = _WORK_PER_CHUNK // (1 + int(graph.degrees.max()))
    while state[0] >= 0 and not search.stopped:
        record = int(min(search.best.cost, graph.n))
        if _advance(starts, neighbours, members, bounds, part, outside, state, record, steps):
            search.offer(part)
    if state[0] < 0:
        search.raise_bound(math.inf)


@njit(cache=True, nogil=True)
def _advance(
    starts: Ints,
    neighbours: Ints,
    members: Ints,
    bounds: Ints,
    part: Ints,
    outside: Ints,
    state: Ints,
    record: int,
    steps: int,
) -> bool:
    """Search on, and stop early with True when `part` has a boundary under `record`."""
    n, size = len(part), len(members)
    level, boundary, found = state[0], state[1], False
    while level >= 0 and steps > 0 and not found:
        steps -= 1
        v = members[level]
        if v < 0:
            v = members[level - 1] if level else -1
        else:
            part[v] = 1
            boundary -= outside[v] > 0
            for u in neighbours[starts[v] : starts[v + 1]]:
                boundary += (outside[u] == 0) & (part[u] == 0)
                outside[u] += 1
        v += 1
        places = size - level - 1
        if v + places >= n:
            members[level] = -1
            level -= 1
            continue
        members[level], part[v] = v, 0
        boundary += outside[v] > 0
        for u in neighbours[starts[v] : starts[v + 1]]:
            outside[u] -= 1
            boundary -= (outside[u] == 0) & (part[u] == 0)
        bounds[level + 1] = bounds[level] + (outside[v] > places)
        if places == 0:
            found = boundary < record
        elif bounds[level + 1] < record:
            level += 1
    state[0], state[1] = level, boundary
    return found
