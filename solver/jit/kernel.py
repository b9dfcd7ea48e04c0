"""The decorators: `kernel` for what Python calls, and `helper` for what only kernels call."""

from __future__ import annotations

import functools
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast, get_type_hints

import numba
from numba.core import caching, compiler, serialize
from numba.core.compiler_lock import global_compiler_lock

from cgcolor.solver.jit import cache
from cgcolor.solver.jit.arrays import numba_type
from cgcolor.solver.jit.fingerprint import fingerprint

# Without numba's runtime a kernel cannot allocate, and passing an array counts no references.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": True, "no_cfunc_wrapper": True}

# numba's own annotations know neither these options nor how an intrinsic is called.
njit: Any = numba.njit
intrinsic: Any = numba.extending.intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: list[Kernel] = []  # those of the modules imported so far


def kernel(function: Function) -> Function:
    """Compile for the annotated types and no others, or load what was compiled before."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    KERNELS.append(Kernel(function))
    return cast(Function, KERNELS[-1])


def helper(function: Function) -> Function:
    return cast(Function, njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


class Kernel:
    """A compiled function. It loads when it is first called, unless `load` came before."""

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self.py_func = function
        self.targetoptions = _OPTIONS | {"nogil": True}
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return (self._dispatcher or self.load())(*arguments, **named)

    @property
    def _numba_type_(self) -> Any:
        """Lets one kernel call another."""
        return numba.typeof(self.load())

    @functools.cached_property
    def signature(self) -> tuple[Any, ...]:
        hints = get_type_hints(self.py_func, include_extras=True)
        return tuple(numba_type(hint) for name, hint in hints.items() if name != "return")

    def load(self) -> Any:
        with global_compiler_lock:
            if self._dispatcher is None:
                key = fingerprint(self)
                if cache.read(key) is None:
                    with cache.turn_to_compile(key):
                        self._dispatcher = self._build(key)
                else:
                    self._dispatcher = self._build(key)
        return self._dispatcher

    def _build(self, key: str) -> Any:
        dispatcher = njit(**self.targetoptions)(self.py_func)
        dispatcher._cache = _Entry(key)
        dispatcher.compile(self.signature)
        dispatcher.disable_compile()
        return dispatcher


class _Entry(caching.NullCache):
    """Where a dispatcher looks before it compiles. numba has no public way to set a cache's key.

    Should a later numba store its results otherwise, kernels are compiled each time.
    """

    def __init__(self, key: str) -> None:
        self._key = key

    def load_overload(self, signature: Any, context: Any) -> Any:
        if content := cache.read(self._key):
            with suppress(Exception):
                context.refresh()
                return compiler.CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if not result.library.has_dynamic_globals:  # addresses that hold in this process only
                cache.write(self._key, serialize.dumps(result._reduce()))
