"""Choosing and combining methods from an instance's structure."""

from collections.abc import Callable

from cutlab.bounds.cheap import raise_cheap_bounds
from cutlab.core.errors import InputError
from cutlab.core.problem import Problem
from cutlab.core.search import Search
from cutlab.exact.registry import METHODS
from cutlab.exact.tree import Bounder, Judge


def refusal(problem: Problem) -> str | None:
    return None


def run(search: Search) -> None:
    search.best.method = "milp" if METHODS.load("sdp").refusal(search.problem) else "sdp"
    METHODS.load(search.best.method).run(search)


def certifying_bounder(search: Search, method: str) -> Callable[[Judge], Bounder]:
    if method not in ("auto", "sdp", "milp"):
        raise InputError(f"method {method!r} gives no certificate; use auto, sdp or milp")
    if method == "sdp" or (method == "auto" and not METHODS.load("sdp").refusal(search.problem)):
        return METHODS.load("sdp").SemidefiniteBounder
    from cutlab.exact.lp_bounder import LinearBounder

    return LinearBounder


def strengthen_incumbent(search: Search) -> None:
    pass


def settle_for_heuristic(search: Search, reason: str) -> None:
    search.note(reason)
    raise_cheap_bounds(search, min(search.remaining, 1))
