"""`fiduccia-mattheyses`: passes of tentative best moves; the best feasible prefix is kept."""

from cutlab.core.arrays import Assignment
from cutlab.core.search import Search
from cutlab.heuristics.compiled import new_dice
from cutlab.heuristics.gains import state_of
from cutlab.heuristics.parameters import Share
from cutlab.heuristics.queues import new_queues
from cutlab.heuristics.refinement import move_pass
from cutlab.heuristics.scope import local_search_refusal
from cutlab.heuristics.walk import Walk

refusal = local_search_refusal


def run(
    search: Search,
    start: Assignment | None = None,
    iterations: int | None = None,
    tolerance: Share = 0.0,
) -> None:
    """An iteration is a pass. During one, a part may overflow by 1 + tolerance * n/k vertices."""
    walk = Walk(search, iterations)
    network = walk.network
    state = state_of(network, walk.starting_point(start))
    queues, dice = new_queues(network.n, network.k), new_dice(walk.rng)
    slack = int(tolerance * network.n / network.k)
    gaining = True
    while gaining and not walk.over:
        gaining = move_pass(network, state, queues, dice, slack, network.n)
        walk.count()
        search.offer(state.parts)
