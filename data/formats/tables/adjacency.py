"""Adjacency lists: a label, and then its neighbors."""

from __future__ import annotations

from cgcolor.data.formats.building import Builder
from cgcolor.data.formats.tables import lists
from cgcolor.data.formats.tables.layout import Layout
from cgcolor.data.formats.tables.table import Table
from cgcolor.data.graph import Graph


def read(table: Table, layout: Layout) -> Graph:
    builder, is_colon_style = Builder(table.source), has_colons(layout)
    lists.warn_of_layout(table.source, layout)
    for row in table.rows(layout.body[0].line):
        label, *neighbors = row.filled
        if is_colon_style:
            label, _, first = label.partition(":")
            neighbors = [cell for cell in (first.strip(), *neighbors) if cell not in ("", ":")]
        vertex, *others = builder.add_vertices([label.strip(), *neighbors])
        builder.add_edges(vertex, others)
    lists.warn_of_labels(table.source, builder.number)
    return builder.graph()


def has_colons(layout: Layout) -> bool:
    """Whether rows are written as `a: b, c`."""
    starts = (" ".join(row.filled[:2]) + " " for row in layout.body[:5])
    firsts = [row.filled[0] for row in layout.body[:5]]
    rest = [cell for row in layout.body[:5] for cell in row.filled[1:]]
    is_one_sided = not any(":" in cell.strip(":") for cell in rest)
    return (
        is_one_sided and all(": " in start for start in starts) and len(set(firsts)) == len(firsts)
    )
