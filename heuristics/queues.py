"""A priority queue of vertices for each part: tournament trees that share their arrays.

Any float is a key, and of equal keys the last one set wins, as in gain buckets used as stacks.
"""

from typing import NamedTuple

import numpy as np

from cutlab.core.arrays import Assignment, Bools, Floats, Ints
from cutlab.heuristics.compiled import Dice, inner, kernel, roll
from cutlab.heuristics.network import Network

ABSENT = -np.inf  # the key of a vertex that is not to be chosen


class Queues(NamedTuple):
    keys: Floats
    locked: Bools
    winners: Ints  # the tree of part p has its root at bases[p] + 1
    bases: Ints
    homes: Ints  # the base of each vertex's tree
    leaves: Ints
    trail: Ints  # the (vertex, former part) of each move of a pass


def new_queues(network: Network) -> Queues:
    n = network.n
    winners, bases, homes, leaves = (
        np.zeros(length, dtype=np.int64) for length in (2 * n, network.k + 1, n, n)
    )
    trail = np.zeros((n, 2), dtype=np.int64)
    return Queues(np.zeros(n), np.zeros(n, dtype=np.bool_), winners, bases, homes, leaves, trail)


@kernel
def arrange(queues: Queues, parts: Assignment, counts: Ints, dice: Dice) -> None:
    """Queue each vertex in its part under the key that it has. Chance settles ties."""
    winners, bases, keys = queues.winners, queues.bases, queues.keys
    for part in range(len(counts)):
        bases[part + 1] = bases[part] + 2 * counts[part]
        if counts[part]:
            winners[bases[part]] = counts[part]  # the spare slot holds the next free leaf
    for vertex in range(len(parts)):
        base = bases[parts[vertex]]
        queues.homes[vertex], queues.leaves[vertex] = base, winners[base]
        winners[base + winners[base]] = vertex
        winners[base] += 1
    for part in range(len(counts)):
        base = bases[part]
        for node in range(counts[part] - 1, 0, -1):
            child = 2 * node + (roll(dice) & 1)
            one, other = winners[base + child], winners[base + (child ^ 1)]
            winners[base + node] = one if keys[one] >= keys[other] else other


@kernel
def set_key(queues: Queues, vertex: int, key: float) -> None:
    winners, keys = queues.winners, queues.keys
    keys[vertex] = key
    base, node, winner = queues.homes[vertex], queues.leaves[vertex], vertex
    while node > 1:
        rival = winners[base + (node ^ 1)]
        if keys[rival] > keys[winner]:
            winner = rival
        node >>= 1
        if winner != vertex and winners[base + node] == winner:
            return
        winners[base + node] = winner


@inner
def first(queues: Queues, part: int) -> int:
    """The vertex of the part with the greatest key, or -1."""
    if queues.bases[part] == queues.bases[part + 1]:
        return -1
    vertex = queues.winners[queues.bases[part] + 1]
    return vertex if queues.keys[vertex] > ABSENT else -1


@inner
def first_of_all(queues: Queues) -> int:
    """The vertex with the greatest key, or -1."""
    best = -1
    for part in range(len(queues.bases) - 1):
        vertex = first(queues, part)
        if vertex >= 0 and (best < 0 or queues.keys[vertex] > queues.keys[best]):
            best = vertex
    return best
