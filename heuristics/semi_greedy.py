"""`semi-greedy`: place a random one of the vertices that add most to the cut."""

from cutlab.core.search import Search
from cutlab.heuristics.parameters import Count, Share
from cutlab.heuristics.placing import placed
from cutlab.heuristics.scope import max_cut_refusal
from cutlab.heuristics.walk import Walk

refusal = max_cut_refusal


def run(
    search: Search, iterations: int = 1, alpha: Share = 0.5, cardinality: Count | None = None
) -> None:
    """Candidates score at least lo + alpha (hi - lo), or are the best `cardinality` if given."""
    walk = Walk(search, iterations)
    while True:
        search.offer(placed(walk, alpha, cardinality))
        walk.count()
        if walk.over:
            return
