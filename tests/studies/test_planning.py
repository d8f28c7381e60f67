import threading
from pathlib import Path

import networkx as nx
import pytest
from oracle import benchmark_file

from cutlab import InputError
from cutlab.studies.planning import plan_study
from cutlab.studies.settings import read_settings

LEAST = {"problem": "bisection", "graphs": ["grid:2x3"], "methods": ["bfs"]}


def planned(data=None, output=None, **settings):
    return plan_study(read_settings(LEAST | settings, data), output)[0]


def test_sweeps_multiply():
    plan = planned(
        problem="max-k-cut",
        graphs=["gnp:{n},{p}", {"graph": "cycle:{n}", "n": 5, "k": 4, "group": "C{n}"}],
        sweep={"n": [6, 8], "p": 0.5},
        options={"k": [2, 3]},
        methods=[{"method": "semi-greedy", "alpha": [0.2, 0.8], "time-limit": [1, 2]}],
        seeds=3,
    )
    assert [(it.graph, it.options, it.group) for it in plan.instances] == [
        *((f"gnp:{n},0.5", f"k={k}", "") for n in (6, 8) for k in (2, 3)),
        ("cycle:5", "k=4", "C5"),
    ]
    assert plan.methods[1].label == "semi-greedy alpha=0.2 time_limit=2"
    assert len({run.key for run in plan.runs}) == len(plan.runs) == 5 * 4 * 3


@pytest.mark.parametrize(
    ("options", "spelled"),
    [
        ({"sizes": [2, 4]}, ["sizes=2,4"]),
        ({"sizes": [[2, 4], [3, 3]]}, ["sizes=2,4", "sizes=3,3"]),
        ({"k": 2, "together": [[0, 1], [2, 3]]}, ["k=2 together=0,1;2,3"]),
        ({"k": 2, "apart": [(0, 1), (2, 3)]}, ["k=2 apart=0,1;2,3"]),
        ({"k": 2, "apart": [[[0, 1]], [[2, 3]]]}, ["k=2 apart=0,1", "k=2 apart=2,3"]),
        ({"k": 2, "connected": [False, True]}, ["k=2 connected=false", "k=2 connected=true"]),
    ],
)
def test_an_option_that_is_a_list_sweeps_one_level_deeper(options, spelled):
    plan = planned(problem="capacitated-min-k-cut", options=options)
    assert [instance.options for instance in plan.instances] == spelled


def test_a_method_overrides_a_graph_which_overrides_the_study():
    own = {"graph": "path:4", "time_limit": 2, "seeds": [5], "methods": ["bfs", "milp"]}
    plan = planned(graphs=["path:6", own], methods=["milp", {"method": "bfs", "seeds": [8]}])
    assert [(run.seed, run.time_limit) for run in plan.runs] == [(0, 60), (8, None), (5, 2), (5, 2)]


def test_generator_seeds_give_different_graphs():
    plan = planned(graphs=[{"graph": "gnp:12,0.5", "graph_seed": [0, 1]}, "gnp:12,0.5"])
    first, second, default = (run.key for run in plan.runs)
    assert first == default != second


def test_globs_start_at_the_data_and_skip_the_studys_own_files(tmp_path):
    for name in ("g11.txt", "g2.txt", "deep/g1.txt", "out/runs.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("a b\nb c\n")
    (tmp_path / "known.csv").write_text("graph,value\ng2.txt,1\n")
    plan = planned(tmp_path, tmp_path / "out", graphs=["**/*", "deep"], known="known.csv")
    names = [Path(instance.graph).as_posix() for instance in plan.instances]
    assert names == ["deep/g1.txt", "g2.txt", "g11.txt", "deep/g1.txt"]


def test_graph_objects_take_their_labels():
    plan = planned(graphs={"ring": nx.cycle_graph(4), "pair": [("a", "b")]})
    assert [(it.graph, it.n) for it in plan.instances] == [("ring", 4), ("pair", 2)]


def test_known_values_match_by_path_problem_and_options(tmp_path):
    (tmp_path / "set").mkdir()
    (tmp_path / "set" / "g").write_text("a b\nb c\nc d\n")
    (tmp_path / "known.csv").write_text(
        "File,Problem,Options,Value,Kind\nset/g,max-k-cut,--k 3,3,optimal\n"
        "g,max-k-cut,k=2,2.5,best-known\nset/g,min-k-cut,--k 4,9,\nother/g,max-k-cut,--k 4,9,\n"
    )
    known = tmp_path / "known.csv"
    plan = planned(tmp_path / "set", problem="max-k-cut", graphs=["g"], k=[2, 3, 4], known=known)
    found = [(it.known_value, it.known_optimal, bool(it.reference_key)) for it in plan.instances]
    assert found == [(2.5, False, True), (3, True, False), (None, False, True)]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"problem": "bisect"}, "did you mean 'bisection'"),
        ({"methods": ["swop"]}, "did you mean 'swap'"),
        ({"methods": ["exact:swap"]}, "unknown method 'swap'"),
        ({"methods": ["lp:pair+gomery"]}, "did you mean 'gomory'"),
        ({"methods": []}, "no methods"),
        ({"methods": [3]}, "a name or a function"),
        ({"methods": [{"alpha": 1}]}, "needs method ="),
        ({"methods": [{"method": "semi-greedy", "alpha": 7}]}, "from 0 to 1"),
        ({"methods": [{"method": "milp", "alpha": 7}]}, "unknown milp setting"),
        ({"methods": [{"method": "bfs", "show": "all"}]}, "unknown column"),
        ({"methods": ["none.py:f"]}, "no such Python file"),
        ({"methods": [lambda problem, other: 0]}, "cannot be called"),
        ({"methods": [lambda problem, lock=threading.Lock(): 0]}, "cannot be sent"),  # noqa: B008
        ({"seed": 1}, "did you mean 'seeds'"),
        ({"seeds": [-1]}, "seeds must be"),
        ({"time_limit": "1"}, "0 or more seconds"),
        ({"graphs": ["missing.graph"]}, "no such file"),
        ({"graphs": ["cycle:{n}"]}, "needs values for n"),
        ({"sweep": {"n": [4]}}, "no graph has {n}"),
        ({"k": 3}, "takes no --k"),
        ({"imbalance": []}, "empty list"),
        ({"known": "none.csv"}, "no such file of known values"),
    ],
)
def test_bad_settings_get_one_line(settings, cause):
    with pytest.raises(InputError) as raised:
        planned(**settings)
    assert cause in str(raised.value) and "\n" not in str(raised.value)


def test_bad_toml_names_the_line(tmp_path):
    (tmp_path / "s.toml").write_text('\ufeffproblem = "bisection"\ngraphs = karate\n', "utf-8")
    with pytest.raises(InputError, match=r"s\.toml is not valid TOML.*line 2"):
        read_settings(tmp_path / "s.toml", None)


@pytest.mark.filterwarnings("ignore::cutlab.CutlabWarning")
@pytest.mark.parametrize("name", ["bisection", "gset", "vertex-bisection", "uncut"])
def test_the_published_studies_find_their_graphs(name):
    file = Path(__file__).parents[2] / "benchmarks" / "studies" / f"{name}.toml"
    plan, _ = plan_study(read_settings(file, benchmark_file()), None)
    assert all(instance.n for instance in plan.instances)
