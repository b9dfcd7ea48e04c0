"""`--fewest-clashes` beside GCol and CP-SAT: the Toronto sets in three quarters of their slots.

A set's slots are the fewest that cgcolor finds in three seconds. Every cost is counted again here,
from the file's own lines.
"""

from __future__ import annotations

import argparse
import itertools
import json
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import gcol
import networkx as nx

from benchmarks.output import heading, row
from cgcolor.data import load, resolve_one
from cgcolor.solver import Params, solve

SETS = ("hec-s-92", "sta-f-83", "ute-s-92", "yor-f-83", "car-f-92")
COLORING_SECONDS = 3
PROBES = (50, 250)  # iterations of GCol, whose times give its pace

Shared = Counter[tuple[int, int]]


def shared_students(path: Path) -> Shared:
    students = (sorted(set(map(int, line.split()))) for line in path.read_text().splitlines())
    return Counter(pair for exams in students for pair in itertools.combinations(exams, 2))


def cost(shared: Shared, coloring: Mapping[int, int], slots: int) -> int:
    if len(set(coloring.values())) > slots:
        sys.exit("a timetable has too many slots")
    return sum(students for (u, v), students in shared.items() if coloring[u] == coloring[v])


def by_gcol(shared: Shared, slots: int, seconds: float) -> tuple[int, float]:
    """It has no time limit, so it gets the iterations that take about so long."""
    graph = nx.Graph()
    graph.add_weighted_edges_from((u, v, students) for (u, v), students in shared.items())

    def run(iterations: int) -> tuple[int, float]:
        start = time.perf_counter()
        found = gcol.min_cost_k_coloring(graph, slots, "weight", "edges", iterations)
        taken = time.perf_counter() - start
        return cost(shared, found, slots), taken

    short, long = (run(iterations)[1] for iterations in PROBES)
    pace = max((long - short) / (PROBES[1] - PROBES[0]), long / PROBES[1] / 4)
    return run(int(seconds / pace))


def by_cp_sat(shared: Shared, slots: int, seconds: float, python: str) -> tuple[object, int]:
    """Its cost, and the bound that it proves."""
    edges = [[u, v, students] for (u, v), students in shared.items()]
    problem = json.dumps({"edges": edges, "slots": slots, "seconds": seconds})
    script = Path(__file__).with_name("clashes_cp_sat.py")
    answer = json.loads(subprocess.check_output([python, "-P", script], input=problem, text=True))
    coloring = dict(answer["coloring"])
    return cost(shared, coloring, slots) if coloring else "none", answer["lower"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds hec-s-92.stu and the others")
    parser.add_argument("--sets", nargs="+", default=SETS, metavar="NAME")
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cp-sat", metavar="PYTHON", help="an interpreter that has ortools")
    asked = parser.parse_args()
    title = f"The cost of the clashes within {asked.seconds:g} s; threads: {asked.threads}"
    rivals = ("GCol", "s", *(("CP-SAT", "Its bound") if asked.cp_sat else ()))
    heading(title, "Set", "Slots", "cgcolor", "Its bound", "s", *rivals)
    for name in asked.sets:
        path = asked.folder / f"{name}.stu"
        graph, shared = load(resolve_one(str(path))), shared_students(path)
        common = {"method": "fast", "threads": asked.threads, "seed": asked.seed}
        needed = solve(graph, Params(goal="exact", time_limit=COLORING_SECONDS, **common))
        slots = (needed.upper_bound or 0) * 3 // 4
        params = Params(colors=slots, fewest_clashes=True, time_limit=asked.seconds, **common)
        result = solve(graph, params)
        found = result.clashes
        coloring = (
            {int(str(label)): slot for label, slot in found.coloring.items()} if found else {}
        )
        if found is None or found.cost != cost(shared, coloring, slots):
            sys.exit(f"{name}: the timetable is not what the result says")
        theirs = by_gcol(shared, slots, asked.seconds)
        others = by_cp_sat(shared, slots, asked.seconds, asked.cp_sat) if asked.cp_sat else ()
        ours = (found.cost, found.lower, result.seconds.total)
        row(name, f"{slots} of {needed.upper_bound}", *ours, *theirs, *others)


if __name__ == "__main__":
    main()
