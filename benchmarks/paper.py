"""The paper's Table I, and its two open questions: the first columns, and columns an iteration."""

from __future__ import annotations

from statistics import mean
from typing import Any

import networkx as nx

from benchmarks.graphs import shuffled
from benchmarks.output import heading, row, run_parts
from benchmarks.runs import product
from cgcolor.solver import Params, Result, events, solve
from cgcolor.solver.params import INITIALS

FIVE = [f"gcol{number}" for number in range(1, 6)]
PAPER_ITERATIONS = (46, 44, 48, 64, 31)


def table() -> None:
    columns = ("Initial columns", "Iterations", "RMP s", "SP s", "Total s", "RMP value", "χ")
    heading("`standard`, to convergence", "Graph", *columns)
    for name in FIVE:
        result = product(name, method="standard").result
        times = (result.seconds.master, result.seconds.pricing, result.seconds.bound)
        bounds = (f"{result.fractional.upper:.4f}", f"{result.lower_bound}–{result.upper_bound}")
        row(name, result.initial_columns, result.iterations, *times, *bounds)
    heading("`paper`, stopped where the paper stopped", "Graph", "Iterations", "RMP value")
    for name, count in zip(FIVE, PAPER_ITERATIONS, strict=True):
        values: list[float] = []
        params = Params(method="paper", max_iterations=count, threads=1, time_limit=0)
        solve(shuffled(name, 1), params, lambda event, seen=values: _note_value(event, seen))
        row(name, count, f"{values[-1]:.4f}")


def _note_value(event: events.Event, values: list[float]) -> None:
    if isinstance(event, events.Iteration):
        values.append(event.rmp)


def _both_methods(**settings: Any) -> list[object]:
    """Mean iterations and seconds: `paper` on small random graphs, `fast` on the paper's five."""
    params = Params(method="paper", threads=1, time_limit=0, **settings)
    small = [solve(nx.gnp_random_graph(40, 0.5, seed), params) for seed in range(3)]
    five = [product(name, **settings).result for name in FIVE]
    return [*_means(small), *_means(five)]


def _means(results: list[Result]) -> tuple[int, float]:
    assert all(result.fractional.converged for result in results)
    iterations = round(mean(result.iterations for result in results))
    return iterations, mean(result.seconds.bound for result in results)


def questions() -> None:
    columns = ("`paper` iterations", "Seconds", "`fast` iterations", "Seconds")
    heading("The first columns", "First columns", *columns)
    for initial in INITIALS:
        row(initial, *_both_methods(initial=initial))
    heading("Columns an iteration", "At most", *columns)
    for limit in (1, 5, 20, 50, 200):
        row(limit, *_both_methods(columns=limit))


if __name__ == "__main__":
    run_parts(__doc__, [table, questions], usual=2)
