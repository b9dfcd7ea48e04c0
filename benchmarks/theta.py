"""The lower bound on sparse random graphs in 30 s on one thread, where theta gives the best one."""

from __future__ import annotations

import statistics
import sys
import time
from threading import Event

from benchmarks.graphs import shuffled
from benchmarks.output import heading, row, span
from benchmarks.runs import side_by_side
from cgcolor.solver import Params, events, solve
from cgcolor.solver.api import prepare
from cgcolor.solver.certificate import make_certificate, verify

WANTED = {"DSJC500.1": 7, "DSJC1000.1": 9}  # theta, rounded up
PARAMS = Params(method="fast", threads=1, time_limit=30)


def one_run(name_and_seed: tuple[str, int]) -> tuple[int, float, float]:
    """The certified bound, when it was reached, and the seconds to verify it."""
    graph, stop, reached = shuffled(*name_and_seed), Event(), [0.0]

    def on_event(event: events.Event) -> None:
        if isinstance(event, events.LowerBound):
            reached.append(event.seconds)
            if event.value >= WANTED[graph.name]:
                stop.set()

    result, start = solve(graph, PARAMS, on_event, stop=stop), time.perf_counter()
    verdict = verify(graph, make_certificate(graph, result))
    return verdict.lower_bound, reached[-1], time.perf_counter() - start


def main(copies: int) -> None:
    prepare(PARAMS)
    title = f"Theta: the median of {copies} shuffled copies"
    heading(title, "Graph", "Certified χ at least", "Seconds to it", "To verify")
    for name in WANTED:
        runs = side_by_side(one_run, [(name, seed + 1) for seed in range(copies)], 1)
        bounds, *seconds = zip(*runs, strict=True)
        row(name, span(min(bounds), max(bounds)), *map(statistics.median, seconds))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5)
