"""Seeded random instances, and a brute force that shares no logic with the package."""

import itertools
import math
import os
import random
from pathlib import Path

import numpy as np
import pytest

from cutlab.core.graph import Graph
from cutlab.problems import PROBLEMS, make_problem

NAMES = list(PROBLEMS)
WEIGHTS = {
    "unit": lambda rng: 1,
    "positive": lambda rng: rng.randint(1, 9),
    "signed": lambda rng: rng.randint(-5, 5),
    "negative": lambda rng: -rng.randint(1, 5),
    "decimal": lambda rng: rng.randint(-10, 40) / 10,
    "real": lambda rng: rng.uniform(-0.5, 1),
    "large": lambda rng: 10**7 + rng.randint(0, 1),
}


def benchmark_file(relative=""):
    """A path in the folder of public graphs that CUTLAB_DATA names; skips the test without it."""
    folder = os.environ.get("CUTLAB_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("CUTLAB_DATA does not name a folder of benchmark graphs")
    return Path(folder) / relative


def random_graph(rng, n, weights, density):
    edges = [pair for pair in itertools.combinations(range(n), 2) if rng.random() < density]
    labels = [f"v{i}" for i in range(n)] if rng.random() < 0.5 else range(1, n + 1)
    tails, heads = [u for u, _ in edges], [v for _, v in edges]
    return Graph(labels, tails, heads, [WEIGHTS[weights](rng) for _ in edges])


def random_problem(name, seed, *, n=None, weights=None, constrained=False):
    """Consecutive seeds go through every kind of weight; some graphs are sparse or edgeless."""
    rng = random.Random(f"{name} {seed}")
    n = n or rng.randint(4, 8)
    weights = weights or list(WEIGHTS)[seed % len(WEIGHTS)]
    graph = random_graph(rng, n, weights, rng.choice([0, 0.2, 0.3, 0.4, 0.5, 0.5, 0.7, 0.7, 1]))
    k = rng.randint(2, 4) if "-k-" in name or "multiway" in name else 2
    options = _side_constraints(rng, graph, k) if constrained else {}
    if name.startswith("capacitated") and rng.random() < 0.5:
        total = sum(options.get("vertex_weights", [1] * n))
        options["sizes"] = [1] * k
        for _ in range(total - k + rng.randint(0, 2)):
            options["sizes"][rng.randrange(k)] += 1
    elif "-k-" in name:
        options["k"] = k
    elif "multiway" in name:
        options["terminals"] = rng.sample(graph.labels, k)
    if name == "bisection" or (name.startswith("capacitated") and "k" in options):
        options["imbalance"] = rng.choice([0, 0, 0.4])
    if constrained and rng.random() < 0.3:
        upper = make_problem(name, graph, **options).upper
        options["min_sizes"] = [min(rng.randint(0, 2), size) for size in upper]
    return make_problem(name, graph, **options)


def _side_constraints(rng, graph, k):
    labels = graph.labels
    choices = {
        "vertex_weights": [rng.randint(0, 3) for _ in labels],
        "fix": {label: rng.randrange(k) for label in rng.sample(labels, rng.randint(1, 2))},
        "together": [rng.sample(labels, 2)],
        "apart": [rng.sample(labels, 2) for _ in range(rng.randint(1, 2))],
        "connected": True,
    }
    return {option: value for option, value in choices.items() if rng.random() < 0.35}


def feasible_assignments(problem):
    """Every feasible partition, one a row."""
    n, k = problem.n, problem.k
    rows = np.indices((k,) * n).reshape(n, -1).T
    for part in range(k):
        sizes = (rows == part) @ problem.vertex_weights
        rows = rows[(problem.lower[part] <= sizes) & (sizes <= problem.upper[part])]
        if problem.nonempty:
            rows = rows[(rows == part).any(axis=1)]
    for vertex, part in problem.pins:
        rows = rows[rows[:, vertex] == part]
    for u, v in problem.together:
        rows = rows[rows[:, u] == rows[:, v]]
    for u, v in problem.apart:
        rows = rows[rows[:, u] != rows[:, v]]
    if problem.connected:
        piece = np.tile(np.arange(n), (len(rows), 1))
        for _, (u, v) in itertools.product(range(n), _edges(problem)):
            same = rows[:, u] == rows[:, v]
            piece[same, u] = piece[same, v] = np.minimum(piece[same, u], piece[same, v])
        used = sum((rows == part).any(axis=1) for part in range(k))
        rows = rows[(piece == np.arange(n)).sum(axis=1) == used]
    return rows


def _edges(problem):
    return list(zip(problem.graph.tails, problem.graph.heads, strict=True))


def values_of(problem, rows):
    if problem.objective == "boundary":
        exposed = np.zeros(rows.shape, dtype=bool)
        for u, v in _edges(problem):
            exposed[:, u] |= rows[:, u] < rows[:, v]
            exposed[:, v] |= rows[:, v] < rows[:, u]
        return exposed.sum(axis=1)
    cut = rows[:, problem.graph.tails] != rows[:, problem.graph.heads]
    return (cut if problem.objective == "cut" else ~cut) @ problem.graph.weights


def optimum(problem):
    """The optimal value, or None when no partition is feasible."""
    values = values_of(problem, feasible_assignments(problem))
    if not len(values):
        return None
    return float(values.max() if problem.maximise else values.min())


def same_value(a, b):
    return math.isclose(a, b, rel_tol=1e-12, abs_tol=1e-8)


def assert_proves_optimum(result):
    problem, expected = result.problem, optimum(result.problem)
    if expected is None:
        assert (result.status, result.parts) == ("infeasible", None)
        return
    assert result.status == "optimal"
    assert same_value(result.value, expected), (result.value, expected)
    assert result.bound == result.value
    part_of = {label: i for i, part in enumerate(result.parts) for label in part}
    row = np.array([[part_of[label] for label in problem.graph.labels]])
    assert (feasible_assignments(problem) == row).all(axis=1).any()
    assert same_value(values_of(problem, row)[0], expected)
