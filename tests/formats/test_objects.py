import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from reading_support import edges, edges_of, read, refusal

from cutlab import Graph

MATRIX = np.array([[0, 2, 0, 0], [2, 0, -3, 0], [0, -3, 0, 0], [0, 0, 0, 0]])
PATH = edges((0, 1, 2), (1, 2, -3))


@pytest.mark.parametrize(
    "convert",
    [np.array, np.triu, np.tril, scipy.sparse.csr_array, scipy.sparse.lil_matrix, nx.Graph],
)
def test_matrices(convert):
    graph, warned = read(convert(MATRIX))
    assert (graph.labels, edges_of(graph), warned) == ((0, 1, 2, 3), PATH, "")
    assert read(convert(MATRIX), weight=None)[0].total_weight == 2


def test_stored_zeros_are_no_edges_and_the_matrix_is_untouched():
    matrix = scipy.sparse.coo_array(([1, 1, 0], ([0, 0, 1], [1, 1, 2])), shape=(3, 3))
    graph, warned = read(matrix)
    assert edges_of(graph) == edges((0, 1, 2)) and "1 stored zero" in warned and matrix.nnz == 3


@pytest.mark.parametrize(
    "source",
    [
        [(2, 1, -3), (0, 1, 2)],
        iter([[0, 1, {"weight": 2}], [1, 2, {"weight": -3}]]),
        np.array([[0.0, 1, 2], [1, 2, -3]]),
    ],
)
def test_lists_of_edges(source):
    graph, _ = read(source)
    assert (repr(graph.labels), edges_of(graph)) == ("(0, 1, 2)", PATH)


def test_data_frames():
    pandas = pytest.importorskip("pandas")
    assert edges_of(read(nx.to_pandas_edgelist(nx.Graph(MATRIX)))[0]) == PATH
    frame = pandas.DataFrame(MATRIX, list("abcd"), list("abcd"))[list("dcba")]
    assert edges_of(read(frame)[0]) == edges(("a", "b", 2), ("b", "c", -3))


def test_directed_graphs_and_multigraphs_follow_the_one_rule():
    graph, warned = read(nx.MultiDiGraph([(1, 2), (2, 1), (1, 2), (2, 3), (3, 3)]))
    assert edges_of(graph) == edges((1, 2), (2, 3))
    assert all(part in warned for part in ("4 directed", "1 loop", "1 edge listed", "1 repeated"))
    parallel = nx.MultiGraph([(1, 2, {"weight": 2}), (1, 2, {"weight": 3})])
    assert "duplicates='sum'" in refusal(parallel)
    assert read(parallel, duplicates="sum")[0].total_weight == 5


def test_any_label_and_any_attribute():
    source = nx.Graph([((0, 1), "1", {"km": 2}), ("1", 1, {"km": 0})])
    graph, _ = read(source, weight="km")
    assert edges_of(graph) == edges(((0, 1), "1", 2), ("1", 1, 0))


def test_a_graph_passes_through_and_keeps_its_vertex_weights():
    graph = Graph("ab", [0], [1], [5], vertex_weights=[1, 2], format="metis")
    assert read(graph)[0] is graph
    plain, _ = read(graph, weight=None)
    assert (plain.total_weight, plain.vertex_weights.tolist(), plain.format) == (1, [1, 2], "metis")


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (None, {}, "not NoneType"),
        ({1: [2]}, {}, "not dict"),
        (np.zeros((4, 5)), {}, "square"),
        (np.eye(2) * 1j, {}, "real"),
        (np.array([[0, 1], [2, 0]]), {}, "conflicting"),
        (np.array([[0, np.nan], [np.nan, 0]]), {}, "NaN"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], {}, "matrix or edges"),
        (["ab"], {}, "item 0"),
        ([([1], 2)], {}, "hashable"),
        ([(1, None)], {}, "None"),
        ([(1, 2, "heavy")], {}, "not a number"),
        ([(1, 2, float("nan"))], {"min_weight": 0}, "NaN"),
        (nx.path_graph(3), {"weight": "km"}, "no edge has"),
        ([(1, 2)], {"duplicates": "add"}, "choose from"),
    ],
)
def test_refusals(source, options, cause):
    assert cause in refusal(source, **options)


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_the_edge_view_of_a_networkx_graph(kind):
    graph, _ = read(nx.path_graph(3, kind).edges)
    assert edges_of(graph) == edges((0, 1, 1), (1, 2, 1))
