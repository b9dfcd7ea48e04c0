"""Adjacency lists in blocks, as networkx writes them: a vertex and its degree, then a row for
each neighbor."""

from __future__ import annotations

from itertools import islice

from cgcolor.data.formats.building import Builder, is_whole
from cgcolor.data.formats.tables.table import Table
from cgcolor.data.graph import Graph


def read(table: Table) -> Graph | None:
    """None unless the counts fit the whole table."""
    if not table.spaced or not any(len(row.cells) == 1 for row in table.head):
        return None
    builder, rows, seen = Builder(table.source), table.rows(), set[str]()
    for row in rows:
        if len(row.cells) != 2 or not is_whole(row.cells[1]) or row.cells[0] in seen:
            return None
        label, degree = row.cells[0], min(int(row.cells[1]), table.last_line)
        neighbors = [each.cells for each in islice(rows, degree)]
        if len(neighbors) < degree or any(len(cells) > 1 for cells in neighbors):
            return None
        seen.add(label)
        vertex, *others = builder.add_vertices([label, *(cells[0] for cells in neighbors)])
        builder.add_edges(vertex, others)
    return builder.graph() if seen == builder.number.keys() else None
