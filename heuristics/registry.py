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
        "random": ("random_sides", "each vertex draws its part"),
        "greedy": ("greedy", "max-cut: place the vertex that adds most"),
        "semi-greedy": ("semi_greedy", "max-cut: place one of the vertices that add most"),
        "one-flip": ("one_flip", "move one vertex while that gains"),
        "grasp": ("grasp", "max-cut: repeat semi-greedy and one-flip, with optional relinking"),
        "goemans-williamson": ("goemans_williamson", "round the semidefinite vectors at random"),
        "degree-greedy": ("degree_greedy", "grow a side from the vertices of highest degree"),
        "bfs": ("bfs", "fill a side in breadth-first order"),
        "spectral": ("spectral", "cut at the median of the Fiedler vector"),
        "components": ("components", "pack whole components, and split one only if need be"),
        "swap": ("swap", "exchange two vertices while that gains"),
        "swap-tabu": ("swap_tabu", "repeat swap after random exchanges, none of them twice"),
        "kernighan-lin": ("kernighan_lin", "passes of best exchanges; keep the best prefix"),
        "fiduccia-mattheyses": (
            "fiduccia_mattheyses",
            "passes of best moves; keep the best prefix",
        ),
        "ejection-chain": ("ejection_chain", "pass vertices round a cycle of parts"),
        "recursive-greedy": ("recursive_greedy", "settle the smallest part by swap, and recurse"),
        "h1": ("h1", "vertex bisection: absorb the neighbours of the least exposed member"),
        "h2": ("h2", "vertex bisection: add the least exposed frontier vertex"),
        "gomory-hu": ("gomory_hu", "min k-cut within 2 - 2/k, from a Gomory-Hu tree"),
        "isolating-cuts": ("isolating_cuts", "multiway cut within 2 - 2/k"),
        "lp-rounding": ("lp_rounding", "multiway cut: round the distance LP at a random threshold"),
    },
)
