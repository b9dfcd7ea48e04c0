"""The entry points. The heavy libraries load inside them, so that an interface starts at once."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING, Any

from cgcolor.data.rules import Rules
from cgcolor.solver.continuation import Continuation, starting_colors, with_core_of
from cgcolor.solver.events import OnEvent
from cgcolor.solver.load_constraints import with_rules
from cgcolor.solver.params import Params
from cgcolor.solver.preparation import prepare
from cgcolor.solver.result import Result

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


def solve(
    graph: Any,
    params: Params | None = None,
    on_event: OnEvent | None = None,
    *,
    stop: threading.Event | None = None,
    rules: Rules | None = None,
    start: Any = None,
) -> Result:
    """Bound the chromatic number of `graph`.

    `graph` is a networkx graph, a NumPy or SciPy adjacency matrix, a list of pairs, a dict of
    neighbors, or what `cgcolor.data.load` returns. One that is bad or in doubt raises ValueError.

    `rules` are kept besides any that `params` name. With rules, the bounds are on the least K for
    which the colors 1 to K suffice.

    `start` is a coloring to begin from: colors by label, colors in the order of the vertices, or
    the path of a file. One with clashes or gaps is repaired, with a warning.

    `on_event` is called from one thread at a time. Setting `stop`, or Ctrl+C, ends the run with
    the bounds so far and the stop reason "stopped".
    """
    from cgcolor.data.conversion import as_graph

    params = (params or Params()).resolved()
    graph = with_rules(as_graph(graph), params, rules)
    continuation = Continuation(start=starting_colors(graph, params, start))
    return solve_from(continuation, graph, params, on_event, stop or threading.Event())


def solve_from(
    continuation: Continuation,
    graph: Graph,
    params: Params,
    on_event: OnEvent | None,
    stop: threading.Event,
) -> Result:
    """`solve`, for resolved `params`, and a graph that carries all that they ask of it."""
    prepare(params, None, graph, resumed=continuation.earlier is not None)
    if params.explain:
        from cgcolor.solver.explanation.cores import run_and_explain

        return run_and_explain(graph, params, on_event, stop, continuation)
    from cgcolor.solver.engine import run

    last = continuation.last_result
    return with_core_of(last, run(graph, params, on_event, stop, continuation))
