"""An Excel sheet that holds a table of edges or a matrix."""

from cutlab.formats import dense_matrix, edge_list
from cutlab.formats.document import Document
from cutlab.formats.listing import Listing
from cutlab.formats.workbook import is_workbook


def recognises(document: Document) -> bool:
    return is_workbook(document.data)


def read(document: Document) -> Listing:
    if not document.options.columns and dense_matrix.recognises(document):
        return dense_matrix.read(document)
    return edge_list.read(document)
