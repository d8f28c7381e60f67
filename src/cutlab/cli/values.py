"""The values of flags that hold more than one word."""

import csv
from collections.abc import Iterable

from cutlab.core.errors import InputError


def words(text: str, flag: str) -> list[str]:
    """A comma-separated list. A word with a comma in it goes in double quotes, as in CSV."""
    try:
        listed = [word.strip() for word in next(csv.reader([text], skipinitialspace=True))]
    except csv.Error:
        listed = []
    if not listed or not all(listed):
        raise InputError(f"{flag} takes a comma-separated list, not {text!r}")
    return listed


def whole_number(text: str, flag: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise InputError(f"{flag} needs a whole number where it has {text!r}") from None


def whole_numbers(text: str, flag: str) -> list[int]:
    return [whole_number(word, flag) for word in words(text, flag)]


def settings(texts: Iterable[str], flag: str, shape: str) -> dict[str, str]:
    """The pairs of a repeatable flag, each given as `a=1` or as `a=1,b=2`."""
    found: dict[str, str] = {}
    for text in texts:
        pieces = text.split(",")
        for piece in pieces if all("=" in piece for piece in pieces) else [text]:
            name, _, value = map(str.strip, piece.rpartition("="))
            if not name or not value:
                raise InputError(f"{flag} takes {shape}, not {piece!r}")
            if found.setdefault(name, value) != value:
                raise InputError(f"{flag} gives {name!r} both {found[name]} and {value}")
    return found
