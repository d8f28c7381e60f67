"""Which formulation suits an instance."""

from cutlab.core.problem import Problem

_MOST_PAIR_VERTICES = 24


def default_formulation(problem: Problem) -> str:
    """The strongest formulation with assignment variables that is worth its size."""
    if problem.objective == "boundary":
        return "separator"
    if (problem.edge_costs < 0).any():
        return "textbook"
    if problem.k == 2 or not (problem.sized or problem.pins):
        return "textbook"
    if problem.sized and 12 <= problem.n <= _MOST_PAIR_VERTICES and problem.graph.m > 2 * problem.n:
        return "pair"
    return "distance"
