"""Branch and bound on the semidefinite bound."""

import numpy as np

from cutlab.bounds.sdp.dual import Dual
from cutlab.bounds.sdp.model import NodeModel
from cutlab.bounds.sdp.root import refusal
from cutlab.bounds.sdp.solver import NodeSolver, WarmStart, T
from cutlab.certificates.node import Node
from cutlab.core.search import Search
from cutlab.exact.sdp_leaves import semidefinite_leaf
from cutlab.exact.tree import Judge, Outcome, Tree
from cutlab.heuristics.warm_start import polish

__all__ = ["SemidefiniteBounder", "refusal", "run"]

T.update(
    {
        **dict(
            window=4,
            patience=6,
            decay=0.6,
            grow=1.3,
            close=14,
            rounds=2,
            branch=1,
            minrho=0.02,
            rootp=2,
            rho0=1.0,
        ),
        **eval(__import__("os").environ.get("T", "{}")),
    }
)


def run(search: Search) -> None:
    judge = Judge(search)
    Tree(judge, Node.root(search.problem)).explore(lambda: SemidefiniteBounder(judge))


class SemidefiniteBounder:
    """Tightens a node's relaxation until it is pruned or branching looks cheaper."""

    def __init__(self, judge: Judge) -> None:
        self._judge, self._search = judge, judge.search
        self._rng = np.random.default_rng(judge.search.seed)

    def __call__(self, node: Node, start: WarmStart | None) -> Outcome:
        judge, model = self._judge, NodeModel(node)
        if (box := model.box_bound()) > float(judge.cutoff) - 2 * model.rounding_error:
            outcome = judge.outcome(node, box, list)
            if outcome.bound > judge.cutoff:
                return outcome
        solver = NodeSolver(model, start, self._rng)
        estimates: list[float] = []
        attempts = 0
        window = T["window"]
        patience = T["patience"] * (T["rootp"] if start is None else 1)
        while not judge.stopped and len(estimates) < 300:
            solver.descend(T["rho"], T["steps"])
            estimates.append(solver.estimate)
            if len(estimates) % 16 == 2 and judge.wants_rounding():
                self._round(solver)
            gap = float(judge.cutoff) - solver.estimate
            if gap < 0:
                outcome = self._settle(solver)
                attempts += 1
                if outcome.bound > judge.cutoff:
                    return outcome
                if attempts >= 3:
                    break
            elif len(estimates) > window + 1:
                if gap + 1e-9 * model.scale > patience * (estimates[-1] - estimates[-1 - window]):
                    break
            solver.separate(T["longest"] if start or len(estimates) > 3 else 3)
            solver.adapt_rank()
        else:
            solver.descend(T["rho"], T["steps"])
        handover, pair = solver.warm_start(), _branching_pair(solver)
        outcome = self._judged(model, solver.dual())
        return outcome._replace(pair=pair, estimate=solver.estimate, handover=handover)

    def _settle(self, solver: NodeSolver) -> Outcome:
        penalty, steps = T["rho"], T["steps"]
        for _ in range(T["close"]):
            dual = solver.dual()
            if dual.bound > self._judge.cutoff:
                return self._judged(solver.model, dual)
            if solver.estimate < self._judge.cutoff or self._judge.stopped:
                break
            penalty, steps = (
                max(T["minrho"], penalty * T["decay"]),
                min(100, int(steps * T["grow"])),
            )
            solver.descend(penalty, steps, noise=0)
        return Outcome(-np.inf)

    def _judged(self, model: NodeModel, dual: Dual) -> Outcome:
        return self._judge.outcome(model.node, dual.bound, lambda: semidefinite_leaf(model, dual))

    def _round(self, solver: NodeSolver) -> None:
        """Send each vertex to the nearest of k directions, then repair and improve that."""
        model, problem = solver.model, self._search.problem
        vectors = solver.factor[model.slot] * model.sign[:, None]
        for _ in range(T["rounds"]):
            directions = self._rng.standard_normal((model.k, vectors.shape[1]))
            if model.anchored:
                directions = 0.1 * directions + vectors[problem.n :]
            elif model.k > 2:
                nearness = vectors @ directions[0] * 0.01
                for part in range(model.k):
                    directions[part] = vectors[nearness.argmin()]
                    nearness = np.maximum(nearness, vectors @ directions[part])
            polish(self._search, (vectors[: problem.n] @ directions.T).argmax(axis=1))


def _branching_pair(solver: NodeSolver) -> tuple[int, int]:
    """The open pair that is least decided, favouring leaders with much at stake."""
    model, across = solver.model, -1 / (solver.model.k - 1)
    doubt = np.maximum(0, np.minimum(1 - solver.gram, solver.gram - across)) + 1e-3
    stake = (solver._curvature + 1e-3) ** T["branch"] * (
        np.abs(model.cost).sum(axis=1) + 1e-3
    ) ** T.get("deg", 0.01)
    score = np.triu(doubt ** T.get("dp", 1) * np.outer(stake, stake), 1)
    score[tuple(model.apart.T)] = -1
    p, q = np.unravel_index(score.argmax(), score.shape)
    return int(model.leaders[p]), int(model.leaders[q])
