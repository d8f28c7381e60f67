"""A node of a branching tree: the partitions that agree with some decisions about pairs.

*Points* are the vertices 0..n-1 and one *anchor* n + i that stands in each part i. So "u and v
share a part" and "v is in part i" are decisions of one kind.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from cutlab.core.arrays import Assignment, Bools, Ints
from cutlab.core.problem import Problem


@dataclass(frozen=True, eq=False)
class Node:
    """Each point follows a leader: into its part or, with two parts, maybe into the other one."""

    problem: Problem
    leader: Ints
    opposite: Bools
    apart: frozenset[tuple[int, int]]  # pairs of leaders, the lower first; empty for two parts

    @staticmethod
    def root(problem: Problem) -> "Node | None":
        """The node of all feasible partitions, or None if the constraints contradict each other."""
        n, k = problem.n, problem.k
        if problem.connected and problem.graph.components().max() >= k:
            return None
        anchors = list(combinations(range(n, n + k), 2))
        apart = frozenset(anchors if k > 2 else ())
        node: Node | None = Node(problem, np.arange(n + k), np.zeros(n + k, bool), apart)
        pins = problem.pins if k > 1 else [(vertex, 0) for vertex in range(n)]
        joined = [*problem.together, *((vertex, n + part) for vertex, part in pins)]
        for pairs, cut in ((joined, False), ([*problem.apart, *anchors], True)):
            for p, q in pairs:
                node = node and node.child(p, q, cut)
        return node

    def decided(self, p: int, q: int) -> bool | None:
        """Whether p and q lie in different parts, or None while that is open."""
        low, high = sorted((int(self.leader[p]), int(self.leader[q])))
        if low == high:
            return bool(self.opposite[p] != self.opposite[q])
        return True if (low, high) in self.apart else None

    def child(self, p: int, q: int, cut: bool) -> "Node | None":
        """The node with one more decision, or None if it contradicts an earlier one."""
        if (known := self.decided(p, q)) is not None:
            return self if known == cut else None
        low, high = sorted((int(self.leader[p]), int(self.leader[q])))
        if cut and self.problem.k > 2:
            return Node(self.problem, self.leader, self.opposite, self.apart | {(low, high)})
        moved = self.leader == high
        flip = cut ^ self.opposite[p] ^ self.opposite[q]
        renamed = ([low if end == high else end for end in pair] for pair in self.apart)
        return Node(
            self.problem,
            np.where(moved, low, self.leader),
            self.opposite ^ (moved & flip),
            frozenset((min(pair), max(pair)) for pair in renamed),
        )

    def leaders(self, anchors: bool) -> Ints:
        """The leaders of the vertices, and of the anchors if asked, in order."""
        return np.unique(self.leader if anchors else self.leader[: self.problem.n])

    def open_pair(self) -> tuple[int, int] | None:
        """An undecided pair. Anchors count only when the parts are not interchangeable."""
        leaders = self.leaders(anchors=not self.problem.symmetric).tolist()
        return next((pair for pair in combinations(leaders, 2) if pair not in self.apart), None)

    def only_partition(self) -> Assignment | None:
        """With no open pair, the partition that is left, or None if it needs over k parts."""
        n, k = self.problem.n, self.problem.k
        kinds = 2 * self.leader + self.opposite
        if self.problem.symmetric:
            assignment = np.unique(kinds[:n], return_inverse=True)[1]
            return assignment if assignment.max() < k else None
        beside_anchor = kinds[:n, None] == kinds[None, n:]
        return beside_anchor.argmax(axis=1) if beside_anchor.any(axis=1).all() else None
