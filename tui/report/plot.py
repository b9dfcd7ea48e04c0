"""A plot of step curves on real axes, as a Rich renderable.

Curves differ in their stroke as well as their color, and no stroke is braille, so a plot reads
the same in a plain text file. The terminal plotting libraries offer neither without Textual.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from cgcolor.data import printable

# Level, upright, then the corners: turn down, land from above, turn up, land from below.
STROKES = ("─│╮╰╯╭", "━┃┓┗┛┏", "═║╗╚╝╔", "┄┆┄┄┄┄", "••••••", "××××××", "oooooo", "++++++")
COLORS = ("yellow", "green", "magenta", "cyan", "blue", "red")
AXIS = "dim"

Cell = tuple[str, str]
Place = tuple[int, int]  # a column and a row


@dataclass(frozen=True)
class Series:
    """Points by rising x. The curve holds each y until the next point."""

    label: str  # empty for a curve that the legend leaves out
    points: Sequence[tuple[float, float]]
    style: str | None = None
    stroke: int | None = None  # which of STROKES; by default each curve has the next


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    log: bool

    @classmethod
    def around(cls, values: Sequence[float], log: bool) -> Axis:
        low, high = min(values), max(values)
        if log:
            low, high = math.log10(low), math.log10(high)
        if high - low < 1e-6:
            low, high = (low - 1, high + 1) if log or low >= 1 else (low, high + 1)
        return cls(low, high, log)

    def cell(self, value: float, cells: int) -> int:
        position = math.log10(value) if self.log else value
        return round((position - self.low) / (self.high - self.low) * (cells - 1))

    def ticks(self, most: int, whole: bool = False) -> list[float]:
        """About `most` round values on this axis."""
        if self.log and self.high - self.low < min(most / 3, 3):
            powers = range(math.floor(self.low), math.ceil(self.high) + 1)
            round_values = [size * 10.0**power for power in powers for size in (1, 2, 5)]
            inside = [value for value in round_values if self.low <= math.log10(value) <= self.high]
            return inside if len(inside) > 1 else [10**self.low, 10**self.high]
        rough = (self.high - self.low) / max(most, 2)
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * size for size in (1, 2, 5, 10) if unit * size >= rough)
        if whole or self.log:
            step = max(step, 1)
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        marks = [round(k * step, 12) for k in range(first, last + 1)]
        if len(marks) < 2:
            marks = [self.low, self.high]
        return [10**mark for mark in marks] if self.log else marks


@dataclass(frozen=True)
class LinePlot:
    """Fills the width that it is given. `height` counts every row, the legend too."""

    series: Sequence[Series]
    x_label: str = ""
    height: int = 14
    log_x: bool = False
    log_y: bool = False
    y_label: str = "colors"  # these two are for print; on the screen, the pane says as much
    title: str = ""

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        yield from self.lines(options.max_width)

    def lines(self, width: int, wording: Callable[[str], str] = str) -> list[Text]:
        curves = [self.drawable(series) for series in self.series]
        points = [point for curve in curves for point in curve]
        if not points:
            return [Text("Nothing to plot.", AXIS)]
        xs, ys = zip(*points, strict=True)
        x_axis, y_axis = Axis.around(xs, self.log_x), Axis.around(ys, self.log_y)
        legend = self._legend(width, wording)
        rows = max(self.height - self._frame_rows - len(legend), 3)
        y_ticks = y_axis.ticks((rows + 1) // 2, _all_whole(ys))
        labels = {y_axis.cell(y, rows): _number(y, self.log_y) for y in y_ticks}
        margin = max(map(len, labels.values())) + 1
        columns = max(width - margin - 1, 2)
        layers = [
            _trace([(x_axis.cell(x, columns), y_axis.cell(y, rows)) for x, y in curve], *look)
            for curve, look in zip(curves, map(self._look, range(len(curves))), strict=True)
        ]
        canvas = _overlay(layers, rows, columns)
        body = [_row(labels.get(row), margin, canvas[row]) for row in reversed(range(rows))]
        return Drawn(self, [*legend, *body, *self._x_axis(x_axis, _all_whole(xs), margin, columns)])

    def drawable(self, series: Series) -> list[tuple[float, float]]:
        """Its points that have a place on these axes."""

        def fits(value: float, log: bool) -> bool:
            return math.isfinite(value) and (value > 0 or not log)

        return [(x, y) for x, y in series.points if fits(x, self.log_x) and fits(y, self.log_y)]

    def _look(self, number: int) -> tuple[str, str]:
        series = self.series[number]
        stroke = number if series.stroke is None else series.stroke
        return STROKES[stroke % len(STROKES)], series.style or COLORS[number % len(COLORS)]

    def _legend(self, width: int, wording: Callable[[str], str]) -> list[Text]:
        lines = [Text(no_wrap=True)]
        for number, series in enumerate(self.series):
            if not series.label:
                continue
            stroke, style = self._look(number)
            entry = Text.assemble((stroke[0] * 2, style), " ", wording(printable(series.label)))
            entry.truncate(width, overflow="ellipsis")
            if lines[-1] and lines[-1].cell_len + 3 + entry.cell_len > width:
                lines.append(Text(no_wrap=True))
            lines[-1].append("   " if lines[-1] else "").append(entry)
        return lines

    def _x_axis(self, axis: Axis, whole: bool, margin: int, columns: int) -> list[Text]:
        rule, labels = ["─"] * columns, ""
        for x in axis.ticks(columns // 9, whole):
            column, label = axis.cell(x, columns), _number(x, self.log_x)
            start = min(margin + 1 + column - len(label) // 2, margin + 1 + columns - len(label))
            if start > len(labels) or not labels:
                rule[column] = "┬"
                labels = labels.ljust(start) + label
        title = printable(self.x_label).center(columns).rstrip()
        below = [" " * margin + "└" + "".join(rule), labels, " " * (margin + 1) + title]
        return [Text(line, AXIS) for line in below[: self._frame_rows]]

    @property
    def _frame_rows(self) -> int:
        """The x axis, its numbers and its name."""
        return 3 if self.x_label else 2


class Drawn(list[Text]):
    """The lines of a plot, which remember it so that whatever shows them can save it for print."""

    def __init__(self, plot: LinePlot, lines: list[Text]) -> None:
        super().__init__(lines)
        self.plot = plot


def _trace(cells: list[Place], stroke: str, style: str) -> dict[Place, Cell]:
    level, upright, turn_down, from_above, turn_up, from_below = tuple(stroke)
    glyphs = dict.fromkeys(cells[:1], level)
    steps = [*cells[:1], *sorted(dict(cells).items())]  # the last point in each column
    for (left, before), (right, after) in pairwise(steps):
        glyphs |= {(column, before): level for column in range(left + 1, right + 1)}
        if after != before:
            glyphs |= {(right, row): upright for row in range(*sorted((before, after)))}
            glyphs[right, before] = turn_up if after > before else turn_down
            glyphs[right, after] = from_below if after > before else from_above
    return {place: (glyph, style) for place, glyph in glyphs.items()}


def _overlay(layers: list[dict[Place, Cell]], rows: int, columns: int) -> list[list[Cell]]:
    """Curves that lie on each other take turns, the shortest first, so that none is hidden."""
    canvas: list[list[Cell]] = [[(" ", "")] * columns for _ in range(rows)]
    waiting = sorted(layers, key=len)
    for column, row in sorted(set().union(*layers), key=lambda place: place[::-1]):
        here = [index for index, layer in enumerate(waiting) if (column, row) in layer]
        canvas[row][column] = waiting[here[0]][column, row]
        if len(here) > 1:
            waiting.append(waiting.pop(here[0]))
    return canvas


def _row(label: str | None, margin: int, cells: list[Cell]) -> Text:
    edge = f"{label} ┤" if label else "│"
    line = Text.assemble((edge.rjust(margin + 1), AXIS), *cells, no_wrap=True)
    line.rstrip()
    return line


def _all_whole(values: Sequence[float]) -> bool:
    return all(value == round(value) for value in values)


def _number(value: float, log: bool) -> str:
    if value >= 1000 and value == round(value):
        return f"{value:,.0f}"
    return f"{value:.3g}".replace("e-0", "e-") if log else f"{value:.6g}"
