"""The public benchmark files, against counts made without the package."""

import gzip

import pytest
from oracle import benchmark_file
from reading_support import read

from cutlab import max_k_cut
from cutlab.formats.partitions import read_partition


def word_rows(path, separator=None):
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return [line.split(separator) for line in data.decode().splitlines() if line[:1] not in "#%"]


def files(folder):
    paths = sorted(benchmark_file(folder).iterdir())
    return [path for path in paths if path.is_file()]


@pytest.mark.parametrize("folder", ["gset", "biqmac/rudy", "biqmac/ising", "torus"])
def test_rudy(folder):
    for path in files(folder):
        (n, m), *rows = word_rows(path)
        graph, warned = read(path)
        expected = int(n), int(m), sum(int(row[2]) for row in rows), ""
        assert (graph.n, graph.m, graph.total_weight, warned) == expected, path


@pytest.mark.parametrize(
    ("folder", "line", "column"),
    [
        ("dimacs10", 0, 1),
        ("walshaw", 0, 1),
        ("johnson", 0, 1),
        ("cmplib/small", 1, 2),
        ("cmplib/harwellboeing", 1, 2),
    ],
)
def test_headers(folder, line, column):
    for path in files(folder):
        header, (graph, warned) = word_rows(path)[line], read(path)
        assert (graph.n, graph.m, warned) == (int(header[0]), int(header[column]), ""), path


def test_grids():
    for path in files("cmplib/grids"):
        side, graph = int(path.name.partition("x")[2]), read(path)[0]
        assert (graph.n, graph.m) == (side * side, 2 * side * (side - 1))


@pytest.mark.parametrize(
    ("pattern", "separator", "skipped", "columns"),
    [
        ("formats/BIOGRID*", "\t", 0, (3, 4)),
        ("formats/*.tsv", "\t", 0, (0, 1)),
        ("formats/string*", None, 1, (0, 1)),
        ("formats/*.mtx", None, 1, (0, 1)),
        ("formats/wiki*", None, 0, (0, 1)),
        ("ppi/Scere*", "\t", 1, (0, 1)),
        ("ppi/*.sif", "\t", 0, (0, 2)),
    ],
)
def test_tables(pattern, separator, skipped, columns):
    paths = list(benchmark_file().glob(pattern))
    assert paths
    for path in paths:
        pairs = {frozenset(row[i] for i in columns) for row in word_rows(path, separator)[skipped:]}
        graph, _ = read(path)
        assert (graph.n, graph.m) == (
            len(frozenset().union(*pairs)),
            sum(len(p) == 2 for p in pairs),
        )


@pytest.mark.parametrize(
    ("file", "counts"),
    [
        ("formats/karate.gml", (34, 78, 78)),
        ("formats/karate.graphml", (34, 78, 78)),
        ("formats/lesmis.gml", (77, 254, 820)),
        ("dimacs10/lesmis.graph", (77, 254, 820)),
        ("formats/myciel3.col", (11, 20, 20)),
        ("formats/queen5_5.col", (25, 160, 160)),
        ("ppi/Yeast.paj", (2361, 6646, 6646)),
        ("ppi/YeastS.net", (2361, 6646, 6646)),
    ],
)
def test_well_known_graphs(file, counts):
    graph, _ = read(benchmark_file(file))
    assert (graph.n, graph.m, graph.total_weight) == counts


def test_a_part_file_has_the_cut_that_its_comments_state():
    problem = max_k_cut(benchmark_file("walshaw/uk.graph"), 8)
    path = benchmark_file("walshaw/partitions/averbuch/uk-OUT-BEST.8.ptn")
    assert f"CutEdgeWeight: {problem.value(read_partition(path, problem))}\n" in path.read_text()
