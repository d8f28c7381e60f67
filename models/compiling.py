"""From a Pyomo model to arrays, and between partitions and the values of its variables."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from cutlab.core.arrays import Assignment, Bools, Floats
from cutlab.core.errors import InputError
from cutlab.core.search import Search
from cutlab.models.cuts.point import Point
from cutlab.models.draft import in_time, natural_terms
from cutlab.models.program import Program, Rows
from cutlab.models.pyomo_core import generate_standard_repn, pyo
from cutlab.models.registry import FORMULATIONS
from cutlab.models.symmetry import relabelled

_UNDERSTOOD = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var, pyo.Expression, pyo.Param}
_UNDERSTOOD |= {pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Suffix}


class CompiledModel:
    """A formulation's model as a `Program` whose objective is the problem's cost.

    `formulation` is a name, or anything with a formulation's `lift` and `decode`.
    Columns follow `variables`. Rows follow `constraints`, less those named in `without`.
    """

    def __init__(
        self, model: Any, formulation: Any, search: Search, without: Iterable[str] = ()
    ) -> None:
        _require_linear_components(model)
        self.model, self.problem, self._search = model, search.problem, search
        named = isinstance(formulation, str)
        self._formulation = FORMULATIONS.load(formulation) if named else formulation
        self.variables: list[Any] = []
        self._columns: dict[str, slice] = {}
        for component in model.component_objects(pyo.Var):
            first = len(self.variables)
            self.variables.extend(component.values())
            self._columns[component.name] = slice(first, len(self.variables))
        self._column_of = {id(variable): j for j, variable in enumerate(self.variables)}
        active = model.component_objects(pyo.Constraint, active=True)
        kept = [component for component in active if component.name not in without]
        self._ordered_parts = any(component.name == "symmetry" for component in kept)
        self.constraints = [row for component in kept for row in component.values() if row.active]
        self.program = self._compile()
        self.complete = True  # whether every partition still lifts to a solution

    @property
    def assigns(self) -> bool:
        """Whether the model has x, and so a `point` for cuts to separate."""
        return "x" in self._columns

    @property
    def implied(self) -> Bools:
        """The columns that whole x make whole at an optimum, which need no branching."""
        implied = np.zeros(len(self.variables), dtype=bool)
        for name in {"cut", "boundary"} & set(self._columns):
            implied[self._columns[name]] = True
        return implied

    def lift(self, assignment: Assignment, others: Floats | None = None) -> Floats:
        """The values that stand for a partition. A user's own variables keep `others`, or 0."""
        if self._ordered_parts:
            assignment = relabelled(self.problem, assignment)
        values = np.zeros(len(self.variables)) if others is None else others.copy()
        for name, block in self._formulation.lift(self.problem, assignment).items():
            values[self._columns[name]] = block.ravel()
        return values

    def decode(self, values: Floats) -> Assignment:
        """The partition that whole values stand for."""
        blocks = {name: values[columns] for name, columns in self._columns.items()}
        if self.assigns:
            return blocks["x"].reshape(self.problem.n, -1).argmax(axis=1)
        return self._formulation.decode(self.problem, blocks)

    def exclude(self, values: Floats) -> None:
        """Add a row that rules out this x, and no other."""
        x, row = self._columns["x"], np.zeros((1, len(values)))
        row[0, x] = values[x] > 0.5
        rows = Rows.stacked([self.program.rows, Rows.of(row, upper=self.problem.n - 1)])
        self.program, self.complete = replace(self.program, rows=rows), False

    def point(self, values: Floats) -> Point:
        matrix, constants = self._natural
        return Point(self.problem, matrix @ values + constants)

    def in_columns(self, rows: Rows) -> Rows:
        """Rows over a `Point`'s vector, rewritten over the model's own columns."""
        matrix, constants = self._natural
        shift = rows.matrix @ constants
        return Rows.of(rows.matrix @ matrix, rows.lower - shift, rows.upper - shift)

    @cached_property
    def _natural(self) -> tuple[csr_array, Floats]:
        return self._linear(natural_terms(self.model, self.problem))

    def _compile(self) -> Program:
        objective = only_objective(self.model)
        costs, (constant,) = self._linear([objective])
        sides: list[tuple[Any, Any]] = []

        def bodies() -> Iterator[Any]:
            for constraint in self.constraints:
                lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
                sides.append((lower, upper))
                yield body

        matrix, constants = self._linear(bodies())
        row_lower, row_upper = _limits(sides)
        variables = in_time(self.variables, self._search)
        return Program(
            costs.toarray()[0] * int(objective.sense),
            *_limits([(v.value, v.value) if v.fixed else v.bounds for v in variables]),
            Rows.of(matrix, row_lower - constants, row_upper - constants),
            np.array([variable.is_integer() for variable in self.variables], dtype=bool),
            int(objective.sense) * (constant - self.problem.value_at(0)),
        )

    def _linear(self, expressions: Iterable[Any]) -> tuple[csr_array, Floats]:
        """The coefficients and the constant of each expression."""
        starts, constants = [0], []
        columns: list[int] = []
        coefficients: list[float] = []
        for expression in in_time(expressions, self._search):
            terms = generate_standard_repn(expression, quadratic=False)
            if terms.nonlinear_expr is not None:
                raise InputError(f"HiGHS needs a linear model, but this one has {expression}"[:200])
            try:
                columns.extend([self._column_of[id(v)] for v in terms.linear_vars])
            except KeyError:
                raise InputError("the model uses a variable that is not part of it") from None
            coefficients.extend(terms.linear_coefs)
            constants.append(terms.constant)
            starts.append(len(columns))
        entries = (
            np.array(coefficients, dtype=np.float64),
            np.array(columns, dtype=np.int32),
            starts,
        )
        shape = len(constants), len(self.variables)
        return csr_array(entries, shape=shape), np.array(constants, dtype=np.float64)


def only_objective(model: Any) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model needs one active objective, not {len(objectives)}")
    return objectives[0]


def _limits(pairs: list[tuple[Any, Any]]) -> tuple[Floats, Floats]:
    lower, upper = np.array(pairs, dtype=np.float64).reshape(-1, 2).T  # None becomes NaN
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def _require_linear_components(model: Any) -> None:
    for component in model.component_objects(active=True):
        if component.ctype not in _UNDERSTOOD:
            kind = component.ctype.__name__
            raise InputError(f"{component.name} is a {kind}; restate it as linear constraints")
