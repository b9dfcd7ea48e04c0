"""A report as a file, in the format that its extension names."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from rich.console import Console, RenderableType
from rich.terminal_theme import TerminalTheme

from cgcolor.data import InputError, write_atomically
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report import document, verdict
from cgcolor.tui.report.summary import summary_table
from cgcolor.tui.report.tables import csv_table, latex_table, markdown_table, markdown_text

FIGURE_WIDTH = 100
WIDEST = 240
MAX_LOG_IN_A_PICTURE = 100
PAGE = TerminalTheme(
    (18, 21, 29),
    (213, 219, 234),
    [
        *((18, 21, 29), (247, 128, 142), (143, 214, 138), (236, 194, 115)),
        *((122, 169, 247), (195, 161, 247), (111, 211, 224), (213, 219, 234)),
    ],
)


def save_report(path: Path | str, runs: Sequence[Run]) -> None:
    """Replace `path`. Raises InputError for an extension outside REPORT_SUFFIXES, and OSError."""
    writer = _WRITERS.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError(str(path), f"a report's file ends in {', '.join(REPORT_SUFFIXES)}")
    write_atomically(path, writer(runs))


def summary_text(runs: Sequence[Run]) -> str:
    return _text(_printed([summary_table(runs)], WIDEST))


def _printed(parts: Iterable[RenderableType], width: int) -> Console:
    """A console that owes nothing to the terminal or the environment of whoever saves."""
    console = Console(
        file=io.StringIO(),
        record=True,
        width=width,
        height=25,
        color_system="standard",
        force_terminal=True,
        markup=False,
        emoji=False,
        highlight=False,
        _environ={},
    )
    for part in parts:
        console.print(part)
    return console


def _whole(runs: Sequence[Run], most_log: int | None = None) -> Console:
    width = max(summary_table(runs).layout(WIDEST).width, FIGURE_WIDTH)
    return _printed(document.document(runs, FIGURE_WIDTH, most_log), width)


def _text(console: Console) -> str:
    return "".join(f"{line.rstrip()}\n" for line in console.export_text().splitlines())


def _svg(runs: Sequence[Run]) -> str:
    return _whole(runs, MAX_LOG_IN_A_PICTURE).export_svg(title=document.TITLE, theme=PAGE)


def _markdown(runs: Sequence[Run]) -> str:
    blocks = [f"# {document.TITLE}", markdown_table(runs).rstrip()]
    blocks += map(markdown_text, document.preface(runs))
    for run in runs[: document.MAX_SECTIONS]:
        blocks.append(f"## {markdown_text(document.heading(run))}")
        if bracket := verdict.bracket(run):
            blocks.append(f"**{bracket}**, {verdict.fractional_bracket(run)}".removesuffix(", "))
        blocks.append("\n".join(f"- {markdown_text(fact)}" for fact in document.facts(run)))
        if figures := _text(_printed(document.figures(run, FIGURE_WIDTH, None), FIGURE_WIDTH)):
            fence = max(["``", *re.findall("`+", figures)], key=len) + "`"
            blocks.append(f"{fence}text{figures}{fence}")
    return "\n\n".join(blocks) + "\n"


_WRITERS: dict[str, Callable[[Sequence[Run]], str]] = {
    ".txt": lambda runs: _text(_whole(runs)),
    ".ansi": lambda runs: _whole(runs).export_text(styles=True),
    ".html": lambda runs: _whole(runs).export_html(theme=PAGE),
    ".svg": _svg,
    ".md": _markdown,
    ".csv": csv_table,
    ".tex": latex_table,
}
REPORT_SUFFIXES = tuple(_WRITERS)
