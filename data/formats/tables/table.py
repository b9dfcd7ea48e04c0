"""Rows of cells, whether they come from text or from a sheet."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.counts import Declared

COMMENT = re.compile(r"(?:#|%|//)(?:[\s#%/!=*-]|$)|```")
TOTAL = re.compile(
    r"(?:grand |sub-?|row |column )?(?:totals?|sum|all|count):?|summe|gesamt(?:ergebnis)?|totale"
    r"|totaal|total g[eé]n[eé]ral|razem|итого|всего|合计|合計|总计"
    r"|(?:sub)?totals?(?::| for | of | \d).*"
    r"|(?:total )?(?:number|no\.?) of [a-z ]+s:?"
    r"|anzahl|average|mean|total [a-z ]+s"
    r"|total (?:rows|records|students|enrol\w+).*|.+ (?:total|ergebnis)",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-+−]?(?:\d++[.,]?\d*+|[.,]\d++)(?:[eE][-+]?\d++)?")
MAX_TITLE_ROWS, OUTER_LINES = 15, 8
_HEAD_ROWS, _HEAD_CELLS = 2000, 100_000


class Row(NamedTuple):
    """The cells of one row, and the line in which it starts."""

    line: int
    cells: list[str]  # trimmed, and the last one is not empty

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Table:
    """Empty rows and comments are left out. `head` is the sample that decisions are made on."""

    spaced = False  # white space parts the cells, so that none can be empty
    has_lists = False  # its rows are written as `a: b, c`
    sheets: tuple[str, ...] = ()  # the titles of those that it comes from
    warnings: tuple[str, ...] = ()  # for whoever uses this table
    is_one_of_several = False  # sheets with anything in them
    quoted = False  # the first cell is in quotes, as R writes it
    noun = "sheet"  # what the file calls one of its tables
    declared = Declared()
    header_line: int | None = None  # where the format fixes it; 0 for no header
    list_columns: set[int] | None = (
        None  # where the format says which cells list labels, a line each
    )
    first_number = 1  # of the rows of a matrix without names

    def __init__(self, source: Source, last_line: int) -> None:
        self.source, self.last_line = source, last_line

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        raise NotImplementedError

    def pairs(self, first_line: int, columns: tuple[int, int]) -> Iterator[Row | list[str]]:
        """Like `rows`, but a run of plain rows may come as one list of its two columns in turn."""
        return self.rows(first_line)

    def whole_numbers(self, first_line: int) -> NDArray[np.intc] | None:
        """The rows from this line on as one array, if all are equally many plain numbers."""
        return None

    def outer_lines(self) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
        """The first and the last few lines that are no comments, with their numbers."""
        lines = [(row.line, " ".join(row.filled)) for row in self.head[:OUTER_LINES]]
        return lines, []

    def without(self, declared: Declared, trailers: Sequence[int]) -> Table:
        """The table that is left when these lines are declarations."""
        rows = (row for row in self.rows() if row.line not in (*declared.lines, *trailers))
        sheet = Sheet(self.source, "", rows)
        sheet.sheets, sheet.is_one_of_several = self.sheets, self.is_one_of_several
        sheet.declared = declared
        return sheet

    def unmarked(self) -> Table:
        """The table without a mark that ends every row."""
        return self

    @cached_property
    def is_short(self) -> bool:
        """Whether `head` holds all its rows."""
        return (
            len(self.head) < _HEAD_ROWS and sum(len(row.cells) for row in self.head) <= _HEAD_CELLS
        )

    @property
    def stated_sheet(self) -> str | None:
        return self.sheets[0] if self.is_one_of_several else None

    def count_rows(self, first_line: int, at_most: int) -> int:
        """The rows from this line on, or one more than `at_most`."""
        return sum(1 for _ in islice(self.rows(first_line), at_most + 1))

    @cached_property
    def head(self) -> list[Row]:
        head, cells = [], 0
        for row in self.rows():
            head.append(row)
            cells += len(row.cells)
            if len(head) == _HEAD_ROWS or (cells > _HEAD_CELLS and len(head) > 20):
                break
        return head

    @property
    def is_saved_coloring(self) -> bool:
        """Whether it is the first sheet of a workbook that `--coloring` wrote."""
        first = self.head[0].cells if self.sheets and self.head else []
        return first[2:4] == ["Size", "Load"] and first[0] in ("Slot", "Color")

    @cached_property
    def margin(self) -> int:
        """The number of empty columns at the left of the table."""
        rows = [row for row in self.head if len(row.filled) > 1]
        return min((row.cells.index(row.filled[0]) for row in rows), default=0)


class Sheet(Table):
    """A table whose rows are in memory: a sheet of a workbook, or a part of another file."""

    def __init__(
        self, source: Source, title: str, rows: Iterable[Row], is_visible: bool = True
    ) -> None:
        self._rows = [tidied for row in rows if (tidied := row_of(*row))]
        super().__init__(source, self._rows[-1].line if self._rows else 0)
        self.title, self.sheets, self.is_visible = title, (title,), is_visible

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        return (row for row in self._rows if row.line >= first_line)


def row_of(line: int, cells: list[str]) -> Row | None:
    """The row of these cells, or None if it is empty or a comment."""
    while cells and not cells[-1]:
        cells.pop()
    is_comment = len(cells) == 1 and COMMENT.match(cells[0])  # in quotes, or in a sheet
    return Row(line, cells) if cells and not is_comment else None


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with a decimal point or a decimal comma."""
    return _NUMBER.fullmatch(cell) is not None


def usual_width(rows: list[Row]) -> int:
    """The commonest number of cells in the rows that fill more than one."""
    widths = Counter(len(row.cells) for row in rows if len(row.filled) > 1)
    return max(widths, key=lambda width: (widths[width], -width), default=1)
