"""The formulations and the families of cuts, by name.

A formulation module has `refusal(problem)`, `nonzeros(problem)`, `build(draft)` and
`lift(problem, assignment)`; one without x also has `decode(problem, values)`.
A cut module has `refusal(problem)` and `separate(problem, point, search)`.
"""

from cutlab.core.registry import Registry

FORMULATIONS = Registry(
    "formulation",
    "cutlab.models.formulations",
    {
        "textbook": ("textbook", "a variable for each vertex and part, and one for each edge"),
        "edge-part": ("edge_part", "a variable for each edge and part that may hold it"),
        "distance": ("distance", "edge lengths in the simplex (Calinescu, Karloff and Rabani)"),
        "pair": ("pair", "a variable for each pair of vertices, with triangle and size rows"),
        "representative": ("representative", "distance, with a first vertex for each part"),
        "set-partitioning": ("set_partitioning", "a variable for each cluster, for small parts"),
        "boundary": ("boundary", "vertex bisection with a boundary variable for each vertex"),
        "separator": ("separator", "vertex bisection as a separator that large trees must meet"),
    },
)

CUT_FAMILIES = Registry(
    "cut family",
    "cutlab.models.cuts",
    {
        "odd-cycle": ("odd_cycle", "two parts cut every cycle an even number of times"),
        "clique": ("clique", "a clique with more vertices than there are parts keeps some edges"),
        "tree": ("tree", "a tree that outweighs a part must be cut"),
        "forest": ("forest", "k non-empty parts cut a spanning tree k - 1 times"),
    },
)
