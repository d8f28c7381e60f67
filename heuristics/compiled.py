"""How the inner loops are compiled, and the random numbers that they draw."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

Dice: TypeAlias = NDArray[np.uint64]  # the one-word state of a xorshift generator

# Kernels allocate nothing, so they can do without Numba's reference counts (`_nrt`), which would
# otherwise be updated for every array of a tuple on every call.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
kernel = njit(cache=True, **_OPTIONS)  # called from Python
inner = register_jitable(forceinline=True, **_OPTIONS)  # compiled into the kernels that call it

# Numba compiles a callee anew for each literal or unsigned argument, unless it is cast.
signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]

CHUNK_WORK = 2_000_000  # elementary steps between two looks at the clock


def new_dice(rng: np.random.Generator) -> Dice:
    return rng.integers(1, 2**63, 1, dtype=np.uint64)


@inner
def roll(dice: Dice) -> int:
    """63 random bits."""
    bits = dice[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    dice[0] = bits
    return signed(bits >> np.uint64(1))


@inner
def below(dice: Dice, count: int) -> int:
    """A random whole number from 0 to count - 1."""
    return ((roll(dice) >> 32) * count) >> 31
