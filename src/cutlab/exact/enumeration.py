"""Every feasible partition, up to renaming interchangeable parts, with incremental costs."""

import itertools
import math

import numpy as np

from cutlab.core.problem import Problem
from cutlab.core.search import Search
from cutlab.exact.enumeration_kernels import Endings, Rules, Walk, advance

_MOST_TABLE_ENTRIES = 20_000_000
_MOST_ENDINGS = 1024
_WORK_PER_CHUNK = 30_000_000


def refusal(problem: Problem) -> str | None:
    if problem.n**2 * problem.k > _MOST_TABLE_ENTRIES:
        return f"cannot hold {problem.n} vertices in {problem.k} parts"
    return None


def run(search: Search) -> None:
    problem = search.problem
    n, k = problem.n, problem.k
    rules = _rules(problem)
    endings = _endings(problem, rules)
    zeros = [np.zeros(size, np.int64) for size in (k, k, 2, n)]
    walk = Walk(np.full(n, -1), np.zeros(n + 1), np.zeros((n + 1, k, n)), *zeros)
    record, before = search.best.cost, search.best.iterations
    while walk.state[0] >= 0 and not search.stopped:
        found = advance(rules, endings, walk, record, _WORK_PER_CHUNK // (n * k))
        search.best.iterations = before + int(walk.state[1])
        if found < record:
            record = found
            search.offer(walk.best)
    if walk.state[0] < 0:
        search.raise_bound(math.inf)


def _rules(problem: Problem) -> Rules:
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
    return Rules(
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


def _endings(problem: Problem, rules: Rules) -> Endings:
    """Most of a tree is its last levels, and a table of those is far quicker than the walk."""
    n, k = problem.n, problem.k
    length = 0 if rules.boundary else min(n // 2, int(math.log(_MOST_ENDINGS + 1, max(k, 2))))
    while length and (rules.related[-length:].any() or rules.pinned[-length:].max() >= 0):
        length -= 1
    last = slice(n - length, n)
    parts = np.array(list(itertools.product(range(k), repeat=length)), np.int64)
    inside = parts[:, None, :] == np.arange(k)[:, None]
    loads = np.hstack([inside @ rules.weights[last], inside.sum(axis=2)])
    loads, groups = np.unique(loads, axis=0, return_inverse=True)
    parts = parts[np.argsort(groups.ravel(), kind="stable")]
    costs = ((parts[:, :, None] != parts[:, None, :]) * rules.costs[last, last]).sum(axis=(1, 2))
    starts = np.concatenate([[0], np.cumsum(np.bincount(groups.ravel()))])
    return Endings(parts, costs, starts, loads[:, :k].copy(), loads[:, k:].copy())
