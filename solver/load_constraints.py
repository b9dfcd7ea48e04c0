"""How rules reach a run: they are read once, and then travel with the graph."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from cgcolor.data.derived import derive
from cgcolor.data.errors import InputError
from cgcolor.data.rule_tables import read_rules
from cgcolor.data.rules import Rules
from cgcolor.solver.params import NOT_WITH_DEMANDS, ParamError, Params

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

PROBLEM_OPTIONS = ("problem", "parallel_edges")  # which say what is colored
RULE_OPTIONS = ("allowed", "forbidden", "slots", "sizes", "capacity", "demands", "together")


def with_rules(graph: Graph, params: Params, stated: Rules | None = None) -> Graph:
    """The graph with the rules that `params` name, and those `stated`. Raises InputError.

    Rules are for what is colored, so the graph of `params.problem` is derived first. A graph that
    has rules keeps exactly those, so that no file is read twice.
    """
    graph = derive(graph, params.problem, params.parallel_edges)
    named = {name: value for name, value in params.chosen().items() if name in RULE_OPTIONS}
    if stated is not None or (named and graph.rules is None):
        graph = read_rules(graph, stated=stated, **named)
    if graph.rules is not None and graph.rules.has_demands:
        params.require_fit_for_demands()
        if graph.rules.together:
            raise ParamError("together", NOT_WITH_DEMANDS)
    with_slot_count(params, graph)
    return graph


def with_slot_count(params: Params, graph: Graph) -> Params:
    """Without `colors`, the fewest clashes are sought in the named slots. Raises InputError."""
    if not params.fewest_clashes or params.colors is not None:
        return params
    if not (graph.rules and graph.rules.slots):
        raise InputError(graph.name, "--fewest-clashes needs --colors K, or slots that are named")
    return replace(params, colors=len(graph.rules.slots))
