"""A heuristic on a graph whose vertices were shuffled, to show how much its ties decide."""

import numpy as np

import cutlab


def relabelled(problem: cutlab.Problem, seed: int, heuristic: str) -> cutlab.Result:
    graph = problem.graph
    place = np.random.default_rng(seed).permutation(graph.n)
    labels = [graph.labels[vertex] for vertex in np.argsort(place)]
    shuffled = cutlab.Graph(labels, place[graph.tails], place[graph.heads])
    return cutlab.heuristic(cutlab.vertex_bisection(shuffled), heuristic, threads=1)
