"""The public benchmark graphs, shuffled, and what the literature knows of them."""

from __future__ import annotations

import csv
import sys
from functools import cache
from pathlib import Path

import numpy as np

from cgcolor.data import load, resolve_one
from cgcolor.data.graph import Graph
from cgcolor.solver import Result

SHARED = Path(__file__).resolve().parents[2] / "shared"
FOLDER = SHARED / "instances"
FRACTION_SLACK = 1e-4  # the reference has six decimals, from an LP solved in floats


@cache
def reference() -> dict[str, dict[str, str]]:
    if not FOLDER.is_dir():
        sys.exit("the benchmarks need the graphs and the yardstick in ../shared")
    with (FOLDER / "reference.csv").open() as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def dimacs() -> list[str]:
    return [name for name in reference() if not name.startswith("gcol")]


def path_of(name: str) -> Path:
    return next(
        path for end in (".txt", ".col", ".col.b") for path in FOLDER.glob(f"*/{name}{end}")
    )


def shuffled(name: str, seed: int) -> Graph:
    graph = load(resolve_one(str(path_of(name))))
    number = np.random.default_rng(seed).permutation(graph.vertices)
    tails, heads = graph.edge_arrays()
    return Graph.from_edges(range(graph.vertices), number[tails], number[heads], name)


def contradicts(name: str, result: Result) -> bool:
    known, fractional = reference()[name], result.fractional
    if known["chi_at_least"] and result.upper_bound < int(known["chi_at_least"]):
        return True
    if known["chi_at_most"] and result.lower_bound > int(known["chi_at_most"]):
        return True
    return bool(known["fractional"]) and not (
        fractional.lower - FRACTION_SLACK
        <= float(known["fractional"])
        <= fractional.upper + FRACTION_SLACK
    )
