"""From a fractional solution to a partition, not always a feasible one."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from cutlab.core.arrays import Assignment
from cutlab.models.cuts.forest import lightest_forest
from cutlab.models.cuts.point import Point


def rounded(point: Point) -> Assignment:
    problem = point.problem
    if problem.k == 2 and problem.objective != "boundary" and (problem.edge_costs < 0).any():
        return _along_surest_edges(point)
    return point.x.argmax(axis=1)


def _along_surest_edges(point: Point) -> Assignment:
    """Round y on a spanning forest of the edges nearest to 0 or 1; that settles both sides."""
    graph, y, n = point.problem.graph, point.y, point.problem.n
    forest = lightest_forest(graph, -np.abs(y - 0.5))
    # Copy v stands for v on side 0 and copy n + v for side 1; a cut edge joins opposite copies.
    tails, heads = graph.tails[forest], graph.heads[forest] + n * (y[forest] > 0.5)
    ends = np.concatenate([tails, tails + n]), np.concatenate([heads, (heads + n) % (2 * n)])
    copies = coo_array((np.ones(len(ends[0])), ends), shape=(2 * n, 2 * n))
    pieces = connected_components(copies, directed=False)[1]
    return (pieces[:n] > pieces[n:]).astype(np.int64)
