"""Multi-coloring: the 73 public graphs, a 5-cycle, and small cases against the graph of cliques.

FOLDER holds the DIMACS files, at any depth, with the demands in their n lines. They are in
instances/coloring/bandwidth_multicolor of github.com/dynaroars/npbench. Distances are ignored.
"""

from __future__ import annotations

import argparse
import random
import sys
import time
from functools import partial
from pathlib import Path

import networkx as nx

from benchmarks.output import heading, row, span
from benchmarks.runs import side_by_side
from cgcolor.data import load, resolve_one
from cgcolor.data.graph import Graph
from cgcolor.solver import Params, Result, Rules, solve
from cgcolor.solver.api import prepare
from cgcolor.solver.certificate import make_certificate, verify
from cgcolor.solver.load_constraints import with_rules

EXACT = {"goal": "exact", "method": "fast", "threads": 1, "record_proof": True}
SMALL_CASES = 200


def certified(graph: Graph, result: Result, plain: bool = False) -> bool:
    """Whether the certificate proves both bounds. A false one raises."""
    verdict = verify(graph, make_certificate(graph, result), plain=plain)
    return (verdict.lower_bound, verdict.upper_bound) == (result.lower_bound, result.upper_bound)


def one_file(seconds: float, path: Path) -> tuple[Result, int, bool]:
    params = Params(**EXACT, time_limit=seconds, demands=str(path))
    graph = with_rules(load(resolve_one(str(path))), params)
    result = solve(graph, params)
    return result, int(graph.rules.demand(graph.labels).sum()), certified(graph, result)


def public(folder: Path, seconds: float) -> None:
    if not (paths := sorted(folder.rglob("*.col"))):
        sys.exit(f"{folder} holds no .col file")
    columns = ("Graph", "Vertices", "Demands", "χ_f at least", "χ", "Seconds", "Certified")
    heading(f"Public graphs, {seconds:g} s on one thread", *columns)
    closed = proved = 0
    for result, demands, is_certified in side_by_side(partial(one_file, seconds), paths, 1):
        closed, proved = closed + (result.status == "optimal"), proved + is_certified
        bounds = result.fractional.lower, span(result.lower_bound, result.upper_bound)
        said = "yes" if is_certified else "no"
        row(result.name, result.vertices, demands, *bounds, result.seconds.total, said)
    print(f"\n{closed} of {len(paths)} were closed, and {proved} certified in full.")


def pentagons() -> None:
    heading("A 5-cycle", "Demand", "χ", "Seconds")
    for demand in (3, 1000):
        rules, start = Rules(demands=dict.fromkeys(range(5), demand)), time.perf_counter()
        result = solve(nx.cycle_graph(5), Params(**EXACT), rules=rules)
        row(demand, span(result.lower_bound, result.upper_bound), time.perf_counter() - start)


def small_case(seed: int) -> tuple[bool, bool]:
    """Whether the solver without demands finds the same χ, and both checkers accept the proof."""
    draw = random.Random(seed)
    graph = nx.gnp_random_graph(draw.randint(5, 14), draw.uniform(0.2, 0.7), seed)
    if seed % 2:  # so small a random graph seldom needs more colors than its heaviest clique
        graph = nx.mycielskian(nx.gnp_random_graph(draw.randint(4, 7), 0.5, seed))
    demands = {v: draw.choice([1, 1, 2, 3, 4]) for v in graph}
    copies = [(v, copy) for v in graph for copy in range(demands[v])]
    cliques = nx.lexicographic_product(graph, nx.complete_graph(4)).subgraph(copies)
    ruled = Graph.from_networkx(graph).with_rules(Rules(demands=demands))
    ours, theirs = solve(ruled, Params(**EXACT)), solve(cliques, Params(**EXACT))
    agrees = ours.status == theirs.status == "optimal" and ours.upper_bound == theirs.upper_bound
    return agrees, certified(ruled, ours) and certified(ruled, ours, plain=True)


def small() -> None:
    heading("Small random cases, against the graph of cliques", "Cases", "Agree", "Certified")
    row(SMALL_CASES, *map(sum, zip(*map(small_case, range(SMALL_CASES)), strict=True)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, metavar="FOLDER")
    parser.add_argument("--seconds", type=float, default=10, help="for each graph in FOLDER")
    arguments = parser.parse_args()
    prepare(Params(**EXACT))
    solve(nx.mycielski_graph(4), Params(**EXACT), rules=Rules(demands={0: 2}))  # loads the code
    if arguments.folder:
        public(arguments.folder, arguments.seconds)
    else:
        pentagons()
        small()
