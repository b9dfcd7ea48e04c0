"""The entry points. The heavy libraries load inside them, so that an interface starts at once."""

from __future__ import annotations

import threading
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from cgcolor.solver.events import OnEvent
from cgcolor.solver.params import Params
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.result import Result

if TYPE_CHECKING:
    import networkx as nx

    from cgcolor.data.graph import Graph

OnProgress = Callable[[int, int, str], None]


def solve(
    graph: nx.Graph | Graph,
    params: Params | None = None,
    on_event: OnEvent | None = None,
    *,
    stop: threading.Event | None = None,
) -> Result:
    """Bound the chromatic number of `graph`.

    `on_event` is called from one thread at a time. Setting `stop`, or Ctrl+C, ends the run with
    the bounds so far and the stop reason "stopped".
    """
    from cgcolor.data.graph import Graph

    params = (params or Params()).resolved()
    prepare(params)
    from cgcolor.solver.engine import run

    if not isinstance(graph, Graph):
        graph = Graph.from_networkx(graph)
    return run(graph, params, on_event, stop or threading.Event())


def prepare(params: Params, on_progress: OnProgress | None = None) -> None:
    """Load what a run with `params` needs, compiling kernels on first use.

    `on_progress(done, total, what)` is called before each step.
    """
    steps = _steps(params)
    for done, (module, what) in enumerate(steps):
        if on_progress:
            on_progress(done, len(steps), what)
        import_module(f"cgcolor.solver.{module}")


def _steps(params: Params) -> list[tuple[str, str]]:
    steps = [
        ("core.subproblem", "colorings"),
        ("reductions.structure", "reductions"),
        ("heuristics.descent", "tabu search"),
        ("pricing.local_search", "local search"),
        ("pricing.dense_search", "the dense search"),
        ("pricing.sparse_search", "the sparse search"),
        ("engine", "column generation"),
    ]
    if params.goal == "exact" or params.colors is not None:
        steps += [("exact.listing", "the listing"), ("exact.portfolio", "the list search")]
    if RECIPES[params.method].master != "direct":
        steps += [("relaxation.cvxpy_master", "CVXPY"), ("pricing.scip", "SCIP")]
    return steps
