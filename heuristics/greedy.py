"""`greedy`: split a heaviest edge, then always place the vertex that adds most to the cut."""

from cutlab.core.search import Search
from cutlab.heuristics.placing import placed
from cutlab.heuristics.scope import max_cut_refusal
from cutlab.heuristics.walk import Walk

refusal = max_cut_refusal


def run(search: Search) -> None:
    graph, walk = search.problem.graph, Walk(search)
    seeds = []
    if graph.m and search.problem.k > 1:
        heaviest = graph.weights.argmax()
        seeds = [graph.tails[heaviest], graph.heads[heaviest]]
    search.offer(placed(walk, 1.0, 1, seeds))
    walk.count()
