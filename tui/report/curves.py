"""A run's bounds as sparklines and plots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rich.text import Text

from cgcolor.solver.storage.run import Run
from cgcolor.tui.report.plot import COLORS, LinePlot, Series
from cgcolor.tui.report.sparkline import sparkline
from cgcolor.tui.report.text import down, duration, up

Points = list[tuple[float, float]]

# A closed gap has no place on a log scale, so it is drawn here.
SMALLEST_GAP = 1e-7
EARLIEST_SECONDS = 1e-3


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


def gap_points(run: Run, by_time: bool) -> Points:
    return [
        (each.seconds if by_time else each.number, max(each.rmp - each.bound, SMALLEST_GAP))
        for each in run.curve
    ]


def _to_the_end(points: Points, run: Run) -> Points:
    return [*points, (max(run.seconds, points[-1][0]), points[-1][1])] if points else []


def sparklines(run: Run, width: int) -> list[Text]:
    """The RMP value and the proved bound by iteration, each with the scale of its bars."""
    bounds = bound_points(run, by_time=not run.curve)
    rows = [
        (name, style, values, _scale(shown(min(values)), shown(max(values))))
        for name, style, shown, points in (
            ("RMP value", "yellow", up, rmp_points(run, False)),
            ("Proved bound", "green", down, bounds),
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


def _scale(low: str, high: str) -> str:
    return f"steady at {low}" if low == high else f"{low} to {high}"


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
    return LinePlot([curve for curve in curves if curve.points], x_label, height)


def bracket_plot(run: Run, height: int) -> LinePlot:
    """The bounds on χ itself, by time."""
    upper: Points = [(each.seconds, each.upper) for each in run.brackets if each.upper is not None]
    lower: Points = [(each.seconds, each.lower) for each in run.brackets if each.lower is not None]
    curves = [
        Series("best coloring", _to_the_end(upper, run), "magenta"),
        Series("proved lower bound on χ", _to_the_end(lower, run), "green"),
    ]
    return _by_log_time(curves, height)


def comparison_plot(runs: Sequence[Run], height: int, by_time: bool, gap: bool) -> LinePlot:
    """Time is on a log scale, since methods differ by orders of magnitude."""
    kinds = [gap_points] if gap else [rmp_points, bound_points]
    curves = [
        Series(label, points(run, by_time), run_color(index), stroke=index)
        for index, run in enumerate(runs)
        for label, points in zip(
            (f"{run_letter(index)} {run.params.method}", ""), kinds, strict=False
        )
    ]
    plot = _by_log_time(curves, height) if by_time else LinePlot(curves, "iteration", height)
    return replace(plot, log_y=gap)


def _by_log_time(curves: list[Series], height: int) -> LinePlot:
    shifted = [
        replace(curve, points=[(max(x, EARLIEST_SECONDS), y) for x, y in curve.points])
        for curve in curves
    ]
    return LinePlot(shifted, "seconds, log scale", height, log_x=True)


def run_letter(index: int) -> str:
    return chr(ord("A") + index)


def run_color(index: int) -> str:
    return COLORS[index % len(COLORS)]


def time_bars(run: Run, width: int) -> list[Text]:
    """Where the time went, the longest first. Threads overlap, so shares are of the parts' sum."""
    parts = sorted(run.result.seconds.parts.items(), key=lambda p: -p[1]) if run.result else []
    total = sum(seconds for _, seconds in parts)
    if not total:
        return []
    names = max(len(name) for name, _ in parts) + 2
    room = max(width - names - 20, 1)
    return [
        Text.assemble(
            f"{name:{names}}{duration(seconds):>11} {seconds / total:5.0%}  ",
            ("━" * round(seconds / total * room) or "╸", run_color(index)),
        )
        for index, (name, seconds) in enumerate(parts)
    ]
