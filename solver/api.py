"""The entry points. The heavy libraries load inside them, so that an interface starts at once."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING

from cgcolor.solver.events import OnEvent
from cgcolor.solver.params import Params
from cgcolor.solver.preparation import prepare
from cgcolor.solver.result import Result

if TYPE_CHECKING:
    import networkx as nx

    from cgcolor.data.graph import Graph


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
