"""The plots of the screen as figures for print: by matplotlib, or as the source for pgfplots.

Curves differ in color, dashes and marker at once, so that they can be told apart in gray. The
colors are those that Okabe and Ito chose for color-blind readers, without their pale yellow.
"""

from __future__ import annotations

import io
import math
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from anyascii import anyascii

from cgcolor.data import InputError, printable, write_atomically
from cgcolor.tui.report import latex
from cgcolor.tui.report.plot import Axis, LinePlot

PLOT_SUFFIXES = (".pdf", ".png", ".svg", ".tex")
# The three lists have lengths without a common factor, so that no two of 280 curves look alike.
COLORS = ("0072B2", "D55E00", "009E73", "000000", "CC79A7", "E69F00", "56B4E9")
DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.3, 1, 1.3), (8, 2.5))  # on and off, in line widths
MARKERS = (  # as matplotlib and pgfplots name them
    *(("o", "o"), ("s", "square"), ("^", "triangle"), ("D", "diamond")),
    *(("x", "x"), ("p", "pentagon"), ("+", "+"), ("1", "Mercedes star")),
)
MARKERS_A_CURVE = 6
INCHES_WIDE, DOTS_AN_INCH = 6.0, 250
SETTINGS: dict[Any, Any] = {"font.size": 9, "pdf.fonttype": 42, "svg.hashsalt": "cgcolor"}


class Curve(NamedTuple):
    """A series as it is printed."""

    label: str
    points: list[tuple[float, float]]
    color: str
    dashes: tuple[float, ...]
    marker: tuple[str, str]
    marker_step: int  # every so many points have a marker


def check_drawable(path: Path) -> None:
    """Raises InputError for an unknown extension, or where it needs the absent matplotlib."""
    if path.suffix.lower() not in PLOT_SUFFIXES:
        raise InputError(str(path), f"a plot's file ends in {', '.join(PLOT_SUFFIXES)}")
    if path.suffix.lower() != ".tex" and find_spec("matplotlib") is None:
        raise InputError(str(path), "this format needs matplotlib: pip install 'cgcolor[plots]'")


def save_plots(path: Path, plots: Sequence[LinePlot]) -> None:
    """Replace `path` by one figure with a panel for each plot. Raises InputError or OSError."""
    check_drawable(path)
    kind = path.suffix.lower().removeprefix(".")
    write_atomically(path, _pgfplots(plots) if kind == "tex" else _matplotlib(plots, kind))


def _curves(plot: LinePlot) -> Iterator[Curve]:
    for number, series in enumerate(plot.series):
        stroke = number if series.stroke is None else series.stroke
        color, dashes = COLORS[stroke % len(COLORS)], DASHES[stroke % len(DASHES)]
        points = plot.drawable(series)
        # A point that only repeats its neighbor's height would draw a marker for no change.
        last = len(points) - 1
        points = [p for i, p in enumerate(points) if i in (0, last) or p[1] != points[i - 1][1]]
        step = max(len(points) // MARKERS_A_CURVE, 1)
        yield Curve(series.label, points, color, dashes, MARKERS[stroke % len(MARKERS)], step)


def _y_label(plot: LinePlot) -> str:
    return f"gap in {plot.y_label}, log scale" if plot.log_y else plot.y_label


def _log_ticks(plot: LinePlot) -> list[float]:
    xs = [x for curve in _curves(plot) for x, _ in curve.points]
    return Axis.around(xs, log=True).ticks(5) if xs and plot.log_x else []


def _tick_label(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _whole_ticks(plot: LinePlot) -> list[float]:
    """Where the curves count things, ticks between whole numbers would mean nothing."""
    heights = {y for curve in _curves(plot) for _, y in curve.points}
    if not heights or plot.log_y or any(y % 1 for y in heights):
        return []
    return Axis.around([min(heights) - 0.1, max(heights) + 0.1], log=False).ticks(7, whole=True)


def _matplotlib(plots: Sequence[LinePlot], kind: str) -> bytes:
    import matplotlib
    from matplotlib.figure import Figure

    columns = min(len(plots), 2)
    rows = math.ceil(len(plots) / columns)
    with matplotlib.rc_context(SETTINGS):
        height = 0.4 + rows * (3.2 if columns == 1 else 1.9)
        figure = Figure((INCHES_WIDE, height), layout="constrained")
        legend: dict[str, Any] = {}
        for place, plot in enumerate(plots, 1):
            legend |= _draw(figure.add_subplot(rows, columns, place), plot)
        across = max(1, min(4, 80 // (max(map(len, legend), default=0) + 8)))
        figure.set_figheight(height + 0.18 * (len(legend) // across))
        look: dict[str, Any] = {
            "loc": "outside upper center",
            "frameon": False,
            "handlelength": 3.5,
        }
        figure.legend(list(legend.values()), list(map(_literal, legend)), ncols=across, **look)
        figure.savefig(file := io.BytesIO(), format=kind, dpi=DOTS_AN_INCH)
    return file.getvalue()


def _draw(axes: Any, plot: LinePlot) -> dict[str, Any]:
    """Returns the line of each label."""
    lines = {}
    for curve in _curves(plot):
        (lines[curve.label],) = axes.step(
            *([point[side] for point in curve.points] for side in (0, 1)),
            where="post",
            color=f"#{curve.color}",
            linestyle=(0, curve.dashes),
            linewidth=1.3,
            marker=curve.marker[0],
            markevery=curve.marker_step,
            markersize=4.5,
            fillstyle="none",
        )
    axes.set(xlabel=_literal(plot.x_label), ylabel=_literal(_y_label(plot)))
    axes.set_title("\n".join(map(_literal, latex.wrapped(plot.title))), fontsize="medium")
    axes.set(xscale="log" if plot.log_x else "linear", yscale="log" if plot.log_y else "linear")
    if ticks := _log_ticks(plot):
        axes.set_xticks(ticks, list(map(_tick_label, ticks)))
        axes.tick_params("x", which="minor", labelbottom=False)
    if ticks := _whole_ticks(plot):
        axes.set_yticks(ticks)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.9")
    return {label: line for label, line in lines.items() if label}


def _literal(text: str) -> str:
    """Users' text is no formula, and a letter that the font lacks is spelled in ASCII."""
    from matplotlib.font_manager import findfont, get_font

    font = get_font(findfont("DejaVu Sans"))
    letters = (c if font.get_char_index(ord(c)) else anyascii(c) for c in printable(text))
    return "".join(letters).replace("$", r"\$").replace("χ_f", r"$\chi_f$")


def _pgfplots(plots: Sequence[LinePlot]) -> str:
    body = [rf"\definecolor{{cg{color}}}{{HTML}}{{{color}}}%" for color in COLORS]
    body.append(r"\footnotesize\centering")
    # The legend is set by hand, since that of pgfplots needs a second pass to serve several axes.
    for label, curve in {c.label: c for p in plots for c in _curves(p) if c.label}.items():
        sample = rf"\tikz[baseline=-.6ex]\draw[{_style(curve)},mark indices=2]"
        sample += " plot coordinates {(0,0) (.35,0) (.7,0)};"
        body.append(rf"{sample}~\mbox{{{latex.stacked([label], 'l')}}}\quad")
    body.append(r"\par\medskip")
    for plot in plots:
        size = (
            r"width=.98\linewidth,height=.62"
            if len(plots) == 1
            else r"width=.48\linewidth,height=.36"
        )
        body.append(rf"\begin{{tikzpicture}}\begin{{axis}}[{size}\linewidth,{_axis_options(plot)}]")
        for curve in _curves(plot):
            if points := " ".join(f"({x:.7g},{y:.7g})" for x, y in curve.points):
                style = f"const plot,{_style(curve)},mark repeat={curve.marker_step}"
                body.append(rf"\addplot[{style}] coordinates {{{points}}};")
        body.append(r"\end{axis}\end{tikzpicture}")
    return latex.file_text([*body, r"\par"], "pgfplots")


def _axis_options(plot: LinePlot) -> str:
    x_ticks, y_ticks = _log_ticks(plot), _whole_ticks(plot)
    options = {
        "title": latex.stacked([plot.title], "c"),
        "xlabel": latex.escaped(plot.x_label),
        "ylabel": latex.escaped(_y_label(plot)),
        "xtick": ",".join(f"{x:g}" for x in x_ticks),
        "xticklabels": ",".join(f"{{{_tick_label(x)}}}" for x in x_ticks),
        "ytick": ",".join(f"{y:.0f}" for y in y_ticks),
    }
    modes = "xmode=log," * plot.log_x + "ymode=log," * plot.log_y
    look = "xlabel near ticks,ylabel near ticks,grid=major,grid style={black!10}"
    return modes + look + "".join(f",\n  {key}={{{text}}}" for key, text in options.items() if text)


def _style(curve: Curve) -> str:
    lengths = zip(curve.dashes[::2], curve.dashes[1::2], strict=True)
    pattern = " ".join(f"on {on}pt off {off}pt" for on, off in lengths)
    dashes = f"dash pattern={pattern}" if pattern else "solid"
    return f"cg{curve.color},thick,{dashes},mark={curve.marker[1]},mark options={{solid,thin}}"
