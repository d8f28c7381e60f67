import functools
import inspect

import pytest
from oracle import NAMES, optimum, random_problem

import cutlab
from cutlab.heuristics.registry import HEURISTICS

NAMED = [name for name in HEURISTICS if name != "auto"]


optimum = functools.cache(optimum)


@functools.cache
def instance(name, seed):
    return random_problem(name, seed, constrained=seed % 3 == 2)


def problems_for(method, seeds):
    problems = (instance(name, seed) for name in NAMES for seed in seeds)
    return [problem for problem in problems if not HEURISTICS.load(method).refusal(problem)]


@pytest.mark.parametrize("method", NAMED)
def test_gives_a_feasible_partition_of_whatever_it_accepts(method):
    problems = problems_for(method, range(9))
    assert problems
    for problem in problems:
        result = cutlab.heuristic(problem, method)
        assert (result.parts is None) == (optimum(problem) is None)
        assert result.parts is None or result.progress[-1].value == pytest.approx(result.value)


@pytest.mark.parametrize("method", NAMED)
def test_a_seed_gives_one_run_and_a_zero_budget_still_a_partition(method):
    for problem in problems_for(method, [1])[:2]:
        first, second = (cutlab.heuristic(problem, method, seed=3) for _ in range(2))
        assert (first.parts, first.iterations) == (second.parts, second.iterations)
        assert cutlab.heuristic(problem, method, time_limit=0).parts is not None
        assert cutlab.heuristic(problem, method, iterations=0).parts is not None


@pytest.mark.parametrize("method", list(HEURISTICS))
def test_takes_the_smallest_graphs(method):
    for graph in (cutlab.Graph("ab", [], []), "path:2", "path:3"):
        for problem in (
            cutlab.bisection(graph),
            cutlab.vertex_bisection(graph),
            cutlab.max_cut(graph),
            cutlab.max_k_cut(graph, 1),
            cutlab.min_k_cut(graph, 2),
            cutlab.capacitated_max_k_uncut(graph, sizes=[0, 3]),
            cutlab.capacitated_max_k_cut(graph, sizes=[1, 1, 1, 1]),
        ):
            if not HEURISTICS.load(method).refusal(problem):
                assert cutlab.heuristic(problem, method).parts is not None


@pytest.mark.parametrize("method", list(HEURISTICS))
def test_never_worsens_a_start_or_else_refuses_it(method):
    problem = problems_for(method, [1])[0]
    start = cutlab.heuristic(problem)
    if "start" in inspect.signature(HEURISTICS.load(method).run).parameters:
        assert cutlab.heuristic(problem, method, start=start).value == start.value
    else:
        with pytest.raises(cutlab.InputError, match="takes no start"):
            cutlab.heuristic(problem, method, start=start)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("kernigan-lin", {}, "did you mean 'kernighan-lin'"),
        ("grasp", {"alpah": 0.5}, "did you mean 'alpha'"),
        ("grasp", {"alpha": 1.5}, "alpha of grasp must be a number from 0 to 1"),
        ("grasp", {"alpha": float("nan")}, "from 0 to 1"),
        ("grasp", {"elite": 2.5}, "whole number from 1 up"),
        ("grasp", {"path_relinking": "maybe"}, "true or false"),
        ("one-flip", {"improvement": "worst"}, "'best' or 'first'"),
        ("swap", {"alpha": 1}, "takes no parameters"),
        ("swap", {"iterations": -1}, "iterations must be a whole number"),
        ("swap", {"start": [0] * 34}, "start is not feasible: part 0 has|part 1 is empty"),
        ("bfs", {"root": "nobody"}, "root 'nobody' is not in the graph"),
        ("h1", {}, "is for vertex bisection; use auto"),
    ],
)
def test_a_bad_request_is_named(method, options, message):
    with pytest.raises(cutlab.InputError, match=message):
        cutlab.heuristic(cutlab.max_cut("karate"), method, **options)


def test_a_constraint_that_cannot_be_honoured_is_refused():
    with pytest.raises(cutlab.InputError, match="cannot honour connected parts; use auto"):
        cutlab.heuristic(cutlab.bisection("karate", connected=True), "swap")


def test_parameters_may_be_spelled_as_text():
    problem = cutlab.max_cut("gnp:60,0.3")
    spelled = {"alpha": "0.2", "path-relinking": "true", "elite": "3"}
    typed = {"alpha": 0.2, "path_relinking": True, "elite": 3}
    runs = [cutlab.heuristic(problem, "grasp", iterations=4, **given) for given in (spelled, typed)]
    assert runs[0].parts == runs[1].parts
