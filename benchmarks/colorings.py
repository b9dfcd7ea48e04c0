"""The local search for colorings, and the root LP. Times are medians over shuffled copies.

A part is `moves`, `root`, or the name of a graph in QUESTIONS or LONG_RUNS. For AVX2 alone, run
`moves` with NUMBA_CPU_NAME=haswell and NUMBA_CPU_FEATURES=+avx2,+bmi,+bmi2,+lzcnt,+popcnt.
"""

from __future__ import annotations

import argparse
import math
import statistics
import time
from functools import partial
from typing import Any

import numpy as np

from benchmarks.graphs import shuffled
from benchmarks.output import heading, row, span
from benchmarks.runs import product, side_by_side, unit
from cgcolor.solver.heuristics import byte_tabu, sparse_tabu
from cgcolor.solver.heuristics.tabu_state import COUNTS, FAULTS, FEWEST, MOVES, Tenure, Walk
from cgcolor.solver.jit.primitives import new_rng
from cgcolor.solver.model.adjacency import Adjacency

SEEDS = (1, 2, 3, 4, 5)
WALKS = {"DSJC500.5": 48, "DSJC500.1": 12, "DSJC1000.5": 83}
ROOTS = ("DSJC125.1", "2-Insertions_4", "gcol1", "DSJC500.5")
# The colors that are asked for, and the limit in seconds.
QUESTIONS = {
    "DSJC500.1": (12, 20),
    "DSJC500.5": (48, 30),
    "DSJC1000.1": (20, 40),
    "flat300_28_0": (28, 90),
    "DSJC500.9": (126, 90),
}
LONG_RUNS = {
    "DSJC1000.5": 83,
    "DSJC1000.9": 223,
    "le450_25c": 25,
    "le450_25d": 25,
    "latin_square_10": 99,
}


def _millions_a_second(kernels: Any, table: Any, vertices: int, colors: int, seed: int) -> float:
    """From a random start, but without the first descent, in which most vertices clash."""
    random = np.random.default_rng(seed)
    start = random.integers(0, colors, vertices, np.int32)
    walk = Walk(start, start.copy(), np.zeros(COUNTS, np.int64), Tenure(10, 60), new_rng(random))
    kernels.begin(table, walk)
    walk.counts[FEWEST] = walk.counts[FAULTS]
    kernels.search(table, walk, 20_000, 1 << 60)
    before, began = walk.counts[MOVES], time.process_time()
    kernels.search(table, walk, 120_000, 1 << 60)
    return float(walk.counts[MOVES] - before) / (time.process_time() - began) / 1e6


def moves() -> None:
    """The baseline is the fallback on adjacency lists."""
    columns = "colors", "on lists", "on bytes", "ratio", "PartialCol on bytes"
    heading("Millions of moves a second", "graph", *columns)
    for name, colors in WALKS.items():
        speeds = []
        for seed in SEEDS:
            graph = shuffled(name, seed)
            on_bytes = partial(byte_tabu.Table.of, Adjacency.of(graph).bits, colors)
            tables = [
                (sparse_tabu, sparse_tabu.Table.of(graph, colors)),
                (byte_tabu, on_bytes(partial=False)),
                (byte_tabu, on_bytes(partial=True)),
            ]
            speeds.append(
                [_millions_a_second(*each, graph.vertices, colors, seed) for each in tables]
            )
        slow, fast, other = np.median(speeds, axis=0).tolist()
        row(name, colors, slow, fast, fast / slow, other)


def root() -> None:
    yardstick = unit()
    heading("To χ_f, on one thread", "graph", "seconds", "in yardsticks")
    for name in ROOTS:
        seconds = statistics.median(product(name, seed).result.seconds.bound for seed in SEEDS)
        row(name, seconds, seconds / yardstick)


def _seconds_to_yes(name: str, seed: int) -> float:
    colors, limit = QUESTIONS[name]
    result = product(name, seed, colors=colors, time_limit=limit).result
    return result.seconds.total if result.colorable else math.inf


def questions(names: list[str]) -> None:
    yardstick = unit()
    columns = "colors", "median s", "in yardsticks", "each shuffle"
    heading("`--colors`, on one thread", "graph", *columns)
    for name in names:
        seconds = sorted(side_by_side(partial(_seconds_to_yes, name), SEEDS, threads=1))
        colors, limit = QUESTIONS[name]
        each = ", ".join(f"{one:.1f}" if one < math.inf else f"> {limit}" for one in seconds)
        row(name, colors, statistics.median(seconds), statistics.median(seconds) / yardstick, each)
    print(f"\nThe yardstick takes {yardstick:.2f} s on gcol21.")


def long_runs(names: list[str], limit: float) -> None:
    heading("`--colors`, on two threads", "graph", "colors", "χ", "seconds", "peak MB")
    for name in names:
        run = product(name, colors=LONG_RUNS[name], threads=2, time_limit=limit)
        bracket = span(run.result.lower_bound, run.result.upper_bound)
        row(name, LONG_RUNS[name], bracket, run.result.seconds.total, run.megabytes)


def main() -> None:
    usual = ["moves", "root", *QUESTIONS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", default=usual)
    parser.add_argument("--limit", type=float, default=600, help="seconds for each long run")
    options = parser.parse_args()
    if unknown := set(options.parts) - {*usual, *LONG_RUNS}:
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for part in (moves, root):
        if part.__name__ in options.parts:
            part()
    if names := [name for name in options.parts if name in QUESTIONS]:
        questions(names)
    if names := [name for name in options.parts if name in LONG_RUNS]:
        long_runs(names, options.limit)


if __name__ == "__main__":
    main()
