"""A kernel's blocks, which can be solved one by one when parts have no names."""

import numpy as np

from cutlab.core.arrays import Assignment
from cutlab.core.graph import Graph
from cutlab.exact.reductions.kernel import Kernel


def split_into_blocks(kernel: Kernel) -> list[Graph]:
    """Subgraphs that share no edge. Each shares at most one vertex with those before it."""
    if kernel.pinned:
        return [kernel.subgraph(kernel.costs)]
    import networkx

    # networkx yields a block only after all those that hang from it.
    blocks = list(networkx.biconnected_components(networkx.from_dict_of_lists(kernel.costs)))
    return [kernel.subgraph(block) for block in reversed(blocks)]


def joined(kernel: Kernel, blocks: list[Graph], partitions: list[Assignment]) -> Assignment:
    """Rotate each block's parts to agree at the vertex that it shares. Other vertices get -1."""
    whole = np.full(kernel.n, -1, dtype=np.int64)
    for block, parts in zip(blocks, partitions, strict=True):
        vertices = np.array(block.labels)
        shift = (whole[vertices] - parts)[whole[vertices] >= 0].sum()
        whole[vertices] = (parts + shift) % kernel.k
    return whole
