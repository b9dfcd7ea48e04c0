"""Adjacency matrices, with names above, beside, on both sides or nowhere."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from cgcolor.data import limits
from cgcolor.data.formats.building import Builder, numbered, pattern_graph
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.cells import is_mark, marked, value_of
from cgcolor.data.formats.tables.lists import warn_of_titles
from cgcolor.data.formats.tables.matrix_shape import Shape, spread
from cgcolor.data.formats.tables.table import TOTAL, Row, Table
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

_NOT_SQUARE = "a matrix must be square"
_TOTALS = "the totals are ignored"


def read(table: Table, shape: Shape) -> Graph:
    """The graph of a matrix of this shape, or an error at a row that does not fit it."""
    source, builder = table.source, Builder(table.source)
    limits.check_size(source.name, shape.size)
    above = [row for row in table.head[: shape.top] if row is not shape.header]
    warn_of_titles(source, [row for row in above if len(set(row.filled)) > 1])
    if shape.notes:
        source.warn(f"ignored columns: {', '.join(map(quoted, shape.notes))}")
    labels = list(shape.names or numbered(shape.size, table.first_number))
    if labels and TOTAL.fullmatch(labels[-1]):
        source.warn(_TOTALS)
        labels.pop()
    _check_distinct(source, labels)
    has_weights = False
    for vertex, row in _rows(table, shape, labels):
        places = [place for place in marked(source, row, shape.left) if place < len(labels)]
        has_weights = has_weights or not all(is_mark(row.cells[shape.left + p]) for p in places)
        builder.add_edges(vertex, places)
    _check_distinct(source, labels)
    rows, columns = builder.arrays()
    if has_weights:
        source.warn("every entry off the diagonal that is not 0 is an edge; weights are ignored")
    elif (rows == columns).any():
        source.warn("loops on the diagonal are dropped")
    return pattern_graph(source, labels, rows, columns)


def _check_distinct(source: Source, labels: list[str]) -> None:
    for label, count in Counter(labels).most_common(1):
        if count > 1:
            raise source.error(f"{quoted(label)} names {count} rows or columns")


def _rows(table: Table, shape: Shape, labels: list[str]) -> Iterator[tuple[int, Row]]:
    """Each row's vertex and entries. Row names fill `labels` where the columns have none."""
    source, seen = table.source, set[int]()
    number = {label: vertex for vertex, label in enumerate(labels)}
    for row in map(spread, table.rows(table.head[shape.top].line)):
        name = "" if shape.name_column is None else row.cell(shape.name_column)
        vertex = len(seen)
        if vertex == len(labels):
            if len(row.filled) == 1 and not is_mark(row.filled[0]) and " " in row.filled[0]:
                source.warn(f"line {row.line}, {quoted(row.filled[0])}, is taken for a note")
                continue
            if not TOTAL.fullmatch(name):
                cause = f"more rows than the {len(labels):,} columns"
                raise source.error(f"{cause}: {_NOT_SQUARE}", row.line)
            source.warn(_TOTALS)
            continue
        entries = _entries(table, shape, row, vertex)
        if shape.name_column is not None and shape.names:
            vertex = number.get(name, -1)
            if vertex < 0 or vertex in seen:
                problem = "has no column of its name" if vertex < 0 else "comes twice"
                raise source.error(f"the row {quoted(name)} {problem}: {_NOT_SQUARE}", row.line)
        elif shape.name_column is not None:
            labels[vertex] = name
        seen.add(vertex)
        yield vertex, entries
    if len(seen) < len(labels):
        raise source.error(f"it has {len(seen):,} rows and {len(labels):,} columns: {_NOT_SQUARE}")


def _entries(table: Table, shape: Shape, row: Row, index: int) -> Row:
    """A row may end at the diagonal, or in blanks if it does not spell out its zeros."""
    if shape.notes or (shape.name_column or 0) > shape.left:
        row = Row(row.line, row.cells[: shape.left + shape.size])
    cells = row.cells[shape.left :]
    may_be_short = len(cells) in (index, index + 1) or (
        not table.spaced and ("0" not in cells or "" in cells)
    )
    if len(cells) > shape.size or (len(cells) < shape.size and not may_be_short):
        cause = f"this row has {len(cells):,} entries, not {shape.size:,}"
        raise table.source.error(cause, row.line)
    return row


def is_lopsided(table: Table, shape: Shape) -> bool:
    """Whether it is like a grid: not symmetric, and oblong or uneven on its diagonal."""
    if shape.names and shape.name_column is not None:
        return False
    rows = [spread(row).cells[shape.left :] for row in table.head[shape.top :][: shape.size]]
    marks = {
        (i, j) for i, row in enumerate(rows) for j, c in enumerate(row[: len(rows)]) if value_of(c)
    }
    loops = sum(i == j for i, j in marks)
    above, below = {(i, j) for i, j in marks if i < j}, {(j, i) for i, j in marks if i > j}
    height = sum(value_of(spread(row).cells[-1]) is not None for row in table.head[shape.top :])
    is_oblong = table.is_short and height != shape.size and shape.name_column is None
    is_uneven = 0 < loops < len(rows) == shape.size
    return (is_uneven or is_oblong) and bool(above and below) and above != below
