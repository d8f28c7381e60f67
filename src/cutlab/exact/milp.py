"""The Pyomo and HiGHS route: reduce, build, cut at the root, fix from the incumbent, branch."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from cutlab.core.arrays import Floats
from cutlab.core.problem import Problem
from cutlab.core.search import Search
from cutlab.heuristics.warm_start import polish
from cutlab.models.building import build_compiled
from cutlab.models.choice import default_formulation
from cutlab.models.compiling import CompiledModel
from cutlab.models.cuts.root_loop import RootLoop, suitable_families
from cutlab.models.draft import OutOfTime
from cutlab.models.highs import LinearSolution, solve_integer
from cutlab.models.program import Program
from cutlab.models.rounding import rounded

_LEAST_GAIN = 0.05


def refusal(problem: Problem) -> str | None:
    return None


def run(
    search: Search,
    formulation: str | None = None,
    *,
    reductions: bool = True,
    cuts: Iterable[str] | None = None,
    symmetry_breaking: bool = True,
) -> None:
    """Solve with the named formulation or the one that suits. `cuts` limits the cut families."""
    if search.stopped:
        return
    with suppress(OutOfTime):
        name = formulation or default_formulation(search.problem)
        compiled = build_compiled(search, name, symmetry_breaking)
        branch_and_cut(
            compiled,
            search,
            lambda values: search.offer(compiled.decode(values)),
            lambda values: polish(search, rounded(compiled.point(values))),
            cuts,
        )


def branch_and_cut(
    compiled: CompiledModel,
    search: Search,
    on_solution: Callable[[Floats], object],
    on_fractional: Callable[[Floats], object] | None = None,
    cuts: Iterable[str] | None = None,
) -> Floats | None:
    """Run the root loop and then, unless that settles the search, HiGHS's branch and bound.

    Returns the values that HiGHS ended with, if it ran to the end.
    """
    loop = RootLoop(compiled, search)
    for root in loop.rounds(suitable_families(search.problem, cuts), _LEAST_GAIN):
        if on_fractional and root.status == "optimal" and compiled.assigns:
            on_fractional(root.values)
        search.raise_bound(root.bound)
        if search.stopped:
            return None
    loop.drop(loop.slack(root))
    with search.best.lock:
        incumbent, cutoff = search.best.assignment, search.cutoff
    program, start = loop.solver.program, None
    if incumbent is not None:
        start = compiled.lift(incumbent)
        program = _fixed_by_reduced_cost(program, root, cutoff, start)
    solution = solve_integer(program, search, on_solution, start)
    if solution.status == "failed":
        search.note("HiGHS gave up on the model, probably for numerical reasons")
    return solution.values if solution.status == "optimal" else None


def _fixed_by_reduced_cost(
    program: Program, root: LinearSolution, cutoff: float, start: Floats
) -> Program:
    """Fix the integer columns that cannot move without passing the cutoff, but keep the start."""
    dear = program.integer & (root.bound + np.abs(root.reduced_costs) > cutoff)
    resting = np.where(root.reduced_costs > 0, program.lower, program.upper)
    fixed = dear & (resting == start)
    lower, upper = (np.where(fixed, resting, side) for side in (program.lower, program.upper))
    return replace(program, lower=lower, upper=upper)
