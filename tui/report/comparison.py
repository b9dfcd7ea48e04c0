"""Runs side by side: what sets them apart, when each reached a bound, and their curves."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

from rich.console import RenderableType
from rich.text import Text

from cgcolor.data import printable
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report import curves, verdict
from cgcolor.tui.report.columns import Column, Listing
from cgcolor.tui.report.plot import COLORS, LinePlot, Series
from cgcolor.tui.report.text import NOTHING, duration

Subject = Literal["fractional", "gap", "bracket"]
TITLES: dict[Subject, str] = {
    "fractional": "Each run's RMP value (above) and proved bound (below)",
    "gap": "RMP value minus proved bound, log scale",
    "bracket": "Each run's best coloring (above) and proved bound on χ (below)",
}
TITLE = "cgcolor comparison"
PLOT_HEIGHT = 20
MAX_NAME_IN_LEGEND = 18


def letter(index: int) -> str:
    return chr(ord("A") + index)


def label(runs: Sequence[Run], run: Run) -> Text:
    """Its letter and method, and whatever else sets it apart from those of the same method."""
    others = [vars(other.params) for other in runs if other.params.method == run.params.method]
    apart = [
        f"{name}={f'{value:g}' if isinstance(value, float) else value}"
        for name, value in vars(run.params).items()
        if any(other[name] != value for other in others)
    ]
    index, parts = runs.index(run), [" ".join([run.params.method, *apart]), run.name]
    if _names_differ(runs):  # a narrow table cuts the end
        parts.reverse()
    words = printable(f"{letter(index)} {' · '.join(parts)}")
    return Text(words, f"bold {COLORS[index % len(COLORS)]}")


def _names_differ(runs: Sequence[Run]) -> bool:
    return len({run.name for run in runs}) > 1


def _in_legend(runs: Sequence[Run], run: Run) -> str:
    """Its letter, with its method or its graph where that tells the runs apart."""
    words = [letter(runs.index(run))]
    if len({each.params.method for each in runs}) > 1:
        words.append(run.params.method)
    elif _names_differ(runs):
        words.append(printable(run.name)[:MAX_NAME_IN_LEGEND])
    return " ".join(words)


def outcome_columns(runs: Sequence[Run]) -> list[Column[Run]]:
    return [
        Column("Run", partial(label, runs), left=True, flexible=True),
        Column("Proved χ", verdict.proved_span, short="χ"),
        Column("Proved χ_f", verdict.fractional_span, short="χ_f"),
        Column("Stop reason", verdict.state, short="Stop", left=True),
        Column("Iterations", lambda run: f"{run.iterations:,}", short="Iter"),
        Column("Time", lambda run: duration(run.seconds)),
    ]


def milestone_columns(runs: Sequence[Run]) -> list[Column[Run]]:
    """The time to each bound at which some run ended. Runs on different graphs share no bound."""
    if len({run.fingerprint for run in runs if run.fingerprint}) > 1:
        return [
            Column("Its lower bound at", lambda run: _to_lower(run.lower_bound, run)),
            Column("Its upper bound at", lambda run: _to_upper(run.upper_bound, run)),
        ]
    lowers = sorted({run.lower_bound for run in runs if run.lower_bound is not None})
    uppers = sorted({run.upper_bound for run in runs if run.upper_bound is not None}, reverse=True)
    return [
        *(Column(f"χ ≥ {bound} at", partial(_to_lower, bound)) for bound in lowers),
        *(Column(f"χ ≤ {bound} at", partial(_to_upper, bound)) for bound in uppers),
    ]


def _to_lower(bound: int | None, run: Run) -> str:
    return NOTHING if bound is None else _earliest(run.lower_times, bound, 1)


def _to_upper(bound: int | None, run: Run) -> str:
    return NOTHING if bound is None else _earliest(run.upper_times, bound, -1)


def _earliest(times: Mapping[int, float], bound: int, better: int) -> str:
    reached = [seconds for value, seconds in times.items() if (value - bound) * better >= 0]
    return duration(min(reached, default=None))


def tables(runs: Sequence[Run]) -> list[Listing[Run]]:
    outcomes = outcome_columns(runs)
    return [Listing(outcomes, runs), Listing([outcomes[0], *milestone_columns(runs)], runs)]


def plot(runs: Sequence[Run], subject: Subject, height: int, by_time: bool = True) -> LinePlot:
    """Time is on a log scale, since methods differ by orders of magnitude."""
    series = [
        Series(name, points, COLORS[index % len(COLORS)], stroke=index)
        for index, run in enumerate(runs)
        for name, points in zip(
            (_in_legend(runs, run), ""),
            _curves(run, subject, by_time),
            strict=False,
        )
    ]
    if by_time or subject == "bracket":
        return replace(curves.by_log_time(series, height), log_y=subject == "gap")
    return LinePlot(series, "iteration", height, log_y=subject == "gap")


def _curves(run: Run, subject: Subject, by_time: bool) -> list[curves.Points]:
    if subject == "bracket":
        return [curves.upper_points(run), curves.lower_points(run)]
    if subject == "gap":
        return [curves.gap_points(run, by_time)]
    return [curves.rmp_points(run, by_time), curves.bound_points(run, by_time)]


def document(runs: Sequence[Run], width: int) -> Iterator[RenderableType]:
    yield Text(TITLE, "bold blue")
    for table in tables(runs):
        yield from (Text(), table)
    yield Text()
    for index, run in enumerate(runs):
        yield Text(f"{letter(index)}: {printable(verdict.parameters(run.params))}", "dim")
    yield from figures(runs, width)


def figures(runs: Sequence[Run], width: int) -> Iterator[RenderableType]:
    for subject, title in TITLES.items():
        yield from (Text(), Text(title, "bold"), *plot(runs, subject, PLOT_HEIGHT).lines(width))
