"""A kernel's key in the cache: a hash of everything that shapes its machine code.

numba's own cache looks only at the kernel's file, and so misses a change in a helper elsewhere.
This follows every name that the kernel uses. It reads the bytecode in memory and not the files,
which an upgrade may have replaced since the import. Paths, times and comments play no part.
"""

import hashlib
import os
import sys
from collections.abc import Iterator
from enum import EnumMeta
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.registry import cpu_target

_LIBRARIES = {"numba", "numpy", "llvmlite", *sys.stdlib_module_names}  # known by their versions
_HARMLESS_SETTINGS = {"NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS"}


def fingerprint(*roots: object) -> str:
    """A hash of the `description`."""
    return hashlib.sha256(description(*roots)).hexdigest()[:32]


def description(*roots: object) -> bytes:
    """All that these kernels or values are made of, and the tools that compile them."""
    return "\0".join(_describe((_toolchain(), roots), {})).encode(errors="backslashreplace")


def _toolchain() -> tuple[object, ...]:
    names = {name for name in os.environ if name.startswith("NUMBA_")} - _HARMLESS_SETTINGS
    return (
        (sys.implementation.cache_tag, sys.hexversion, sys.abiflags),
        (numba.__version__, llvmlite.__version__, np.__version__),
        cpu_target.target_context.codegen().magic_tuple(),  # the system, the CPU, its features
        {name: os.environ[name] for name in sorted(names)},
    )


def _describe(value: Any, seen: dict[object, int]) -> Iterator[str]:
    if isinstance(value, FunctionType | type | ModuleType):
        if value in seen:
            yield f"again {seen[value]}"
            return
        seen[value] = len(seen)
    parts = _parts(value)
    if parts is None:
        yield repr(value)
        return
    yield f"{type(value).__name__} of {len(parts)}"
    for part in parts:
        yield from _describe(part, seen)


def _parts(value: Any) -> list[Any] | None:
    """What a value is made of, or None if its repr says it all."""
    match value:
        case str() | bytes() | int() | float() | None:
            return None
        case tuple() | list():
            return [getattr(value, "_fields", None), *value]
        case dict():
            return list(value.items())
        case set() | frozenset():
            return sorted(value, key=repr)
        case np.ndarray():
            return [str(value.dtype), value.shape, value.strides, value.tobytes()]
        case numba.types.NamedTuple() | numba.types.NamedUniTuple():
            return [value.instance_class, *value.types]
        case CodeType():
            body = [value.co_code, value.co_consts, value.co_names, value.co_exceptiontable]
            return [*body, value.co_varnames, value.co_argcount, value.co_flags]
        case ModuleType():
            return [value.__name__]
        case EnumMeta():
            return [{name: each.value for name, each in vars(value)["_member_map_"].items()}]
        case type():
            layout = [getattr(value, name, None) for name in ("_fields", "_field_defaults")]
            return [value.__module__, value.__qualname__, *layout]
        case FunctionType():
            name = [value.__module__, value.__qualname__]
            return name if _is_library(value.__module__) else [*name, *_function_parts(value)]
    if hasattr(value, "__wrapped__"):  # a kernel, a helper or an intrinsic
        options = [getattr(value, name, None) for name in ("targetoptions", "locals", "signature")]
        return [value.__wrapped__, *options]
    return None


def _function_parts(function: FunctionType) -> list[Any]:
    names = sorted(set(_names(function.__code__)))
    captured = [cell.cell_contents for cell in function.__closure__ or ()]
    reached = list(_look_up(names, function.__globals__, set()))
    return [function.__code__, function.__defaults__, function.__kwdefaults__, captured, reached]


def _names(code: CodeType) -> Iterator[str]:
    """Those of globals and attributes alike. One too many costs at worst a needless compile."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _look_up(names: list[str], space: dict[str, Any], entered: set[str]) -> Iterator[Any]:
    for name in filter(space.__contains__, names):
        value = space[name]
        yield name, value
        ours = isinstance(value, ModuleType) and not _is_library(value.__name__)
        if ours and value.__name__ not in entered:
            yield from _look_up(names, vars(value), entered | {value.__name__})


def _is_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES
