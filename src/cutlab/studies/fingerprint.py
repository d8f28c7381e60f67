"""Hashing everything that decides a run's outcome, a user's code included."""

import contextlib
import functools
import hashlib
import pickle
import site
import sys
import sysconfig
from collections.abc import Iterator, Mapping, Set
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from cutlab.core.graph import Graph

_PLAIN = (str, bytes, int, float, complex, range, np.generic, type(None), type(...))


class Fingerprint:
    """A hash of values by their content, the same in every process.

    A function of the user's counts with its code, its defaults and the variables and functions
    that it names, but not with its comments or its place in the file. Installed code counts by
    name and version. `modules` are the user's own modules that were met on the way.
    """

    def __init__(self, *values: Any) -> None:
        self.modules: set[ModuleType] = set()
        self._open: list[Any] = []
        self._code_seen: set[Any] = set()
        self.text = self._digest(values).hex()[:32]

    def _digest(self, value: Any) -> bytes:
        if isinstance(value, _PLAIN):
            return hashlib.sha256(repr(value).encode(errors="backslashreplace")).digest()
        if any(value is outer for outer in self._open):
            return b"cycle"
        self._open.append(value)
        pieces = [type(value).__name__.encode(), *self._pieces(value)]
        self._open.pop()
        return hashlib.sha256(b"".join(pieces)).digest()

    def _pieces(self, value: Any) -> list[bytes]:
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return [self._digest((value.dtype.str, value.shape)), value.tobytes()]
        if isinstance(value, Set):
            return sorted(map(self._digest, value))
        return list(map(self._digest, self._contents(value)))

    def _contents(self, value: Any) -> list[Any]:
        match value:
            case list() | tuple() | np.ndarray():
                return list(value.ravel() if isinstance(value, np.ndarray) else value)
            case Mapping():
                return list(value.items())
            case Graph():
                return [repr(value.labels), value.tails, value.heads, value.weights]
            case CodeType():
                return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
            case functools.partial():
                return [value.func, value.args, value.keywords]
            case MethodType():
                return [value.__func__, value.__self__]
            case ModuleType():
                return self._module(value)
            case FunctionType() | type():
                return self._definition(value)
            case property():
                return [value.fget, value.fset]
        if callable(value) and hasattr(value, "__wrapped__"):  # cached or compiled
            return [value.__wrapped__]
        with contextlib.suppress(Exception):  # an object whose state is out of reach
            state = value.__reduce_ex__(pickle.HIGHEST_PROTOCOL - 1)
            return [type(value), *(list(it) if isinstance(it, Iterator) else it for it in state)]
        return [type(value), getattr(value, "__wrapped__", None)]

    def _module(self, module: ModuleType) -> list[Any]:
        if not _is_the_users(module.__name__):
            return _installed(module.__name__)
        if module in self._code_seen:
            return [module.__name__]
        self.modules.add(module)
        self._code_seen.add(module)
        return [item for item in vars(module).items() if not item[0].startswith("__")]

    def _definition(self, value: FunctionType | type) -> list[Any]:
        home = str(value.__module__)
        if value in self._code_seen:
            return [value.__qualname__]
        if not _is_the_users(home) and "<locals>" not in value.__qualname__:
            return [value.__qualname__, *_installed(home)]
        self._code_seen.add(value)
        if home in sys.modules and _is_the_users(home):
            self.modules.add(sys.modules[home])
        if isinstance(value, type):
            hidden = ("__module__", "__firstlineno__", "__slotnames__", "__dict__", "__weakref__")
            return [
                value.__bases__,
                *(item for item in vars(value).items() if item[0] not in hidden),
            ]
        named = [name for name in _names(value.__code__) if name in value.__globals__]
        cells = []
        for cell in value.__closure__ or ():
            with contextlib.suppress(ValueError):  # not yet assigned
                cells.append(cell.cell_contents)
        used = [value.__globals__[name] for name in named]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, cells, used]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _installed(module: str) -> list[Any]:
    package = sys.modules.get(module.partition(".")[0])
    return [module, str(vars(package).get("__version__")) if package else None]


def _is_the_users(module: str) -> bool:
    """Whether the module is a script, a notebook or a file of Python that is not installed."""
    package = module.partition(".")[0]
    if package == "cutlab" or package in sys.stdlib_module_names:
        return False
    if module == "__main__" or module not in sys.modules:
        return True
    file = getattr(sys.modules[module], "__file__", None)
    return bool(file) and _is_loose(str(file))


@functools.cache
def _is_loose(file: str) -> bool:
    homes = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return file.endswith(".py") and not any(Path(file).is_relative_to(home) for home in homes)
