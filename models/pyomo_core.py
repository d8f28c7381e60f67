"""Pyomo's modelling core, imported quickly. Every module here takes Pyomo from this one.

On import, Pyomo loads three SciPy subpackages that it has no use for here, which takes longer
than most small solves. Stand-ins hold their places meanwhile; SciPy loads the real ones on use.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any

import scipy.sparse  # noqa: F401  (so that Pyomo looks for the subpackages now, not later)

__all__ = ["generate_standard_repn", "normalize_index", "pyo", "quicksum"]


class _StandIn(ModuleType):
    def __getattr__(self, attribute: str) -> Any:
        # Another thread may have imported the subpackage in the meantime.
        self.withdraw()
        return getattr(import_module(self.__name__), attribute)

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


@contextmanager
def _postponed(*names: str) -> Iterator[None]:
    stand_ins = [_StandIn(name) for name in names]
    for stand_in in stand_ins:
        sys.modules.setdefault(stand_in.__name__, stand_in)
    try:
        yield
    finally:
        for stand_in in stand_ins:
            stand_in.withdraw()


with _postponed("scipy.stats", "scipy.integrate", "scipy.spatial"):
    import pyomo.core as pyo
    from pyomo.core import quicksum
    from pyomo.core.base.indexed_component import normalize_index
    from pyomo.repn.standard_repn import generate_standard_repn
