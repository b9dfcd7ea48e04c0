"""Edge lists: two labels a row."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import combinations

import numpy as np

from cgcolor.data import limits
from cgcolor.data.formats.building import Builder, is_whole, numbered
from cgcolor.data.formats.tables import headings, lists
from cgcolor.data.formats.tables.layout import Layout
from cgcolor.data.formats.tables.table import Row, Table, is_number
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

EDGES_OR_MEMBERSHIPS = (
    "--format memberships colors the exams of a student and exam table, "
    "and --format edges reads each row as an edge"
)


def read(table: Table, layout: Layout, is_certain: bool) -> Graph:
    """Without `is_certain`, a table that may be something else is refused or gets a warning."""
    source, builder = table.source, Builder(table.source)
    vertices = _size_line(table, layout, is_certain)
    if vertices is not None:
        builder.add_vertices(vertices)
        layout = replace(layout, body=layout.body[1:])
    named = headings.end_columns(layout.header or [])
    columns = named or _likeliest_columns(layout)
    alone: dict[str, int] = {}
    for part in lists.two_columns(table, layout, columns):
        if isinstance(part, Row):
            builder.add_vertices(part.filled)
            alone.setdefault(part.filled[0], part.line)
        else:
            builder.add_labeled(part)
    _check_lone_labels(builder, alone)
    first_apart = not layout.header and _is_first_edge_apart(builder, layout.body[0])
    if not is_certain and not named and _may_be_memberships(builder):
        cause = "its two columns share no label, so it may list memberships"
        if (layout.header or first_apart) and len(layout.body) > 4:
            raise source.error(f"{cause}: {EDGES_OR_MEMBERSHIPS}")
        source.warn(f"it is read as edges, but {cause}: {EDGES_OR_MEMBERSHIPS}")
    if first_apart:
        lists.warn_of_first_row(source, layout.body[0])
    lists.warn_of_labels(source, builder.number)
    return builder.graph()


def _likeliest_columns(layout: Layout) -> tuple[int, int]:
    """The first two, unless two others share labels and they do not."""
    labels = {column: set(layout.labels(column)) for column in layout.columns[:12]}
    pairs = list(combinations([column for column in labels if labels[column]], 2))
    if not pairs:
        return layout.columns[0], layout.columns[0] + 1
    is_numeric = {column: all(map(is_number, cells)) for column, cells in labels.items()}
    overlapping = (
        (a, b)
        for a, b in pairs
        if labels[a] & labels[b] and ((a, b) == pairs[0] or not is_numeric[b])
    )
    return next(overlapping, pairs[0])


def _size_line(table: Table, layout: Layout, is_certain: bool) -> list[str] | None:
    """The vertices, where the first row counts them and perhaps the edges, as textbooks do."""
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
    if len(sizes) == 2 and labels.issuperset(sizes):
        table.source.warn(f"line {first.line} is read as an edge; if it gives sizes, remove it")
        return None
    otherwise = "; --format edges reads it as an edge" if len(sizes) == 2 else ""
    table.source.warn(f"line {first.line} is taken for the size of the graph{otherwise}")
    return all_labels


def _has_rows(table: Table, body: list[Row], count: int) -> bool:
    if count < len(body) or not all(is_whole(row.filled[0]) for row in body):
        return False
    if abs(table.last_line - body[0].line - count) > max(100, count // 100):
        return False  # spares a large file a second pass
    return table.count_rows(body[0].line, count) == count


def _check_lone_labels(builder: Builder, alone: dict[str, int]) -> None:
    source = builder.source
    for label, line in alone.items():
        parts = re.split(r"\s*[,;|\t]\s*|\s+", label)
        if len(parts) > 1 and all(part in builder.number or is_whole(part) for part in parts):
            raise source.error(f"{quoted(label)} is not separated as the other rows are", line)
    if alone:
        label, line = next(iter(alone.items()))
        more = f", as are {len(alone) - 1:,} more" if len(alone) > 1 else ""
        source.warn(f"{quoted(label)}, alone in line {line}, is a vertex and no edge{more}")


def _is_first_edge_apart(builder: Builder, first: Row) -> bool:
    """Whether the first row could be a header in words that we do not know."""
    is_letters = [cell.lower() for cell in first.cells[:2]] in (["u", "v"], ["i", "j"], ["x", "y"])
    is_words = all(len(cell) > 1 and not cell[-1].isdigit() for cell in first.filled[:2])
    if builder.listed < 3 or not (is_letters or is_words):
        return False
    ends = np.frombuffer(builder.ends, np.intc)
    degrees = np.bincount(ends)
    return bool((degrees[ends[:2]] == 1).all() and (is_letters or np.median(degrees[ends]) > 1))


def _may_be_memberships(builder: Builder) -> bool:
    left, right = (np.bincount(ends, minlength=len(builder.number)) for ends in builder.arrays())
    return not (left * right).any() and min(left.max(initial=0), right.max(initial=0)) > 1
