"""Vectors of 64 unsigned bytes for kernels, as LLVM's type `<64 x i8>`.

One is a register of AVX-512. On any other CPU, LLVM splits it into narrower registers, with the
same results. A mask is a 64-bit word with a bit for each lane. numba has no vector type of its own,
and its loop vectorizer neither makes masks nor pays on rows as short as ours.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from cgcolor.solver.jit.arrays import Bytes
from cgcolor.solver.jit.kernel import intrinsic

LANES = 64
_BYTE = ir.IntType(8)


def _lanes_of(bits: int) -> Any:
    return ir.VectorType(ir.IntType(bits), LANES)


class _VectorType(types.Type):
    pass


@register_model(_VectorType)  # type: ignore[no-untyped-call]
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Any) -> None:
        super().__init__(manager, vector, _lanes_of(8))  # type: ignore[no-untyped-call]


_VECTOR = _VectorType("ByteVector")  # type: ignore[no-untyped-call]


def aligned_bytes(count: int) -> Bytes:
    """Zeros that begin at a cache line, so that no whole vector of them straddles two."""
    room = np.zeros(count + LANES, np.uint8)
    return room[-room.ctypes.data % LANES :][:count]


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.bitcast(builder.gep(array.data, [arguments[1]]), _lanes_of(8).as_pointer())


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """The 64 bytes from `array[start]` on. All of them must exist."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=1)

    return _VECTOR(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    """Overwrite the 64 bytes from `array[start]` on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=1)

    return types.void(array, types.int64, _VECTOR), emit


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """The low byte of `number` in every lane."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        zeros = _lanes_of(8)(None)
        first = builder.insert_element(zeros, arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, zeros, _lanes_of(32)(None))

    return _VECTOR(types.uint8), emit


@intrinsic
def add(_: Any, first: Any, second: Any) -> Any:
    """The sum in each lane, modulo 256."""
    return _VECTOR(_VECTOR, _VECTOR), lambda _c, builder, _s, vectors: builder.add(*vectors)


@intrinsic
def minimum(_: Any, first: Any, second: Any) -> Any:
    """The smaller byte in each lane."""

    def emit(_context: Any, builder: Any, _signature: Any, vectors: Any) -> Any:
        return builder.select(builder.icmp_unsigned("<", *vectors), *vectors)

    return _VECTOR(_VECTOR, _VECTOR), emit


@intrinsic
def least_lane(_: Any, vector: Any) -> Any:
    """The smallest of the 64 bytes."""

    def emit(_context: Any, builder: Any, _signature: Any, vectors: Any) -> Any:
        kind, name = ir.FunctionType(_BYTE, [_lanes_of(8)]), "llvm.vector.reduce.umin.v64i8"
        least = builder.call(cgutils.get_or_insert_function(builder.module, kind, name), vectors)
        return builder.zext(least, ir.IntType(64))

    return types.int64(_VECTOR), emit


@intrinsic
def equal_lanes(_: Any, first: Any, second: Any) -> Any:
    """The mask of the lanes in which two vectors agree."""

    def emit(_context: Any, builder: Any, _signature: Any, vectors: Any) -> Any:
        return builder.bitcast(builder.icmp_unsigned("==", *vectors), ir.IntType(LANES))

    return types.uint64(_VECTOR, _VECTOR), emit


@intrinsic
def blend(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """`chosen` in the lanes of `mask`, and `other` in the rest."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.select(builder.bitcast(arguments[0], _lanes_of(1)), *arguments[1:])

    return _VECTOR(types.uint64, _VECTOR, _VECTOR), emit
