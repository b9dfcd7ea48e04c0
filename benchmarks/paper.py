"""The paper's graphs by `scip`, and its two questions: the first columns, and columns a solve.

Times are CPU seconds on one thread, and include the short search for a coloring that ends a run.
"""

from __future__ import annotations

import time
from functools import cache
from typing import NamedTuple

from benchmarks.graphs import contradicts, shuffled
from benchmarks.output import heading, row, run_parts, span
from benchmarks.runs import unit
from cgcolor.solver import Params, Result, solve
from cgcolor.solver.api import prepare
from cgcolor.solver.params import INITIALS
from cgcolor.solver.recipes import RECIPES, Initial
from cgcolor.tui.report.reproduction import PUBLISHED

USUAL = RECIPES["scip"]
COLUMN_LIMITS = (100, 10, 1)


class Timed(NamedTuple):
    result: Result
    seconds: float


@cache
def _converged(name: str, initial: Initial, columns: int) -> Timed:
    params = Params(method="scip", initial=initial, columns=columns, threads=1, time_limit=0)
    graph = shuffled(name, 1)
    prepare(params)
    start = time.process_time()
    result = solve(graph, params)
    assert result.fractional.converged and not contradicts(name, result)
    return Timed(result, time.process_time() - start)


def _on_all_five(initial: Initial = USUAL.initial) -> list[Timed]:
    return [_converged(name, initial, USUAL.columns) for name in PUBLISHED]


def _iterations_and_time(runs: list[Timed]) -> list[object]:
    ratio = sum(run.seconds for run in runs) / sum(run.seconds for run in _on_all_five())
    return [*(run.result.iterations for run in runs), f"{ratio:.1f}"]


def scip() -> None:
    heading("`scip`, to convergence", "Graph", "Iterations", "χ_f", "Seconds", "In yardsticks")
    for name, (result, seconds) in zip(PUBLISHED, _on_all_five(), strict=True):
        row(name, result.iterations, f"{result.fractional.upper:.4f}", seconds, seconds / unit())


def first_columns() -> None:
    heading("Iterations by first columns", "`--initial`", "Columns", *PUBLISHED, "CPU time")
    for initial in INITIALS:
        runs = _on_all_five(initial=initial)
        fewest, most = (pick(run.result.initial_columns for run in runs) for pick in (min, max))
        row(f"`{initial}`", span(fewest, most), *_iterations_and_time(runs))


def columns() -> None:
    """On gcol1 alone, since one column a solve takes minutes."""
    heading("Iterations by columns a solve", "`--columns`", "gcol1", "CPU time")
    usual = _converged("gcol1", USUAL.initial, USUAL.columns)
    for limit in COLUMN_LIMITS:
        result, seconds = _converged("gcol1", USUAL.initial, limit)
        row(limit, result.iterations, f"{seconds / usual.seconds:.1f}")


if __name__ == "__main__":
    run_parts(__doc__, [scip, first_columns, columns], usual=1)
