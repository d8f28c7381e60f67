"""`components`: pack whole components into the sides, and split one only where that fails."""

from collections import defaultdict

import numpy as np

from cutlab.core.arrays import Ints
from cutlab.core.search import Search
from cutlab.heuristics.construction import with_side
from cutlab.heuristics.gains import state_of
from cutlab.heuristics.kernighan_lin import improve
from cutlab.heuristics.scope import two_sides_refusal
from cutlab.heuristics.walk import Walk

refusal = two_sides_refusal


def run(search: Search) -> None:
    """The largest component is the one to split, as unevenly as the others allow."""
    problem, walk = search.problem, Walk(search)
    lower, upper = (int(sizes[0]) for sizes in problem.size_range)
    components = problem.graph.components()
    sizes = np.bincount(components)
    largest = int(sizes.argmax())
    bundles = _bundles(sizes, largest)
    reachable = [1]  # bit s of entry i says that some of the first i bundles hold s vertices
    for weight, _ in bundles:
        reachable.append(reachable[-1] | reachable[-1] << weight)
    sums = np.flatnonzero(np.array(list(f"{reachable[-1]:b}"[::-1])) == "1")
    sums = sums[(sums <= upper) & (sums + sizes[largest] >= lower)]
    fewest, most = np.maximum(lower - sums, 0), np.minimum(upper - sums, sizes[largest])
    shares = np.where(fewest <= sizes[largest] - most, fewest, most)
    choice = np.minimum(shares, sizes[largest] - shares).argmin()
    packed, left = [], int(sums[choice])
    for (weight, members), before in zip(bundles[::-1], reachable[-2::-1], strict=True):
        if not before >> left & 1:
            packed += members
            left -= weight
    split = walk.rng.permutation(np.flatnonzero(components == largest))
    parts = with_side(
        problem.n, [*np.flatnonzero(np.isin(components, packed)), *split[: shares[choice]]]
    )
    search.offer(parts)
    walk.count()
    if 0 < shares[choice] < len(split):
        walk.network = walk.network._replace(pinned=np.where(components == largest, -1, parts))
        improve(walk, state_of(walk.network, parts))


def _bundles(sizes: Ints, omitted: int) -> list[tuple[int, list[int]]]:
    """Equal components in bundles of 1, 2, 4, ..., with their weight: few, yet any count is a sum."""
    by_size = defaultdict(list)
    for component, size in enumerate(sizes.tolist()):
        if component != omitted:
            by_size[size].append(component)
    return [
        (size * len(bundle), bundle)
        for size, alike in by_size.items()
        for bit in range(len(alike).bit_length())
        if (bundle := alike[2**bit - 1 : 2 ** (bit + 1) - 1])
    ]
