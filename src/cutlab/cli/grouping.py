"""Groups of flags that commands share: a dataclass among a command's parameters is a group."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import is_dataclass
from typing import Any

from typer.core import TyperArgument, TyperCommand

from cutlab.cli import terminal


def with_flag_groups(command: Callable[..., int]) -> Callable[..., int]:
    """The command as Typer needs it, with a parameter for each flag of each group."""

    def flattened(**flags: Any) -> int:
        with terminal.plain_warnings(flags.get("quiet", False)):
            return _called(command, flags)

    parameters = list(_flags(command))
    flattened.__doc__ = command.__doc__
    flattened.__annotations__ = {flag.name: flag.annotation for flag in parameters}
    flattened.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return flattened


def _flags(function: Any) -> Iterator[inspect.Parameter]:
    for parameter in inspect.signature(function).parameters.values():
        if is_dataclass(parameter.annotation):
            yield from _flags(parameter.annotation)
        else:
            yield parameter.replace(kind=parameter.KEYWORD_ONLY)


def _called(function: Any, flags: Mapping[str, Any]) -> Any:
    kinds = {name: p.annotation for name, p in inspect.signature(function).parameters.items()}
    arguments = {
        name: _called(kind, flags) if is_dataclass(kind) else flags[name]
        for name, kind in kinds.items()
    }
    return function(**arguments)


class SectionedCommand(TyperCommand):
    """Plain help with a section for each group, after the command's own flags."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        names = [str(flag.metavar) for flag in self.params if isinstance(flag, TyperArgument)]
        return [*names, "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[Any]] = {"Arguments": [], "Options": []}
        for flag in self.get_params(ctx):
            if isinstance(flag, TyperArgument):
                sections["Arguments"].append((flag.metavar, flag.help))
            else:
                title = getattr(flag, "rich_help_panel", None) or "Options"
                sections.setdefault(title, []).append(flag.get_help_record(ctx))
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)
