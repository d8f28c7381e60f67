import networkx as nx
import pytest
from reading_support import edges_of, read, refusal

from cutlab.formats.registry import BUILT_IN_GRAPHS


@pytest.mark.parametrize(
    ("spelling", "expected"),
    [
        ("grid:3x4", nx.grid_2d_graph(3, 4)),
        ("grid:3", nx.grid_2d_graph(3, 3)),
        ("grid:1x1", nx.empty_graph(1)),
        ("torus:2x3x4", nx.grid_graph([2, 3, 4], periodic=True)),
        ("hypercube:4", nx.hypercube_graph(4)),
        ("tree:13,3", nx.balanced_tree(3, 2)),
        ("path:5", nx.path_graph(5)),
        ("cycle:5", nx.cycle_graph(5)),
        ("star:5", nx.star_graph(4)),
        ("complete:6", nx.complete_graph(6)),
        ("gnp:5,0", nx.empty_graph(5)),
        ("planted:7,2,1,0", nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(3))),
        ("planted-partition:7,3,0,1", nx.complete_multipartite_graph(3, 2, 2)),
    ],
)
def test_shapes(spelling, expected):
    graph, warned = read(spelling)
    assert nx.is_isomorphic(graph.to_networkx(), expected) and not warned


def test_the_listed_examples_work():
    graphs = {name: read(example)[0] for name, (example, _) in BUILT_IN_GRAPHS.items()}
    assert (graphs["karate"].total_weight, graphs["lesmis"].total_weight) == (78, 820)
    assert nx.is_tree(graphs["tree"].to_networkx())
    assert set(graphs["spin-glass"].weights) == {-1, 1}


@pytest.mark.parametrize("spelling", ["gnp:30,0.5", "tree:30", "spin-glass:5x5"])
def test_the_seed_decides(spelling):
    first, again, other = (edges_of(read(spelling, seed=seed)[0]) for seed in (0, 0, 1))
    assert first == again != other


def test_sparse_gnp_has_the_expected_edges():
    assert read("gnp:100000,0.00001")[0].m == pytest.approx(50_000, rel=0.03)


@pytest.mark.parametrize(
    ("spelling", "cause"),
    [
        ("grid", "like grid:7x7"),
        ("gnp:10", "like gnp:60,0.5"),
        ("grid:3xq", "like grid:7x7"),
        ("gnp:10,2", "probability"),
        ("cycle:2", "from 3 up"),
        ("complete:2.5", "whole"),
        ("path:nan", "whole"),
        ("planted:3,4,1,0", "4 groups"),
    ],
)
def test_refusals(spelling, cause):
    assert cause in refusal(spelling)
