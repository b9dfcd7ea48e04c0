"""The catalog's graphs, shuffled, and what is known of them.

They come as for `cgcolor fetch`: from CGCOLOR_INSTANCES, from the cache, or else by download.
"""

from __future__ import annotations

import sys
from functools import cache
from pathlib import Path

import numpy as np

from cgcolor.data import InputError, Known, catalog, fetch, load, resolve_one
from cgcolor.data.graph import Graph
from cgcolor.solver import Result

FRACTION_SLACK = 1e-4  # the catalog has six decimals, from an LP solved in floats


def known(name: str) -> Known:
    return catalog.entries()[name.lower()].known


def dimacs() -> list[str]:
    return [entry.name for entry in catalog.entries().values() if entry.family != "gcol"]


@cache
def path_of(name: str) -> Path:
    """Ends the benchmark if the graph cannot be had, or if the file holds another one."""
    try:
        path = fetch(name)
        if catalog.entries()[name.lower()].matches(load(resolve_one(str(path)))):
            return path
    except InputError as error:
        sys.exit(str(error))
    sys.exit(f"{path} is not the catalog's {name}")


def shuffled(name: str, seed: int) -> Graph:
    graph = load(resolve_one(str(path_of(name))))
    number = np.random.default_rng(seed).permutation(graph.vertices)
    tails, heads = graph.edge_arrays()
    return Graph.from_edges(range(graph.vertices), number[tails], number[heads], name)


def contradicts(name: str, result: Result) -> bool:
    values, found = known(name), result.fractional
    if result.upper_bound < values.lower or result.lower_bound > values.upper:
        return True
    return values.fractional is not None and not (
        found.lower - FRACTION_SLACK <= values.fractional <= found.upper + FRACTION_SLACK
    )
