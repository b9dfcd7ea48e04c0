"""A table's columns, described once for the screen and for every kind of file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, zip_longest
from typing import Any, Generic, TypeVar

from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from cgcolor.data import printable

Row = TypeVar("Row")
Wording = Callable[[str], str]

# Widths come from this many rows at each end of a long table.
MEASURED_ROWS = 150
LEAST_FLEXIBLE_WIDTH = 16
BEST = "bold cyan"  # the style of a cell that Markdown and LaTeX set in bold too


@dataclass(frozen=True)
class Column(Generic[Row]):
    title: str
    cell: Callable[[Row], str | Text]
    order: Callable[[Row], Any] | None = None  # the key to sort by
    short: str = ""  # the title where room is scarce
    left: bool = False
    flexible: bool = False  # may be cut; a number never is
    least: int = 0  # a width that keeps a live table from shifting
    extra: bool = False  # shown only in room that the columns before it can spare
    group: str = ""  # a heading over this column and its neighbors that have the same

    def text(self, row: Row, wording: Wording = str) -> Text:
        cell = self.cell(row)
        words, style = (cell.plain, cell.style) if isinstance(cell, Text) else (cell, "")
        return Text(wording(printable(words)), style)

    def sort(self, rows: Sequence[Row], reverse: bool) -> list[Row]:
        """Rows without a value come last, either way."""
        order = self.order
        assert order is not None
        known = sorted((row for row in rows if order(row) is not None), key=order, reverse=reverse)
        return known + [row for row in rows if order(row) is None]


@dataclass(frozen=True)
class ColumnFit(Generic[Row]):
    """The columns that fit a width, and the room of each."""

    columns: list[Column[Row]]
    widths: list[int]
    short: bool = False
    gap: int = 2
    wording: Wording = str

    @classmethod
    def fit(
        cls,
        columns: Sequence[Column[Row]],
        rows: Sequence[Row],
        width: int,
        wording: Wording = str,
        whole: bool = False,
    ) -> ColumnFit[Row]:
        """Shorten titles, close gaps, cut names, and only then leave out the last columns."""
        if not whole and len(rows) > 2 * MEASURED_ROWS:
            rows = [*rows[:MEASURED_ROWS], *rows[-MEASURED_ROWS:]]
        needs = {
            column: max([column.least, *(column.text(row, wording).cell_len for row in rows)])
            for column in columns
        }

        def layout(short: bool, gap: int) -> ColumnFit[Row]:
            titles = [wording((short and column.short) or column.title) for column in needs]
            widths = list(map(max, needs.values(), map(cell_len, titles)))
            return cls(list(needs), widths, short, gap, wording)

        def without_extras(short: bool, gap: int) -> ColumnFit[Row]:
            fit = layout(short, gap)
            while fit.width > width and len(fit.columns) > 2 and fit.columns[-1].extra:
                fit = replace(fit, columns=fit.columns[:-1], widths=fit.widths[:-1])
            return fit

        for short, gap in ((False, 2), (True, 2)):
            if (roomy := without_extras(short, gap)).width <= width:
                return roomy
        while (tight := layout(True, 1)._cut(width)).width > width:
            if len(needs) <= 2:
                break
            needs.popitem()
        return roomy if (roomy := layout(True, 2)).width <= width else tight

    @property
    def width(self) -> int:
        return sum(self.widths) + self.gap * (len(self.widths) - 1)

    def _cut(self, width: int) -> ColumnFit[Row]:
        flexible = [i for i, column in enumerate(self.columns) if column.flexible]
        while flexible and self.width > width:
            widest = max(flexible, key=self.widths.__getitem__)
            if self.widths[widest] <= LEAST_FLEXIBLE_WIDTH:
                break
            self.widths[widest] = max(
                self.widths[widest] - max((self.width - width) // 4, 1), LEAST_FLEXIBLE_WIDTH
            )
        return self

    def header(self, sorted_by: Column[Row] | None = None, arrow: str = "") -> Text:
        titles = [self.wording((self.short and c.short) or c.title) for c in self.columns]
        line = self._join(map(Text, titles)).plain
        if sorted_by in self.columns:
            index = self.columns.index(sorted_by)
            end = sum(self.widths[:index]) + self.gap * index
            end += len(titles[index]) if sorted_by.left else self.widths[index]
            line = line[:end] + arrow + line[end + 1 :]
        return Text(line)

    def group_headings(self) -> list[str]:
        """The lines that go above the header: each group's heading, a word a line."""
        stacks, rooms = [], []
        pairs = zip(self.columns, self.widths, strict=True)
        for group, members in groupby(pairs, lambda pair: pair[0].group):
            rooms.append(room := sum(width + self.gap for _, width in members) - self.gap)
            words = printable(group).split()  # a value matters more than the start of its name
            stacks.append([w if len(w) <= room else "…" + w[len(w) - room + 1 :] for w in words])
        lines = zip_longest(*stacks, fillvalue="")
        return [(" " * self.gap).join(map(str.center, words, rooms)) for words in lines]

    def line(self, row: Row) -> Text:
        return self._join(column.text(row, self.wording) for column in self.columns)

    def column_at(self, x: int) -> Column[Row] | None:
        ends = accumulate(width + self.gap for width in self.widths)
        return next(
            (column for column, end in zip(self.columns, ends, strict=True) if x < end), None
        )

    def _join(self, cells: Iterable[Text]) -> Text:
        line = Text(no_wrap=True)
        for column, width, cell in zip(self.columns, self.widths, cells, strict=True):
            if column.flexible:
                cell.truncate(width, overflow="ellipsis")
            padding = " " * (width - cell.cell_len)
            line.append("" if column.left else padding).append(cell)
            line.append((padding if column.left else "") + " " * self.gap)
        return line


@dataclass(frozen=True)
class Listing(Generic[Row]):
    """Rows under a header, as a Rich renderable. A row that is Text spans the table.

    Columns that do not fit follow in another table, beside the first column again.
    """

    columns: Sequence[Column[Row]]
    rows: Sequence[Row | Text]

    def layout(self, width: int, skipped: int = 0) -> ColumnFit[Row]:
        rows = [row for row in self.rows if not isinstance(row, Text)]
        columns = [self.columns[0], *self.columns[1 + skipped :]]
        return ColumnFit.fit(columns, rows, width, whole=True)

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        skipped = 0
        while skipped < len(self.columns) - 1:
            layout = self.layout(options.max_width, skipped)
            if skipped:
                yield Text()
            yield Text(layout.header().plain.rstrip(), "bold")
            yield Text(box.SQUARE.substitute(options).top * layout.width, "dim")
            for row in self.rows:
                line = row if isinstance(row, Text) else layout.line(row)
                line.rstrip()
                yield line
            skipped += len(layout.columns) - 1
