"""How kernels are compiled and cached, and the small tools that they all use."""

import hashlib
import platform
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from solvers.engine import prepared
from solvers.engine.prepared import Ints, Lists, Tables
from solvers.kernels.lanes import count_bits

Function = TypeVar("Function", bound=Callable[..., Any])
Dice = NDArray[np.uint64]

whole = cast(Callable[[Any], int], np.int64)
"""One integer type for arguments, or numba compiles a function again for each width and each constant."""
at = cast(Callable[[Any], int], np.uint32)
"""An index that is known not to be negative, which spares numba a test at each use."""

SOURCES = (*sorted(Path(__file__).parent.glob("*.py")), Path(prepared.__file__))
_VERSIONS = f"{numba.__version__} {sys.version} {platform.machine()}".encode()
EDITION = hashlib.sha256(b"".join((_VERSIONS, *(path.read_bytes() for path in SOURCES)))).hexdigest()[:12]

# Kernels allocate nothing, so they can do without reference counts, which cost more than the work itself.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_INLINED: dict[str, Any] = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}
_CALLED: dict[str, Any] = {**_INLINED, "forceinline": False}  # Left unsaid, it would be the caller's.


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    # numba names a cache entry after the function and watches only its file. This makes it notice the others.
    function.__qualname__ += f"_{EDITION}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder is writable, so each process compiles for itself.
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Compile a function into the kernels that call it."""
    return cast(Function, numba.njit(**_INLINED)(function))


def called(function: Function) -> Function:
    """Compile a function that kernels call and that stays apart from them. See `lanes.out_of_the_way`."""
    return cast(Function, numba.njit(**_CALLED)(function))


def new_dice(seed: int, stream: int = 0) -> Dice:
    return np.random.SeedSequence([seed % 2**64, stream]).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def roll(dice: Dice) -> np.uint64:
    """32 random bits, by SplitMix64."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = dice[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits >> np.uint64(32)


@inlined
def below(dice: Dice, limit: int) -> int:
    return whole((roll(dice) * np.uint64(limit)) >> np.uint64(32))


@inlined
def uniform(dice: Dice) -> float:
    """Strictly between 0 and 1."""
    return (np.int64(roll(dice)) + 0.5) / 2.0**32


@numba.njit(inline="always")  # Without reference counts, only a function that numba itself inlines may return a view.
def listed(lists: Lists, index: int) -> Ints:
    return lists.items[at(lists.starts[at(index)]) : at(lists.starts[at(index + 1)])]


@inlined
def room_count(tables: Tables) -> int:
    return len(tables.distance)


@inlined
def lowest_bit(bits: int) -> int:
    return count_bits((bits & -bits) - 1)
