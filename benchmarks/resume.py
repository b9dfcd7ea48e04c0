"""A run cut into slices against a whole one. Each slice has a quarter of the whole run's time.

Slices go through the session's files, as `cgcolor resume` does. Their seconds include checking the
stored proofs again.
"""

from __future__ import annotations

import os
import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.graphs import contradicts, shuffled
from benchmarks.output import heading, row
from cgcolor.data import resolve_one
from cgcolor.solver import Params, Result
from cgcolor.solver.storage.history import open_store
from cgcolor.solver.storage.records import Job
from cgcolor.solver.workers.foreground import Foreground, Resumption

CASES = [
    ("gcol21", Params(method="fast", threads=1)),
    ("gcol21", Params(method="standard", threads=1)),
    ("gcol1", Params(method="fast", goal="exact", threads=1)),
]
SHUFFLES = range(1, 6)  # how many exact searches the last iterations need is a matter of luck
SLICES = 4
MAX_SLICES = 40


def finished(work: Foreground) -> Result:
    work.run()
    if work.result is None:
        sys.exit(f"the run failed: {work.error}")
    return work.result


def seconds_of(result: Result, params: Params) -> float:
    """To χ_f, the last try for a better coloring is left out."""
    return result.seconds.total if params.goal == "exact" else result.seconds.bound


def in_slices(job: Job) -> tuple[Result, int]:
    result, count = finished(Foreground(job, keep=True)), 1
    while result.stop_reason == "time_limit" and count < MAX_SLICES:
        store = open_store()
        result, count = finished(Resumption(store, store.runs[0], job.params)), count + 1
    return result, count


def shuffled_file(name: str, seed: int, folder: str) -> str:
    graph, path = shuffled(name, seed), Path(folder, f"{name}-{seed}.col")
    edges = (f"e {u + 1} {v + 1}\n" for u, v in zip(*graph.edge_arrays(), strict=True))
    path.write_text(f"p edge {graph.vertices} {graph.edges}\n" + "".join(edges))
    return str(path)


def main() -> None:
    columns = ("method", "goal", "whole, s", "in slices, s", "slices", "ratio", "worst ratio")
    heading("Going on with a run, by the median of shuffles", "graph", *columns)
    with tempfile.TemporaryDirectory() as home:
        os.environ["XDG_STATE_HOME"] = home
        for name, params in CASES:
            finished(Foreground(Job(resolve_one("mycielski-5"), params), keep=False))  # warms up
            measured = []
            for seed in SHUFFLES:
                job = Job(
                    resolve_one(shuffled_file(name, seed, home)), replace(params, time_limit=0)
                )
                whole = seconds_of(finished(Foreground(job, keep=True)), params)
                sliced = replace(job, params=replace(params, time_limit=whole / SLICES))
                result, count = in_slices(sliced)
                if contradicts(name, result) or result.stop_reason == "time_limit":
                    sys.exit(f"{name}: the slices gave a false result, or none")
                seconds = seconds_of(result, params)
                measured.append((whole, seconds, count, seconds / whole))
            medians = map(statistics.median, zip(*measured, strict=True))
            row(name, params.method, params.goal, *medians, max(each[-1] for each in measured))


if __name__ == "__main__":
    main()
