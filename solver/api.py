"""The entry points. The heavy libraries load inside them, so that an interface starts at once."""

from __future__ import annotations

import os
import threading
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from cgcolor.data.rules import Rules
from cgcolor.solver.continuation import Continuation, starting_colors, with_core_of
from cgcolor.solver.events import OnEvent
from cgcolor.solver.load_constraints import with_rules, with_slot_count
from cgcolor.solver.params import OPTIONS, Params
from cgcolor.solver.preparation import prepare
from cgcolor.solver.result import Result
from cgcolor.solver.steering import NodeSets, Steering, UserPricer

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

COVER_AT_ONCE = 200  # vertices; building a small graph's cover at once frees the run's memory


def solve(
    graph: Any,
    params: Params | None = None,
    on_event: OnEvent | None = None,
    *,
    stop: threading.Event | None = None,
    rules: Rules | None = None,
    start: Any = None,
    pricer: UserPricer | None = None,
    start_columns: NodeSets | None = None,
    **options: Any,
) -> Result:
    """Bound the chromatic number of `graph`.

    `graph` is a networkx graph, a NumPy or SciPy adjacency matrix, a list of pairs, a dict of
    neighbors, or what `cgcolor.data.load` returns. One that is bad or in doubt raises ValueError.

    `options` are fields of `Params` or `Rules`, such as `time_limit=3`, and win over `params` and
    `rules`. Where both have the name, a `str` or a `Path` is a file, and anything else is data.

    `rules` are kept besides any that `params` name. With rules, the bounds are on the least K for
    which the colors 1 to K suffice.

    `start` is a coloring to begin from: colors by label, colors in the order of the vertices, or
    the path of a file. One with clashes or gaps is repaired, with a warning.

    `pricer` takes the duals by node, and returns sets of nodes. It is asked before our own pricers.
    `start_columns` are sets of nodes for the first master. One that is no color class raises
    ValueError, and no bound rests on either.

    `on_event` is called from one thread at a time. Setting `stop`, or Ctrl+C, ends the run with
    the bounds so far and the stop reason "stopped".
    """
    from cgcolor.data.conversion import as_graph

    watch = options.pop("_watch", None)  # from `iterate`; it gives the watcher for a graph
    params, rules = _with_options(params or Params(), rules, options)
    graph, steering = with_rules(as_graph(graph), params, rules), None
    watcher = watch(graph) if watch else None
    if watcher or pricer is not None or start_columns is not None:
        from cgcolor.solver.pricing.user_pricer import ClassReader

        sets = () if start_columns is None else start_columns
        steering = Steering(pricer, ClassReader(graph).read(sets, "start_columns"))
    start = starting_colors(graph, params, start)
    continuation = Continuation(start=start, watcher=watcher, steering=steering)
    result = solve_from(continuation, graph, params, on_event, stop or threading.Event())
    if result.lp and graph.vertices <= COVER_AT_ONCE:
        result.lp.classes()
    return result


def _with_options(
    params: Params, rules: Rules | None, options: dict[str, Any]
) -> tuple[Params, Rules | None]:
    """Hand each keyword to the class that it belongs to. The parameters come back resolved."""
    rule_names = {each.name for each in fields(Rules)}
    if unknown := sorted(options.keys() - rule_names - OPTIONS.keys()):
        known = ", ".join(sorted(rule_names | OPTIONS.keys()))
        raise TypeError(f"there is no option {unknown[0]!r}; the options are {known}")
    stated = {
        name: value
        for name, value in options.items()
        if name in rule_names and not isinstance(value, str | os.PathLike | None)
    }
    settings = {name: options[name] for name in options.keys() - stated.keys()}
    params = replace(params, **settings) if settings else params
    return params.resolved(), replace(rules or Rules(), **stated) if stated else rules


def solve_from(
    continuation: Continuation,
    graph: Graph,
    params: Params,
    on_event: OnEvent | None,
    stop: threading.Event,
) -> Result:
    """`solve`, for resolved `params`, and a graph that carries all that they ask of it."""
    params = with_slot_count(params, graph)
    prepare(params, None, graph, resumed=continuation.earlier is not None)
    if params.explain:
        from cgcolor.solver.explanation.cores import run_and_explain

        return run_and_explain(graph, params, on_event, stop, continuation)
    from cgcolor.solver.engine import run

    last = continuation.last_result
    return with_core_of(last, run(graph, params, on_event, stop, continuation))
