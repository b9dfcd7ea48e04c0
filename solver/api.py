"""The entry points. The heavy libraries load inside them, so that an interface starts at once."""

from __future__ import annotations

import threading
from typing import Any

from cgcolor.data.rules import Rules
from cgcolor.solver.events import OnEvent
from cgcolor.solver.params import Params
from cgcolor.solver.preparation import prepare
from cgcolor.solver.result import Result
from cgcolor.solver.ruling import with_rules


def solve(
    graph: Any,
    params: Params | None = None,
    on_event: OnEvent | None = None,
    *,
    stop: threading.Event | None = None,
    rules: Rules | None = None,
) -> Result:
    """Bound the chromatic number of `graph`.

    `graph` is a networkx graph, a NumPy or SciPy adjacency matrix, a list of pairs, a dict of
    neighbors, or what `cgcolor.data.load` returns. One that is bad or in doubt raises ValueError.

    `rules` are kept besides any that `params` name. With rules, the bounds are on the least K for
    which the colors 1 to K suffice.

    `on_event` is called from one thread at a time. Setting `stop`, or Ctrl+C, ends the run with
    the bounds so far and the stop reason "stopped".
    """
    from cgcolor.data.conversion import as_graph

    params = (params or Params()).resolved()
    graph = with_rules(as_graph(graph), params, rules)
    prepare(params)
    from cgcolor.solver.engine import run

    return run(graph, params, on_event, stop or threading.Event())
