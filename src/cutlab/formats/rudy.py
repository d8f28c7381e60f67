"""Rudy, the format of Gset and Biq Mac: `n m`, then m rows `u v weight` or `u v`."""

from cutlab.core.graph import Graph
from cutlab.formats.document import Document
from cutlab.formats.listing import Listing
from cutlab.formats.numbered import (
    header_counts,
    numbered_edges,
    require_claim,
    require_count,
    warn_of_renumbering,
    weight_texts,
)
from cutlab.formats.output import FilePath, write_text
from cutlab.formats.rows import whole_numbers


def recognises(document: Document) -> bool:
    rows = document.rows.untitled().filled()
    return len(whole_numbers(rows.row(0))) == 2 and rows[1:].usual_width() == 3


def read(document: Document) -> Listing:
    rows = document.rows.untitled().filled()
    n, m = header_counts(rows, "n m", 2)
    require_claim(rows, n, m)
    listing = numbered_edges(rows[1:], n)
    require_count(rows, m, len(rows) - 1)
    return listing


def write(graph: Graph, path: FilePath) -> None:
    warn_of_renumbering(graph, "rudy")
    columns = (graph.tails + 1).tolist(), (graph.heads + 1).tolist(), weight_texts(graph)
    write_text(path, f"{graph.n} {graph.m}\n" + "".join(map("{} {} {}\n".format, *columns)))
