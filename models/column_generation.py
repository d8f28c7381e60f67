"""Set partitioning without listing every cluster.

Clusters are priced until the LP is optimal. A cluster whose reduced cost passes the gap to the
incumbent is in no better partition, so the model over the others is exact.
"""

import numpy as np

from cutlab.core.search import Search
from cutlab.models.cluster_listing import (
    Cluster,
    Prices,
    best_clusters,
    clusters_of,
    largest_cluster,
    list_clusters,
)
from cutlab.models.compiling import CompiledModel
from cutlab.models.draft import Draft
from cutlab.models.formulations.set_partitioning import MOST_CLUSTERS, SetPartitioning
from cutlab.models.highs import LinearSolver, solve_integer

_HEURISTIC_NODES = 200


def promising_model(search: Search) -> CompiledModel | None:
    """A model that holds the incumbent and all cheaper partitions, unless they need too much."""
    problem = search.problem
    clusters: list[Cluster] = [(vertex,) for vertex in range(problem.n)]
    tolerance = 1e-6 * float(problem.edge_costs.max(initial=0.0)) / problem.n
    while not search.stopped:
        master = _model(search, clusters)
        bound, prices = _solve_master(master, search)
        known = set(clusters)
        if (best := best_clusters(search, prices, tolerance)) is None:
            return None
        if fresh := [cluster for cluster in best if cluster not in known]:
            clusters += fresh
            continue
        # A partition has at most n clusters, and no unlisted one is more profitable than this.
        bound -= problem.n * max([tolerance, *(_profit(search, prices, c) for c in best)])
        search.raise_bound(bound)
        _improve_incumbent(master, search)
        if search.stopped:
            break
        useful = list_clusters(search, MOST_CLUSTERS, prices, bound - search.cutoff - tolerance)
        return None if useful is None else _model(search, clusters[: problem.n] + useful)
    return None


def _model(search: Search, clusters: list[Cluster]) -> CompiledModel:
    problem, incumbent = search.problem, search.best.assignment
    own = [] if incumbent is None else clusters_of(problem, incumbent)
    formulation = SetPartitioning(problem, clusters + own)
    draft = Draft(search, "set-partitioning")
    formulation.build(draft)
    return CompiledModel(draft.model, formulation, search)


def _solve_master(master: CompiledModel, search: Search) -> tuple[float, Prices]:
    solver, n = LinearSolver(master.program), search.problem.n
    # A binding upper bound would take over a price that belongs to the rows.
    solver.set_bounds(master.program.lower, master.program.upper + 1)
    solution = solver.solve(search)
    sizes = solution.duals[n : n + largest_cluster(search.problem)]
    return solution.bound, Prices(-solution.duals[:n], np.concatenate([[0.0], -sizes]))


def _profit(search: Search, prices: Prices, cluster: Cluster) -> float:
    graph = search.problem.graph
    inside = search.problem.edge_costs[
        np.isin(graph.tails, cluster) & np.isin(graph.heads, cluster)
    ]
    return float(inside.sum() - prices.vertices[list(cluster)].sum() - prices.sizes[len(cluster)])


def _improve_incumbent(master: CompiledModel, search: Search) -> None:
    """Search among the generated clusters. Bounds found there hold only there, so they stay."""
    if not search.stopped:
        solve_integer(
            master.program,
            search.on_subproblem(search.problem),
            lambda values: search.offer(master.decode(values)),
            mip_max_nodes=_HEURISTIC_NODES,
        )
