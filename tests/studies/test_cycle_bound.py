import runpy
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest

SCRIPT = Path(__file__).parents[2] / "benchmarks" / "studies" / "cycle_bound.py"
cycle_bound = runpy.run_path(str(SCRIPT))["cycle_bound"]


@pytest.mark.parametrize("seed", range(16))
def test_no_two_parts_of_five_keep_more(seed):
    graph = nx.gnp_random_graph(10, 0.1 + seed / 20, seed)
    optimum = max(
        sum((u in part) == (v in part) for u, v in graph.edges) for part in combinations(graph, 5)
    )
    assert min(cycle_bound(graph, 0.8), cycle_bound(graph, 1.0)) >= optimum
