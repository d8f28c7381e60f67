import math

import networkx as nx
import numpy as np
import pytest
from oracle import NAMES, feasible_assignments, random_problem, same_value, values_of

import cutlab
from cutlab.core.feasibility import is_feasible, simple_infeasibility
from cutlab.problems import make_problem


@pytest.mark.parametrize("name", NAMES)
def test_feasibility_and_values_match_brute_force(name):
    rng = np.random.default_rng(0)
    for seed in range(21):
        problem = random_problem(name, seed, n=5, constrained=True)
        feasible = {tuple(row) for row in feasible_assignments(problem).tolist()}
        assert not (feasible and simple_infeasibility(problem))
        for row in rng.integers(problem.k, size=(20, problem.n)):
            assert is_feasible(problem, row) == (tuple(row.tolist()) in feasible)
            assert same_value(problem.value(row), values_of(problem, row[None])[0])
            assert math.isclose(
                problem.value_at(problem.cost(row)), problem.value(row), abs_tol=1e-9
            )


def test_sizes():
    assert cutlab.bisection("path:7").lower == (3, 3)
    assert cutlab.bisection("path:200", imbalance=0.15).upper == (115, 115)
    assert cutlab.capacitated_min_k_cut("path:10", k=3, imbalance=0.25).upper == (5, 5, 5)
    assert cutlab.vertex_bisection("path:7").upper == (3, 4)
    assert cutlab.bisection("path:3", vertex_weights=[5, 0, 2]).upper == (4, 4)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("max-k-cut", {"k": 6}, "more than the 5 vertices"),
        ("max-k-cut", {"k": 2.5}, "whole number"),
        ("max-k-cut", {}, "needs --k"),
        ("max-cut", {"k": 3}, "takes no --k"),
        ("capacitated-min-k-cut", {"sizes": [2, 2]}, "add up to 4"),
        ("capacitated-min-k-cut", {}, "give the capacities"),
        ("multiway-cut", {"terminals": [0, 9]}, "terminal 9 is not in the graph"),
        ("multiway-cut", {"terminals": [0, 1, 0]}, "terminal 0 is repeated"),
        ("bisection", {"imbalance": -1}, "imbalance"),
        ("bisection", {"fix": {0: 2}}, "the parts are 0 to 1"),
        ("bisection", {"together": [0, 1]}, "must be a list"),
        ("bisection", {"vertex_weights": [1, 1, 1, 1, -1]}, "weight of vertex 4"),
        ("bisection", {"vertex_weights": {0: 1}}, "vertex 1 has no weight"),
        ("bisection", {"conected": True}, "did you mean 'connected'"),
        ("bisect", {}, "did you mean 'bisection'"),
    ],
)
def test_impossible_requests_name_their_cause(name, options, cause):
    with pytest.raises(cutlab.InputError, match=cause):
        make_problem(name, nx.path_graph(5), **options)


def test_a_nan_weight_names_its_edge():
    with pytest.raises(cutlab.InputError, match="'a' and 'b' has a weight that is NaN"):
        cutlab.Graph("ab", [0], [1], [math.nan])


def test_the_graph_offers_its_matrices_and_orders():
    reference = nx.disjoint_union(nx.balanced_tree(2, 2), nx.path_graph(2))
    graph = cutlab.read_graph(reference)
    assert (graph.adjacency().toarray() == nx.to_numpy_array(reference)).all()
    assert (graph.laplacian().toarray() == nx.laplacian_matrix(reference).toarray()).all()
    assert graph.breadth_first_order().tolist() == list(range(7))
    assert graph.depth_first_order().tolist() == [0, 1, 3, 4, 2, 5, 6]
    assert graph.components().tolist() == [0] * 7 + [1] * 2
    assert set(graph.to_networkx().edges) == set(reference.edges)


def test_a_series_of_vertex_weights_is_read_by_label():
    weights = pytest.importorskip("pandas").Series({2: 5, 1: 1, 0: 3})
    assert cutlab.max_cut("path:3", vertex_weights=weights).vertex_weights.tolist() == [3, 1, 5]
