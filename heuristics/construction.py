"""Partitions that take no search and no compiled code."""

import numpy as np

from cutlab.core.arrays import Assignment, Ints
from cutlab.heuristics.network import Network


def fair_loads(network: Network) -> Ints:
    """Loads within range that add up to the total, each about as far along its range."""
    room = np.maximum(network.upper - network.lower, 0)
    spare = int(network.sizes.sum() - network.lower.sum())
    marks = np.rint(np.cumsum(room) * (spare / max(1, room.sum()))).astype(np.int64)
    return network.lower + np.diff(marks, prepend=0)


def dealt(network: Network, order: Ints) -> Assignment:
    """Fill the parts one after another with the vertices in this order.

    Vertices that are pinned or must be apart are placed first. The result is feasible for unit
    sizes without pairs, and often otherwise.
    """
    parts = network.pinned.copy()
    fixed = parts >= 0
    loads = np.bincount(parts[fixed], network.sizes[fixed], network.k).astype(np.int64)
    repelling = network.costs < -network.penalty / 2
    if repelling.any():
        for vertex in order[np.isin(order, network.sources[repelling]) & ~fixed[order]].tolist():
            edges = slice(network.starts[vertex], network.starts[vertex + 1])
            taken = np.isin(
                np.arange(network.k), parts[network.neighbours[edges][repelling[edges]]]
            )
            parts[vertex] = np.where(taken, -1, network.upper - loads).argmax()
            loads[parts[vertex]] += network.sizes[vertex]
    wanted = fair_loads(network._replace(lower=np.maximum(network.lower, loads))) - loads
    rest = order[parts[order] < 0]
    offsets = np.cumsum(network.sizes[rest]) - network.sizes[rest]
    parts[rest] = np.searchsorted(np.cumsum(np.maximum(wanted, 0))[:-1], offsets, side="right")
    return parts
