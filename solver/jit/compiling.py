"""Compiling on all cores. numba compiles on one thread, so other processes fill the cache too.

Each takes the largest kernel that nobody has, by its lock in the cache. A process that fails or
dies costs only time, since the one that needs a kernel compiles whatever it does not find.
"""

from __future__ import annotations

import gc
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module

from cgcolor.solver import processes
from cgcolor.solver.jit import cache
from cgcolor.solver.jit.kernel import KERNELS, Kernel

OnProgress = Callable[[int, int, str], None]

MAX_ASSISTANTS = 7  # the largest kernel takes about an eighth of the whole
_ASSISTANTS_KEY = "0" * 32  # its lock keeps the workers of a batch from each starting their own


def load_all(
    kernels: Sequence[Kernel], cores: int, on_progress: OnProgress, meanwhile: Callable[[], None]
) -> None:
    """`meanwhile` is other work, done here while the assistants have the first kernels."""
    waiting = [kernel for kernel in kernels if not kernel.loaded]
    fill_cache(waiting, cores, on_progress, meanwhile)
    for kernel in waiting:
        kernel.load()


def fill_cache(
    kernels: Sequence[Kernel],
    cores: int,
    on_progress: OnProgress,
    meanwhile: Callable[[], None] = lambda: None,
) -> None:
    """Compile the kernels that the cache lacks, largest first, on up to `cores` processes."""
    missing = [each for each in kernels if not each.loaded and cache.read(each.key) is None]
    missing.sort(key=lambda kernel: kernel.size, reverse=True)
    count = min(cores - 1, len(missing) - 1, MAX_ASSISTANTS)
    with _assistants(missing, count), _collector_paused():
        meanwhile()
        for kernel in missing:
            done = sum(each.loaded or cache.has(each.key) for each in missing)
            on_progress(done, len(missing), kernel.subject)
            kernel.compile_unless_taken()
        for kernel in missing:
            if not kernel.loaded and not cache.has(kernel.key):
                on_progress(len(missing) - 1, len(missing), kernel.subject)
                kernel.load()  # waits for whoever has it


def had_to_compile() -> bool:
    """Whether this process has compiled any kernel itself."""
    return any(kernel.compiled for kernel in KERNELS)


@contextmanager
def _assistants(kernels: Sequence[Kernel], count: int) -> Iterator[None]:
    with ExitStack() as stack:
        if count > 0 and stack.enter_context(cache.turn_if_free(_ASSISTANTS_KEY)):
            names = [f"{each.__module__}:{each.py_func.__name__}" for each in kernels]
            with suppress(OSError):
                for _ in range(count):
                    assistant = processes.start(
                        "jit.compiling", names, subprocess.DEVNULL, detached=False
                    )
                    stack.callback(assistant.wait)
                    stack.callback(assistant.kill)
        yield


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Imports and the compiler make many objects that last, and each collection walks them."""
    with ExitStack() as stack:
        if gc.isenabled():
            gc.disable()
            stack.callback(gc.enable)
        yield


def main() -> None:
    """An assistant: compiles those of the named kernels that no other process has taken."""
    gc.disable()  # as above, and this process ends soon
    for name in sys.argv[1:]:
        module, _, function = name.partition(":")
        getattr(import_module(module), function).compile_unless_taken()


if __name__ == "__main__":
    main()
