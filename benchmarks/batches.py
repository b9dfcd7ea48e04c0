"""What a batch gains from a second job, and what a small graph costs in time and memory.

Run as `python -m benchmarks.batches`, on an idle machine with two cores or more. With
`--beside PYTHON` it only compares 10,000 small runs with another installation's, and times their
summary.
"""

from __future__ import annotations

import argparse
import csv
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import networkx as nx
import psutil

from benchmarks.graphs import path_of
from benchmarks.output import heading, row
from benchmarks.runs import unit

SMALL_VERTICES = 12
SAMPLE_SECONDS = 0.25


@dataclass(frozen=True)
class Measured:
    seconds: float  # of the whole command, start-up included
    megabytes: float  # the peak, of the command and its workers together
    folder: Path


def measure(scratch: Path, rows: int, *arguments: object, python: str = sys.executable) -> Measured:
    out = Path(tempfile.mkdtemp(dir=scratch))
    command = [python, "-P", "-m", "cgcolor.tui.commands", "batch", "--out", out, *arguments]
    began, peak = time.perf_counter(), 0
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as batch:
        while batch.returncode is None:
            peak = max(peak, resident_bytes(batch.pid))
            with suppress(subprocess.TimeoutExpired):
                batch.wait(SAMPLE_SECONDS)
    seconds = time.perf_counter() - began
    written = len(list(csv.DictReader((out / "results.csv").read_text().splitlines())))
    if batch.returncode or written != rows:
        sys.exit(f"the batch exited with {batch.returncode} and {written} of {rows} rows")
    return Measured(seconds, peak / 1e6, out)


def resident_bytes(pid: int) -> int:
    try:
        parent = psutil.Process(pid)
        return sum(each.memory_info().rss for each in [parent, *parent.children(recursive=True)])
    except psutil.Error:
        return 0


def small_graphs(scratch: Path, count: int, python: str = sys.executable) -> Measured:
    chance, path = random.Random(count), scratch / f"small-{count}.g6"
    graphs = (
        nx.gnp_random_graph(SMALL_VERTICES, chance.uniform(0.2, 0.8), chance) for _ in range(count)
    )
    path.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
    return measure(scratch, count, path, "--method", "fast", "--jobs", 1, python=python)


def second_job(scratch: Path, count: int, pairs: int) -> str:
    """The median of several pairs of runs, since a shared machine drifts within one."""
    paths = [path_of(f"gcol{number}") for number in range(1, count + 1)]
    gains = []
    for _ in range(pairs):
        one, two = (measure(scratch, count, *paths, "--threads", 1, "--jobs", n) for n in (1, 2))
        gains.append(one.seconds / two.seconds)
    return f"{median(gains):.2f} (from {min(gains):.2f} to {max(gains):.2f})"


def beside(scratch: Path, count: int, other: str) -> None:
    """In the order ours, theirs, theirs, ours, so that a drift of the machine cancels out."""
    for python in (sys.executable, other):
        small_graphs(scratch, 50, python)  # so that no compile is measured
    order = sys.executable, other, other, sys.executable
    first, *theirs, last = (small_graphs(scratch, count, python) for python in order)
    heading(f"A batch of {count:,} small runs", "Measure", "Result")
    ratio = (first.seconds + last.seconds) / sum(each.seconds for each in theirs)
    row("Its time over that of the other installation", ratio)
    for suffix in (".csv", ".tex"):
        report = ["report", last.folder, "--summary", "--out", scratch / f"summary{suffix}"]
        began = time.perf_counter()
        command = [sys.executable, "-m", "cgcolor.tui.commands", *report]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - began
        row(f"`report --summary` as {suffix}, in yardsticks", seconds / unit())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that it works")
    parser.add_argument("--beside", metavar="PYTHON", help="the Python of another installation")
    asked = parser.parse_args()
    gcols, pairs, few, many = (2, 1, 50, 500) if asked.quick else (30, 3, 1_000, 10_000)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        if asked.beside:
            return beside(scratch, many, asked.beside)
        measure(scratch, 1, "mycielski-4")  # so that no compile is measured
        speedup = second_job(scratch, gcols, pairs)
        small, large = small_graphs(scratch, few), small_graphs(scratch, many)
    growth = f"{small.megabytes:.0f} MB, {large.megabytes:.0f} MB"
    rows = [
        ("Measure", "Result", "Target"),
        ("---", "---", "---"),
        (f"Speed of two jobs over one, gcol1 to gcol{gcols}", speedup, "at least 1.7"),
        (
            f"A graph of {SMALL_VERTICES} vertices among {many:,}, `fast`, one job",
            f"{large.seconds / many * 1000:.1f} ms",
            "under 10 ms",
        ),
        (
            f"Peak memory, {many:,} graphs over {few:,}",
            f"{large.megabytes / small.megabytes:.2f} ({growth})",
            "about 1",
        ),
    ]
    print("\n".join(f"| {' | '.join(row)} |" for row in rows))


if __name__ == "__main__":
    main()
