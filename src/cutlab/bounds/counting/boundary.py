"""Vertices of high degree force a boundary, on whichever side they lie.

In part 0, a vertex with more neighbours than fit beside it is on the boundary. In part 1, it puts
those that do not fit on the boundary. A component too large for either part has a boundary too.
"""

import numpy as np

from cutlab.bounds.relaxed import Relaxed
from cutlab.bounds.sizes import count_range
from cutlab.core.problem import Problem
from cutlab.core.search import Search


def refusal(problem: Problem) -> str | None:
    return None if problem.objective == "boundary" else "needs the boundary objective"


def relax(search: Search) -> Relaxed:
    graph = search.problem.graph
    fewest, most = count_range(search.problem)
    exposed = fewest[0] - (graph.degrees < most[0]).sum()
    overflowing = np.sort(graph.degrees)[: fewest[1]].max(initial=0) - max(0, most[1] - 1)
    split = np.bincount(graph.components()).max() > most.max()
    return Relaxed(float(max(exposed, overflowing, split)))
