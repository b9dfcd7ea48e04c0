"""What the library costs a program: small graphs, independent sets, and storing a run's LPs.

Run `python -m benchmarks.library [small] [independent_set] [watching]`.
"""

from __future__ import annotations

import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import closing
from operator import itemgetter
from pathlib import Path
from statistics import mean, median

import networkx as nx
import numpy as np

import cgcolor
from benchmarks.graphs import shuffled
from benchmarks.output import heading, row, run_parts
from benchmarks.runs import unit
from cgcolor.solver.continuation import Continuation
from cgcolor.solver.storage.paths import SessionPaths
from cgcolor.solver.workers.execution import record_solve
from cgcolor.solver.workers.recorder import Recorder

REPEATS = 5  # the first call after other work finds the processor's caches cold
YARDSTICK_SECONDS = 4  # the target for a small graph is stated for a machine with this yardstick


def timed(call: Callable[..., object], *arguments: object, **options: object) -> float:
    start = time.perf_counter()
    call(*arguments, **options)
    return time.perf_counter() - start


def small() -> None:
    scale = 1000 * YARDSTICK_SECONDS / unit()
    title = f"`fast` to χ, in ms a call if a yardstick is {YARDSTICK_SECONDS} s"
    heading(title, "300 graphs", "Mean", "Median")
    cgcolor.solve(nx.mycielski_graph(4), method="fast", goal="exact")
    for vertices in (10, 20, 30):
        graphs = [nx.gnp_random_graph(vertices, 0.5, seed) for seed in range(300)]
        times = [timed(cgcolor.solve, graph, method="fast", goal="exact") for graph in graphs]
        row(f"G({vertices}, 0.5)", scale * mean(times), scale * median(times))


def independent_set() -> None:
    heading("The heaviest independent set", "20 graphs", "ms", "networkx, ms", "Times as fast")
    cgcolor.max_weight_independent_set(nx.gnp_random_graph(100, 0.5, 0))
    ours, theirs = [], []
    for seed in range(1, 21):
        graph = nx.gnp_random_graph(100, 0.5, seed)
        weights = dict(enumerate(np.random.default_rng(seed).integers(1, 201, 100).tolist()))
        apart = nx.complement(graph)
        nx.set_node_attributes(apart, weights, "weight")
        best = cgcolor.max_weight_independent_set(graph, weights)
        assert best.weight == best.bound == nx.max_weight_clique(apart)[1]
        theirs.append([timed(nx.max_weight_clique, apart) for _ in range(REPEATS)])
        ours.append(
            [timed(cgcolor.max_weight_independent_set, graph, weights) for _ in range(REPEATS)]
        )
    for name, pick in ((f"median of {REPEATS} calls", median), ("first call", itemgetter(0))):
        our, their = (1000 * mean(map(pick, times)) for times in (ours, theirs))
        row(f"G(100, 0.5), {name}", our, their, their / our)


def watching() -> None:
    """The same recorded run, with no watcher, with that of a command, and with that of the app."""

    class AppRecorder(Recorder):
        for_the_app = True

    def seconds(name: str, method: str, seed: int, kind: type[Recorder], watched: bool) -> float:
        graph, params = shuffled(name, seed), cgcolor.Params(method=method, threads=1)
        with (
            tempfile.TemporaryDirectory() as folder,
            closing(kind(SessionPaths(Path(folder)), 1, threading.Event())) as recorder,
        ):
            kept = recorder.keep(graph, Continuation())
            kept = kept if watched else Continuation(save=kept.save)
            return record_solve(graph, params, recorder.write, None, kept).seconds.total

    heading("A run's time over that of one that keeps no LP", "Run", "In a command", "In the app")
    for name, method in (("gcol1", "standard"), ("gcol1", "fast"), ("gcol21", "fast")):
        seconds(name, method, 1, AppRecorder, True)
        kinds = ((Recorder, False), (Recorder, True), (AppRecorder, True))
        times = [[seconds(name, method, seed, *kind) for kind in kinds] for seed in range(1, 8)]
        plain, command, app = np.sum(times, axis=0).tolist()
        row(f"{name}, `{method}`", command / plain, app / plain)


if __name__ == "__main__":
    run_parts(__doc__, (small, independent_set, watching), usual=3)
