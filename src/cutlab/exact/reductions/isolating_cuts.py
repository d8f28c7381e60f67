"""Some optimal multiway cut keeps the near side of a least isolating cut with its terminal.

The lemma is by Dahlhaus, Johnson, Papadimitriou, Seymour and Yannakakis.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from cutlab.core.search import Search
from cutlab.exact.reductions.kernel import Kernel

_MOST_CAPACITY = 2**30  # SciPy's flows are 32-bit integers


def contract_isolating_cuts(kernel: Kernel, search: Search) -> None:
    for part in sorted(set(kernel.pinned.values())):
        graph = kernel.subgraph(kernel.costs)
        usable = graph.integral and (graph.weights > 0).all()
        if search.out_of_time or not usable or graph.total_weight > _MOST_CAPACITY:
            return
        source, sink = graph.n, graph.n + 1
        node = np.arange(graph.n)
        for vertex, home in kernel.pinned.items():
            node[graph.index(vertex)] = source if home == part else sink
        ends = node[graph.tails].astype(np.int32), node[graph.heads].astype(np.int32)
        one_way = csr_array((graph.weights.astype(np.int32), ends), shape=(sink + 1, sink + 1))
        capacity = one_way + one_way.T
        residual = capacity - maximum_flow(capacity, source, sink).flow
        far = breadth_first_order((residual > 0).T, sink, return_predecessors=False)
        terminal = next(vertex for vertex, home in kernel.pinned.items() if home == part)
        near = np.array(graph.labels)[~np.isin(node, far) & (node < source)]
        kernel.merge(near.tolist(), terminal)
