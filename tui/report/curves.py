"""A run's bounds as sparklines and plots."""

from __future__ import annotations

from dataclasses import replace

from rich.text import Text

from cgcolor.solver.storage.run import Run
from cgcolor.tui.report import verdict
from cgcolor.tui.report.plot import COLORS, LinePlot, Series
from cgcolor.tui.report.sparkline import sparkline
from cgcolor.tui.report.text import down, duration, lp_value
from cgcolor.tui.report.vocabulary import vocabulary

Points = list[tuple[float, float]]

# A closed gap has no place on a log scale, so it is drawn here.
SMALLEST_GAP = 1e-7
EARLIEST_SECONDS = 1e-3
SAME_TIME = 0.01  # times that differ by a smaller share need no explaining


def rmp_points(run: Run, by_time: bool) -> Points:
    points = [(each.seconds if by_time else each.number, each.rmp) for each in run.curve]
    return _to_the_end(points, run) if by_time else points


def bound_points(run: Run, by_time: bool) -> Points:
    """The proved lower bound on χ_f, which can also rise between iterations and after the last."""
    points = [(each.seconds if by_time else each.number, each.bound) for each in run.curve]
    if by_time:
        points += [
            (each.seconds, each.fractional.lower) for each in run.brackets if each.fractional
        ]
        return _to_the_end(sorted(points), run)
    if points and run.fractional and run.fractional.lower > points[-1][1]:
        points.append((points[-1][0], run.fractional.lower))
    return points


def farley_points(run: Run, by_time: bool) -> Points:
    """The bound that each iteration's own duals prove, which may fall as well as rise."""
    points = [(each.seconds if by_time else each.number, each.farley) for each in run.curve]
    return [(x, farley) for x, farley in points if farley]


def _has_farley_curve(run: Run) -> bool:
    """Every run that converges has such a bound at its end, and one point is no curve."""
    return 2 * len(farley_points(run, False)) > len(run.curve) > 1


def gap_points(run: Run, by_time: bool) -> Points:
    return [
        (each.seconds if by_time else each.number, max(each.rmp - each.bound, SMALLEST_GAP))
        for each in run.curve
    ]


def _to_the_end(points: Points, run: Run) -> Points:
    return [*points, (max(run.seconds, points[-1][0]), points[-1][1])] if points else []


def has_course(run: Run) -> bool:
    """One iteration is no curve, nor is a bound that never moved."""
    if run.curve:
        return len(run.curve) > 1
    return len({bound for _, bound in bound_points(run, by_time=True)}) > 1


def sparklines(run: Run, width: int) -> list[Text]:
    """The RMP value and the proved bound by iteration, each with its first and last value."""
    proved = "Proved bound", "green", down, bound_points(run, not run.curve), verdict.nearly(run)
    if _has_farley_curve(run):  # it moves, while the best bound so far may lie flat
        proved = "Farley bound", "green", down, farley_points(run, False), ""
    rows = [
        (name, style, values, _scale(shown(values[0]), end or shown(values[-1])))
        for name, style, shown, points, end in (
            ("RMP value", "yellow", lp_value, rmp_points(run, False), ""),
            proved,
        )
        if (values := [y for _, y in points])
    ]
    bars = width - 15 - max((len(scale) for *_, scale in rows), default=0)
    return [
        Text.assemble(
            f"{name:13}", (sparkline(values, bars), style), (f"  {scale}", "dim"), no_wrap=True
        )
        for name, style, values, scale in rows
    ]


def _scale(first: str, last: str) -> str:
    return f"steady at {first}" if first == last else f"{first} to {last}"


def convergence_plot(run: Run, height: int, by_time: bool = False, gap: bool = False) -> LinePlot:
    """The RMP value and the proved bound closing in; with `gap`, their distance on a log scale."""
    by_time = by_time or not run.curve
    x_label = "seconds" if by_time else "iteration"
    if gap:
        series = Series("RMP value minus proved bound, log scale", gap_points(run, by_time), "cyan")
        return LinePlot([series], x_label, height, log_y=True)
    curves = [
        Series("RMP value (upper bound on χ_f)", rmp_points(run, by_time), "yellow"),
        Series("proved bound (lower)", bound_points(run, by_time), "green"),
    ]
    if _has_farley_curve(run):
        curves.insert(1, Series("Farley bound", farley_points(run, by_time), "cyan"))
    return LinePlot([curve for curve in curves if curve.points], x_label, height)


def upper_points(run: Run) -> Points:
    return _to_the_end([(seconds, bound) for bound, seconds in run.upper_times.items()], run)


def lower_points(run: Run) -> Points:
    return _to_the_end([(seconds, bound) for bound, seconds in run.lower_times.items()], run)


def bracket_plot(run: Run, height: int) -> LinePlot:
    """The bounds on χ itself, by time."""
    curves = [
        Series(vocabulary(run).say("best coloring"), upper_points(run), "magenta"),
        Series("proved lower bound on χ", lower_points(run), "green"),
    ]
    return by_log_time(curves, height)


def by_log_time(curves: list[Series], height: int) -> LinePlot:
    shifted = [
        replace(curve, points=[(max(x, EARLIEST_SECONDS), y) for x, y in curve.points])
        for curve in curves
    ]
    return LinePlot(shifted, "seconds, log scale", height, log_x=True)


def time_bars(run: Run, width: int) -> list[Text]:
    """Where the time went, the longest first, and how that squares with the clock."""
    parts = sorted(run.result.seconds.parts.items(), key=lambda p: -p[1]) if run.result else []
    total = sum(seconds for _, seconds in parts)
    if not total:
        return []
    names = max(len(name) for name, _ in parts) + 2
    room = max(width - names - 20, 1)
    bars = [
        Text.assemble(
            f"{name:{names}}{duration(seconds):>11} {seconds / total:5.0%}  ",
            ("━" * round(seconds / total * room) or "╸", COLORS[index % len(COLORS)]),
        )
        for index, (name, seconds) in enumerate(parts)
    ]
    return [*bars, Text(f"{'in all':{names}}{duration(total):>11}  {_squared(run, total)}", "dim")]


def _squared(run: Run, work: float) -> str:
    clock = f"in a run of {duration(run.seconds)}"
    if work > run.seconds * (1 + SAME_TIME):
        return f"{clock}, since threads work at once"
    return f"{clock}; the rest is overhead" if work < run.seconds * (1 - SAME_TIME) else ""
