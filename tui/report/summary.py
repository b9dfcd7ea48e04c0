"""The summary: a row a run, with the columns of the paper's Table I and what was proved."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from rich.text import Text

from cgcolor.data import Known, catalog
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report import verdict
from cgcolor.tui.report.columns import Column, Listing
from cgcolor.tui.report.text import NOTHING, down, up, whole

FINGERPRINT_KEY = 12


def gap(run: Run) -> int | None:
    if run.lower_bound is None or run.upper_bound is None:
        return None
    return run.upper_bound - run.lower_bound


def rmp_value(run: Run) -> float | None:
    """The paper's χ̂: the last value of the restricted master."""
    return run.curve[-1].rmp if run.curve else None


def known(run: Run) -> Known | None:
    """Published values, for a graph that is the very one that they were published for."""
    if run.job.instance.kind == "built-in":
        return run.job.instance.known
    return _known_by_fingerprint().get(run.fingerprint[:FINGERPRINT_KEY])


@cache
def _known_by_fingerprint() -> dict[str, Known]:
    return {each.fingerprint[:FINGERPRINT_KEY]: each.known for each in catalog.entries().values()}


def known_span(values: Known | None) -> str:
    return verdict.span(values.lower, values.upper) if values else NOTHING


def _seconds(value: float | None) -> str:
    return NOTHING if value is None else f"{value:.2f}"


def _total_seconds(run: Run) -> float | None:
    return None if run.started_at is None and run.result is None else run.seconds


def _proved(run: Run) -> Text:
    bounds = verdict.span(run.lower_bound, run.upper_bound)
    return Text(bounds, "bold green" if run.optimal else "bold")


def _fractional(run: Run) -> str:
    return (
        verdict.span(down(run.fractional.lower), up(run.fractional.upper))
        if run.fractional
        else NOTHING
    )


def _number(
    title: str, value: Callable[[Run], Any], shown: Callable[[Any], str], short: str = ""
) -> Column[Run]:
    return Column(title, lambda run: shown(value(run)), value, short)


NAME: Column[Run] = Column(
    "Instance", lambda run: run.name, lambda run: run.name.casefold(), left=True, flexible=True
)
COLUMNS: list[Column[Run]] = [
    NAME,
    Column("Method", lambda run: run.params.method, lambda run: run.params.method, left=True),
    Column("Proved χ", _proved, lambda run: run.lower_bound, "χ"),
    _number("Gap", gap, whole),
    Column("Stop reason", verdict.state, lambda run: verdict.state(run).plain, "Stop", left=True),
    _number("RMP value", rmp_value, up, "RMP"),
    _number("Initial columns", lambda r: r.result and r.result.initial_columns, whole, "Init"),
    _number("Iterations", lambda run: run.iterations, whole, "Iter"),
    _number("Total s", _total_seconds, _seconds),
    _number("RMP s", lambda run: run.result and run.result.seconds.master, _seconds),
    _number("SP s", lambda run: run.result and run.result.seconds.pricing, _seconds),
    Column("Proved χ_f", _fractional, lambda run: run.fractional and run.fractional.lower, "χ_f"),
    Column("Known χ", lambda run: Text(known_span(known(run)), "dim")),
]
LEGEND = (
    "A proved range runs from the lower bound to the upper. The RMP value (the paper's estimate) "
    "is an upper bound on χ_f, and no lower bound on χ. SP is pricing. Known χ comes from the "
    "literature, not from this run."
)


def summary_table(runs: Sequence[Run]) -> Listing[Run]:
    return Listing(COLUMNS, runs)
