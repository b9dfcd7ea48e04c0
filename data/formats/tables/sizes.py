"""The counts of vertices and edges that textbooks put above an edge list."""

from __future__ import annotations

from dataclasses import replace

from cgcolor.data import limits
from cgcolor.data.formats.building import is_whole, numbered
from cgcolor.data.formats.tables.layout import TableLayout
from cgcolor.data.formats.tables.table import Row, Table


def without_sizes(table: Table, layout: TableLayout, is_certain: bool) -> TableLayout:
    """`is_certain`: a first row of two numbers is an edge, whatever it looks like."""
    body = layout.body
    if len(body) > 2 and len(body[0].filled) == len(body[1].filled) == 1 < len(body[2].filled):
        both = Row(body[0].line, [*body[0].filled, *body[1].filled])  # each on a line of its own
        if vertices := _size_line(table, replace(layout, body=[both, *body[2:]]), None):
            return replace(layout, body=body[2:], vertices=vertices)
    vertices = _size_line(table, layout, is_certain)
    return layout if vertices is None else replace(layout, body=body[1:], vertices=vertices)


def _size_line(table: Table, layout: TableLayout, is_certain: bool | None) -> list[str] | None:
    """The vertices, where the first row counts them and perhaps the edges, as textbooks do.

    `is_certain` is None where the row cannot be an edge.
    """
    first, body = layout.body[0], layout.body[1:]
    sizes = first.filled
    if layout.header or not body or len(sizes) > 2 or not all(map(is_whole, sizes)):
        return None
    vertices = int(sizes[0])
    if len(sizes) == 2 and (is_certain or not _has_rows(table, body, int(sizes[1]))):
        return None
    if any(len(row.filled) < 2 for row in body):
        return None
    labels = {cell for row in table.rows(body[0].line) for cell in row.filled[:2]}
    if vertices > 10 * len(labels) or not all(map(is_whole, labels)):
        return None
    limits.check_size(table.source.name, vertices, line=first.line)
    all_labels = numbered(vertices, 0 if "0" in labels else 1)
    if not labels.issubset(all_labels):
        return None
    may_be_edge = len(sizes) == 2 and is_certain is not None
    if may_be_edge and labels.issuperset(sizes):
        table.source.warn(f"line {first.line} is read as an edge; if it gives sizes, remove it")
        return None
    otherwise = "; --format edges reads it as an edge" if may_be_edge else ""
    table.source.warn(f"line {first.line} is taken for the size of the graph{otherwise}")
    return all_labels


def _has_rows(table: Table, body: list[Row], count: int) -> bool:
    if count < len(body) or not all(is_whole(row.filled[0]) for row in body):
        return False
    if abs(table.last_line - body[0].line - count) > max(100, count // 100):
        return False  # spares a large file a second pass
    return table.count_rows(body[0].line, count) == count
