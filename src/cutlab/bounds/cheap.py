"""The bounds that are worth having on any graph, however large."""

import contextlib
from types import ModuleType

from cutlab.bounds.registry import BOUNDS, COUNTING
from cutlab.bounds.relaxed import Unaffordable
from cutlab.core.search import Search


def raise_cheap_bounds(search: Search, seconds: float) -> None:
    """Count, always; then spend up to `seconds` on eigenvalue and semidefinite bounds."""
    share, problem = search.within(seconds), search.problem
    for name in COUNTING:
        _raise(search, BOUNDS.load(name))
    if share.stopped:
        return
    from cutlab.bounds import donath_hoffman, eigenvalue, low_rank

    # With free sizes and no edge that pays, the semidefinite bound is next to nothing.
    semidefinite = (problem.sized or problem.least_cost < 0) and not low_rank.refusal(problem)
    spectral = [eigenvalue, donath_hoffman] if problem.k > 2 else [eigenvalue]
    for module in spectral:
        if not share.stopped:
            _raise(share.within(share.remaining / (5 if semidefinite else 1)), module)
    if semidefinite and not share.stopped:
        _raise(share, low_rank)


def _raise(search: Search, module: ModuleType) -> None:
    if not search.solved and module.refusal(search.problem) is None:
        with contextlib.suppress(Unaffordable):
            search.raise_bound(module.relax(search).bound)
