"""`swap-tabu`: from `degree-greedy`, repeat `swap` after random exchanges, none of them twice."""

import numpy as np

from cutlab.core.arrays import Assignment
from cutlab.core.search import Search
from cutlab.heuristics.degree_greedy import degree_greedy
from cutlab.heuristics.gains import state_of
from cutlab.heuristics.parameters import Count
from cutlab.heuristics.scope import two_sides_refusal
from cutlab.heuristics.swap import swapped
from cutlab.heuristics.walk import Walk

refusal = two_sides_refusal


def run(
    search: Search,
    start: Assignment | None = None,
    iterations: int | None = None,
    max_failures: Count = 20,
    max_tries: Count = 100,
) -> None:
    """An iteration is a try. It ends after `max_failures` in a row, or after `max_tries`."""
    walk = Walk(search, max_tries if iterations is None else min(iterations, max_tries))
    parts = walk.starting_point(degree_greedy(search.problem) if start is None else start)
    best = state_of(walk.network, parts)
    tabu: set[frozenset[int]] = set()
    failures = 0
    while failures < max_failures and not walk.over:
        pair = _untried_pair(best.parts, tabu, walk.rng)
        if pair is None:
            return
        tabu.add(pair)
        parts = best.parts.copy()
        parts[list(pair)] ^= 1
        found = swapped(walk, walk.network, parts)
        failures += 1
        if found.score[1] < best.score[1] - walk.network.tolerance:
            best, failures = found, 0
            search.offer(best.parts)
        walk.count()


def _untried_pair(
    parts: Assignment, tabu: set[frozenset[int]], rng: np.random.Generator
) -> frozenset[int] | None:
    left, right = np.flatnonzero(parts == 0), np.flatnonzero(parts == 1)
    count = len(left) * len(right)
    for number in rng.choice(count, min(count, len(tabu) + 1), replace=False).tolist():
        pair = frozenset((int(left[number // len(right)]), int(right[number % len(right)])))
        if pair not in tabu:
            return pair
    return None
