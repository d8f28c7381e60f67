"""The bounds by name. Each module has `refusal(problem)` and `relax(search) -> Relaxed`."""

from cutlab.core.registry import Registry

COUNTING = {
    "counting": ("counting.pairs", "the pairs of vertices that fit inside or between the parts"),
    "counting:degrees": ("counting.degrees", "the neighbours that each vertex can keep or lose"),
    "counting:components": ("counting.components", "the edges cut to make enough pieces"),
    "counting:terminals": ("counting.terminals", "the edges that each vertex loses to terminals"),
    "counting:boundary": ("counting.boundary", "the boundary that high degrees force"),
}

BOUNDS = Registry(
    "bound",
    "cutlab.bounds",
    {
        **COUNTING,
        "eigenvalue": ("eigenvalue", "an extreme eigenvalue of the Laplacian"),
        "donath-hoffman": ("donath_hoffman", "the k least eigenvalues, weighted by the sizes"),
    },
)
