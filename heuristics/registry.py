"""The heuristics by name.

Each module has `refusal(problem)` and `run(search, ...)`. The keyword arguments of `run` are its
parameters, checked against their annotations; `start` and `iterations` are among them if it has a
use for them. It adds its iterations to `search.best.iterations`.
"""

from cutlab.core.registry import Registry

HEURISTICS = Registry(
    "heuristic",
    "cutlab.heuristics",
    {
        "auto": ("auto", "annealing, multilevel refinement and recombination, for every problem"),
    },
)
