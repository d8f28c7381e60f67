"""Size limits, set above real use, so that absurd input is refused before it takes the memory."""

from cutlab.core.errors import TooLargeError

MAX_VERTICES = 10_000_000
MAX_EDGES = 50_000_000
MAX_FILE_BYTES = 2**30  # after decompression
MAX_MODEL_NONZEROS = 3_000_000


def require_graph_size(vertices: int, edges: int = 0, source: str = "the graph") -> None:
    """Refuse a graph that is, or claims to be, beyond the limits."""
    for count, limit, unit in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            raise TooLargeError(f"{source} has {count:,} {unit}; the limit is {limit:,}")
