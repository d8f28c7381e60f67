"""The multilevel scheme: coarsen, partition the small network, refine on the way back."""

import numpy as np

from cutlab.core.arrays import Assignment, Ints
from cutlab.heuristics.annealing import anneal, temperatures
from cutlab.heuristics.coarsening import coarsen
from cutlab.heuristics.compiled import new_dice
from cutlab.heuristics.gains import State, move, state_of
from cutlab.heuristics.network import Encoding, Network
from cutlab.heuristics.queues import new_queues
from cutlab.heuristics.refinement import Stop, fill, refine

_LEAST_SHRINKAGE = 0.93


def refined(network: Network, parts: Assignment, rng: np.random.Generator, stop: Stop) -> State:
    state = state_of(network, parts)
    refine(network, state, rng, stop)
    return state


def grown(network: Network, rng: np.random.Generator) -> Assignment:
    """Start with everything in one of the largest parts, and grow the others out of it."""
    order = rng.permutation(network.k)
    host = int(order[network.upper[order].argmax()])
    state = state_of(network, np.where(network.pinned < 0, host, network.pinned))
    queues, dice = new_queues(network.n, network.k), new_dice(rng)
    lower, room = np.maximum(network.lower, 0), network.upper - network.lower
    share = (network.sizes.sum() - lower.sum()) / max(1, room.sum())
    overfull = state.loads[host] - network.upper[host] > lower.sum() - lower[host]
    goals = (lower + room * share * (overfull or rng.random() < 0.3)).astype(np.int64)
    seeded = rng.random() < 0.7
    for part in order[order != host].tolist():
        seed = int(rng.integers(network.n))
        free = state.parts[seed] == host and network.pinned[seed] < 0
        if seeded and free and goals[part] and not state.counts[part]:
            move(network, state, seed, part)
        fill(network, state, queues, dice, part, goals[part])
    return state.parts


def multilevel(
    network: Network,
    rng: np.random.Generator,
    stop: Stop,
    sweeps: int,
    parents: tuple[Assignment, ...] = (),
) -> State:
    """Partition afresh or, given parents, improve the first without merging what any separates.

    The coarsest network is annealed for `sweeps` sweeps.
    """
    classes = np.zeros(network.n, dtype=np.int64)
    for parent in parents:
        classes = classes * network.k + parent
    levels = _hierarchy(network, rng, classes)
    networks = [network, *(_loosened(level.network, rng) for level in levels)]
    coarsest = networks.pop()
    if parents:
        parts = parents[0]
        for level in levels:
            parts = level.project(parts)
    else:
        parts = grown(coarsest, rng)
    state = refined(coarsest, parts, rng, stop)
    if sweeps:
        hot, cold = temperatures(coarsest)
        heat = max(cold, hot * rng.uniform(0.3, 1.0)), cold
        parts = anneal(coarsest, state_of(coarsest, state.parts), rng, stop, sweeps, heat)
        state = min(refined(coarsest, parts, rng, stop), state, key=lambda found: found.score)
    for level in reversed(levels):
        state = refined(networks.pop(), level.lift(state.parts), rng, stop)
    return state


def _hierarchy(network: Network, rng: np.random.Generator, classes: Ints) -> list[Encoding]:
    """Ever coarser networks, down to a size that is drawn at random for variety."""
    goal = network.k * 2 ** rng.uniform(2, 6)
    largest = max(2, int(3 * network.sizes.sum() / goal))
    largest = min(largest, int(network.upper.max()))
    levels: list[Encoding] = []
    while network.n > goal:
        level = coarsen(network, rng, classes, largest)
        if level.network.n > _LEAST_SHRINKAGE * network.n:
            break
        levels.append(level)
        network, finer = level.network, classes
        classes = np.empty(network.n, dtype=np.int64)
        classes[level.groups] = finer
    return levels


def _loosened(network: Network, rng: np.random.Generator) -> Network:
    """Heavy vertices cannot meet exact sizes, so a coarse level gets some play."""
    play = int(network.sizes.mean() * rng.uniform(0.3, 1.5))
    return network._replace(lower=network.lower - play, upper=network.upper + play)
