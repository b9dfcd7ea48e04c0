"""What the search's kernels share: decorators, array types, bit counts and random numbers."""

from typing import Any

import numpy as np
from numba import types

from cgcolor.solver.jit.arrays import BitRows as BitRows
from cgcolor.solver.jit.arrays import Bits as Bits
from cgcolor.solver.jit.arrays import Bytes as Bytes
from cgcolor.solver.jit.arrays import FlagRows as FlagRows
from cgcolor.solver.jit.arrays import Flags as Flags
from cgcolor.solver.jit.arrays import FloatRows as FloatRows
from cgcolor.solver.jit.arrays import Floats as Floats
from cgcolor.solver.jit.arrays import IntRows as IntRows
from cgcolor.solver.jit.arrays import Ints as Ints
from cgcolor.solver.jit.arrays import LongRows as LongRows
from cgcolor.solver.jit.arrays import Longs as Longs
from cgcolor.solver.jit.arrays import Offsets as Offsets
from cgcolor.solver.jit.arrays import Shorts as Shorts
from cgcolor.solver.jit.arrays import SingleGrids as SingleGrids
from cgcolor.solver.jit.arrays import SingleRows as SingleRows
from cgcolor.solver.jit.arrays import Singles as Singles
from cgcolor.solver.jit.kernel import helper as helper
from cgcolor.solver.jit.kernel import intrinsic as intrinsic
from cgcolor.solver.jit.kernel import kernel as kernel


@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    """The number of set bits in a word."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), emit


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that is not 0."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, True))

    return types.uint64(types.uint64), emit


@intrinsic
def highest_bit(_: Any, word: Any) -> Any:
    """The position of the highest set bit of a word that is not 0."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        zeros = builder.ctlz(arguments[0], context.get_constant(types.boolean, True))
        return builder.xor(zeros, context.get_constant(types.uint64, 63))

    return types.uint64(types.uint64), emit


@intrinsic
def keep_loops_scalar(_: Any) -> Any:
    """Stop LLVM from vectorizing the kernel that calls this. Loops over a few words lose by it."""

    def emit(_context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        builder.function.attributes.add("noimplicitfloat")

    return types.void(), emit


@helper
def signed(number: Any) -> int:
    """For arithmetic: numba makes a float of a signed number and an unsigned one."""
    return np.int64(number)  # type: ignore[return-value]


@helper
def unsigned(number: Any) -> Any:
    """For an index: numba then leaves out its test for a negative one."""
    return np.uint64(number)


@helper
def bit(position: Any) -> Any:
    """A member's bit, within its word of a bitset."""
    return np.uint64(1) << (np.uint64(position) & np.uint64(63))


@helper
def word_of(position: Any) -> Any:
    """The number of the word that holds a member of a bitset."""
    return np.uint64(position) >> np.uint64(6)


@helper
def position(word_number: Any, word: Any) -> Any:
    """The lowest member in one word of a bitset. Unsigned, so that indexing by it is cheap."""
    return np.uint64(word_number) << np.uint64(6) | lowest_bit(word)


@helper
def without_lowest(word: Any) -> Any:
    """The word without its lowest set bit."""
    return word & (word - np.uint64(1))


@helper
def random_below(rng: Bits, bound: int) -> int:
    """A linear congruential step, of which only the good high bits are used."""
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return signed((rng[0] >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32))


def new_rng(random: np.random.Generator) -> Bits:
    """The state for `random_below`, seeded from `random`."""
    return random.integers(0, 2**63, 1, np.uint64)


def pack(flags: Flags) -> Bits:
    """Bitsets along the last axis."""
    packed = np.packbits(flags, axis=-1, bitorder="little")
    words = np.zeros((*flags.shape[:-1], -(-flags.shape[-1] // 64) * 8), np.uint8)
    words[..., : packed.shape[-1]] = packed
    return words.view(np.uint64)


def unpack(words: Bits, count: int) -> Flags:
    """The inverse of `pack`, for bitsets of `count` members."""
    flags = np.unpackbits(words.view(np.uint8), axis=-1, count=count, bitorder="little")
    return flags.view(np.bool_)
