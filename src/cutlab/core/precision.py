"""When a bound meets a value: the one rule behind the word `optimal`."""

import math
from dataclasses import dataclass

import numpy as np

from cutlab.core.arrays import Floats

_MOST_DECIMAL_STEPS = 1e10  # a finer grid is beyond what a floating-point solver resolves
_MOST_INTEGER_STEPS = 2**49
_RELATIVE_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Precision:
    """The grid on which the costs of a problem's partitions lie.

    With a `step`, every cost is a multiple of it, bounds round up to it and proofs have no
    tolerance. Without one (step 0), a bound meets a cost within 1e-10 of that cost or a millionth
    of the lightest edge.
    """

    step: float
    total: float  # the sum of the costs' magnitudes, which sets the size of rounding errors
    lightest: float

    @classmethod
    def of(cls, costs: Floats) -> "Precision":
        sizes = np.unique(np.abs(costs[costs != 0]))
        if not sizes.size:
            return cls(1.0, 0.0, 1.0)
        total = float(np.abs(costs).sum())
        return cls(_common_step(sizes, total), total, float(sizes[0]))

    @property
    def _guard(self) -> float:
        return 1e-6 * self.step + 4e-16 * self.total

    def round_up(self, bound: float) -> float:
        """The least cost that a partition can have, given that none is below `bound`."""
        if not self.step or not math.isfinite(bound):
            return bound
        return math.ceil((bound - self._guard) / self.step) * self.step

    def cutoff(self, cost: float) -> float:
        """A lower bound above this shows that nothing is cheaper than `cost`."""
        if not math.isfinite(cost):
            return cost
        if self.step:
            return cost - self.step + 2 * self._guard
        return cost - max(_RELATIVE_TOLERANCE * abs(cost), 1e-6 * self.lightest)


def _common_step(sizes: Floats, total: float) -> float:
    """The greatest decimal number that divides every size, or 0 when there is none of use."""
    for decimals in range(19):
        scale = 10.0**decimals
        if sizes[-1] * scale >= 2**53:
            break
        scaled = np.rint(sizes * scale)
        if (scaled / scale == sizes).all():
            step = int(np.gcd.reduce(scaled.astype(np.int64))) / scale
            most = _MOST_DECIMAL_STEPS if decimals else _MOST_INTEGER_STEPS
            return step if total / step <= most else 0.0
    return 0.0
