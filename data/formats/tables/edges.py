"""Edge lists and adjacency lists: a label, and then one neighbor or several."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from cgcolor.data import limits
from cgcolor.data.formats.building import Builder, is_whole
from cgcolor.data.formats.tables import lists
from cgcolor.data.formats.tables.layout import TableLayout
from cgcolor.data.formats.tables.plan import Plan
from cgcolor.data.formats.tables.table import Table
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted


def read(table: Table, layout: TableLayout, plan: Plan) -> tuple[Graph, int]:
    """The graph of the whole table, and the number of pairs that it lists."""
    is_plain = plan.first.is_plain and plan.second.is_plain and not plan.filter
    rows = table.whole_numbers(layout.body[0].line) if is_plain and not table.is_short else None
    if rows is not None and max(plan.columns) < rows.shape[1]:
        ends = rows[:, [plan.first.columns[0], plan.second.columns[0]]]
        return _numbered_graph(table, ends.ravel()), len(rows)
    builder = _read_quickly(table, layout, plan)
    builder = builder or _read_rows(table, layout, plan)
    lists.warn_of_labels(table.source, builder.number)
    return builder.graph(), builder.listed


def _numbered_graph(table: Table, ends: NDArray[np.intc]) -> Graph:
    """The graph that a `Builder` would give, with the vertices in the order of first mention."""
    limits.check_listed(table.source.name, len(ends) // 2)
    place = np.full(ends.max() + 1, len(ends), np.intc)
    np.minimum.at(place, ends, np.arange(len(ends), dtype=np.intc))
    numbers = ends[np.sort(place[place < len(ends)])]
    limits.check_size(table.source.name, len(numbers))
    place[numbers] = np.arange(len(numbers))
    return Graph.from_edges(list(map(str, numbers.tolist())), place[ends[0::2]], place[ends[1::2]])


def _read_quickly(table: Table, layout: TableLayout, plan: Plan) -> Builder | None:
    """None where some row needs more care."""
    builder = Builder(table.source)
    if not lists.read_plain_pairs(table, layout, plan, builder.add_labeled):
        return None
    return None if lists.has_odd_label(layout, plan, builder.number) else builder


def _read_rows(table: Table, layout: TableLayout, plan: Plan) -> Builder:
    source, builder = table.source, Builder(table.source)
    alone: dict[str, int] = {}
    for row, firsts, seconds in lists.body_rows(table, layout, plan):
        if plan.filter and not plan.filter.keeps(row):
            builder.add_vertices(() if plan.filter.values else firsts + seconds)
        elif firsts and seconds:
            builder.add_labeled([end for a in firsts for b in seconds for end in (a, b)])
        elif labels := firsts + seconds:
            labels = row.filled if len(row.filled) == 1 and not plan.first.fills_down else labels
            builder.add_vertices(labels)
            if (
                plan.second.is_single or re.search("[,;|]", labels[0])
            ) and not plan.first.fills_down:
                alone.setdefault(labels[0], row.line)
        else:
            source.warn("rows that have neither of the two labels are ignored")
    _check_lone_labels(builder, alone)
    return builder


def _check_lone_labels(builder: Builder, alone: dict[str, int]) -> None:
    source = builder.source
    for label, line in alone.items():
        parts = re.split(r"\s*[,;|\t]\s*|\s+", label)
        if len(parts) > 1 and all(part in builder.number or is_whole(part) for part in parts):
            raise source.error(f"{quoted(label)} has another separator than the other rows", line)
    if alone:
        label, line = next(iter(alone.items()))
        more = f", as are {len(alone) - 1:,} more" if len(alone) > 1 else ""
        source.warn(f"{quoted(label)}, alone in line {line}, is a vertex and no edge{more}")
