"""The summary: a row a run, with the columns of the paper's Table I and what was proved."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

from rich.text import Text

from cgcolor.data import InputError, Known, catalog, families
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report import verdict
from cgcolor.tui.report.columns import Column, Listing
from cgcolor.tui.report.rules import is_ruled
from cgcolor.tui.report.text import NOTHING, lp_value, whole

FINGERPRINT_KEY = 12


def gap(run: Run) -> int | None:
    if run.lower_bound is None or run.upper_bound is None:
        return None
    return run.upper_bound - run.lower_bound


def rmp_value(run: Run) -> float | None:
    """The paper's χ̂: the last value of the restricted master."""
    return run.curve[-1].rmp if run.curve else None


def known(run: Run) -> Known | None:
    """Values from elsewhere, for a graph that is the very one that they were found for."""
    if is_ruled(run):
        return None
    if run.job.instance.kind == "built-in" and run.params.problem == "vertices":
        return run.job.instance.known
    return _known_by_fingerprint().get(run.fingerprint[:FINGERPRINT_KEY])


@cache
def known_for(name: str, fingerprint: str) -> Known | None:
    """The same for a row of results.csv. A built-in graph is built again, to be sure that it is."""
    with suppress(InputError):
        values = (instance := families.describe(name)) and instance.known
        if values and families.build(name).fingerprint() == fingerprint:
            return values
    return _known_by_fingerprint().get(fingerprint[:FINGERPRINT_KEY])


@cache
def _known_by_fingerprint() -> dict[str, Known]:
    return {each.fingerprint[:FINGERPRINT_KEY]: each.known for each in catalog.entries().values()}


def known_span(values: Known | None) -> str:
    return verdict.span(values.lower, values.upper) if values else NOTHING


def known_with_source(values: Known | None) -> str:
    return f"{known_span(values)} ({values.source})" if values else ""


def _seconds(value: float | None) -> str:
    return NOTHING if value is None else f"{value:.2f}"


def _total_seconds(run: Run) -> float | None:
    return None if run.started_at is None and run.result is None else run.seconds


def _proved(run: Run) -> Text:
    bounds = verdict.proved_span(run)
    return Text(bounds, "bold green" if run.optimal else "bold")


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
    _number("RMP value", rmp_value, lp_value, "RMP"),
    _number("Initial columns", lambda r: r.result and r.result.initial_columns, whole, "Init"),
    _number("Iterations", lambda run: run.iterations, whole, "Iter"),
    _number("Total s", _total_seconds, _seconds),
    _number("RMP s", lambda run: run.result and run.result.seconds.master, _seconds),
    _number("SP s", lambda run: run.result and run.result.seconds.pricing, _seconds),
    Column(
        "Proved χ_f",
        verdict.fractional_span,
        lambda run: run.fractional and run.fractional.lower,
        "χ_f",
    ),
    Column("Known χ", lambda run: Text(known_span(known(run)), "dim")),
]
TALLY_COLUMNS: list[Column[Run]] = [
    Column("By master", lambda run: verdict.tally(run.by_master) or NOTHING, left=True),
    Column("By pricer", lambda run: verdict.tally(run.by_pricer) or NOTHING, left=True),
]
SETTING_COLUMNS: list[Column[Run]] = [
    Column("Goal", lambda run: verdict.goal(run.params), lambda run: run.params.goal, left=True),
    Column("Time limit", lambda run: verdict.limit(run.params), lambda run: run.params.time_limit),
    _number("Seed", lambda run: run.params.seed, str),
]
_OF_THE_LP = (
    "RMP value",
    "Initial columns",
    "Iterations",
    "RMP s",
    "SP s",
    "By master",
    "By pricer",
)
_SHOWN_SETTINGS = ("method", "goal", "colors", "time_limit", "seed")
LEGEND = (
    "A proved range runs from the lower bound to the upper. The RMP value (the paper's estimate) "
    "is an upper bound on χ_f, and no lower bound on χ. SP is pricing. By master and by pricer "
    "count iterations. Known χ is not from this run; each run's details name its source."
)


def setting_columns(runs: Sequence[Run]) -> list[Column[Run]]:
    """What it takes to repeat the runs: the usual settings, and any other that was given."""
    given = dict.fromkeys(
        name for run in runs for name in run.job.params.chosen() if name not in _SHOWN_SETTINGS
    )
    return SETTING_COLUMNS + [
        Column(name.replace("_", " ").capitalize(), partial(_setting, name)) for name in given
    ]


def _setting(name: str, run: Run) -> str:
    value = getattr(run.params, name)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return NOTHING if value is None else str(value)


def of_use(columns: Sequence[Column[Run]], runs: Sequence[Run]) -> Sequence[Column[Run]]:
    """Without the LP's columns, where every run ended with no LP."""
    if not runs or any(run.iterations or not run.finished for run in runs):
        return columns
    return [column for column in columns if column.title not in _OF_THE_LP]


def summary_table(runs: Sequence[Run]) -> Listing[Run]:
    """With the settings that tell its rows apart."""
    apart = [c for c in setting_columns(runs) if len({c.text(run).plain for run in runs}) > 1]
    return Listing(of_use([*COLUMNS, *apart, *TALLY_COLUMNS], runs), runs)
