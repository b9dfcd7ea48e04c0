"""How a run that has ended could get further."""

from __future__ import annotations

from typing import Literal

from cgcolor.solver.result import NONE_FOUND
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report import verdict
from cgcolor.tui.report.text import count

Step = Literal["more", "exact"]

_CUT_SHORT = ("time_limit", "iteration_limit", "stopped")


def could_use_time(run: Run) -> bool:
    result = run.result
    if result is None or result.stop_reason in _CUT_SHORT:
        return True
    if result.no_assignment == NONE_FOUND:
        return True
    if run.clashes:
        return run.clashes.lower < run.clashes.cost or run.params.balance or run.params.spread
    return result.balance_proved is False or result.spread_proved is False


def has_gap(run: Run) -> bool:
    return not (run.optimal or run.infeasible)


def seeks_chi(run: Run) -> bool:
    return run.params.goal == "exact" and run.params.colors is None


def next_steps(run: Run) -> list[Step]:
    """None for a run that has its answer, or that failed before it had a bound."""
    if run.finished and run.params.fewest_clashes:
        return ["more"] if run.clashes and run.clashes.lower < run.clashes.cost else []
    is_answered = run.result is not None and run.result.colorable is not None
    if not run.finished or run.lower_bound is None or is_answered or not has_gap(run):
        return []
    steps: list[Step] = ["more"] if could_use_time(run) else []
    return steps if run.params.goal == "exact" or run.params.colors else [*steps, "exact"]


def words(step: Step, run: Run) -> str:
    """What the step does, to follow a key or a command."""
    params = run.job.params
    if step == "exact":
        return "goes on to close the gap"
    if run.result and run.result.stop_reason == "iteration_limit" and params.max_iterations:
        return f"gives it {count(params.max_iterations, 'more iteration')}"
    return f"gives it {verdict.limit(params)} more" if params.time_limit else "lets it go on"
