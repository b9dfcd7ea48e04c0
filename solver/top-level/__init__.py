"""Proved bounds on the chromatic number of a graph, by column generation.

This file installs as `cgcolor/__init__.py`, and offers the public names of `cgcolor.solver`. They
are imported on first use, so that `import cgcolor` loads nothing else.
"""

from importlib import import_module

TYPE_CHECKING = False  # type checkers take this name as true, and `typing` is slow to import
if TYPE_CHECKING:
    from cgcolor.solver import *  # noqa: F403


def __getattr__(name: str) -> object:
    solver = import_module("cgcolor.solver")
    if name not in ("__all__", *solver.__all__):
        raise AttributeError(f"module 'cgcolor' has no attribute {name!r}")
    return getattr(solver, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *import_module("cgcolor.solver").__all__})
