"""A small pool of good partitions that differ from each other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutlab.core.arrays import Assignment
from cutlab.heuristics.gains import State
from cutlab.heuristics.network import Network

_CAPACITY = 12


class _Member(NamedTuple):
    score: tuple[float, float]
    parts: Assignment
    cut: NDArray[np.uint8]  # a bit for each edge: it does not depend on the names of the parts


class Population:
    def __init__(self, network: Network) -> None:
        sources = network.sources
        forward = sources < network.neighbours
        self._tails, self._heads = sources[forward], network.neighbours[forward]
        self._members: list[_Member] = []

    def add(self, state: State) -> bool:
        """Take in the partition, and say whether it is the best yet.

        Once the pool is full, a newcomer displaces the most similar member that is no better.
        """
        parts, members = state.parts, self._members
        if state.score[1] == np.inf:
            return False
        new = _Member(state.score, parts, np.packbits(parts[self._tails] != parts[self._heads]))
        distances = [int(np.bitwise_count(new.cut ^ member.cut).sum()) for member in members]
        beaten = [place for place, member in enumerate(members) if new.score <= member.score]
        if len(members) < _CAPACITY and all(distances):
            members.append(new)
        elif beaten and (all(distances) or distances.index(0) in beaten):
            members[min(beaten, key=distances.__getitem__)] = new
        members.sort(key=lambda member: member.score)
        return members[0] is new

    def parents(self, rng: np.random.Generator, count: int) -> list[Assignment]:
        """Up to `count` members, best first. Better members are likelier."""
        if not self._members:
            return []
        odds = 1 / np.arange(2, len(self._members) + 2)
        places = rng.choice(len(odds), min(count, len(odds)), replace=False, p=odds / odds.sum())
        return [self._members[place].parts for place in sorted(places)]
