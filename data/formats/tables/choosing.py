"""Decide what kind of table this is. Where two kinds are plausible, the user decides."""

from __future__ import annotations

from dataclasses import replace

from cgcolor.data.formats import HINTS
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import adjacency, edges, headings, matrix, memberships
from cgcolor.data.formats.tables.layout import Layout, find_layout
from cgcolor.data.formats.tables.opening import open_table
from cgcolor.data.formats.tables.shape import Shape, find_shape, is_square
from cgcolor.data.formats.tables.table import Table, is_number
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Choice, Reading, counted

_KINDS = ("edges", "matrix", "memberships", "adjacency", "toronto")
_UNEVEN = (
    "its rows hold more than two labels: use --format adjacency (a vertex and its neighbors), "
    "toronto (all in a row clash), memberships (a student and the exams), metis, "
    "or edges (the first two of each row)"
)


def read(source: Source, format: str | None, choice: Choice) -> Graph:
    """The graph of a table in text or in a workbook, with its reading."""
    graph = _read(open_table(source, int(choice.sheet) if choice.sheet else None), format)
    if graph.groups is None:
        reading = Reading.plain(format or "edges", "from a table", graph.vertices, graph.edges)
    else:
        exams, students = counted(graph.vertices, "exam"), counted(len(graph.groups), "student")
        sentence = f"{exams}, taken by {students}; {counted(graph.edges, 'clash', 'clashes')}"
        reading = Reading(format or "toronto", sentence, is_memberships=True)
    return replace(graph, reading=reading)


def _read(table: Table, format: str | None) -> Graph:
    source, hint = table.source, HINTS.get(table.source.suffix)
    if format not in (None, *_KINDS):
        raise source.error(f"a workbook cannot hold {format}; its formats are {', '.join(_KINDS)}")
    if not table.head:
        raise source.error("it has no rows of data")
    if format is None and source.suffix == ".crs":
        raise source.error("it only lists exams; the clashes are in the .stu file beside it")
    if format is None and source.suffix == ".lgl":
        raise source.error("it is LGL, which is not read; export it as GraphML")
    if format == "toronto" or (format is None and (hint == "toronto" or _is_toronto(table))):
        return memberships.read_toronto(table)
    if (format or hint) == "adjacency":
        format = "adjacency"
    if format in (None, "matrix") and (graph := _as_matrix(table, format or hint)):
        return graph
    layout = find_layout(table)
    if not layout.body:
        raise source.error("it has a header and no rows of data")
    if format == "memberships":
        return memberships.read(table, layout)
    if format == "adjacency" or (format is None and adjacency.has_colons(layout)):
        return adjacency.read(table, layout)
    if format is None:
        _refuse_if_no_edge_list(table, layout)
    return edges.read(table, layout, is_certain=format == "edges")


def _is_toronto(table: Table) -> bool:
    """Uneven rows of exam numbers such as 0012, where adjacency lists would start differently."""
    cells = [cell for row in table.head for cell in row.cells]
    return (
        all(len(cell) == 4 and cell.isdecimal() for cell in cells)
        and any(cell.startswith("00") for cell in cells)
        and len({len(row.cells) for row in table.head}) > 2
        and len({row.cells[0] for row in table.head}) < len(table.head)
    )


def _as_matrix(table: Table, wanted: str | None) -> Graph | None:
    shape = find_shape(table)
    if shape is None:
        if wanted == "matrix":
            raise table.source.error("it is no matrix: its rows must hold numbers or marks")
        return None
    if wanted == "matrix" or (shape.is_convincing and not _is_headed_as_list(table, shape)):
        return matrix.read(table, shape)
    if shape.size > 3 and not shape.names and is_square(table, shape):
        raise table.source.error(
            "it may be a matrix or a list: use --format matrix, --format edges (the first two "
            "of each row) or --format adjacency (a vertex and its neighbors)"
        )
    return None


def _is_headed_as_list(table: Table, shape: Shape) -> bool:
    names = shape.names if shape.names and shape.name_column is None else []
    return len(names) < 6 and bool(headings.end_columns(names)) and not is_square(table, shape)


def _refuse_if_no_edge_list(table: Table, layout: Layout) -> None:
    source, header = table.source, layout.header or []
    paired = {cell for row in layout.body if len(row.filled) > 1 for cell in row.cells}
    words_alone = [
        row for row in layout.body if row.filled[0] not in paired and not is_number(row.filled[0])
    ]
    if not paired or (table.spaced and len(words_alone) > max(2, len(layout.body) / 2)):
        raise source.error("its rows do not hold two labels each, and it is in no known format")
    ends = headings.end_columns(header)
    is_wide = ends is not None and len(headings.series(header, ends[0])) > 2
    if headings.names_memberships(header) and (ends is None or is_wide):
        raise source.error(f"its header suggests memberships: {edges.EDGES_OR_MEMBERSHIPS}")
    if ends is None and (line := _line_with_more_labels(table, layout)):
        raise source.error(_UNEVEN, line)


def _line_with_more_labels(table: Table, layout: Layout) -> int | None:
    """The first row in which what follows two labels looks like more of them, not like weights."""
    left = layout.columns[0]
    rows = [row for row in layout.body if len(row.cells) > left + 2]
    if not rows:
        return None
    firsts, seconds = layout.labels(left), layout.labels(left + 1)
    extras = [cell for row in rows for cell in row.cells[left + 2 :] if cell]
    widths = {len(row.cells) - left for row in layout.body} - {1}
    labels = {*firsts, *seconds}
    known = sum(cell in labels for cell in extras) / len(extras)
    if all(map(is_number, extras)):
        is_uneven = len(widths) > 1 and not layout.header and all(map(str.isdecimal, extras))
        is_list = len(set(firsts)) == len(firsts) and known == 1 and max(widths) > 3
        is_more = is_list or (is_uneven and (known > 0.5 or len(widths) > 2)) or max(widths) > 8
    elif widths == {3} and set(firsts).isdisjoint(seconds) and set(firsts).intersection(extras):
        is_more = False  # the kind of the link stands between its ends
    elif table.spaced and not layout.header:
        is_more = len(widths) > 1 or max(widths) > 4 or len(rows) < 2 or known > 0.5
    else:
        is_more = (known > 0.5 and not layout.header) or _is_wide_by_values(layout, left, extras)
    return rows[0].line if is_more else None


def _is_wide_by_values(layout: Layout, left: int, extras: list[str]) -> bool:
    """Whether rows go on for as long as there are labels, like those of the second column."""
    seconds = set(layout.labels(left + 1))
    is_uneven = len({len(row.cells) for row in layout.body}) > 1
    return is_uneven and sum(cell in seconds for cell in extras) > len(extras) / 2
