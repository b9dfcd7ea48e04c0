"""Latin squares as fixed colors, and 120 items with sizes and conflicts beside a compact model."""

from __future__ import annotations

import math
import random
import time
from collections.abc import Iterator
from itertools import combinations, pairwise

import networkx as nx
import pyscipopt

from benchmarks.output import heading, row, run_parts, span
from cgcolor.data.graph import Graph
from cgcolor.solver import Params, Result, Rules, solve
from cgcolor.solver.certificate import make_certificate, verify

ORDER, SQUARES, SQUARE_SECONDS = 30, 10, 10
ITEMS = 120
# The least size, the largest and the capacity: about 2.5, 2.7 and 7 items to a color.
SIZES = [(20, 100, 150), (250, 500, 1000), (5, 40, 150)]
DENSITIES = [tenths / 10 for tenths in range(10)]
PACKING_SECONDS, SHORT_SECONDS = 60, 15
THREADS = 2


def latin_square(order: int, seed: int) -> list[list[int]]:
    """Each row is a random perfect matching of columns to the symbols that they still lack."""
    draw = random.Random(seed)
    lacking, rows = [set(range(1, order + 1)) for _ in range(order)], []
    for _ in range(order):
        pairs = [(-1 - column, symbol) for column in range(order) for symbol in lacking[column]]
        draw.shuffle(pairs)
        matching = nx.bipartite.maximum_matching(nx.Graph(pairs), range(-order, 0))
        rows.append([matching[-1 - column] for column in range(order)])
        for column, symbol in enumerate(rows[-1]):
            lacking[column].remove(symbol)
    return rows


def with_holes(order: int, seed: int) -> tuple[nx.Graph, Rules]:
    square, rooks = latin_square(order, seed), nx.complete_graph(order)
    graph = nx.cartesian_product(rooks, rooks)
    given = random.Random(seed).sample(sorted(graph), order**2 - order**2 // 3)
    return graph, Rules(allowed={(r, c): square[r][c] for r, c in given})


def items(
    density: float, least: int, largest: int, capacity: int, seed: int
) -> tuple[nx.Graph, Rules]:
    graph, draw = nx.gnp_random_graph(ITEMS, density, seed), random.Random(seed)
    sizes = {v: draw.randint(least, largest) for v in graph}
    return graph, Rules(sizes=sizes, capacity=capacity)


def solved(graph: nx.Graph, rules: Rules, seconds: float) -> tuple[Result, float]:
    """Also the seconds that its certificate takes to verify."""
    params = Params(goal="exact", time_limit=seconds, threads=THREADS, record_proof=True)
    ruled = Graph.from_networkx(graph).with_rules(rules)
    result, start = solve(ruled, params), time.perf_counter()
    verify(ruled, make_certificate(ruled, result))
    return result, time.perf_counter() - start


def compact(graph: nx.Graph, rules: Rules, seconds: float) -> tuple[str, bool, float]:
    """A variable for each item and bin of a first fit. Its bounds, if they meet, and its time."""
    order, capacity = sorted(graph, key=rules.size, reverse=True), rules.capacity or 0
    bins: list[list[int]] = []
    for v in order:
        roomy = (each for each in bins if sum(map(rules.size, [*each, v])) <= capacity)
        home = next((each for each in roomy if graph[v].keys().isdisjoint(each)), None)
        bins.append([v]) if home is None else home.append(v)
    scip = pyscipopt.Model()
    scip.hideOutput()
    used = [scip.addVar(vtype="B", obj=1) for _ in bins]
    held = [{v: scip.addVar(vtype="B") for v in graph} for _ in bins]
    for v in graph:
        scip.addCons(pyscipopt.quicksum(each[v] for each in held) == 1)
    cliques = list(_edge_cover(graph))
    for is_used, each in zip(used, held, strict=True):
        scip.addCons(
            pyscipopt.quicksum(rules.size(v) * each[v] for v in graph) <= capacity * is_used
        )
        for clique in cliques:
            scip.addCons(pyscipopt.quicksum(each[v] for v in clique) <= is_used)
    for earlier, later in pairwise(used):
        scip.addCons(earlier >= later)
    start = scip.createSol()
    for is_used, each, members in zip(used, held, bins, strict=True):
        for variable in (is_used, *(each[v] for v in members)):
            scip.setSolVal(start, variable, 1)
    scip.addSol(start)
    scip.setParam("limits/time", seconds)
    scip.optimize()
    lower, upper = math.ceil(max(scip.getDualbound(), 0) - 1e-6), round(scip.getPrimalbound())
    return span(lower, upper), lower == upper, scip.getSolvingTime()


def _edge_cover(graph: nx.Graph) -> Iterator[list[int]]:
    uncovered = graph.copy()
    for u, v in graph.edges:
        if uncovered.has_edge(u, v):
            clique = [u, v]
            for other in sorted(graph[u], key=uncovered.degree, reverse=True):
                if all(other in graph[member] for member in clique):
                    clique.append(other)
            uncovered.remove_edges_from(combinations(clique, 2))
            yield clique


def squares() -> None:
    heading(f"Latin squares of order {ORDER}, a third empty", "Seed", "Colors", "By", "Seconds")
    done = 0
    for seed in range(SQUARES):
        result, _ = solved(*with_holes(ORDER, seed), SQUARE_SECONDS)
        done += result.upper_bound == ORDER
        bounds = span(result.lower_bound, result.upper_bound)
        row(seed, bounds, result.upper_method, result.seconds.total)
    print(f"\n{done} of {SQUARES} were completed within {SQUARE_SECONDS} s.")


def packing(compact_seconds: float = SHORT_SECONDS) -> None:
    title = f"{ITEMS} items with sizes and conflicts"
    heading(
        title,
        "Density",
        "Sizes",
        "Capacity",
        "Colors",
        "Seconds",
        "To verify",
        "Compact SCIP",
        "Seconds",
    )
    ours = theirs = 0
    for seed, density in enumerate(DENSITIES):
        least, largest, capacity = SIZES[seed % len(SIZES)]
        problem = items(density, least, largest, capacity, seed)
        result, checking = solved(*problem, PACKING_SECONDS)
        bounds, closed, seconds = compact(*problem, compact_seconds)
        ours, theirs = ours + (result.status == "optimal"), theirs + closed
        colors = span(result.lower_bound, result.upper_bound)
        given = (f"{density:.1f}", span(least, largest), capacity)
        row(*given, colors, result.seconds.total, checking, bounds, seconds)
    print(f"\ncgcolor closed {ours} of {len(DENSITIES)} within {PACKING_SECONDS} s.")
    print(f"The compact model closed {theirs} within {compact_seconds} s, on one thread.")


def equal_time() -> None:
    packing(PACKING_SECONDS)


if __name__ == "__main__":
    run_parts(__doc__, [squares, packing, equal_time], usual=2)
