"""The textbook model: assignment variables, and cut[e] = 1 when edge e = uv is cut.

    cut[e] >= x[u, i] - x[v, i]        cut_if_split, where cutting costs
    cut[e] <= 2 - x[u, i] - x[v, i]    uncut_if_joined, where cutting pays

For vertex bisection, a vertex of part 0 on a cut edge is on the boundary:

    boundary[u] >= cut[e] + x[u, 0] - 1
"""

from collections.abc import Iterator, Sequence
from typing import Any

from cutlab.core.arrays import Assignment, Floats
from cutlab.core.problem import Problem
from cutlab.models.assignment import add_assignment, boundary_vertices, cut_edges, lift_assignment
from cutlab.models.draft import Draft


def refusal(problem: Problem) -> str | None:
    return None


def nonzeros(problem: Problem) -> int:
    return 3 * problem.graph.m * (problem.k + 2 * (problem.objective == "boundary"))


def build(draft: Draft) -> None:
    problem, x = draft.problem, add_assignment(draft)
    cut = draft.variables("cut", draft.edge_keys)
    draft.rows("cut_if_split", cut_if_split(draft, cut, problem.edge_costs > 0))
    draft.rows("uncut_if_joined", uncut_if_joined(draft, cut, problem.edge_costs < 0))
    if problem.objective != "boundary":
        draft.objective(problem.edge_costs.tolist(), cut)
        return
    boundary = draft.variables("boundary", draft.vertex_keys)
    ends = ((e, end) for e, (u, v, _) in enumerate(draft.edges) for end in (u, v))
    draft.rows("exposed", (boundary[u] >= cut[e] + x[u][0] - 1 for e, u in ends))
    draft.objective([1] * problem.n, boundary)


def cut_if_split(draft: Draft, cut: Sequence[Any], chosen: Any) -> Iterator[Any]:
    for (u, v, _), is_cut, wanted in zip(draft.edges, cut, chosen, strict=True):
        if wanted:
            yield from (is_cut + draft.x[v][i] - draft.x[u][i] >= 0 for i in draft.parts)


def uncut_if_joined(draft: Draft, cut: Sequence[Any], chosen: Any) -> Iterator[Any]:
    for (u, v, _), is_cut, wanted in zip(draft.edges, cut, chosen, strict=True):
        if wanted:
            yield from (is_cut + draft.x[u][i] + draft.x[v][i] <= 2 for i in draft.parts)


def lift(problem: Problem, assignment: Assignment) -> dict[str, Floats]:
    values = lift_assignment(problem, assignment) | {"cut": cut_edges(problem, assignment)}
    if problem.objective == "boundary":
        values["boundary"] = boundary_vertices(problem, assignment)
    return values
