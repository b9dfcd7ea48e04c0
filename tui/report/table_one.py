"""Table I as published, reproduced and proved, side by side."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, fields, replace
from itertools import groupby

from rich.console import RenderableType
from rich.text import Text

from cgcolor.data.safety import csv_file
from cgcolor.tui.report.columns import Column, ColumnFit, Wording
from cgcolor.tui.report.reproduction import PUBLISHED_CHI, Figures, Row
from cgcolor.tui.report.text import NOTHING, whole

TITLE = "Table I: published, reproduced and proved"
WHY_THEY_DIFFER = (
    "The paper stopped while improving columns remained, and so does the reproduced run: their "
    "values are upper bounds on χ_f, and no lower bounds on χ.",
    "Those two differ by ties, since Algorithm 1 starts each clique at an arbitrary vertex; we "
    "grow it until it is maximal in the whole complement, as we infer that the author did.",
    "Run to its end the same LP gives χ_f, and an exact search with a checked coloring gives χ, "
    f"for which the paper quotes {PUBLISHED_CHI} from earlier work.",
)
_ROOM = 200  # more than the table needs, so that no column is left out
_SIDES = ("published", "reproduced")
_PROVED = ("proved_fractional", "proved_chi")


def _value(value: float | None) -> str:
    return NOTHING if value is None else f"{value:.4f}"


def _figures(group: str, of: Callable[[Row], Figures | None]) -> list[Column[Row]]:
    """Those of a run that has not done all its iterations are dim."""

    def column(title: str, short: str, shown: Callable[[Figures], str]) -> Column[Row]:
        def cell(row: Row) -> Text:
            figures = of(row)
            final = figures in (row.published, row.reproduced)
            return Text(shown(figures) if figures else NOTHING, "" if final else "dim")

        return Column(f"{group} {title}", cell, short=short)

    return [
        column("first columns", "Columns", lambda each: whole(each.initial_columns)),
        column("iterations", "Iter", lambda each: whole(each.iterations)),
        replace(column("value", "Value", lambda each: _value(each.value)), least=7),
    ]


COLUMNS: list[Column[Row]] = [
    Column("Graph", lambda row: row.name, left=True),
    *_figures("Published", lambda row: row.published),
    Column("Published χ", lambda _: whole(PUBLISHED_CHI), short="χ"),
    *_figures("Reproduced", lambda row: row.so_far),
    Column("Proved χ_f", lambda row: Text(_value(row.fractional), "bold"), short="χ_f", least=7),
    Column("Proved χ", lambda row: Text(whole(row.chi), "bold green"), short="χ", least=2),
]


def lines(rows: Sequence[Row], wording: Wording = str) -> list[Text]:
    """The first word of a title stands once, over its group of columns."""
    short = [replace(column, title=column.short or column.title) for column in COLUMNS]
    fit = ColumnFit.fit(short, rows, _ROOM, wording)
    name_width, *widths = fit.widths
    groups = Text(" " * name_width)
    sized = zip(COLUMNS[1:], widths, strict=True)
    for group, members in groupby(sized, lambda pair: pair[0].title.split()[0]):
        room = sum(width + fit.gap for _, width in members) - fit.gap
        groups.append(" " * fit.gap).append(f" {group} ".center(room, "─"), "blue")
    table = [groups, Text(fit.header().plain, "bold"), *map(fit.line, rows)]
    for line in table:
        line.rstrip()
    return table


def document(rows: Sequence[Row], wording: Wording = str) -> Iterator[RenderableType]:
    yield Text(f"{TITLE}\n", "bold blue")
    yield from lines(rows, wording)
    for sentence in WHY_THEY_DIFFER:
        yield Text(f"\n{wording(sentence)}")


def csv_table(rows: Sequence[Row]) -> str:
    """Numbers in full. What was not reached is left empty."""
    names = [field.name for field in fields(Figures)]
    published, reproduced = ([f"{side}_{name}" for name in names] for side in _SIDES)
    table: list[Sequence[object]] = [
        ["instance", *published, "published_chi", *reproduced, *_PROVED]
    ]
    for row in rows:
        ours = astuple(row.reproduced) if row.reproduced else [None] * len(names)
        theirs = (*astuple(row.published), PUBLISHED_CHI)
        table.append([row.name, *theirs, *ours, row.fractional, row.chi])
    return csv_file(table)
