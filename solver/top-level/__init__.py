"""Proved bounds on the chromatic number of a graph, by column generation.

This file installs as `cgcolor/__init__.py`. Each name is imported on its first use, so that
`import cgcolor` loads nothing else.
"""

from importlib import import_module

TYPE_CHECKING = False  # type checkers take this name as true, and `typing` is slow to import
if TYPE_CHECKING:
    from cgcolor.solver import (
        IndependentSet,
        Params,
        Result,
        Rules,
        Step,
        column_graph,
        iterate,
        max_weight_independent_set,
        solve,
    )

__all__ = [
    "IndependentSet",
    "Params",
    "Result",
    "Rules",
    "Step",
    "column_graph",
    "iterate",
    "max_weight_independent_set",
    "solve",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'cgcolor' has no attribute {name!r}")
    globals()[name] = getattr(import_module("cgcolor.solver"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
