"""Checking a heuristic's parameters against the annotations of its `run`."""

import contextlib
import inspect
import math
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias, Union, get_args, get_origin

import numpy as np

from cutlab.core.errors import InputError, unknown_name


class Between(NamedTuple):
    least: float
    most: float = math.inf


Count: TypeAlias = Annotated[int, Between(1)]
Natural: TypeAlias = Annotated[int, Between(0)]
Share: TypeAlias = Annotated[float, Between(0, 1)]

_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def checked_parameters(
    method: str, run: Callable[..., None], given: Mapping[str, Any]
) -> dict[str, Any]:
    """The arguments for `run`. A value may be spelled as text, as a command line gives it."""
    declared = dict(list(inspect.signature(run).parameters.items())[1:])
    own = [name for name in declared if name not in ("start", "iterations")]
    arguments = {}
    for spelling, value in given.items():
        name = spelling.replace("-", "_")
        if name not in declared:
            if not own:
                raise InputError(f"heuristic {method!r} takes no parameters, so not {spelling!r}")
            raise unknown_name(f"{method} parameter", spelling, own)
        arguments[name] = checked(f"{name} of {method}", value, declared[name].annotation)
    return arguments


def checked(what: str, value: Any, kind: Any) -> Any:
    """The value as the annotated kind: a flag, one of some words, or a number in a range."""
    if get_origin(kind) in (Union, UnionType):
        if value is None:
            return None
        kind = next(option for option in get_args(kind) if option is not NoneType)
    if kind is bool:
        if isinstance(value, int | str | np.bool_) and str(value).lower() in _TRUTHS:
            return _TRUTHS[str(value).lower()]
        raise InputError(f"{what} must be true or false, not {value!r}")
    if get_origin(kind) is Literal:
        if isinstance(value, str) and value in get_args(kind):
            return value
        raise InputError(f"{what} must be {' or '.join(map(repr, get_args(kind)))}, not {value!r}")
    if get_origin(kind) is Annotated:
        return _number(what, value, *get_args(kind))
    return _number(what, value, kind, Between(0)) if kind in (int, float) else value


def _number(what: str, value: Any, kind: type, between: Between) -> Any:
    number = value
    if isinstance(value, str):
        with contextlib.suppress(ValueError):
            number = kind(value)
    fitting = isinstance(number, Integral if kind is int else Real) and not isinstance(number, bool)
    if fitting and between.least <= number <= between.most and number != math.inf:
        return min(kind(number), 2**62)  # more than any run reaches, and it fits a kernel
    end = "up" if between.most == math.inf else f"to {between.most}"
    noun = "a whole number" if kind is int else "a number"
    raise InputError(f"{what} must be {noun} from {between.least} {end}, not {value!r}")
