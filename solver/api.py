"""The entry points. The heavy libraries load inside them, so that an interface starts at once."""

from __future__ import annotations

import threading
from typing import Any

from cgcolor.solver.events import OnEvent
from cgcolor.solver.params import Params
from cgcolor.solver.preparation import prepare
from cgcolor.solver.result import Result


def solve(
    graph: Any,
    params: Params | None = None,
    on_event: OnEvent | None = None,
    *,
    stop: threading.Event | None = None,
) -> Result:
    """Bound the chromatic number of `graph`.

    `graph` is a networkx graph, a NumPy or SciPy adjacency matrix, a list of pairs, a dict of
    neighbors, or what `cgcolor.data.load` returns. One that is bad or in doubt raises ValueError.

    `on_event` is called from one thread at a time. Setting `stop`, or Ctrl+C, ends the run with
    the bounds so far and the stop reason "stopped".
    """
    from cgcolor.data.conversion import as_graph

    graph = as_graph(graph)
    params = (params or Params()).resolved()
    prepare(params)
    from cgcolor.solver.engine import run

    return run(graph, params, on_event, stop or threading.Event())
