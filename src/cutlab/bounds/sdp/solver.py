"""Tightening one node's relaxation, a round at a time."""

from typing import NamedTuple

import numpy as np

from cutlab.bounds.sdp import separation
from cutlab.bounds.sdp.descent import Multipliers, descend
from cutlab.bounds.sdp.dual import Dual, row_total, valid_dual
from cutlab.bounds.sdp.model import NodeModel
from cutlab.bounds.sdp.rows import WIDTH, Pool, sparse_rows
from cutlab.core.arrays import Floats, Ints

import os

T = dict(rho=1.0, steps=20, tri=3, poly=3, att=6, longest=7, rank=24, noise=1e-3, pre=1.0, thr=0.02)
T.update(eval(os.environ.get("T", "{}")))


class WarmStart(NamedTuple):
    """What a node hands to its children."""

    leaders: Ints
    factor: Floats
    pool: Pool
    balance: Floats
    spread: Floats


class NodeSolver:
    """Alternates between descent on the augmented Lagrangian and separation."""

    def __init__(self, model: NodeModel, start: WarmStart | None, rng: np.random.Generator) -> None:
        self.model, self._rng = model, rng
        order = model.order
        if start is None:
            self.factor = rng.standard_normal((order, min(order + 1, T["rank"])))
            self.pool = Pool.empty()
            self._balance, self._spread = np.zeros((3, order)), np.zeros(1)
        else:
            slots, signs = model.slot[start.leaders], model.sign[start.leaders]
            merge = np.zeros((order, len(slots)))
            merge[slots, np.arange(len(slots))] = signs
            self.factor = merge @ start.factor
            self.pool = start.pool.renamed((slots + 1) * signs.astype(np.int64))
            self._balance = start.balance @ merge.T * model.balance.vectors.any(axis=1)[:, None]
            self._spread = start.spread * model.balance.vectors[0].any()
        self.pool = self.pool.extended(separation.pair_rows(model.apart))
        self._apart = np.zeros((order, order), dtype=bool)
        self._apart[tuple(model.apart.T)] = self._apart[tuple(model.apart.T[::-1])] = True
        self._curvature = np.linalg.norm(model.cost, axis=1)
        self.estimate = -np.inf

    def descend(self, penalty: float, steps: int, noise: float = 1e-3) -> None:
        """One step of the method of multipliers. `estimate` is the bound if it has converged."""
        model = self.model
        self._rows = sparse_rows(self.pool.members, model.order, model.k, self._apart.ravel())
        old = Multipliers(self.pool.multipliers, self._balance, self._spread)
        new = Multipliers(*(np.zeros_like(part) for part in old))
        factor = self.factor + noise * self._rng.standard_normal(self.factor.shape)
        load = np.bincount(np.abs(self.pool.members).ravel(), minlength=model.order + 1)[1:]
        curvature = self._curvature + 0.1 + T["pre"] * penalty * load / 10
        factor *= (np.sqrt(curvature) / np.linalg.norm(factor, axis=1))[:, None]
        self.factor, self.gram, doubled = descend(
            factor, model.cost, self._rows, model.balance, old, new, penalty, steps
        )
        self._matrix = doubled / 2
        self._diagonal = np.einsum("ij,ij->i", self._matrix, self.gram)
        self._curvature = np.abs(self._diagonal - self._matrix.diagonal())
        self.pool = Pool(self.pool.members, new.rows)
        self._multipliers, self._balance, self._spread = new, new.balance, new.spread
        total = row_total(model, self._rows, new) + self._diagonal.sum()
        self.estimate = model.constant + model.scale * total

    def dual(self) -> Dual:
        """The valid bound from the last descent, which must come after any separation."""
        return valid_dual(
            self.model,
            self.pool.members,
            self._rows,
            self._multipliers,
            self._matrix,
            self._diagonal,
        )

    def separate(self, longest: int) -> int:
        """Drop idle rows, add violated ones of up to `longest` points, and count the new ones."""
        gram, k, order = self.gram, self.model.k, self.model.order
        pool = self.pool.where((self.pool.multipliers != 0) | self._rows.equal)
        found = [separation.violated_pairs(gram, k)] if k > 2 else [Pool.empty().members]
        if longest >= 3:
            found.append(separation.violated_triangles(gram, k, int(T["tri"] * order)))
        if longest > 3:
            attempts = int(T["att"] * order)
            fresh = np.zeros((order, WIDTH), np.int16)
            fresh[:, :3] = self._rng.integers(1, order + 1, (order, 3))
            seeds = np.concatenate([pool.members, fresh])
            seeds = seeds[self._rng.integers(len(seeds), size=attempts)]
            draws = self._rng.random((attempts, 2))
            found.append(
                separation.violated_polygons(gram, k, seeds, longest, int(T["poly"] * order), draws)
            )
        self.pool = pool.extended(np.concatenate(found))
        return len(self.pool.members) - len(pool.members)

    def adapt_rank(self) -> None:
        """Keep a few spare columns: without them the descent can stop short of the optimum."""
        weights, axes = np.linalg.eigh(self.factor.T @ self.factor)
        used = int((weights > T["thr"]).sum())
        rank = 8 * ((min(used + 3, self.model.order + 1) + 7) // 8)
        turned = self.factor @ axes[:, ::-1][:, :rank]
        spare = 0.02 * self._rng.standard_normal((self.model.order, rank - turned.shape[1]))
        self.factor = np.hstack([turned, spare])

    def warm_start(self) -> WarmStart:
        pool = self.pool.where(self.pool.multipliers != 0)
        return WarmStart(self.model.leaders, self.factor, pool, self._balance, self._spread)
