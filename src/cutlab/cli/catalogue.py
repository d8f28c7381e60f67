"""The list command: every name that another command accepts."""

import inspect
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import Annotated

from typer import Argument

from cutlab.cli import reports
from cutlab.cli.exit_codes import ANSWER
from cutlab.cli.running import Display
from cutlab.core.errors import unknown_name


def _problems() -> dict[str, str]:
    from cutlab.problems import PROBLEMS, own_options

    summaries = {}
    for name, constructor in PROBLEMS.items():
        sentence = (inspect.getdoc(constructor) or "").split("\n")[0].removesuffix(".")
        flags = ", ".join(f"--{option}" for option in own_options(name))
        summaries[name] = sentence[:1].lower() + sentence[1:] + (flags and f" [{flags}]")
    return summaries


def _graphs() -> dict[str, str]:
    from cutlab.formats.registry import BUILT_IN_GRAPHS

    return dict(BUILT_IN_GRAPHS.values())


def _registered(package: str, table: str) -> dict[str, str]:
    registry = getattr(import_module(f"cutlab.{package}.registry"), table)
    return {name: registry.summary(name) for name in registry}


_KINDS: dict[str, Callable[[], dict[str, str]]] = {
    "problems": _problems,
    "methods": partial(_registered, "exact", "METHODS"),
    "formulations": partial(_registered, "models", "FORMULATIONS"),
    "heuristics": partial(_registered, "heuristics", "HEURISTICS"),
    "bounds": partial(_registered, "bounds", "BOUNDS"),
    "formats": partial(_registered, "formats", "FORMATS"),
    "graphs": _graphs,
}


def list_names(
    display: Display,
    kind: Annotated[
        str | None, Argument(metavar="[KIND]", help=f"One of {', '.join(_KINDS)}.")
    ] = None,
) -> int:
    """List the problems, algorithms, formats and built-in graphs.

    \b
    Examples:
      cutlab list
      cutlab list heuristics
    """
    if kind is not None and kind not in _KINDS:
        raise unknown_name("kind", kind, _KINDS)
    tables = {name: table() for name, table in _KINDS.items() if kind in (None, name)}
    display.show(tables, list(_lines(tables))[1:])
    return ANSWER


def _lines(tables: dict[str, dict[str, str]]) -> Iterator[str]:
    for kind, summaries in tables.items():
        yield from ("", kind)
        yield from reports.aligned(summaries.items(), indent=2, wrapped=summaries)
