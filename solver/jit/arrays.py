"""The annotations that a kernel's arguments may have. Arrays are contiguous and writable."""

from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numpy as np
from numba import from_dtype, types
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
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
FloatRows = Annotated[Floats, 2]
SingleRows = Annotated[Singles, 2]
SingleGrids = Annotated[Singles, 3]

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


def numba_type(hint: Any) -> Any:
    """For a scalar, an array with its number of dimensions, or a NamedTuple of these."""
    if hint in _SCALARS:
        return _SCALARS[hint]
    if hasattr(hint, "_fields"):
        fields = get_type_hints(hint, include_extras=True).values()
        return types.BaseTuple.from_types([numba_type(field) for field in fields], hint)
    array, dimensions = get_args(hint) if get_origin(hint) is Annotated else (hint, 1)
    [element] = get_args(get_args(array)[-1]) or get_args(array)
    return types.Array(from_dtype(np.dtype(element)), dimensions, "C")
