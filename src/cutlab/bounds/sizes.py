"""How even and how uneven the parts can be."""

from bisect import bisect_right

import numpy as np

from cutlab.core.arrays import Ints
from cutlab.core.problem import Problem


def count_range(problem: Problem) -> tuple[Ints, Ints]:
    """The fewest and the most vertices of each part, whatever the vertices weigh."""
    lower, upper = problem.size_range
    if problem.unit_weights:
        return lower, upper
    weights = np.sort(problem.vertex_weights)
    fewest = np.searchsorted(np.cumsum(weights[::-1]), lower) + (lower > 0)
    fewest = np.maximum(fewest, int(problem.nonempty))
    most = np.searchsorted(np.cumsum(weights), upper, side="right")
    return (
        np.maximum(fewest, problem.n - (most.sum() - most)),
        np.minimum(most, problem.n - (fewest.sum() - fewest)),
    )


def most_uneven(lower: Ints, upper: Ints, total: int) -> Ints:
    """Falling sizes whose first j add up to no less than any j parts can hold, for every j."""
    least, most = np.sort(lower)[::-1], np.sort(upper)[::-1]
    extra = np.minimum(np.cumsum(most - least), total - least.sum())
    extra[1:] = extra[1:] - extra[:-1]
    return least + extra


def most_even(lower: Ints, upper: Ints, total: int) -> Ints:
    """The sizes with the least sum of squares."""

    def filled_to(level: int) -> Ints:
        return np.minimum(np.maximum(lower, level), upper)

    level = bisect_right(range(total + 1), total, key=lambda level: filled_to(level).sum()) - 1
    sizes = filled_to(level)
    sizes[np.flatnonzero(filled_to(level + 1) > sizes)[: total - sizes.sum()]] += 1
    return sizes


def square_range(lower: Ints, upper: Ints, total: int) -> tuple[int, int]:
    """Limits on the sum of the squared sizes."""
    even, uneven = most_even(lower, upper, total), most_uneven(lower, upper, total)
    return sum(size**2 for size in even.tolist()), sum(size**2 for size in uneven.tolist())


def cut_pair_range(problem: Problem) -> tuple[int, int]:
    """The fewest and the most pairs of vertices that can lie in different parts."""
    least, most = square_range(*count_range(problem), problem.n)
    return (problem.n**2 - most) // 2, (problem.n**2 - least) // 2
