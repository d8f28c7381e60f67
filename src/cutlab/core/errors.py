"""What cutlab raises and warns with."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A request that cannot be served as given. The message is one line that names the cause."""


class TooLargeError(InputError):
    """An instance or a model beyond a stated limit."""


class CutlabWarning(UserWarning):
    """Input was accepted, but changed or partly left unused."""


def unknown_name(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a mistyped name, suggesting the nearest one."""
    names = list(choices)
    nearest = get_close_matches(str(name), names, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(names)}"
    return InputError(f"unknown {kind} {name!r}; {hint}")
