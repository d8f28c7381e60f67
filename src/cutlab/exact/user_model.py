"""Solving a model from `formulate` to which the user may have added constraints."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from cutlab.core.arrays import Floats
from cutlab.core.errors import InputError
from cutlab.core.result import Result, reported_value, result_of
from cutlab.core.search import Progress, Search
from cutlab.core.supervision import supervise
from cutlab.exact.milp import branch_and_cut
from cutlab.heuristics.warm_start import warm_start
from cutlab.models.compiling import CompiledModel
from cutlab.models.draft import OutOfTime
from cutlab.models.formulating import origin_of
from cutlab.models.highs import LinearSolver
from cutlab.models.relaxation import lp_cost


def solve_model(
    model: Any,
    *,
    warm: bool = True,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best partition that the model allows. The model's variables are set to it.

    There are no reductions, and rows that break symmetry are left out: either might cut off what
    the user's constraints allow.
    """
    origin = origin_of(model)
    search = Search(origin.problem, time_limit, seed, threads, on_progress)
    run = _ModelRun(model, origin.formulation, search, warm)
    interrupted = supervise(search, run.solve)
    with search.best.lock:
        for variable, value in run.solution:
            variable.set_value(value, skip_validation=True)
        details = {"formulation": origin.formulation, "interrupted": interrupted, **run.details}
        return result_of(search, "milp", **details)


class _ModelRun:
    def __init__(self, model: Any, formulation: str, search: Search, warm: bool) -> None:
        self._model, self._formulation, self._search = model, formulation, search
        self._warm = warm
        self.solution: list[tuple[Any, float]] = []
        self.details: dict[str, float] = {}

    def solve(self) -> None:
        with suppress(OutOfTime):
            self._solve(CompiledModel(self._model, self._formulation, self._search, ["symmetry"]))

    def _solve(self, compiled: CompiledModel) -> None:
        search, problem = self._search, self._search.problem
        if search.solved:
            return
        relaxed = LinearSolver(compiled.program).solve(search)
        if relaxed.status == "optimal":
            self.details["lp_bound"] = reported_value(problem, lp_cost(problem, relaxed))
        unconstrained = search.on_subproblem(problem)
        if self._warm:
            warm_start(unconstrained)
        start = unconstrained.best.assignment
        if start is not None and self._offer(compiled, compiled.lift(start)):
            self.details["warm_start"] = problem.value(start)
        last = branch_and_cut(compiled, search, lambda values: self._offer(compiled, values))
        if last is not None and not compiled.program.allows(self._truthful(compiled, last)):
            raise InputError(
                "the added constraints can be met by values that no partition has; "
                "state them in terms of model.x"
            )

    def _offer(self, compiled: CompiledModel, values: Floats) -> bool:
        """Keep a solution if its partition, taken at its word, meets every row."""
        values = self._truthful(compiled, values)
        with self._search.best.lock:
            if not (
                compiled.program.allows(values) and self._search.offer(compiled.decode(values))
            ):
                return False
            self.solution = list(zip(compiled.variables, values.tolist(), strict=True))
        return True

    @staticmethod
    def _truthful(compiled: CompiledModel, values: Floats) -> Floats:
        """The user's own variables as they are, and ours as the partition sets them."""
        whole = values.copy()
        whole[compiled.program.integer] = whole[compiled.program.integer].round()
        return compiled.lift(compiled.decode(values), whole)
