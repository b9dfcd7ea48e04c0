"""A run's rules in words, and what became of them."""

from __future__ import annotations

from cgcolor.data import printable
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report.vocabulary import vocabulary

INFEASIBLE = "infeasible"


def is_ruled(run: Run) -> bool:
    return run.rules is not None and run.rules.binding


def no_coloring(run: Run) -> str:
    """For a run that proved so. The user's names stand in quotes, and are left as they are."""
    ours, quote, rest = f"No coloring exists: {run.infeasible}.".partition('"')
    return vocabulary(run).say(ours) + quote + printable(rest)


def none_found(run: Run) -> str:
    if not is_ruled(run) or run.upper_bound is not None or run.lower_bound is None:
        return ""
    if not run.finished:
        return "No coloring that keeps them has been found yet."
    return "No coloring that keeps them was found, and there may be none."


def summary(run: Run) -> str:
    """Such as `2 fixed, capacity 90; the fullest color holds 88`."""
    if run.rules is None or not is_ruled(run):
        return ""
    words = run.rules.summary()
    loads = run.result and (run.result.clashes or run.result).loads
    if run.rules.capacity is not None and loads:
        words += f"; the fullest color holds {max(loads):,}"
    return vocabulary(run).say(words)
