"""`h1` (Jain, Saran, Srivastava 2016): take in the neighbours of the least exposed member."""

import numpy as np

from cutlab.core.search import Search
from cutlab.heuristics.absorbing import absorbed
from cutlab.heuristics.construction import half_size, with_side
from cutlab.heuristics.scope import vertex_bisection_refusal

refusal = vertex_bisection_refusal


def run(search: Search) -> None:
    graph = search.problem.graph
    preference = np.argsort(graph.degrees, kind="stable")
    side = absorbed(graph, half_size(search.problem), preference, lambda _, __, free: free)
    search.offer(with_side(graph.n, side))
    search.best.iterations += 1
