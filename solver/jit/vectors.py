"""Vectors of 64 integers for kernels, as LLVM's types `<64 x i8>`, `<64 x i32>` and so on.

64 bytes are one register of AVX-512. LLVM splits a vector into whatever registers the CPU has,
with the same results. A mask is a 64-bit word with a bit for each lane, so a word of a bitset is
one. numba has no vector type, and its loop vectorizer neither uses masks nor pays on short rows.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model
from numpy.typing import DTypeLike, NDArray

from cgcolor.solver.jit.kernel import intrinsic

LANES = 64
_CACHE_LINE = 64


def _lanes_of(bits: int) -> Any:
    return ir.VectorType(ir.IntType(bits), LANES)


class _Vector(types.Type):
    def __init__(self, lane: Any) -> None:
        self.lane = lane
        super().__init__(f"Vector({lane})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Any) -> None:
        super().__init__(manager, vector, _lanes_of(vector.lane.bitwidth))


def aligned_zeros(count: int, dtype: DTypeLike) -> NDArray[Any]:
    """An array that begins at a cache line, so that no register's worth of it straddles two."""
    size = count * np.dtype(dtype).itemsize
    room = np.zeros(size + _CACHE_LINE, np.uint8)
    return room[-room.ctypes.data % _CACHE_LINE :][:size].view(dtype)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, kind = signature.args[0], _lanes_of(signature.args[0].dtype.bitwidth)
    data = context.make_array(array)(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), kind.as_pointer())


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """The 64 numbers from `array[start]` on. All of them must exist."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=1)

    return _Vector(array.dtype)(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    """Overwrite the 64 numbers from `array[start]` on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=1)

    return types.void(array, types.int64, _Vector(array.dtype)), emit


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """`number` in every lane. Its type, such as `np.uint8`, is that of the lanes."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        zeros = _lanes_of(number.bitwidth)(None)
        first = builder.insert_element(zeros, arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, zeros, _lanes_of(32)(None))

    return _Vector(number)(number), emit


@intrinsic
def add(_: Any, first: Any, second: Any) -> Any:
    """The sum in each lane. It wraps around."""
    return first(first, first), lambda _c, builder, _s, vectors: builder.add(*vectors)


@intrinsic
def minimum(_: Any, first: Any, second: Any) -> Any:
    """The smaller number in each lane."""

    def emit(_context: Any, builder: Any, _signature: Any, vectors: Any) -> Any:
        compare = builder.icmp_signed if first.lane.signed else builder.icmp_unsigned
        return builder.select(compare("<", *vectors), *vectors)

    return first(first, first), emit


@intrinsic
def least_lane(_: Any, vector: Any) -> Any:
    """The smallest of the 64 numbers."""

    def emit(context: Any, builder: Any, _signature: Any, vectors: Any) -> Any:
        lane, bits = vector.lane, vector.lane.bitwidth
        name = f"llvm.vector.reduce.{'s' if lane.signed else 'u'}min.v{LANES}i{bits}"
        kind = ir.FunctionType(ir.IntType(bits), [_lanes_of(bits)])
        least = builder.call(cgutils.get_or_insert_function(builder.module, kind, name), vectors)
        return context.cast(builder, least, lane, types.int64)

    return types.int64(vector), emit


@intrinsic
def equal_lanes(_: Any, first: Any, second: Any) -> Any:
    """The mask of the lanes in which two vectors agree."""

    def emit(_context: Any, builder: Any, _signature: Any, vectors: Any) -> Any:
        return builder.bitcast(builder.icmp_unsigned("==", *vectors), ir.IntType(LANES))

    return types.uint64(first, first), emit


@intrinsic
def blend(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """`chosen` in the lanes of `mask`, and `other` in the rest."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.select(builder.bitcast(arguments[0], _lanes_of(1)), *arguments[1:])

    return chosen(types.uint64, chosen, chosen), emit
