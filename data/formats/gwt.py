"""GWT, from GeoDa, PySAL and spdep: two areas and a distance or weight in each line."""

from __future__ import annotations

from itertools import count, islice

from cgcolor.data.formats import geoda
from cgcolor.data.formats.building import Builder, is_number, mutual_graph, note_weight, numbered
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.reading import counted


def guess(source: Source) -> Graph | None:
    """The graph, if the file is surely GWT."""
    header = geoda.header_of(source)
    if header is None:
        return None
    has_triples = len(header.first_row) == 3 and is_number(header.first_row[2])
    is_named = source.suffix in (".gwt", ".kwt")
    return read(source) if is_named or (header.names_a_map and has_triples) else None


def read(source: Source) -> Graph:
    """The graph of the areas in a GWT file."""
    areas, rows = geoda.areas_and_rows(source)
    builder = Builder(source)
    for line, words in rows:
        if len(words) != 3 or not is_number(words[2]):
            raise source.error("expected two areas and a number", line)
        if words[0] == words[1]:  # so kernel weights begin, and so PySAL lists an island
            builder.add_vertices(words[:1])
        else:
            builder.add_labeled(words[:2])
            note_weight(source, words[2])
        if len(builder.number) > areas:
            raise source.error(f"more areas than the {areas:,} of the first line", line)
    if missing := areas - len(builder.number):
        source.warn(f"no line names {counted(missing, 'area')}: islands, unless it is cut off")
        builder.add_vertices(_islands(set(builder.number), areas))
    return mutual_graph(builder)


def _islands(named: set[str], areas: int) -> list[str]:
    """The ids that are missing where areas are numbered in a row, and else made-up ones."""
    for first in (1, 0):
        if named <= set(ids := numbered(areas, first)):
            return [each for each in ids if each not in named]
    return list(islice((f"island {number}" for number in count(1)), areas - len(named)))
