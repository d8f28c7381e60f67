"""The peers of the heuristic benchmark. Each restarts until the time is up, on one core.

A peer yields assignments, and cutlab's own definition of the problem grades them.
"""

import itertools
import time

import numpy as np

from cutlab.core.feasibility import is_feasible


def best_value(peer, problem, seconds):
    """The peer's best feasible value, or None. Its last run may overstay the time."""
    deadline, best = time.perf_counter() + seconds, None
    for found in PEERS[peer](problem, seconds):
        parts = within_sizes(problem, np.array(found, dtype=np.int64))
        if is_feasible(problem, parts) and (best is None or problem.cost(parts) < best[0]):
            best = problem.cost(parts), problem.value(parts)
        if time.perf_counter() >= deadline:
            break
    return best and best[1]


def within_sizes(problem, parts):
    """Peers may overfill a part a little. Make the cheapest moves that put that right."""
    upper = problem.size_range[1]
    while (over := (loads := np.bincount(parts, minlength=problem.k)) > upper).any():
        links = problem.graph.adjacency(problem.edge_costs) @ np.eye(problem.k)[parts]
        gains = links - links[np.arange(problem.n), parts][:, None]
        gains[~over[parts]] = gains[:, loads >= upper] = -np.inf
        vertex, part = np.unravel_index(gains.argmax(), gains.shape)
        parts[vertex] = part
    return parts


def dwave(problem, seconds):
    """Ten long anneals or so, which do better than many short ones."""
    from dimod import BinaryQuadraticModel
    from dwave.samplers import SimulatedAnnealingSampler

    graph, sweeps = problem.graph, 1000
    couplings = graph.tails, graph.heads, graph.weights
    model = BinaryQuadraticModel.from_numpy_vectors(np.zeros(graph.n), couplings, 0, "SPIN")
    for seed in itertools.count():
        began = time.perf_counter()
        spins = SimulatedAnnealingSampler().sample(model, num_sweeps=sweeps, seed=seed).first.sample
        sweeps = max(100, int(sweeps * seconds / 10 / (time.perf_counter() - began)))
        yield [spins[vertex] > 0 for vertex in range(graph.n)]


def metis(problem, seconds):
    import pymetis

    starts, neighbours, weights = _arrays(problem)
    adjacency, upper = pymetis.CSRAdjacency(starts, neighbours), problem.upper[0]
    allowance = max(1, int(1000 * (upper * problem.k / problem.n - 1)))
    for seed in itertools.count():
        options = pymetis.Options(seed=seed, ufactor=allowance, contig=int(problem.connected))
        recursive = seed % 2 == 1 and not problem.connected
        yield pymetis.part_graph(
            problem.k, adjacency, eweights=weights, recursive=recursive, options=options
        )[1]


def kahip(problem, seconds):
    import kahip

    starts, neighbours, weights = _arrays(problem)
    graph = [1] * problem.n, starts, weights, neighbours
    for seed in itertools.count():
        mode = kahip.STRONGSOCIAL if seed % 2 else kahip.STRONG
        yield kahip.kaffpa(*graph, problem.k, 0.0, True, seed, int(mode))[1]


def networkx_kl(problem, seconds):
    from networkx.algorithms.community import kernighan_lin_bisection

    graph = problem.graph.to_networkx()
    for seed in itertools.count():
        side, _ = kernighan_lin_bisection(graph, seed=seed)
        yield [label in side for label in problem.graph.labels]


def _arrays(problem):
    starts, neighbours, edges = problem.graph.incidence
    return starts.tolist(), neighbours.tolist(), problem.graph.weights[edges].astype(int).tolist()


PEERS = {"dwave": dwave, "metis": metis, "kahip": kahip, "networkx": networkx_kl}
