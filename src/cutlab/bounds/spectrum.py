"""Proved lower bounds on the least eigenvalue of a sparse matrix plus a rank-one term.

A Lanczos value lies above the least eigenvalue, so it only suggests a shift. The proof is that the
shifted matrix has a Cholesky factor: if the factorisation of A ends in floating point, A is within
about width * eps * trace(A) of a semidefinite matrix. The factor is computed in panels inside the
matrix's envelope, so its time and memory are known beforehand and it can stop at any panel.
"""

import time
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal, solve_triangular
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from cutlab.bounds.relaxed import Unaffordable
from cutlab.core.arrays import Floats
from cutlab.core.graph import Graph
from cutlab.core.search import Search

EPSILON = float(np.finfo(np.float64).eps)
_MOST_DIRECT_ORDER = 200
_MOST_FACTOR_BYTES = 300e6
_MOST_LANCZOS_STEPS = 1000
_ORDERING_SECONDS_PER_EDGE = 5e-7
_PANEL = 192


@dataclass(frozen=True)
class Symmetric:
    """The matrix sparse + weight * vector vector^T."""

    sparse: csr_array
    weight: float
    vector: Floats

    def __matmul__(self, other: Floats) -> Floats:
        return self.sparse @ other + self.weight * (self.vector @ other) * self.vector

    @property
    def norm(self) -> float:
        """No eigenvalue is larger than this in magnitude."""
        rank_one = abs(self.weight) * (self.vector @ self.vector)
        return float(abs(self.sparse).sum(axis=1).max() + rank_one)

    def block(self, rows: slice, columns: slice) -> Floats:
        block = self.sparse[rows, columns].toarray()
        if self.weight:
            block += np.outer(self.weight * self.vector[rows], self.vector[columns])
        return block


def all_eigenvalues(matrix: Symmetric) -> Floats:
    """Lower bounds on all the eigenvalues, rising, by a dense and backward stable method."""
    values = np.linalg.eigvalsh(matrix.block(slice(None), slice(None)))
    return values - 16 * len(values) * EPSILON * matrix.norm


def estimate_least(search: Search, matrix: Symmetric, tolerance: float) -> float:
    """A guess meant to lie just below the least eigenvalue. It proves nothing."""
    n = len(matrix.vector)
    if n <= _MOST_DIRECT_ORDER:
        return float(all_eigenvalues(matrix)[0])
    current, previous = np.random.default_rng(search.seed).normal(size=n), np.zeros(n)
    current /= np.linalg.norm(current)
    diagonal: list[float] = []
    lengths, estimates = [0.0], [np.inf]
    while True:
        image = matrix @ current - lengths[-1] * previous
        diagonal.append(current @ image)
        image -= diagonal[-1] * current
        length = float(np.linalg.norm(image))
        exhausted = length <= 1e-10 * max(lengths)
        if exhausted or len(diagonal) % 20 == 0:
            ritz = eigvalsh_tridiagonal(diagonal, lengths[1:], "i", (0, 0))[0]
            drift = 0 if exhausted else estimates[len(estimates) * 2 // 3] - ritz
            ended = search.stopped or len(diagonal) >= _MOST_LANCZOS_STEPS
            if drift <= max(tolerance, 0.01 * abs(ritz)) or (ended and len(estimates) > 1):
                return float(ritz - max(drift, tolerance))
            estimates.append(ritz)
        lengths.append(length)
        previous, current = current, image / length


class Prover:
    """Proves eigenvalue bounds for matrices with a graph's pattern, or says that it cannot.

    `dense` must be true for a matrix with a rank-one term. `seconds` is the forecast for a proof.
    """

    def __init__(self, search: Search, graph: Graph, dense: bool) -> None:
        self._order = np.arange(graph.n)
        self._starts = np.arange(0, graph.n, _PANEL)
        self._reaches = np.full(len(self._starts), graph.n)
        if not dense and graph.n > _MOST_DIRECT_ORDER:
            require_seconds(search, _ORDERING_SECONDS_PER_EDGE * (graph.m + graph.n))
            self._narrow(graph)
        heights = (self._reaches - self._starts).astype(float)
        self._width = heights.max()
        if 8 * min(self._width**2, _PANEL * heights.sum()) > _MOST_FACTOR_BYTES:
            raise Unaffordable(f"needs over {_MOST_FACTOR_BYTES / 1e6:.0f} MB to prove its bound")
        self.seconds = 0.0
        if graph.n > _MOST_DIRECT_ORDER:
            self.seconds = seconds_for(_PANEL * (heights * (heights + 3 * _PANEL)).sum())
        require_seconds(search, 1.2 * self.seconds)

    def _narrow(self, graph: Graph) -> None:
        self._order = reverse_cuthill_mckee(graph.adjacency(np.ones(graph.m)), symmetric_mode=True)
        places = np.argsort(self._order)
        tails, heads = places[graph.tails], places[graph.heads]
        reaches = np.minimum(self._starts + _PANEL, graph.n)
        np.maximum.at(reaches, np.minimum(tails, heads) // _PANEL, np.maximum(tails, heads) + 1)
        self._reaches = np.maximum.accumulate(reaches)

    def least(self, search: Search, matrix: Symmetric, guess: float) -> float:
        """A number that no eigenvalue is below: about `guess`, if that is low enough."""
        n, norm = len(self._order), matrix.norm
        if n <= _MOST_DIRECT_ORDER:
            return float(all_eigenvalues(matrix)[0])
        sparse = matrix.sparse[self._order][:, self._order]
        ordered = Symmetric(sparse, matrix.weight, matrix.vector[self._order])
        retreat = max(0.1 * abs(guess), 1e-9 * norm)
        while guess > -norm:
            if self._factorises(search, ordered, guess):
                rank_one = abs(matrix.weight) * (matrix.vector @ matrix.vector)
                trace = np.abs(sparse.diagonal()).sum() + rank_one + n * abs(guess)
                return float(guess - 4 * (self._width + 4) * EPSILON * (trace + norm))
            guess, retreat = guess - retreat, 5 * retreat
        return -norm * (1 + n * EPSILON)

    def _factorises(self, search: Search, matrix: Symmetric, shift: float) -> bool:
        panels: list[Floats] = []  # the factor's earlier columns, from the current row down
        for start, reach in zip(self._starts.tolist(), self._reaches.tolist(), strict=True):
            if search.stopped:
                raise Unaffordable("ran out of time")
            width = min(_PANEL, reach - start)
            panel = matrix.block(slice(start, reach), slice(start, start + width))
            panel[np.diag_indices(width)] -= shift
            for earlier in panels:
                panel[: len(earlier), : len(earlier)] -= earlier @ earlier[:width].T
            try:
                corner = np.linalg.cholesky(panel[:width])
            except np.linalg.LinAlgError:
                return False
            panels = [earlier[width:] for earlier in panels if len(earlier) > width]
            if len(panel) > width:
                panels.append(solve_triangular(corner, panel[width:].T, lower=True).T)
        return True


def seconds_for(operations: float) -> float:
    """A forecast for dense linear algebra, from the speed of one small product just now."""
    sample, fastest = np.ones((2, _PANEL, _PANEL)), np.inf
    for _ in range(3):
        began = time.perf_counter()
        sample[0] @ sample[1]
        fastest = min(fastest, time.perf_counter() - began)
    return 1.5 * fastest * operations / (2 * _PANEL**3)


def require_seconds(search: Search, seconds: float) -> None:
    if seconds > search.remaining:
        raise Unaffordable(f"needs about {seconds:.2g} s, and had {search.remaining:.2g} s")
