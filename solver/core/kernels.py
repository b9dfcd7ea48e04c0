"""What every numba kernel shares: decorators, array types, bit counts and random numbers."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast, get_type_hints

import numba
import numpy as np
from numba import extending, types
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Shorts = NDArray[np.uint16]
Offsets = NDArray[np.uint32]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Bits = NDArray[np.uint64]
Singles = NDArray[np.float32]
Floats = NDArray[np.float64]
FlagRows = Annotated[Flags, 2]
IntRows = Annotated[Ints, 2]
LongRows = Annotated[Longs, 2]
BitRows = Annotated[Bits, 2]
SingleRows = Annotated[Singles, 2]
SingleGrids = Annotated[Singles, 3]

_NUMBA_TYPES: dict[Any, Any] = {
    int: types.int64,
    float: types.float64,
    bool: types.boolean,
    Flags: types.boolean[::1],
    Shorts: types.uint16[::1],
    Offsets: types.uint32[::1],
    Ints: types.int32[::1],
    Longs: types.int64[::1],
    Bits: types.uint64[::1],
    Singles: types.float32[::1],
    Floats: types.float64[::1],
    FlagRows: types.boolean[:, ::1],
    IntRows: types.int32[:, ::1],
    LongRows: types.int64[:, ::1],
    BitRows: types.uint64[:, ::1],
    SingleRows: types.float32[:, ::1],
    SingleGrids: types.float32[:, :, ::1],
}

# Without numba's runtime a kernel cannot allocate, and passing an array counts no references.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": True, "no_cfunc_wrapper": True}

# numba's own annotations know neither these options nor how an intrinsic is called.
njit: Any = numba.njit
intrinsic: Any = extending.intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile at import for the annotated types, so that no run ever pauses to compile."""
    hints = get_type_hints(function, include_extras=True)
    del hints["return"]
    signature = tuple(map(_numba_type, hints.values()))
    return cast(Function, njit(signature, cache=True, nogil=True, **_OPTIONS)(function))


def helper(function: Function) -> Function:
    """A function that only kernels call."""
    return cast(Function, njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def _numba_type(hint: Any) -> Any:
    if hint in _NUMBA_TYPES:
        return _NUMBA_TYPES[hint]
    fields = get_type_hints(hint, include_extras=True).values()
    return types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)


@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), emit


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that is not 0."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, True))

    return types.uint64(types.uint64), emit


@helper
def signed(number: Any) -> int:
    return np.int64(number)  # type: ignore[return-value]


@helper
def bit(position: Any) -> Any:
    return np.uint64(1) << (np.uint64(position) & np.uint64(63))


@helper
def word_of(position: Any) -> Any:
    return np.uint64(position) >> np.uint64(6)


@helper
def position(word_number: Any, word: Any) -> Any:
    """The lowest member in one word of a bitset. Unsigned, so that indexing by it is cheap."""
    return np.uint64(word_number) << np.uint64(6) | lowest_bit(word)


@helper
def without_lowest(word: Any) -> Any:
    return word & (word - np.uint64(1))


@helper
def random_below(rng: Bits, bound: int) -> int:
    """A linear congruential step, of which only the good high bits are used."""
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return signed((rng[0] >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32))


def new_rng(random: np.random.Generator) -> Bits:
    return random.integers(0, 2**63, 1, np.uint64)


def pack(flags: Flags) -> Bits:
    """Bitsets along the last axis."""
    packed = np.packbits(flags, axis=-1, bitorder="little")
    words = np.zeros((*flags.shape[:-1], -(-flags.shape[-1] // 64) * 8), np.uint8)
    words[..., : packed.shape[-1]] = packed
    return words.view(np.uint64)


def unpack(words: Bits, count: int) -> Flags:
    flags = np.unpackbits(words.view(np.uint8), axis=-1, count=count, bitorder="little")
    return flags.view(np.bool_)
