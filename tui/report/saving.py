"""A report as a file, in the format that its extension names."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Generic

from rich.console import Console, Group, RenderableType
from rich.constrain import Constrain
from rich.terminal_theme import TerminalTheme

from cgcolor.data import InputError, write_atomically
from cgcolor.solver.batch.source import rows_of, study_of
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.store import Store
from cgcolor.tui.report import (
    comparison,
    document,
    latex,
    provenance,
    reproduction,
    svg,
    table_one,
    verdict,
)
from cgcolor.tui.report.columns import Column, Row
from cgcolor.tui.report.study_table import TOTAL_ROWS, StudyTable
from cgcolor.tui.report.summary import COLUMNS, TALLY_COLUMNS, known, setting_columns, summary_table
from cgcolor.tui.report.tables import csv_table, markdown_table, markdown_text

FIGURE_WIDTH = 100
WIDEST = 240
MAX_LOG_IN_A_PICTURE = 100
SUMMARY_SUFFIXES = (".tex", ".md", ".csv")
PAGE = TerminalTheme(
    (18, 21, 29),
    (213, 219, 234),
    [
        *((18, 21, 29), (247, 128, 142), (143, 214, 138), (236, 194, 115)),
        *((122, 169, 247), (195, 161, 247), (111, 211, 224), (213, 219, 234)),
    ],
)


@dataclass(frozen=True)
class Contents(Generic[Row]):
    """What a file tells, for each kind of file."""

    title: str
    rows: Sequence[Row]
    columns: Sequence[Column[Row]]
    csv: Callable[[Sequence[Row]], str]
    width: int
    page: Callable[[int | None], Iterable[RenderableType]]  # given the most lines of a log
    markdown: Callable[[], Iterable[str]]  # the blocks below the table
    runs: Sequence[Run]
    commands: Sequence[str] = ()  # of their batch


def save_report(path: Path | str, runs: Sequence[Run], commands: Sequence[str] = ()) -> None:
    """Replace `path`. Raises InputError for an extension outside REPORT_SUFFIXES, and OSError."""
    columns = [*COLUMNS, *setting_columns(runs), *TALLY_COLUMNS]
    width = summary_table(runs).layout(WIDEST).width
    page = partial(document.document, runs, FIGURE_WIDTH, commands=commands)
    blocks = partial(_sections, runs, commands)
    contents = Contents(
        document.TITLE, runs, columns, csv_table, width, page, blocks, runs, commands
    )
    _save(path, contents)


def save_summary(path: Path, store: Store) -> int:
    """Replace `path`, which ends in one of SUMMARY_SUFFIXES, by the table of `store`'s study.

    Returns the number of runs in it. Raises InputError or OSError.
    """
    study, suffix = study_of(store), path.suffix.lower()
    if suffix == ".csv":
        text = study.summary_csv()
    else:
        table, notes = StudyTable(study), provenance.of_rows(rows_of(store), store.commands())
        if suffix == ".tex":
            text = latex.table(table.columns, table.lines, notes, TOTAL_ROWS, table.legend)
        else:
            below = "".join(f"\n{markdown_text(each)}\n" for each in (table.legend, *notes))
            text = markdown_table(table.columns, table.lines) + below
    write_atomically(path, text)
    return len(study.outcomes)


def save_comparison(path: Path | str, runs: Sequence[Run]) -> None:
    """Like `save_report`."""
    columns = comparison.outcome_columns(runs) + comparison.milestone_columns(runs)
    contents = Contents(
        comparison.TITLE,
        runs,
        columns + setting_columns(runs),
        csv_table,
        max(table.layout(WIDEST).width for table in comparison.tables(runs)),
        lambda _: comparison.document(runs, FIGURE_WIDTH),
        lambda: _fenced(comparison.figures(runs, FIGURE_WIDTH)),
        runs,
    )
    _save(path, contents)


def save_table_one(path: Path | str, runs: Sequence[Run]) -> None:
    """Like `save_report`: the paper's Table I from `runs`, and then the report of its runs."""
    rows, own = reproduction.rows(runs), reproduction.own_runs(runs)

    def page(max_log: int | None) -> Iterator[RenderableType]:
        yield from (Constrain(part, FIGURE_WIDTH) for part in table_one.document(rows))
        yield ""
        yield from document.document(own, FIGURE_WIDTH, max_log)

    def blocks() -> Iterator[str]:
        yield from map(markdown_text, table_one.WHY_THEY_DIFFER)
        yield from ("## The runs", markdown_table(COLUMNS, own).rstrip())
        yield from _sections(own)

    width = summary_table(own).layout(WIDEST).width
    columns, csv = table_one.COLUMNS, table_one.csv_table
    _save(path, Contents(table_one.TITLE, rows, columns, csv, width, page, blocks, own))


def summary_text(runs: Sequence[Run]) -> str:
    return _text(_printed([summary_table(runs)], WIDEST))


def _save(path: Path | str, contents: Contents[Row]) -> None:
    writer = _WRITERS.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError(str(path), f"a report's file ends in {', '.join(REPORT_SUFFIXES)}")
    write_atomically(path, writer(contents))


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


def _whole(contents: Contents[Row]) -> Console:
    return _printed(contents.page(None), max(contents.width, FIGURE_WIDTH))


def _text(console: Console) -> str:
    return "".join(f"{line.rstrip()}\n" for line in console.export_text().splitlines())


def _svg(contents: Contents[Row]) -> str:
    console = _printed([], max(contents.width, FIGURE_WIDTH))
    lines = console.render_lines(Group(*contents.page(MAX_LOG_IN_A_PICTURE)), pad=False)
    return svg.picture(lines, contents.title, PAGE)


def _markdown(contents: Contents[Row]) -> str:
    table = markdown_table(contents.columns, contents.rows).rstrip()
    return "\n\n".join([f"# {contents.title}", table, *contents.markdown()]) + "\n"


def _latex(contents: Contents[Row]) -> str:
    runs = contents.runs
    commands = contents.commands or list(filter(None, map(provenance.command, runs)))
    sources = dict.fromkeys(values.source for run in runs if (values := known(run)))
    notes = [*provenance.of_runs(runs, commands), *(f"Known chi is from: {s}" for s in sources)]
    return latex.table(contents.columns, contents.rows, notes)


def _sections(runs: Sequence[Run], commands: Sequence[str] = ()) -> Iterator[str]:
    yield from map(markdown_text, document.preface(runs, commands))
    for run in runs[: document.MAX_SECTIONS]:
        yield f"## {markdown_text(document.heading(run))}"
        if bracket := verdict.bracket(run):
            yield f"**{bracket}**, {verdict.fractional_bracket(run)}".removesuffix(", ")
        yield "\n".join(f"- {markdown_text(fact)}" for fact in document.facts(run))
        yield from _fenced(document.figures(run, FIGURE_WIDTH, None))


def _fenced(parts: Iterable[RenderableType]) -> Iterator[str]:
    if figures := _text(_printed(parts, FIGURE_WIDTH)):
        fence = max(["``", *re.findall("`+", figures)], key=len) + "`"
        yield f"{fence}text{figures}{fence}"


_WRITERS: dict[str, Callable[[Contents[Any]], str]] = {
    ".txt": lambda contents: _text(_whole(contents)),
    ".ansi": lambda contents: _whole(contents).export_text(styles=True),
    ".html": lambda contents: _whole(contents).export_html(theme=PAGE),
    ".svg": _svg,
    ".md": _markdown,
    ".csv": lambda contents: contents.csv(contents.rows),
    ".tex": _latex,
}
REPORT_SUFFIXES = tuple(_WRITERS)
