import networkx as nx
import pytest

import cutlab

PROBLEM = cutlab.bisection(nx.cycle_graph(6))


@pytest.mark.parametrize("partition", [[{0, 1, 3}, {2, 4, 5}], dict(enumerate([0, 0, 1, 0, 1, 1]))])
def test_a_partition_is_graded_against_the_optimum(partition):
    grade = cutlab.check(PROBLEM, partition)
    assert (grade.feasible, grade.value, grade.bound, grade.optimum) == (True, 4, 2, 2)
    assert grade.gap == 0.5


def test_an_infeasible_partition_is_told_why():
    problem = cutlab.bisection(nx.cycle_graph(6), connected=True, apart=[(0, 1)])
    grade = cutlab.check(problem, [{0, 1, 3, 4}, {2, 5}])
    assert (grade.feasible, grade.value, grade.gap) == (False, 4, None)
    assert "part 0 has 4 vertices, over its limit 3" in grade.violations
    assert "vertices 0 and 1 must be apart" in grade.violations
    assert "part 1 is not connected: it has 2 pieces" in grade.violations


def test_without_time_the_bound_is_no_optimum():
    problem = cutlab.max_cut("gnp:60,0.5")
    grade = cutlab.check(problem, cutlab.heuristic(problem, "random"), time_limit=0)
    assert grade.optimum is None
    assert grade.bound > grade.best_value >= grade.value


@pytest.mark.parametrize(
    ("last", "cause"), [({3, 4}, "vertex 5 is missing"), ({2, 3, 4, 5}, "vertex 2 is listed twice")]
)
def test_parts_that_miss_or_repeat_a_vertex_are_infeasible(last, cause):
    grade = cutlab.check(PROBLEM, [{0, 1, 2}, last])
    assert (grade.feasible, grade.value) == (False, None)
    assert cause in grade.violations[0]
