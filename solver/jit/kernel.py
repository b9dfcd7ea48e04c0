"""The decorators: `kernel` for what Python calls, and `helper` for what only kernels call."""

from __future__ import annotations

import functools
import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast, get_type_hints

import numba
from numba.core import caching, compiler, serialize
from numba.core.compiler_lock import global_compiler_lock

from cgcolor.solver.jit import cache
from cgcolor.solver.jit.arrays import numba_type
from cgcolor.solver.jit.fingerprint import description, fingerprint

# Without numba's runtime a kernel cannot allocate, and passing an array counts no references.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": True, "no_cfunc_wrapper": True}

# numba's own annotations know neither these options nor how an intrinsic is called.
njit: Any = numba.njit
intrinsic: Any = numba.extending.intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: list[Kernel] = []  # those of the modules imported so far


class _Lateness:
    """The time that callers have waited for kernels which nobody had loaded for them."""

    def __init__(self) -> None:
        self._state: tuple[float, float | None] = 0.0, None  # the sum, and when a wait began

    def seconds(self) -> float:
        total, since = self._state
        return total if since is None else total + time.perf_counter() - since

    def __enter__(self) -> None:
        self._state = self.seconds(), time.perf_counter()

    def __exit__(self, *_: object) -> None:
        self._state = self.seconds(), None


LATENESS = _Lateness()


def kernel(function: Function) -> Function:
    """Compile for the annotated types and no others, or load what was compiled before."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    KERNELS.append(Kernel(function))
    return cast(Function, KERNELS[-1])


class _HelperCompiler(compiler.Compiler):
    """Leaves a helper unoptimized, since that is done again in each kernel that inlines it.

    numba has no option for this. Should a later one work otherwise, compiling only takes longer.
    """

    def __init__(self, typing_context: Any, context: Any, _library: Any, *rest: Any) -> None:
        library = context.codegen().create_library("helper")
        library._optimize_final_module = lambda: None
        super().__init__(typing_context, context, library, *rest)


def helper(function: Function) -> Function:
    """For a function that only kernels call. It is inlined, and compiled for the types it meets."""
    inlined = {"no_cpython_wrapper": True, "forceinline": True, "pipeline_class": _HelperCompiler}
    return cast(Function, njit(**inlined, **_OPTIONS)(function))


class Kernel:
    """A compiled function. It loads when it is first called, unless `load` came before."""

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self.py_func = function
        self.targetoptions = _OPTIONS | {"nogil": True}
        self.compiled = False  # in this process
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return (self._dispatcher or self._load_late())(*arguments, **named)

    @property
    def _numba_type_(self) -> Any:
        """Lets one kernel call another."""
        return numba.typeof(self.load())

    @functools.cached_property
    def signature(self) -> tuple[Any, ...]:
        hints = get_type_hints(self.py_func, include_extras=True)
        return tuple(numba_type(hint) for name, hint in hints.items() if name != "return")

    @functools.cached_property
    def key(self) -> str:
        return fingerprint(self)

    @property
    def size(self) -> int:
        """Of its code and its helpers', which tells roughly how long it takes to compile."""
        return len(description(self))

    @property
    def subject(self) -> str:
        return self.__module__.rpartition(".")[2].replace("_", " ")

    @property
    def loaded(self) -> bool:
        return self._dispatcher is not None

    def load(self) -> Any:
        with global_compiler_lock:
            if not self.loaded and cache.read(self.key) is None:
                with cache.turn_if_free(self.key, cache.MAX_WAIT_SECONDS):
                    self._build()
            elif not self.loaded:
                self._build()
        return self._dispatcher

    def compile_unless_taken(self) -> None:
        """Returns at once if the cache has it, or another process is compiling it."""
        with global_compiler_lock, cache.turn_if_free(self.key) as ours:
            if ours and not self.loaded and cache.read(self.key) is None:
                self._build()

    def _load_late(self) -> Any:
        with global_compiler_lock, LATENESS:
            return self.load()

    def _build(self) -> None:
        dispatcher = njit(**self.targetoptions)(self.py_func)
        dispatcher._cache = _Entry(self.key)
        dispatcher.compile(self.signature)
        dispatcher.disable_compile()
        self._dispatcher, self.compiled = dispatcher, bool(dispatcher.stats.cache_misses)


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
