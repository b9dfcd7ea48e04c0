"""GAL, from GeoDa, PySAL and spdep: an area and how many neighbors it has, and then those."""

from __future__ import annotations

from contextlib import suppress
from itertools import chain

from cgcolor.data.errors import InputError
from cgcolor.data.formats import geoda
from cgcolor.data.formats.building import Builder, mutual_graph, whole
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted


def guess(source: Source) -> Graph | None:
    """Under a bare number there could be a table, but no table obeys all these counts."""
    header = geoda.header_of(source)
    if source.suffix == ".gal":
        return read(source)
    if header is None or len(header.first_row) != 2:
        return None
    if header.names_a_map and header.first_row[1].isdigit():
        return read(source)
    with suppress(InputError):
        if (graph := read(source)).edges:
            return graph
    return None


def read(source: Source) -> Graph:
    """The graph of the areas in a GAL file."""
    areas, rows = geoda.areas_and_rows(source)
    builder = Builder(source)
    declared: set[str] = set()
    first_use: dict[str, int] = {}
    for line, words in rows:
        if len(words) != 2:
            raise source.error("expected an area and the number of its neighbors", line)
        area, count = words[0], whole(source, words[1], "the number of neighbors", line)
        if area in declared:
            raise source.error(f"the area {quoted(area)} is listed twice", line)
        if len(declared) == areas:
            raise source.error(f"more areas than the {areas:,} of the first line", line)
        declared.add(area)
        builder.add_vertices([area])
        neighbors: list[str] = []
        while len(neighbors) < count and (row := next(rows, None)):  # a long list may be wrapped
            neighbors += row[1]
        if len(neighbors) != count:
            cause = f"{quoted(area)} should have {count:,} neighbors, but {len(neighbors):,} follow"
            raise source.error(cause, line)
        builder.add_labeled(chain.from_iterable((area, other) for other in neighbors))
        first_use.update((other, line) for other in neighbors if other not in declared)
    if len(declared) < areas:
        raise source.error(f"it is cut off after {len(declared):,} of {areas:,} areas")
    for other, line in first_use.items():
        if other not in declared:
            raise source.error(f"the neighbor {quoted(other)} is no area of this file", line)
    return mutual_graph(builder)
