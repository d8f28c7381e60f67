"""`formulate`: a Pyomo model for the user to read, extend or export."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from cutlab.core.errors import InputError
from cutlab.core.problem import Problem
from cutlab.core.search import Search
from cutlab.models.building import build_draft, model_nonzeros
from cutlab.models.choice import default_formulation
from cutlab.models.compiling import CompiledModel, only_objective
from cutlab.models.cuts.root_loop import RootLoop, suitable_families
from cutlab.models.draft import Draft
from cutlab.models.formulations.textbook import cut_if_split, uncut_if_joined
from cutlab.models.pyomo_core import generate_standard_repn, pyo

_CUT_ROUNDS = 8
_MOST_NONZEROS_FOR_CUTS = 15_000
_OPTIONAL_ROWS = ("symmetry", "cuts")


def formulate(
    problem: Problem,
    formulation: str | None = None,
    *,
    symmetry_breaking: bool = False,
    cuts: bool | None = None,
) -> Any:
    """A Pyomo `ConcreteModel` of the problem, which `cutlab.solve` takes back after changes.

    `model.x[label, part]` is 1 when the vertex is in the part. A named formulation comes exactly
    as published. The default one also gets the `cuts` of a few root rounds if it is small.
    `symmetry_breaking` is off because it is not valid beside a constraint that names a part.

    >>> import cutlab
    >>> model = formulate(cutlab.bisection("karate"))
    >>> model.x[0, 1].is_binary()
    True
    """
    search = Search(problem)
    name = default_formulation(problem) if formulation is None else formulation
    draft = build_draft(search, name, symmetry_breaking)
    if cuts is None:
        cuts = formulation is None and model_nonzeros(problem, name) <= _MOST_NONZEROS_FOR_CUTS
    if cuts and draft.x and (families := suitable_families(problem)):
        loop = RootLoop(CompiledModel(draft.model, name, search, without=["symmetry"]), search)
        *_, last = islice(loop.rounds(families), _CUT_ROUNDS + 1)
        draft.natural_rows("cuts", loop.cuts[~loop.slack(last)])
    if formulation is None:
        _add_converse_rows(draft)
    model = draft.model
    model.cutlab_origin = Origin(problem, name, _objective_terms(model), _own_rows(model))
    return model


@dataclass(frozen=True)
class Origin:
    """What a model was when `formulate` returned it."""

    problem: Problem
    formulation: str
    objective: object
    row_counts: dict[str, int]

    def __deepcopy__(self, memo: object) -> "Origin":
        return self


def origin_of(model: Any) -> Origin:
    """Where a model came from, if it still states that problem, with or without more rows."""
    origin = getattr(model, "cutlab_origin", None)
    if not isinstance(origin, Origin):
        kind = type(model).__name__
        raise InputError(f"expected a problem, or a model from cutlab.formulate, not this {kind}")
    advice = "so it is no longer this problem; solve it with Pyomo's SolverFactory('highs')"
    if _objective_terms(model) != origin.objective:
        raise InputError(f"the model's objective was changed, {advice}")
    present = _own_rows(model)
    for name, count in origin.row_counts.items():
        if present.get(name, 0) < count:
            raise InputError(f"rows of the model's constraint {name!r} were removed, {advice}")
    return origin


def _add_converse_rows(draft: Draft) -> None:
    """The objective pushes `cut` and `boundary` one way; a user's constraint may push the other."""
    problem, model, x = draft.problem, draft.model, draft.x
    if problem.objective == "boundary":
        starts, neighbours, _ = problem.graph.incidence
        outside = (
            on_boundary <= pyo.quicksum(x[v][1] for v in neighbours[starts[u] : starts[u + 1]])
            for u, on_boundary in enumerate(model.boundary.values())
        )
        draft.rows("converse", outside)
    else:
        cut, costs = list(model.cut.values()), problem.edge_costs
        lower, upper = cut_if_split(draft, cut, costs <= 0), uncut_if_joined(draft, cut, costs >= 0)
        draft.rows("converse", [*lower, *upper])


def _objective_terms(model: Any) -> object:
    """The objective in a form that survives cloning, and the fixing of variables."""
    objective = only_objective(model)
    fixed = [variable for variable in model.component_data_objects(pyo.Var) if variable.fixed]
    for variable in fixed:
        variable.fixed = False
    try:
        terms = generate_standard_repn(objective.expr, quadratic=False)
    finally:
        for variable in fixed:
            variable.fixed = True
    keys = ((v.parent_component().local_name, v.index()) for v in terms.linear_vars)
    coefficients = dict(zip(keys, terms.linear_coefs, strict=True))
    return objective.sense, terms.constant, terms.nonlinear_expr is None, coefficients


def _own_rows(model: Any) -> dict[str, int]:
    return {
        component.name: sum(row.active for row in component.values())
        for component in model.component_objects(pyo.Constraint, active=True)
        if component.name not in _OPTIONAL_ROWS
    }
