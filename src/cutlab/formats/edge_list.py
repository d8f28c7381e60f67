"""Edge lists."""

from cutlab.formats.document import Document
from cutlab.formats.listing import Listing, indexed, listing_of, typed_labels


def recognises(document: Document) -> bool:
    return True


def read(document: Document) -> Listing:
    rows = document.rows.filled()
    width = rows.usual_width()
    rows.require((rows.widths == width) & (width in (2, 3)), "expected 'u v' or 'u v weight'")
    names, ends = indexed([end for i in range(len(rows)) for end in rows.row(i)[:2]])
    weights = rows.numbers(2) if width == 3 else None
    return listing_of(typed_labels(names), ends, weights=weights, lines=rows.lines)
