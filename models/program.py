"""Linear and mixed-integer programs as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from cutlab.core.arrays import Bools, Floats

_FEASIBILITY_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Rows:
    """The constraints lower <= matrix @ values <= upper. A missing side is infinite."""

    matrix: csr_array
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, matrix: object, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> "Rows":
        """Rows from any dense or sparse matrix, with sides for each row or for all."""
        sparse = csr_array(matrix, dtype=np.float64)
        sparse.sum_duplicates()
        sparse.eliminate_zeros()
        zeros = np.zeros(sparse.shape[0])
        return cls(sparse, zeros + np.asarray(lower), zeros + np.asarray(upper))

    @classmethod
    def stacked(cls, blocks: Sequence["Rows"]) -> "Rows":
        return cls(
            vstack([block.matrix for block in blocks], format="csr"),
            np.concatenate([block.lower for block in blocks]),
            np.concatenate([block.upper for block in blocks]),
        )

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, chosen: slice | np.ndarray) -> "Rows":
        return Rows(self.matrix[chosen], self.lower[chosen], self.upper[chosen])

    def violation(self, values: Floats) -> Floats:
        """By how much each row is broken; the negative of its slack where it holds."""
        activity = self.matrix @ values
        return np.maximum(self.lower - activity, activity - self.upper)


@dataclass(frozen=True)
class Program:
    """Minimise costs @ values + offset over the rows, with lower <= values <= upper."""

    costs: Floats
    lower: Floats
    upper: Floats
    rows: Rows
    integer: Bools
    offset: float = 0.0

    def objective(self, values: Floats) -> float:
        return float(self.costs @ values + self.offset)

    def allows(self, values: Floats) -> bool:
        """Whether the values keep to the rows and the bounds."""
        excess = np.concatenate(
            [self.rows.violation(values), self.lower - values, values - self.upper]
        )
        return bool((excess <= _FEASIBILITY_TOLERANCE).all())

    def dual_bound(self, duals: Floats) -> tuple[float, Floats]:
        """The lower bound that any row multipliers prove, and their reduced costs.

        It holds however badly the multipliers were computed, so no solver tolerance enters it.
        """
        sides = np.where(duals > 0, self.rows.lower, self.rows.upper)
        usable = np.isfinite(sides)
        duals, sides = np.where(usable, duals, 0.0), np.where(usable, sides, 0.0)
        reduced = self.costs - self.rows.matrix.T @ duals
        magnitudes = np.abs(self.costs) + abs(self.rows.matrix).T @ np.abs(duals)
        ends = np.where(reduced > 0, self.lower, self.upper)
        # Only a user's own variable can be unbounded; its reduced cost is zero up to noise.
        ends[np.isinf(ends) & (np.abs(reduced) <= 1e-9 * magnitudes)] = 0.0
        if np.isinf(ends).any():
            return -np.inf, reduced
        noise = 2e-15 * (abs(self.offset) + np.abs(duals) @ np.abs(sides) + magnitudes.sum())
        return float(self.offset + (duals * sides).sum() + (reduced * ends).sum() - noise), reduced
