"""Every feasible partition, up to renaming interchangeable parts, with incremental costs."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from cutlab.core.arrays import Floats, Ints
from cutlab.core.problem import Problem
from cutlab.core.search import Search

_MOST_TABLE_ENTRIES = 20_000_000
_WORK_PER_CHUNK = 30_000_000


def refusal(problem: Problem) -> str | None:
    if problem.n**2 * problem.k > _MOST_TABLE_ENTRIES:
        return f"cannot hold {problem.n} vertices in {problem.k} parts"
    return None


class _Rules(NamedTuple):
    costs: Floats  # n x n
    adjacent: Ints  # n x n
    relation: Ints  # n x n: 1 together, -1 apart
    related: Ints  # whether a vertex has any relation
    weights: Ints
    lower: Ints
    upper: Ints
    pinned: Ints
    twin: Ints  # the interchangeable part that must be opened before this one, or -1
    nonempty: bool
    connected: bool
    boundary: bool


class _Walk(NamedTuple):
    """Vertices are placed in index order. Sums are kept by depth, so undoing cannot drift."""

    part: Ints
    cost: Floats  # [depth]: among the vertices placed
    price: Floats  # [depth, part, vertex]: of placing a later vertex
    sizes: Ints
    counts: Ints
    state: Ints  # depth, partitions seen


def run(search: Search) -> None:
    problem = search.problem
    n, k = problem.n, problem.k
    rules = _rules(problem)
    zeros = [np.zeros(size, np.int64) for size in (k, k, 2)]
    walk = _Walk(np.full(n, -1), np.zeros(n + 1), np.zeros((n + 1, k, n)), *zeros)
    record, before = search.best.cost, search.best.iterations
    while walk.state[0] >= 0 and not search.stopped:
        found = _advance(rules, walk, record, _WORK_PER_CHUNK // (n * k))
        search.best.iterations = before + int(walk.state[1])
        if found < record:
            record = found
            search.offer(walk.part)
    if walk.state[0] < 0:
        search.raise_bound(math.inf)


def _rules(problem: Problem) -> _Rules:
    n, graph = problem.n, problem.graph
    costs, adjacent = np.zeros((n, n)), np.zeros((n, n), np.int64)
    costs[graph.tails, graph.heads], adjacent[graph.tails, graph.heads] = problem.edge_costs, 1
    relation = np.zeros((n, n), np.int64)
    for pairs, kind in ((problem.together, 1), (problem.apart, -1)):
        for u, v in pairs:
            relation[u, v] = relation[v, u] = kind
    twin = np.full(problem.k, -1)
    for parts in problem.part_classes:
        twin[list(parts[1:])] = parts[:-1]
    return _Rules(
        costs,
        adjacent + adjacent.T,
        relation,
        np.count_nonzero(relation, axis=1),
        problem.vertex_weights,
        *problem.size_range,
        problem.pinned,
        twin,
        problem.nonempty,
        problem.connected,
        problem.objective == "boundary",
    )


@njit(cache=True, nogil=True)
def _advance(rules: _Rules, walk: _Walk, record: float, steps: int) -> float:
    """Walk on until a partition costs less than `record`, and return its cost; else infinity."""
    costs, adjacent, relation, related, weights, lower, upper, pinned, twin = rules[:9]
    part, cost, price, sizes, counts, state = walk
    n, k = len(part), len(sizes)
    v, seen, found = state[0], state[1], np.inf
    while v >= 0 and steps > 0:
        steps -= 1
        p = part[v]
        if p >= 0:
            sizes[p] -= weights[v]
            counts[p] -= 1
        p += 1
        while p < k:
            fits = sizes[p] + weights[v] <= upper[p] and (twin[p] < 0 or counts[twin[p]] > 0)
            fits = fits and (pinned[v] < 0 or pinned[v] == p)
            if fits and related[v]:
                for u in range(v):
                    fits = fits and relation[v, u] != (-1 if part[u] == p else 1)
            if fits:
                break
            p += 1
        if p == k:
            part[v] = -1
            v -= 1
            continue
        part[v] = p
        sizes[p] += weights[v]
        counts[p] += 1
        cost[v + 1] = cost[v] + price[v, p, v]
        if v + 1 < n:
            for q in range(k):
                share = 0.0 if q == p else 1.0
                for u in range(v + 1, n):
                    price[v + 1, q, u] = price[v, q, u] + share * costs[v, u]
            v += 1
            continue
        complete = True
        for q in range(k):
            complete &= sizes[q] >= lower[q] and (counts[q] > 0 or not rules.nonempty)
        if complete:
            seen += 1
            total = _boundary(adjacent, part, record) if rules.boundary else cost[n]
            if total < record and (not rules.connected or _connected(adjacent, part, k)):
                found = total
                break
    state[0], state[1] = v, seen
    return found


@njit(cache=True, nogil=True)
def _boundary(adjacent: Ints, part: Ints, enough: float) -> float:
    total = 0.0
    for v in range(len(part)):
        if part[v] == 0 and total < enough:
            outside = 0
            for u in range(len(part)):
                outside |= adjacent[v, u] & part[u]
            total += outside
    return total


@njit(cache=True, nogil=True)
def _connected(adjacent: Ints, part: Ints, k: int) -> bool:
    n = len(part)
    reached, begun, stack = np.zeros(n, np.int64), np.zeros(k, np.int64), np.empty(n, np.int64)
    for start in range(n):
        if reached[start]:
            continue
        if begun[part[start]]:
            return False
        begun[part[start]] = reached[start] = 1
        stack[0], height = start, 1
        while height:
            height -= 1
            v = stack[height]
            for u in range(n):
                if adjacent[v, u] and part[u] == part[v] and not reached[u]:
                    reached[u], stack[height] = 1, u
                    height += 1
    return True
