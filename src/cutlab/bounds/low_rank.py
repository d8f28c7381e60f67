"""The plain semidefinite bound for large graphs: low-rank vectors, then a proved dual bound."""

import contextlib

from cutlab.bounds.relaxed import Relaxed, Unaffordable, edge_objective_refusal, vectors_by_label
from cutlab.bounds.spectrum import Prover, estimate_least
from cutlab.bounds.vector_program import VectorProgram
from cutlab.core.problem import Problem
from cutlab.core.search import Search

_FIRST_STEPS = 40
_MOST_STEPS = 6000


def refusal(problem: Problem) -> str | None:
    return edge_objective_refusal(problem) if problem.k > 1 else "needs two parts or more"


def relax(search: Search, tolerance: float = 2e-4) -> Relaxed:
    """Stop once the bound is within `tolerance`, as a share, of the vectors' own cost."""
    problem = search.problem
    prover, balanced = _prover(search)
    program = VectorProgram(problem, search.seed, balanced)
    spare = search.remaining - prover.seconds
    # The proof keeps a reserve of several times its forecast, since a busy machine slows it down.
    descent = search.within(max(0.4 * spare, 0.8 * spare - 2 * prover.seconds))
    while True:
        goal = min(max(_FIRST_STEPS, program.steps * 3 // 2), _MOST_STEPS)
        while program.steps < goal and not descent.stopped:
            program.step()
        cost, dual = program.cost(), program.dual()
        allowed = tolerance * max(abs(cost), 1e-3 * problem.precision.total)
        guess = estimate_least(search.within(0.1 * spare), dual.matrix, allowed / dual.slope / 4)
        settled = cost - dual.constant - dual.slope * guess <= allowed
        converged = settled and program.fine() <= allowed
        if converged or descent.stopped or program.steps >= _MOST_STEPS:
            break
        if settled:
            program.stiffen()
    bound = dual.constant + dual.slope * prover.least(search, dual.matrix, guess)
    return Relaxed(float(bound), lambda: vectors_by_label(problem, program.vectors), converged)


def _prover(search: Search) -> tuple[Prover, bool]:
    """A prover, and whether it can take the dense row on sizes."""
    problem = search.problem
    if not problem.least_cost:
        return Prover(search, problem.graph, dense=True), True
    if problem.sized or problem.n <= 200:
        with contextlib.suppress(Unaffordable):
            return Prover(search, problem.graph, dense=True), True
    return Prover(search, problem.graph, dense=False), False
