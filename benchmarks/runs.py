"""One timed run of the product or of a rival, each in a process of its own."""

from __future__ import annotations

import json
import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import networkx as nx
import numpy as np
from pysat.solvers import Solver

from benchmarks.graphs import contradicts, path_of, shuffled
from benchmarks.output import CERTIFICATES
from cgcolor.solver import Params, Result, solve
from cgcolor.solver.api import prepare
from cgcolor.solver.batch.sweep import describe
from cgcolor.solver.certificate import make_certificate
from cgcolor.solver.exact.sat_process import clauses
from cgcolor.solver.heuristics.cliques import greedy_clique
from cgcolor.solver.heuristics.greedy import dsatur
from cgcolor.solver.params import available_cores

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Measured:
    result: Result
    wall: float  # seconds around `solve`
    megabytes: float  # the peak of the process, plus that of its largest child


def peak_megabytes() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_maxrss for usage in usages) / 1000


def product(name: str, seed: int = 1, **settings: Any) -> Measured:
    """Ends the benchmark if the result contradicts a known value."""
    params = Params(**{"method": "fast", "threads": 1, "time_limit": 0, **settings})
    prepare(params)
    path_of(name)  # a download that fails must end this process, not the forked one

    def run() -> Measured:
        graph = shuffled(name, seed)
        solve(nx.mycielski_graph(4), Params(method=params.method))  # touches the code once
        start = time.perf_counter()
        result = solve(graph, params)
        wall = time.perf_counter() - start
        megabytes = peak_megabytes()
        CERTIFICATES.mkdir(parents=True, exist_ok=True)
        path = CERTIFICATES / f"{name}@{seed}@{describe(params)}.json"
        path.write_text(json.dumps(make_certificate(graph, result)))
        return Measured(result, wall, megabytes)

    measured = apart(run)
    assert measured
    if contradicts(name, measured.result):
        sys.exit(f"{name}: the result contradicts a known value")
    return measured


def whole_process(name: str, method: str) -> float:
    """Seconds from the command's start to its exit, imports included."""
    command = [Path(sys.executable).with_name("cgcolor"), "solve", path_of(name), "--no-history"]
    start = time.perf_counter()
    subprocess.run([*command, "--method", method], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def yardstick(name: str, seed: int) -> float:
    path_of(name)
    root_bound = _compiled_yardstick()

    def run() -> float:
        graph = shuffled(name, seed)
        adjacent = np.zeros((graph.vertices,) * 2, np.bool_)
        adjacent[graph.edge_arrays()] = True
        adjacent |= adjacent.T
        root_bound(~np.eye(3, dtype=np.bool_))
        start = time.perf_counter()
        root_bound(adjacent)
        return time.perf_counter() - start

    seconds = apart(run)
    assert seconds
    return seconds


@cache
def unit() -> float:
    """The yardstick's seconds on gcol21, in which targets for other graphs are stated."""
    return statistics.median(yardstick("gcol21", seed) for seed in (1, 2, 3))


def plain_cadical(name: str, limit: float, seed: int = 1) -> float | None:
    """Seconds to find χ by asking for each number of colors between a greedy clique and DSATUR."""
    graph = shuffled(name, seed)

    def run() -> float:
        start = time.perf_counter()
        clique = greedy_clique(graph, 0.01).tolist()
        ends = np.column_stack(graph.edge_arrays()).ravel().tolist()
        for colors in range(len(clique), int(dsatur(graph).max()) + 1):
            with Solver("cadical195", clauses(graph.vertices, colors, clique, ends)) as solver:
                if solver.solve():
                    break
        return time.perf_counter() - start

    return apart(run, limit)


def apart(task: Callable[[], Answer], limit: float | None = None) -> Answer | None:
    """What `task` returns in a forked process, or None after `limit` seconds."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=lambda: theirs.send(task()))
    process.start()
    theirs.close()
    try:
        return ours.recv() if ours.poll(limit) else None
    finally:
        process.kill()
        process.join()


def side_by_side(task: Callable[[Any], Any], items: Sequence[Any], threads: int) -> Iterator[Any]:
    """The answers in order, from as many processes as can have `threads` cores each."""
    context, jobs = multiprocessing.get_context("fork"), max(available_cores() // threads, 1)
    places = context.SimpleQueue()
    for job in range(jobs):
        places.put(slice(job * threads, (job + 1) * threads))

    def take_cores() -> None:
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[places.get()])

    with ProcessPoolExecutor(jobs, context, take_cores) as pool:
        yield from pool.map(task, items)


@cache
def _compiled_yardstick() -> Callable[[np.ndarray], object]:
    from benchmarks.yardstick import root_bound

    root_bound(~np.eye(3, dtype=np.bool_))
    return root_bound
