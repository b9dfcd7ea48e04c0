"""Uses every name of release 0.1.0's page on Python. It ran there, and is never edited."""

import json
import threading

import networkx as nx

from cgcolor.data import InputError, load, resolve_one
from cgcolor.solver import Params, Result, events, solve

result = solve(nx.petersen_graph(), Params(goal="exact", time_limit=10))
assert isinstance(result, Result)
assert (result.lower_bound, result.upper_bound, result.status) == (3, 3, "optimal")
assert all(result.coloring[u] != result.coloring[v] for u, v in nx.petersen_graph().edges)
assert (result.vertices, result.edges, result.colorable, result.warnings) == (10, 15, None, [])
stored = json.loads(json.dumps(result.to_json()))
for key in (
    "lower_method",
    "upper_method",
    "stop_reason",
    "initial_columns",
    "iterations",
    "nodes",
):
    assert stored[key] == getattr(result, key)
for key in ("master", "pricing", "bound", "total", "parts"):
    assert stored["seconds"][key] == getattr(result.seconds, key)

looped = solve(nx.MultiDiGraph([("a", "b"), ("b", "a"), ("b", "b")]))
assert (looped.edges, sorted(looped.clique), len(looped.warnings)) == (1, ["a", "b"], 1)

log = []
every_option = Params(
    method="fast",
    goal="bound",
    colors=None,
    time_limit=0,
    max_iterations=100,
    columns=5,
    initial="singletons",
    tolerance=1e-6,
    seed=1,
    threads=1,
)
result = solve(graph=load(resolve_one("mycielski-4")), params=every_option, on_event=log.append)
assert result.name == "mycielski-4" and result.fractional.converged
assert 2.89 < result.fractional.lower <= 2.9 <= result.fractional.upper < 2.91
FIELDS = {
    events.Phase: "name",
    events.Iteration: "number rmp bound reduced_cost added columns pricer",
    events.FractionalBounds: "lower upper",
    events.LowerBound: "value method",
    events.UpperBound: "value method colors",
    events.Clique: "vertices",
    events.Search: "method colors nodes done",
    events.Note: "text",
}
assert {type(event) for event in log} >= FIELDS.keys() - {events.Search, events.Note}
for event in log:
    assert all(hasattr(event, name) for name in ["seconds", *FIELDS.get(type(event), "").split()])

assert solve(nx.cycle_graph(5), Params(colors=2)).colorable is False

stop = threading.Event()
stop.set()
assert solve(nx.mycielski_graph(6), None, None, stop=stop).stop_reason == "stopped"

for refused, error in (
    (lambda: Params(time_limit=-1), ValueError),
    (lambda: load(resolve_one("no-such-graph")), InputError),
):
    try:
        refused()
    except error:
        continue
    raise AssertionError(f"no {error.__name__}")
