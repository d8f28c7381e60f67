"""Symmetry breaking: interchangeable parts are numbered in the order of their first vertices.

Vertices are ranked, heaviest first. For parts p, q that follow each other in a class, the vertex
of rank r may join q only if one of lower rank is in p:

    x[rank r, q] <= sum_{s < r} x[rank s, p]
"""

from itertools import pairwise

import numpy as np

from cutlab.core.arrays import Assignment, Ints
from cutlab.core.problem import Problem
from cutlab.models.draft import Draft
from cutlab.models.pyomo_core import quicksum

_RANKED_VERTICES = 12  # later rows are long and rule out little


def add_symmetry_breaking(draft: Draft) -> None:
    problem = draft.problem
    x = [draft.x[v] for v in _ranking(problem)[: 1 if problem.k == 2 else _RANKED_VERTICES]]
    draft.rows(
        "symmetry",
        (
            x[rank][later] <= quicksum(at[earlier] for at in x[:rank])
            for parts in problem.part_classes
            for earlier, later in pairwise(parts)
            for rank in range(len(x))
        ),
    )


def relabelled(problem: Problem, assignment: Assignment) -> Assignment:
    """The same partition, with its parts numbered as the rows demand."""
    first = np.full(problem.k, problem.n)
    np.minimum.at(first, assignment[_ranking(problem)], np.arange(problem.n))
    names = np.arange(problem.k)
    for parts in problem.part_classes:
        names[sorted(parts, key=lambda part: first[part])] = parts
    return names[assignment]


def _ranking(problem: Problem) -> Ints:
    strength = problem.graph.adjacency(np.abs(problem.edge_costs)).sum(axis=1)
    return np.argsort(-strength, kind="stable")
