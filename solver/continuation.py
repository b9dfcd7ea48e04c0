"""What a run begins from, besides its graph and its parameters, and where it leaves its state."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cgcolor.solver.events import Clashing
from cgcolor.solver.params import Params
from cgcolor.solver.result import Fractional, Result
from cgcolor.solver.steering import Steering
from cgcolor.solver.watching import Watcher

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

State = dict[str, Any]  # what JSON can hold, and NumPy arrays


@dataclass(frozen=True, kw_only=True)
class Earlier:
    """What a stored run had reached. None of it has been checked since it was stored."""

    colors: list[int]  # by vertex, from 1; empty before the first coloring
    fewest: list[int]  # those behind the upper bound, since arranged `colors` may be more
    upper_method: str
    clique: list[int]
    lower_bound: int
    lower_method: str
    fractional: Fractional | None
    seconds: float
    iterations: int
    by_master: Mapping[str, int]
    by_pricer: Mapping[str, int]
    stretches: int = 1  # how often it has run
    result: Result | None = None  # its last, which may be older than the rest
    checkpoint: State | None = None
    clashing: Clashing | None = None  # its last assignment to too few colors


@dataclass(frozen=True, kw_only=True)
class Continuation:
    """What a run takes over from a user's coloring or a stored run, and its callbacks."""

    start: list[int] | None = None  # the user's colors by vertex, from 1, with 0 for a gap
    keeps_start: bool = False  # a start that will do is measured, and not balanced or spread
    earlier: Earlier | None = None
    save: Callable[[State], None] | None = None  # takes a checkpoint now and then, and at the end
    spool_stem: Path | None = None  # begins the names of files for the steps of unfinished proofs
    extra_seconds: Callable[[], float] = float  # that the user has added to the time limit by now
    watcher: Watcher | None = None
    steering: Steering | None = None
    keeps_master: bool = False  # the result is to hold the last restricted master
    explain_only: bool = False  # only seek the core of the earlier result

    @property
    def last_result(self) -> Result | None:
        return self.earlier.result if self.earlier else None


def with_core_of(last: Result | None, result: Result) -> Result:
    """A core that was found before still stands, while the lower bound is the same."""
    if not last or (last.lower_bound, last.infeasible) != (result.lower_bound, result.infeasible):
        return result
    core = {name: value for name, value in vars(last).items() if name.startswith("core")}
    return replace(result, **core)


def starting_colors(graph: Graph, params: Params, start: Any = None) -> list[int] | None:
    """From `start`, a path or a coloring, or else from the file that `params` name.

    Raises InputError for a file, and ValueError for a coloring.
    """
    start = params.start if start is None else start
    if start is None:
        return None
    from cgcolor.data.colorings import by_vertex, read_coloring

    is_path = isinstance(start, str | os.PathLike)
    return read_coloring(os.fspath(start), graph) if is_path else by_vertex(start, graph)
