"""An upper bound on the edges that parts of five can keep, for large sparse unweighted graphs.

A partition falls into connected clusters C, so it keeps price * n + sum(edges(C) - price * |C|).
With a price of 4/5 or more, a term is positive only if its cluster holds a cycle. Such clusters
are few, and an LP that packs them bounds the sum.
"""

import argparse
import math
from collections.abc import Iterator
from itertools import combinations

import networkx as nx
import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

import cutlab

SIZE = 5


def short_cycles(around: dict[int, set[int]], path: list[int]) -> Iterator[frozenset[int]]:
    """The cycles that go on from the path's least, first vertex. networkx takes minutes here."""
    onward = {v for v in around[path[-1]] if v > path[0] and v not in path}
    if len(path) > 1:
        yield from (frozenset([*path, v]) for v in onward & around[path[0]])
    if len(path) < SIZE - 1:
        for v in onward:
            yield from short_cycles(around, [*path, v])


def cycle_bound(graph: nx.Graph, price: float) -> int:
    """The vertices must be 0 to n - 1."""
    around = {vertex: set(graph[vertex]) for vertex in graph}
    clusters = {cycle for vertex in graph for cycle in short_cycles(around, [vertex])}
    for size in range(3, SIZE):
        smaller = [cluster for cluster in clusters if len(cluster) == size]
        clusters |= {cluster | {v} for cluster in smaller for u in cluster for v in around[u]}
    surplus = {
        cluster: sum(v in around[u] for u, v in combinations(cluster, 2)) - price * len(cluster)
        for cluster in clusters
    }
    gainful = [cluster for cluster in clusters if surplus[cluster] > 0]
    packed = 0.0
    if gainful:
        rows, columns = np.array([(v, i) for i, cluster in enumerate(gainful) for v in cluster]).T
        holds = coo_array((np.ones(len(rows)), (rows, columns)), (len(graph), len(gainful)))
        costs = [-surplus[cluster] for cluster in gainful]
        packed = -linprog(costs, holds, np.ones(len(graph)), method="highs-ipm").fun
    return math.floor(price * len(graph) + packed + 1e-3)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", help="a generator, such as gnp:1000,0.005")
    parser.add_argument("price", type=float, choices=[0.8, 1.0], help="1.0 is quicker if denser")
    given = parser.parse_args()
    print(cycle_bound(cutlab.read_graph(given.graph).to_networkx(), given.price))
