"""What certificates cost to record and to check.

recorded: --goal exact with and without a certificate, on gcol1 to gcol20 and the DIMACS graphs
weights:  bounds from weights on large graphs: the time to check over the time to find
left:     verifies the certificates that the other benchmarks left, one for each run

Graphs go side by side, each on cores of its own.
"""

from __future__ import annotations

import argparse
import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import networkx as nx

from benchmarks import graphs
from benchmarks.output import CERTIFICATES, heading, row
from benchmarks.runs import apart, peak_megabytes, side_by_side
from cgcolor.solver import Params, events, solve
from cgcolor.solver.certificate import load_certificate, make_certificate, save_certificate, verify
from cgcolor.solver.preparation import prepare

LONG = 1.0  # seconds; only runs that take this long count in the means
SLOW = 5.0  # seconds to check a certificate that was left

Clock = Callable[[], float]


@dataclass(frozen=True)
class Solved:
    lower: int
    closed: bool
    seconds: float  # with the writing of any certificate
    found_after: float
    megabytes: float


@dataclass(frozen=True)
class Checked:
    lower: int
    evidence: str
    seconds: float  # with the reading of the file
    megabytes: float
    file_megabytes: float


def cpu_seconds() -> float:
    return time.process_time() + sum(os.times()[2:4])


def solved(name: str, seed: int, params: Params, clock: Clock, path: Path | None = None) -> Solved:
    def run() -> Solved:
        graph, found = graphs.shuffled(name, seed), [0.0]
        solve(nx.mycielski_graph(4), Params(method=params.method))  # touches the code once

        def on_event(event: events.Event) -> None:
            if isinstance(event, events.LowerBound):
                found[0] = clock() - start

        start = clock()
        result = solve(graph, params, on_event)
        if path:
            save_certificate(path, make_certificate(graph, result))
        closed = result.status == "optimal"
        return Solved(result.lower_bound, closed, clock() - start, found[0], peak_megabytes())

    prepare(params)  # and with it the checker's kernels, which this module has imported
    return apart(run) or sys.exit(f"{name}: the run failed")


def checked(name: str, seed: int, path: Path, clock: Clock) -> Checked:
    def run() -> Checked:
        graph, start = graphs.shuffled(name, seed), clock()
        verdict = verify(graph, load_certificate(path))
        seconds, size = clock() - start, path.stat().st_size / 1e6
        return Checked(verdict.lower_bound, verdict.evidence, seconds, peak_megabytes(), size)

    prepare(Params(method="fast"))
    return apart(run) or sys.exit(f"{name}: the check failed")


def certified(name: str, seed: int, params: Params, clock: Clock) -> tuple[Solved, Checked]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "certificate.json"
        return solved(name, seed, params, clock, path), checked(name, seed, path, clock)


def _with_and_without(
    name: str, given: argparse.Namespace, clock: Clock
) -> tuple[Solved, Solved, Checked] | None:
    limit = 0 if name.startswith("gcol") else given.time_limit
    params = Params(goal="exact", method="fast", threads=given.threads, time_limit=limit)
    if not (plain := solved(name, given.seed, params, clock)).closed:
        return None
    params = replace(params, record_proof=True, time_limit=6 * limit)
    return plain, *certified(name, given.seed, params, clock)


def recorded(names: list[str], given: argparse.Namespace, clock: Clock) -> None:
    times = ("Plain s", "Recording", "Checking")
    heading(f"With {given.threads} thread(s)", "Graph", "χ", *times, "MB", "Evidence")
    closed, short, ratios, peaks = 0, [], [], [(0.0, 0.0)]
    task = partial(_with_and_without, given=given, clock=clock)
    for name, measured in zip(names, side_by_side(task, names, given.threads), strict=True):
        if measured is None:
            continue
        (plain, run, check), closed = measured, closed + 1
        short += [name] * (check.lower < plain.lower)
        peaks.append((run.megabytes, check.megabytes))
        pair = run.seconds / plain.seconds, check.seconds / plain.seconds
        ratios += [pair] * (plain.seconds >= LONG)
        if plain.seconds >= LONG or check.seconds >= LONG or given.every:
            factors = (f"{ratio:.2f}×" for ratio in pair)
            row(name, check.lower, plain.seconds, *factors, check.file_megabytes, check.evidence)
    print(f"\nCertified in full: {closed - len(short)} of the {closed} that closed.", *short)
    if ratios:
        recording, checking = map(statistics.geometric_mean, zip(*ratios, strict=True))
        print(f"Over {len(ratios)} long runs: recording {recording:.2f}×, checking {checking:.2f}×")
    solver, checker = map(max, zip(*peaks, strict=True))
    print(f"Peak memory: {solver:.0f} MB in the solver, {checker:.0f} MB in the checker")


def weights(names: list[str], given: argparse.Namespace, clock: Clock) -> None:
    heading("Bounds from weights", "Graph", "χ at least", "Found after s", "Checked in s", "Ratio")
    params = Params(method="fast", threads=given.threads, time_limit=given.time_limit)
    task = partial(certified, seed=given.seed, params=params, clock=clock)
    for name, (run, check) in zip(names, side_by_side(task, names, given.threads), strict=True):
        row(name, check.lower, run.found_after, check.seconds, check.seconds / run.found_after)


def _checked_by_name(path: Path, clock: Clock) -> Checked:
    name, seed, _ = path.stem.split("@")
    return checked(name, int(seed), path, clock)


def left(threads: int, clock: Clock) -> None:
    paths = sorted(CERTIFICATES.glob("*.json"))
    heading(f"Certificates that take over {SLOW:.0f} s", "Certificate", "χ at least", "Seconds")
    checks = side_by_side(partial(_checked_by_name, clock=clock), paths, threads)
    for path, check in zip(paths, checks, strict=True):
        if check.seconds > SLOW:
            row(path.stem, check.lower, check.seconds)
    print(f"\nAll {len(paths)} certificates were accepted.")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", nargs="?", default="left", choices=("recorded", "weights", "left"))
    parser.add_argument("graphs", nargs="*", metavar="GRAPH", help="in place of the usual ones")
    parser.add_argument("--sample", type=int, metavar="N", help="only so many, drawn by the seed")
    parser.add_argument("--seed", type=int, default=1, help="for the shuffle")
    parser.add_argument("--threads", type=int, default=1, help="for the run and for the check")
    parser.add_argument("--time-limit", type=float, help="10 for recorded, and 20 for weights")
    parser.add_argument("--every", action="store_true", help="give short runs a row too")
    parser.add_argument("--cpu", action="store_true", help="count CPU time, on a busy machine")
    given = parser.parse_args()
    clock = cpu_seconds if given.cpu else time.perf_counter
    if given.part == "left":
        return left(given.threads, clock)
    gcol = [f"gcol{number}" for number in range(1, 21)]
    part, names, limit = {
        "recorded": (recorded, [*gcol, *graphs.dimacs()], 10),
        "weights": (weights, ["DSJC500.5", "DSJC1000.5"], 20),
    }[given.part]
    names = given.graphs or names
    if given.sample:
        names = random.Random(given.seed).sample(names, min(given.sample, len(names)))
    given.time_limit = limit if given.time_limit is None else given.time_limit
    for name in names:
        graphs.path_of(name)  # a download that fails must end this process, not a forked one
    part(names, given, clock)


if __name__ == "__main__":
    main()
