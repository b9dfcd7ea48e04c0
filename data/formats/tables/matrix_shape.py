"""Whether a table is a matrix, and where its names and its entries are."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cgcolor.data.formats.building import is_whole, numbered
from cgcolor.data.formats.tables.cells import value_of
from cgcolor.data.formats.tables.table import MAX_TITLE_ROWS, Row, Table, is_number

_SAMPLE = 50
_MAX_DETAILS = 5  # columns at the left of a matrix


@dataclass(frozen=True)
class Shape:
    """Where the entries and the names of a matrix stand in a table."""

    top: int  # where the rows of entries start in the table's head
    left: int  # the first column of entries
    size: int
    header: Row | None
    names: list[str] | None  # of the columns; None where they follow the order of the rows
    name_column: int | None  # where each row gives its name
    notes: Sequence[str] = ()  # the headings of columns of text, right of the entries
    is_convincing: bool = True  # the table could hardly be anything else


def find_shape(table: Table) -> Shape | None:
    """The shape that the table would have as a matrix, or None if it cannot be one."""
    head = table.head
    if len(head) > _SAMPLE and all(len(row.cells) == 2 for row in head):
        return None  # a long list of pairs
    for at in range(min(len(head) - 1, MAX_TITLE_ROWS)):
        for find in (_named_above_and_left, _named_above_and_right, _named_among_details):
            if shape := find(table, at):
                return shape
        if len(head[at].filled) > 1 and not _is_title(head[at], head[at + 1 :]):
            break
    tops = range(min(len(head), MAX_TITLE_ROWS))
    top = next((k for k in tops if _holds_entries(head, k, table.margin)), None)
    return None if top is None else _named_on_one_side_at_most(table, top)


def is_square(table: Table, shape: Shape) -> bool:
    """Whether the table has as many full rows as the shape has columns."""
    rows = table.head[shape.top :]
    is_full = all(len(row.cells) == shape.left + shape.size for row in rows)
    return is_full and table.count_rows(rows[0].line, shape.size) == shape.size


def spread(row: Row) -> Row:
    """A row such as 01101 has an entry in each character."""
    is_packed = len(row.cells) == 1 and re.fullmatch("[01]{3,}", row.cells[0])
    return Row(row.line, list(row.cells[0])) if is_packed else row


def _is_title(row: Row, below: list[Row]) -> bool:
    return all(set(row.filled[:2]).isdisjoint(other.cells) for other in below[:_SAMPLE])


def _named_above_and_left(table: Table, at: int) -> Shape | None:
    header, below, left = table.head[at], table.head[at + 1 :], table.margin
    row_names = [row.cell(left) for row in below]
    corner = header.cell(left)
    if corner and corner in row_names:  # R writes no corner
        if any(len(row.cells) != len(header.cells) + 1 for row in below):
            return None
        corner, names = "", header.cells[left:]
    else:
        names = header.cells[left + 1 :]
    notes: list[str] = []
    while names and len(notes) < 5 and _holds_text(below, left + len(names)):
        notes.insert(0, names.pop())
    if all(map(is_number, names)):
        if is_number(corner) and (names[: len(row_names)] != row_names or len(names) < 4):
            return None  # an edge list with weights, or adjacency lists
        if is_number(corner) and all(set(row.cells) == set(header.cells) for row in below):
            return None  # the adjacency lists of a complete graph
        if len(names) < min(4, len(row_names)):
            return None  # a list from pandas, whose rows and columns both count from 0
    shape = Shape(at + 1, left + 1, len(names), header, names, left, notes)
    if _are_renamed(names, row_names):
        return replace(shape, names=None) if _has_entries(below, shape) else None
    return shape if _are_the_same(names, row_names) and _has_entries(below, shape) else None


def _named_above_and_right(table: Table, at: int) -> Shape | None:
    header, below = table.head[at], table.head[at + 1 :]
    names, column = header.filled, len(header.cells)
    shape = Shape(at + 1, table.margin, len(names), header, names, column)
    is_named = not any(map(is_number, names)) and len(names) > 2
    is_same = is_named and _are_the_same(names, [row.cell(column) for row in below])
    return shape if is_same and _has_entries(below, shape) else None


def _named_among_details(table: Table, at: int) -> Shape | None:
    """Several columns tell about each row, and one of them holds the names that stand above."""
    header, below = table.head[at], table.head[at + 1 :]
    for column in range(table.margin, min(table.margin + _MAX_DETAILS, len(header.cells))):
        if not (first := below[0].cell(column)) or first not in header.cells[column + 1 :]:
            continue
        row_names = [row.cell(column) for row in below]
        left = header.cells.index(first, column + 1)
        names = header.cells[left:]
        shape = Shape(at + 1, left, len(names), header, names, column)
        common = min(len(names), len(row_names))
        is_named = common > 3 and not any(map(is_number, header.cells[:left]))
        if is_named and names[:common] == row_names[:common] and _has_entries(below, shape):
            return shape if _are_the_same(names, row_names) else None
    return None


def _are_the_same(names: list[str], row_names: list[str]) -> bool:
    """Nearly the same will do: the reader then reports the row that is amiss."""
    columns, rows = set(map(str.casefold, names)), list(map(str.casefold, row_names))
    shared = [name for name in rows if name in columns]
    is_distinct = len(set(row_names)) >= max(2, 0.9 * len(row_names))
    return all(names) and is_distinct and len(shared) >= max(2, 0.6 * len(rows))


def _are_renamed(names: list[str], row_names: list[str]) -> bool:
    """Whether the columns are the rows in capitals, or as R writes them: V1, X1, Exam.A."""
    if not 2 < len(row_names) <= len(names) or names[: len(row_names)] == row_names:
        return False
    columns, rows = (
        [re.sub(r"\W", ".", n.casefold()) for n in side] for side in (names, row_names)
    )
    return all(
        name in (own, f"x{own}", f"v{own}") for name, own in zip(columns, rows, strict=False)
    )


def _has_entries(rows: list[Row], shape: Shape) -> bool:
    cells = (cell for row in rows[:_SAMPLE] for cell in row.cells[shape.left :][: shape.size])
    return sum(value_of(cell) is None for cell in cells) < len(rows[:_SAMPLE]) / 2


def _holds_text(rows: list[Row], column: int) -> bool:
    cells = [cell for row in rows[:_SAMPLE] if (cell := row.cell(column))]
    return bool(cells) and all(value_of(cell) is None for cell in cells)


def _holds_entries(head: list[Row], k: int, left: int) -> bool:
    """Whether row k can be the first row of entries: no title, header or size line."""
    cells = spread(head[k]).cells[left:]
    if k + 1 < len(head) and len(set(cells)) == 1 and is_whole(cells[0]):
        size, next_width = int(cells[0]), len(spread(head[k + 1]).cells) - left
        if (len(cells) == 1 and size > 1) or (len(cells) == 2 and size == next_width > 2):
            return False
    if len(cells) < 2:
        return any(map(is_number, cells))
    is_letters = all(cell.isalpha() and len(cell) == 1 and cell not in "xX" for cell in cells[1:])
    return not is_letters and all(value_of(cell) is not None for cell in cells[1:])


def _named_on_one_side_at_most(table: Table, top: int) -> Shape | None:
    rows = [spread(row) for row in table.head[top:]]
    has_row_names = _holds_text(rows, table.margin)
    left = table.margin + has_row_names
    if any(value_of(cell) is None for row in rows[:_SAMPLE] for cell in row.cells[left:]):
        return None
    size = max(len(row.cells) for row in rows) - left
    header = table.head[top - 1] if top else None
    names = header.cells[left:] if header else []
    if not all(names) or len(names) < max(size, 2) or (table.spaced and len(names) > size):
        header, names = None, []
    is_numbering = size > 2 and rows[0].filled in (numbered(size, 0), numbered(size, 1))
    if not header and is_numbering and table.count_rows(rows[0].line + 1, size) == size:
        header, names, top = rows[0], rows[0].filled, top + 1
        del rows[0]
    name_column = table.margin if has_row_names else None
    shape = Shape(top, left, len(names) or size, header, names or None, name_column)
    return replace(shape, is_convincing=_is_convincing(table, shape, rows))


def _is_convincing(table: Table, shape: Shape, rows: list[Row]) -> bool:
    size = shape.size
    if size < 3:
        return False
    entries = [list(map(value_of, row.cells[shape.left :])) for row in rows[:_SAMPLE]]
    if all(value in (0, 1) for row in entries for value in row) and len(rows) > 1:
        return True
    if any(len(row) != size for row in entries):
        return False
    corner = range(min(size, len(entries)))
    is_symmetric = all(entries[i][j] == entries[j][i] for i in corner for j in corner)
    is_hollow = not any(entries[i][i] for i in corner)
    if size > 4 and len(corner) > 3 and is_symmetric:
        return True
    return table.count_rows(rows[0].line, size) == size and is_hollow and (is_symmetric or size > 3)
