"""A good first partition in milliseconds, and a quick way to improve any other."""

import time
from weakref import WeakKeyDictionary

import numpy as np

from cutlab.core.arrays import Assignment
from cutlab.core.problem import Problem
from cutlab.core.search import Search
from cutlab.heuristics.construction import dealt
from cutlab.heuristics.network import Encoding, encode

_WORK = 1_600_000  # in rejected annealing moves
_MOST_ROUNDS = 12
_PROTECTED_SECONDS = 0.3


def warm_start(search: Search) -> None:
    """Offer the best of a fixed amount of search, which depends on the seed alone.

    It runs even when no time is left, unless the graph is so large that this would be felt.
    """
    problem = search.problem
    if search.solved:
        return
    encoding = encode(problem)
    network = encoding.network
    search.offer(encoding.lift(dealt(network, np.arange(network.n))))
    if search.solved or problem.k == 1:
        return
    from cutlab.heuristics.trials import Trials  # only now: Numba takes a while to load

    began = time.thread_time()
    trials = Trials(
        problem,
        network,
        lambda: search.stopped and time.thread_time() - began > _PROTECTED_SECONDS + 1,
    )
    rng = np.random.default_rng(search.seed)
    total = trials.sweeps_for(_WORK * min(2, problem.k / 2))
    rounds = min(_MOST_ROUNDS, 1 + total // 300, 1 + problem.n // 2)
    sweeps = max(20, min(total // rounds, 20 * problem.n))
    makers = [trials.annealed]
    if trials.attractive or problem.connected:
        makers = [trials.multilevel, trials.grown, trials.annealed]
    for attempt in range(3 * rounds):
        if attempt >= rounds and search.best.assignment is not None:
            return
        for make in makers:
            search.offer(encoding.lift(make(rng, sweeps).parts))
            if search.solved or trials.stop():
                return


def polish(search: Search, assignment: Assignment) -> None:
    """Repair any assignment to parts 0..k-1, descend to a local optimum, and offer that."""
    from cutlab.heuristics.trials import Trials

    problem = search.problem
    if (encoding := _encodings.get(problem)) is None:
        encoding = _encodings[problem] = encode(problem)
    trials = Trials(problem, encoding.network, lambda: search.stopped)
    state = trials.polished(encoding.project(assignment), np.random.default_rng(search.seed))
    search.offer(encoding.lift(state.parts))


_encodings: WeakKeyDictionary[Problem, Encoding] = WeakKeyDictionary()
