"""One way to read a table: each row links the labels of one side with those of another."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from cgcolor.data.formats.tables import cells
from cgcolor.data.formats.tables.table import Row


class Form(Enum):
    """How a side takes its labels from a row."""

    CELL = auto()  # one column
    KEY = auto()  # several columns make one label
    SPREAD = auto()  # each of several columns holds a label
    HEADINGS = auto()  # the labels head the columns, and a cell says whether its label applies
    ROW = auto()  # no column: each row is a student of its own, or the next vertex


@dataclass(frozen=True)
class Side:
    """The columns that give one end of the edges, or the students, or the exams."""

    form: Form
    columns: tuple[int, ...] = ()
    separator: str = ""  # of the lists in its cells
    is_open: bool = False  # a spread that goes on to the end of each row
    fills_down: bool = False  # a blank means "as above"
    missing: frozenset[str] = frozenset()  # what stands for no label
    drops_point: bool = False  # 7.0 is 7, as pandas writes a column with gaps
    headings: tuple[str, ...] = ()
    only_marks: bool = False  # below the headings; else any entry counts, such as a grade
    line_of_zero: int | None = None  # of a row that is a vertex, whose number its line then gives

    @property
    def is_single(self) -> bool:
        """Whether a row gives one label at most."""
        return self.form in (Form.CELL, Form.KEY, Form.ROW) and not self.separator

    @property
    def is_plain(self) -> bool:
        is_as_written = not (self.separator or self.fills_down or self.drops_point)
        return self.form is Form.CELL and is_as_written

    def labels(self, row: Row) -> list[str]:
        if self.form is Form.ROW:
            return [
                f"line {row.line}"
                if self.line_of_zero is None
                else str(row.line - self.line_of_zero)
            ]
        found = row.cells[self.columns[0] :] if self.is_open else list(map(row.cell, self.columns))
        if self.form is Form.HEADINGS:
            marks = zip(self.headings, found, strict=True)
            return [heading for heading, cell in marks if cells.value_of(cell) != 0]
        if self.separator:
            found = [part for cell in found for part in cells.parts(cell, self.separator)]
        if self.drops_point:
            found = [label.removesuffix(".0") for label in found]
        found = [label for label in found if label and label not in self.missing]
        return [" ".join(found)] if self.form is Form.KEY and found else found


@dataclass(frozen=True)
class Filter:
    """Keeps the rows that have one of `values` in a column, or else anything but 0 and no."""

    column: int
    values: tuple[str, ...] = ()

    def keeps(self, row: Row) -> bool:
        cell = row.cell(self.column)
        if self.values:
            return any(cell.casefold() == value.casefold() for value in self.values)
        return cells.value_of(cell) != 0


@dataclass(frozen=True)
class Plan:
    """In memberships the students are first, and the exams second. In edges, the two ends."""

    is_memberships: bool
    first: Side
    second: Side
    filter: Filter | None = None

    @property
    def columns(self) -> set[int]:
        return {*self.first.columns, *self.second.columns}

    @property
    def is_rosters(self) -> bool:
        """Whether each column lists the members of its heading."""
        forms = {self.first.form, self.second.form}
        return forms == {Form.HEADINGS, Form.SPREAD} and self.first.columns == self.second.columns

    @property
    def is_whole_rows(self) -> bool:
        """Whether all labels of a row clash, as in the Toronto format."""
        is_all = self.second.is_open and self.second.columns[0] == 0
        return self.is_memberships and self.first.form is Form.ROW and is_all

    @property
    def format(self) -> str:
        if self.is_memberships:
            return "toronto" if self.first.form is Form.ROW else "memberships"
        return "edges" if self.second.is_single else "adjacency"

    @property
    def layout(self) -> str:
        if Form.HEADINGS in (self.first.form, self.second.form) and not self.is_rosters:
            return "grid"
        return "rows" if self.first.is_single and self.second.is_single else "lists"

    def links(self, rows: Iterable[Row]) -> Iterator[tuple[Row, list[str], list[str]]]:
        """Each row with the labels of its two sides, either of which may be empty."""
        if self.is_rosters:
            return self._roster_links(rows)
        filled = [c for side in (self.first, self.second) if side.fills_down for c in side.columns]
        rows = filled_down(rows, filled) if filled else rows
        return ((row, self.first.labels(row), self.second.labels(row)) for row in rows)

    def _roster_links(self, rows: Iterable[Row]) -> Iterator[tuple[Row, list[str], list[str]]]:
        is_first = self.first.form is Form.HEADINGS
        above, below = (self.first, self.second) if is_first else (self.second, self.first)
        for row in rows:
            for heading, column in zip(above.headings, above.columns, strict=True):
                if (cell := row.cell(column)) and cell not in below.missing:
                    yield (row, [heading], [cell]) if is_first else (row, [cell], [heading])


def filled_down(rows: Iterable[Row], columns: list[int]) -> Iterator[Row]:
    """The rows, with each blank or ditto mark in these columns replaced by the cell above."""
    above = dict.fromkeys(columns, "")
    for row in rows:
        whole = row.cells + [""] * (max(columns) + 1 - len(row.cells))
        for column in columns:
            if whole[column] and whole[column] not in cells.DITTO:
                above[column] = whole[column]
            whole[column] = above[column]
        yield Row(row.line, whole)
