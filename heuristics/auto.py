"""The default heuristic."""

from cutlab.core.arrays import Assignment
from cutlab.core.problem import Problem
from cutlab.core.search import Search
from cutlab.heuristics.warm_start import polish, warm_start


def refusal(problem: Problem) -> str | None:
    return None


def run(search: Search, start: Assignment | None = None, iterations: int | None = None) -> None:
    if start is not None:
        search.offer(start)
        polish(search, start)
    warm_start(search)
