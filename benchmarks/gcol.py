"""Edge, list and balanced coloring, beside Lewis and Palmer's package GCol. One thread each."""

from __future__ import annotations

import random
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import gcol
import networkx as nx

from benchmarks.output import heading, row, run_parts
from benchmarks.runs import apart
from cgcolor.solver import Params, Result, Rules, solve
from cgcolor.solver.api import prepare

LIMIT = 3.0  # seconds, for each solver on each problem
# GCol as it comes, and with its TabuCol. It has no time limit, so its iterations are limited.
RIVALS: dict[str, dict[str, int]] = {"GCol": {}, "GCol, tabu": {"opt_alg": 2, "it_limit": 2000}}
COLUMNS = [title for solver in ("cgcolor", *RIVALS) for title in (solver, "s")]

Coloring = Mapping[Any, int]


def edges() -> None:
    heading("Edge coloring: colors", "Graph", "Δ", *COLUMNS)
    for name, graph in _graphs_for_edges():
        cells = _ours(graph, None, _bracket, problem="edges", goal="exact")
        for settings in RIVALS.values():
            cells += _theirs(partial(gcol.edge_coloring, graph, **settings), _colors)
        row(name, max(degree for _, degree in graph.degree), *cells)


def lists() -> None:
    heading("List coloring: is there one?", "Problem", *COLUMNS)
    for name, graph, allowed in _list_problems():
        rules = Rules(allowed={v: [color + 1 for color in its] for v, its in allowed.items()})
        cells = _ours(graph, rules, partial(_answer, graph, rules), colors=rules.last_named)
        for settings in RIVALS.values():
            rival = partial(gcol.node_list_coloring, graph, allowed, **settings)
            cells += _theirs(rival, lambda _: "yes")
        row(name, *cells)


def balance() -> None:
    heading("Balanced coloring: the standard deviation of the loads", "Problem", *COLUMNS)
    for vertices, density, colors, largest in [
        (200, 0.1, 8, 1),
        (500, 0.1, 17, 1),
        (200, 0.5, 32, 1),
        (200, 0.1, 8, 100),
        (200, 0.5, 32, 100),
    ]:
        graph, draw = _shuffled(nx.gnp_random_graph(vertices, density, 1)), random.Random(1)
        sizes = {v: draw.randint(1, largest) for v in graph}
        nx.set_node_attributes(graph, sizes, "size")
        deviation = partial(_deviation, graph, colors)
        describe = partial(_balanced, deviation)
        cells = _ours(graph, Rules(sizes=sizes), describe, colors=colors, balance=True)
        for settings in RIVALS.values():
            rival = partial(gcol.equitable_node_k_coloring, graph, colors, "size", **settings)
            cells += _theirs(rival, deviation)
        row(f"G({vertices}, {density}), {colors} colors, sizes to {largest}", *cells)


def _graphs_for_edges() -> Iterator[tuple[str, nx.Graph]]:
    graphs = {
        "Petersen": nx.petersen_graph(),
        "K30": nx.complete_graph(30),
        "K31": nx.complete_graph(31),
        "K25,25": nx.complete_bipartite_graph(25, 25),
        "6-regular, 1000 vertices": nx.random_regular_graph(6, 1000, 1),
        "G(100, 0.5)": nx.gnp_random_graph(100, 0.5, 1),
    }
    return ((name, _shuffled(graph)) for name, graph in graphs.items())


def _list_problems() -> Iterator[tuple[str, nx.Graph, dict[int, list[int]]]]:
    for vertices, density, colors, length in [
        (100, 0.1, 10, 4),
        (100, 0.1, 10, 2),
        (200, 0.1, 10, 5),
        (150, 0.5, 30, 12),
    ]:
        graph, draw = _shuffled(nx.gnp_random_graph(vertices, density, 1)), random.Random(1)
        allowed = {v: draw.sample(range(colors), length) for v in graph}
        yield f"G({vertices}, {density}), {length} of {colors} colors", graph, allowed


def _shuffled(graph: nx.Graph) -> nx.Graph:
    number = random.Random(1).sample(range(len(graph)), len(graph))
    return nx.compose(nx.empty_graph(len(graph)), nx.relabel_nodes(graph, dict(enumerate(number))))


def _ours(
    graph: nx.Graph, rules: Rules | None, describe: Callable[[Result], str], **settings: Any
) -> list[object]:
    """Imports and compiled kernels are loaded before either solver's clock starts."""
    params = Params(method="fast", threads=1, time_limit=LIMIT, **settings)
    prepare(params)
    solve(nx.cycle_graph(5), params, rules=rules and Rules(allowed={0: 1}))
    start = time.perf_counter()
    result = solve(graph, params, rules=rules)
    seconds = time.perf_counter() - start
    return [describe(result), seconds]


def _theirs(rival: Callable[[], Coloring], describe: Callable[[Coloring], str]) -> list[object]:
    def run() -> list[object]:
        start = time.perf_counter()
        try:
            coloring = rival()
        except ValueError:  # how GCol says that it found none
            return ["none found", time.perf_counter() - start]
        seconds = time.perf_counter() - start
        return [describe(coloring), seconds]

    return apart(run, LIMIT) or ["no answer", f"> {LIMIT:g}"]


def _colors(coloring: Coloring) -> str:
    return str(len(set(coloring.values())))


def _bracket(result: Result) -> str:
    return f"{result.upper_bound}{', proved' * (result.status == 'optimal')}"


def _answer(graph: nx.Graph, rules: Rules, result: Result) -> str:
    if result.coloring is None:
        return "no, proved" if result.colorable is False else "none found"
    _check(graph, result.coloring)
    if rules.broken(result.coloring):
        sys.exit("a coloring breaks a rule")
    return "yes"


def _balanced(deviation: Callable[[Coloring], str], result: Result) -> str:
    if not result.colorable or result.coloring is None:
        return "none found"
    return deviation(result.coloring) + ", proved" * bool(result.balance_proved)


def _deviation(graph: nx.Graph, colors: int, coloring: Coloring) -> str:
    _check(graph, coloring)
    loads = [0] * colors
    for v, size in graph.nodes(data="size"):
        loads[coloring[v] % colors] += size  # one solver counts from 0, and the other from 1
    return f"{statistics.pstdev(loads):.2f}"


def _check(graph: nx.Graph, coloring: Coloring) -> None:
    if any(coloring[u] == coloring[v] for u, v in graph.edges):
        sys.exit("a coloring is not proper")


if __name__ == "__main__":
    run_parts(__doc__, [edges, lists, balance], usual=3)
