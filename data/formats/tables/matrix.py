"""Adjacency matrices, with labels above, at the left, on both sides or nowhere."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from cgcolor.data import limits
from cgcolor.data.formats.building import Builder, is_whole, numbered, pattern_graph
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.lists import warn_of_titles
from cgcolor.data.formats.tables.table import TOTAL, Row, Table, is_number
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

_YES = {"x", "×", "✓", "✔", "y", "yes", "true", "t", "wahr", "vrai", "verdadero"}
_NO = {"", "-", "–", "—", ".", "n", "no", "false", "f", "falsch", "faux", "falso"}


@dataclass(frozen=True)
class Shape:
    top: int  # where the rows of entries start in the table's head
    left: int  # the first column of entries
    size: int
    names: list[str] | None  # of the columns
    has_row_names: bool


@lru_cache(maxsize=4096)
def _value(cell: str) -> float | None:
    if is_number(cell):
        return float(cell.replace(",", ".").replace("−", "-"))
    return 1.0 if cell.lower() in _YES else 0.0 if cell.lower() in _NO else None


def is_mark(cell: str) -> bool:
    return _value(cell) in (0, 1)


def marked(source: Source, row: Row, left: int) -> list[int]:
    """The places, from column `left`, of the entries that are not zero."""
    values = list(map(_value, row.cells[left:]))
    if None in values:
        column = left + values.index(None)
        cause = f"{quoted(row.cells[column])} in column {column + 1} is no number and no mark"
        raise source.error(cause, row.line)
    return [place for place, value in enumerate(values) if value]


def find_shape(table: Table) -> tuple[Shape, bool] | None:
    """How the table would be a matrix, and whether it could hardly be anything else."""
    head, left = table.head, table.margin
    for at in range(min(len(head) - 1, 15)):
        if shape := _named_on_both_sides(head[at], head[at + 1 :], at + 1, left):
            return shape, True
    top = next((k for k in range(min(len(head), 15)) if _holds_entries(head, k, left)), None)
    if top is None:
        return None
    rows = [_spread(row) for row in head[top:]]
    has_row_names = all(_value(row.cell(left)) is None for row in rows[:50])
    left += has_row_names
    if any(_value(cell) is None for row in rows[:50] for cell in row.cells[left:]):
        return None
    size, names = max(len(row.cells) for row in rows) - left, None
    above = head[top - 1].filled if top else []
    if (len(above) >= max(size, 2) and not table.spaced) or len(above) == size > 1:
        names = above[-size:] if has_row_names else above
    elif _is_numbering(rows[0], size) and table.count_rows(rows[1].line, size) == size:
        names, top, rows = rows[0].filled, top + 1, rows[1:]
    shape = Shape(top, left, len(names) if names else size, names, has_row_names)
    return shape, _is_convincing(table, shape, rows)


def _named_on_both_sides(header: Row, below: list[Row], top: int, left: int) -> Shape | None:
    row_names = [row.cell(left) for row in below]
    if len(set(row_names[:50])) < len(row_names[:50]) or len(row_names) < 2:
        return None
    for names in (header.cells[left + 1 :], header.cells[left:]):  # R leaves out the corner
        if len(names) < 2 or not all(names):
            continue
        is_numeric = header.cell(left) and all(map(is_number, header.filled))
        if is_numeric and (names[: len(row_names)] != row_names or len(names) < 4):
            continue  # an edge list with weights, or adjacency lists
        sample = (cell for row in below[:50] for cell in row.cells[left + 1 :])
        is_entries = sum(_value(cell) is None for cell in sample) < len(row_names[:50]) / 2
        shared = len(set(names) & set(row_names))
        if is_entries and shared >= max(2, 0.6 * len(row_names)):
            return Shape(top, left + 1, len(names), names, True)
    return None


def _holds_entries(head: list[Row], k: int, left: int) -> bool:
    """Whether row k can be the first of the entries: no title, header or size line."""
    cells = _spread(head[k]).cells[left:]
    if k + 1 < len(head) and len(cells) <= 2 and all(map(is_whole, cells)):
        if len(set(cells)) == 1 and int(cells[0]) == len(_spread(head[k + 1]).cells) - left > 2:
            return False
        if len(cells) == 1 and int(cells[0]) > 1:
            return False
    if len(cells) == 1:
        return is_number(cells[0])
    return (
        bool(cells)
        and all(_value(cell) is not None for cell in cells[1:])
        and any(is_number(cell) or len(cell) != 1 or cell in "xX" for cell in cells[1:])
    )


def _spread(row: Row) -> Row:
    """A row such as 01101 has an entry in each character."""
    is_packed = len(row.cells) == 1 and re.fullmatch("[01]{3,}", row.cells[0])
    return Row(row.line, list(row.cells[0])) if is_packed else row


def _is_numbering(row: Row, size: int) -> bool:
    return size > 2 and row.filled in (numbered(size, 0), numbered(size, 1))


def _is_convincing(table: Table, shape: Shape, rows: list[Row]) -> bool:
    size = shape.size
    if size < 3:
        return False
    entries = [[_value(cell) for cell in row.cells[shape.left :]] for row in rows[:50]]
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


def is_square(table: Table, shape: Shape) -> bool:
    rows = table.head[shape.top :]
    is_full = all(len(row.cells) == shape.left + shape.size for row in rows)
    return is_full and table.count_rows(rows[0].line, shape.size) == shape.size


def read(table: Table, shape: Shape) -> Graph:
    source, builder = table.source, Builder(table.source)
    limits.check_size(source.name, shape.size)
    titles = table.head[: max(shape.top - bool(shape.names), 0)]
    warn_of_titles(source, [row for row in titles if len(set(row.filled)) > 1])
    labels = list(shape.names or numbered(shape.size))
    if TOTAL.fullmatch(labels[-1]):
        source.warn("the totals are ignored")
        labels.pop()
    has_weights = False
    for vertex, row in _rows(table, shape, labels):
        places = [place for place in marked(source, row, shape.left) if place < len(labels)]
        has_weights = has_weights or not all(is_mark(row.cells[shape.left + p]) for p in places)
        builder.add_edges(vertex, places)
    for label, count in Counter(labels).most_common(1):
        if count > 1:
            raise source.error(f"{quoted(label)} names {count} rows or columns")
    rows, columns = builder.arrays()
    if has_weights:
        source.warn("every entry off the diagonal that is not 0 is an edge; weights are ignored")
    elif (rows == columns).any():
        source.warn("loops on the diagonal are dropped")
    return pattern_graph(source, labels, rows, columns)


def _rows(table: Table, shape: Shape, labels: list[str]) -> Iterator[tuple[int, Row]]:
    """Each row with its vertex. Row names fill `labels` where the columns have none."""
    source, seen = table.source, set[int]()
    number = {label: vertex for vertex, label in enumerate(labels)}
    not_square = "a matrix must be square; for students by exams, use --format memberships"
    for row in map(_spread, table.rows(table.head[shape.top].line)):
        name, vertex = row.cell(shape.left - 1) if shape.has_row_names else "", len(seen)
        if vertex == len(labels) and TOTAL.fullmatch(name):
            source.warn("the totals are ignored")
            continue
        entries = len(row.cells) - shape.left
        if vertex == len(labels):
            raise source.error(
                f"more rows than the {len(labels):,} columns: {not_square}", row.line
            )
        is_short = entries < shape.size and (table.spaced or _is_written_out(row, shape))
        if entries > shape.size or (is_short and entries not in (vertex, vertex + 1)):
            raise source.error(f"this row has {entries:,} entries, not {shape.size:,}", row.line)
        if shape.has_row_names and shape.names:
            vertex = number.get(name, -1)
            if vertex < 0 or vertex in seen:
                problem = "has no column of its name" if vertex < 0 else "comes twice"
                raise source.error(f"the row {quoted(name)} {problem}: {not_square}", row.line)
        elif shape.has_row_names:
            labels[vertex] = name
        seen.add(vertex)
        yield vertex, row
    if len(seen) < len(labels):
        raise source.error(f"it has {len(seen):,} rows and {len(labels):,} columns: {not_square}")


def _is_written_out(row: Row, shape: Shape) -> bool:
    """A row that spells out its zeros leaves no cell blank at its end, but for the diagonal."""
    entries = row.cells[shape.left :]
    return entries.count("0") > 0 and "" not in entries
