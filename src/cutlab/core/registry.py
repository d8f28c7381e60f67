"""Tables of named plug-ins: formulations, heuristics, bounds, methods."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from cutlab.core.errors import InputError, unknown_name

if TYPE_CHECKING:
    from cutlab.core.problem import Problem


class Registry:
    """Names mapped to (module, summary). A module is imported only when it is asked for.

    Each module has `refusal(problem)`, which returns None or why it cannot take the problem,
    worded to follow its name: "needs two parts".
    """

    def __init__(self, kind: str, package: str, entries: Mapping[str, tuple[str, str]]) -> None:
        self.kind = kind
        self._package = package
        self._entries = entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def summary(self, name: str) -> str:
        return self._entries[name][1]

    def load(self, name: str) -> Any:
        if not isinstance(name, str) or name not in self._entries:
            raise unknown_name(self.kind, name, self)
        return import_module(f"{self._package}.{self._entries[name][0]}")

    def accepting(self, problem: "Problem") -> list[str]:
        """The names that can take the problem."""
        return [name for name in self if self.load(name).refusal(problem) is None]

    def require(self, name: str, problem: "Problem") -> Any:
        """The module, or an error that says why it cannot serve and which ones can."""
        module = self.load(name)
        if reason := module.refusal(problem):
            others = self.accepting(problem)
            advice = f"; use {', '.join(others)}" if others else ""
            raise InputError(f"{self.kind} {name!r} {reason}{advice}")
        return module
