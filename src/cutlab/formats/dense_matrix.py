"""A dense adjacency matrix, with labels above it, beside it, both or neither."""

from dataclasses import dataclass
from typing import Any

from cutlab.formats.document import Document
from cutlab.formats.listing import Listing, matrix_listing, typed_labels
from cutlab.formats.rows import MOST_TITLE_ROWS, Rows, is_number


@dataclass(frozen=True)
class _Layout:
    entries: Rows
    above: list[str] | None = None
    beside: list[str] | None = None


def recognises(document: Document) -> bool:
    layout = _layout(document.rows.filled())
    if layout is None:
        return False
    n = len(layout.entries)
    if n > 3 or (layout.above and layout.beside):
        return True
    # Up to three columns could as well be edges. Those rarely have a zero diagonal.
    cells = [layout.entries.row(i) for i in range(n)]
    if n < 2 or not all(len(row) == n and all(map(is_number, row)) for row in cells):
        return False
    matrix = layout.entries.all_numbers().reshape(n, n)
    symmetric, hollow = (matrix == matrix.T).all(), not matrix.diagonal().any()
    if n == 2 and symmetric and hollow and not layout.above:
        cause = "this could be a matrix or an edge listed twice"
        raise layout.entries.error(0, f"{cause}; use --format matrix or --format edge-list")
    pairs = {frozenset(row[:2]) for row in cells if row[0] != row[1]}
    odd_as_edges = len(pairs) < n or (matrix[:, :2] % 1).any()
    return bool((n == 3 and hollow) or (symmetric and odd_as_edges and (n == 3 or hollow)))


def read(document: Document) -> Listing:
    rows = document.rows.filled()
    if (layout := _layout(rows)) is None:
        shape = f"{len(rows)} rows of {rows.usual_width()} cells"
        raise rows.error(0, f"{shape} are not a square matrix whose row and column labels agree")
    entries, above, beside = layout.entries, layout.above, layout.beside
    n = len(entries)
    entries.require(entries.widths == n, f"expected {n} numbers")
    matrix = entries.all_numbers().reshape(n, n)
    if above and beside:
        position = {label: i for i, label in enumerate(above)}
        matrix = matrix[:, [position[label] for label in beside]]
    names = beside or above
    labels: Any = typed_labels(names) if names else range(1, n + 1)
    return matrix_listing(labels, matrix, entries.lines)


def _layout(rows: Rows) -> _Layout | None:
    """The matrix is the last rows of the file; whatever precedes its labels is a title."""
    width = rows[len(rows) // 2 :].usual_width()
    if not width or not width - 1 <= len(rows) <= width + MOST_TITLE_ROWS:
        return None

    def titles_only(count: int) -> bool:
        return count >= 0 and all(
            len(row) == 1 or (len(row) != width and not all(map(is_number, row)))
            for row in map(rows.row, range(count))
        )

    if width > 3 or (width == 3 and all(map(is_number, rows.row(len(rows) - 1)[1:]))):
        body, start = rows[1 - width :], len(rows) - (width - 1)
        beside = body.column(0).tolist()
        distinct = len(set(beside)) == len(beside)
        above = rows.row(start - 1)[1 - width :] if start else []
        if distinct and sorted(above) == sorted(beside) and titles_only(start - 1):
            corner = rows.row(start - 1)[: 1 - width]
            if not any(map(is_number, corner)):
                return _Layout(body.without_columns(1), above, beside)
        named = not any(map(is_number, beside)) and all(map(is_number, body.row(0)[1:]))
        if distinct and named and width > 3 and titles_only(start):
            return _Layout(body.without_columns(1), None, beside)
    body, start = rows[-width:], len(rows) - width
    if start < 0 or not all(map(is_number, body.row(0))):
        return None
    above = rows.row(start - 1) if start else []
    if len(set(above)) == width and not any(map(is_number, above)) and titles_only(start - 1):
        return _Layout(body, above)
    return _Layout(body) if titles_only(start) else None
