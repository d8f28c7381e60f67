"""Finding a text's separator and cutting its lines into cells."""

import csv
import re
from collections.abc import Iterator

import numpy as np
from numpy.dtypes import StringDType

from cutlab.core.errors import InputError, TooLargeError
from cutlab.core.limits import MAX_EDGES, MAX_VERTICES
from cutlab.formats.rows import Rows

COMMENT_MARKS = ("#", "%", "//")

_BLOCK_CHARACTERS = 2**18  # Python strings exist for one block at a time
_SAMPLE_LINES = 60
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_TRAILING_COMMENT = re.compile(r"(?<=\S)[ \t]+[#%](?: .*)?$", re.M)
_ONLY_NUMBERS = re.compile(r"[-+.\deE\s]*")
_DECIMAL_COMMA_ROW = re.compile(r"[^\s,]+ +[^\s,]+( +[-+]?\d+(,\d+)?([eE][-+]?\d+)?)+")

Split = tuple[list[str], list[int], list[int]]  # cells; each row's width and line in the block


def find_separator(head: list[str]) -> str | None:
    """Tab, semicolon or comma if most of the first lines have it; None for any white space."""
    lines = [line.strip(" ") for line in head if not line.lstrip().startswith(COMMENT_MARKS)]
    lines = [_QUOTED.sub("q", line) for line in lines if line.strip()][:_SAMPLE_LINES]
    for separator in "\t;,":
        having = [line for line in lines if separator in line]
        if 2 * len(having) < len(lines) or not having or having == lines[:1] != lines:
            continue
        if separator == "\t":
            uneven = len({line.count("\t") for line in lines}) > 1
            aligned = uneven and len({len(line.split()) for line in lines}) == 1
            if aligned or all(map(_ONLY_NUMBERS.fullmatch, lines)):
                return None
        if separator == "," and all(map(_DECIMAL_COMMA_ROW.fullmatch, having)):
            return None
        return separator
    return None


def split_rows(text: str, name: str, separator: str | None, quotes: bool = True) -> Rows:
    """Every line but the comments. A blank line is a row of no cells."""
    if text.count("\n") > (most := 2 * MAX_EDGES + MAX_VERTICES):
        raise TooLargeError(f"{name} has over {most:,} lines; the limit is {MAX_EDGES:,} edges")
    cells, widths, lines, first_line = [], [], [], 1
    for block in _blocks(text, whole=quotes and separator is not None and '"' in text):
        try:
            found, counts, offsets = _split_block(block, separator, quotes and '"' in block)
        except _QuoteError as error:
            raise InputError(
                f"{name}, line {first_line + error.args[0]}: {error.args[1]}"
            ) from None
        cells.append(np.array(found, dtype=StringDType()))
        widths.append(np.array(counts, dtype=np.int64))
        lines.append(np.array(offsets, dtype=np.int64) + first_line)
        first_line += block.count("\n") + 1
    return Rows.of(
        name, np.concatenate(cells), np.concatenate(widths), np.concatenate(lines), separator
    )


class _QuoteError(Exception):
    """(line in the block, cause)"""


def _blocks(text: str, whole: bool) -> Iterator[str]:
    """Runs of lines. With `whole`, none ends inside a quoted cell."""
    start, stop = 0, len(text) - text.endswith("\n")
    while (end := text.find("\n", start + _BLOCK_CHARACTERS, stop)) >= 0:
        if whole and text.count('"', start, end) % 2:
            closing = text.find('"', end)
            if closing < 0 or (end := text.find("\n", closing, stop)) < 0:
                break
        yield text[start:end]
        start = end + 1
    yield text[start:stop]


def _split_block(block: str, separator: str | None, quoted: bool) -> Split:
    commented = any(mark in block for mark in COMMENT_MARKS)
    if commented and separator is None and not quoted:
        block = _TRAILING_COMMENT.sub("", block)
    lines = block.split("\n")
    if quoted and separator:
        return _split_quoted(lines, separator)
    offsets = list(range(len(lines)))
    if commented:
        offsets = [i for i in offsets if not lines[i].lstrip().startswith(COMMENT_MARKS)]
        lines = [lines[i] for i in offsets]
    if quoted:
        rows = [quoted_words(line) for line in lines]
        return [cell for row in rows for cell in row], list(map(len, rows)), offsets
    if separator is None:
        return " ".join(lines).split(), [len(line.split()) for line in lines], offsets
    cells = list(map(str.strip, separator.join(lines).split(separator))) if lines else []
    return cells, [line.count(separator) + 1 for line in lines], offsets


def quoted_words(line: str) -> list[str]:
    """The words of a line, where double quotes hold one together."""
    return [word or inside.replace('""', '"') for inside, word in _WORD.findall(line)]


def _split_quoted(lines: list[str], separator: str) -> Split:
    cells: list[str] = []
    widths: list[int] = []
    offsets: list[int] = []
    start = 0  # of the row being read; None of its lines is a comment once it has begun

    def uncommented() -> Iterator[str]:
        nonlocal start
        for offset, line in enumerate(lines):
            if offset == start and line.lstrip().startswith(COMMENT_MARKS):
                start += 1
            else:
                yield line + "\n"
        if start < len(lines):
            raise _QuoteError(start, "a quotation mark is never closed")

    try:
        for row in csv.reader(uncommented(), delimiter=separator, skipinitialspace=True):
            cells += map(str.strip, row)
            widths.append(len(row))
            offsets.append(start)
            start += 1 + "".join(row).count("\n")
    except csv.Error as error:
        raise _QuoteError(start, f"a quotation mark is never closed ({error})") from None
    return cells, widths, offsets
