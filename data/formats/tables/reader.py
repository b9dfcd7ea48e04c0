"""From a file of tables to its graph: the sheet, then the kind of table, then its columns."""

from __future__ import annotations

from dataclasses import replace

from cgcolor.data.formats import HINTS
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import blocks, choosing, doubts, headings, matrix, memberships
from cgcolor.data.formats.tables.opening import open_tables
from cgcolor.data.formats.tables.plan import Plan
from cgcolor.data.formats.tables.plausibility import absurdity
from cgcolor.data.formats.tables.shape import Shape, find_shape, is_square
from cgcolor.data.formats.tables.sheets import pick_table
from cgcolor.data.formats.tables.table import TOTAL, Table
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Choice, Reading, Suggestion, counted

KINDS = ("edges", "matrix", "memberships", "adjacency", "toronto")


def read(source: Source, format: str | None, choice: Choice) -> Graph:
    """The graph of a table in text or in a workbook, with its reading."""
    _check_options(source, format, choice)
    return read_table(pick_table(open_tables(source), format, choice), format, choice)[0]


def _check_options(source: Source, format: str | None, choice: Choice) -> None:
    if format not in (None, *KINDS):
        raise source.error(f"a table cannot hold {format}; its formats are {', '.join(KINDS)}")
    if choice.ends and (choice.items or choice.groups):
        raise source.error(
            "--ends is for edges, and --items and --groups for memberships; give one"
        )
    fitting = ("edges", "adjacency") if choice.ends else ("memberships",)
    if choice.names_columns and format not in (None, *fitting):
        named = "--ends" if choice.ends else "--items or --groups"
        raise source.error(f"--format {format} does not go with {named}")


def read_table(table: Table, format: str | None, choice: Choice) -> tuple[Graph, Plan | None]:
    """The plan is None where no column has a role of its own."""
    if not table.head:
        raise table.source.error("it has no rows of data")
    graph, plan = None, None
    if not choice.names_columns:
        graph = _without_columns(table, format, choice)
        if format is None and HINTS.get(table.source.suffix) == "adjacency":
            format = "adjacency"
    if graph is None:
        graph, plan = choosing.read_list(table, format, choice)
    assert graph.reading
    sentence = graph.reading.sentence
    if len(table.sheets) > 1:
        sentence += f"; {counted(len(table.sheets), 'sheet')} joined"
    elif table.is_one_of_several:
        sentence += f"; sheet {table.sheets[0]}"
    return replace(
        graph, reading=replace(graph.reading, sentence=sentence, sheets=table.sheets)
    ), plan


def _without_columns(table: Table, format: str | None, choice: Choice) -> Graph | None:
    source, hint = table.source, HINTS.get(table.source.suffix)
    if format is None and source.suffix == ".crs":
        raise source.error("it only lists exams; the clashes are in the .stu file beside it")
    if format is None and source.suffix == ".lgl":
        raise source.error("it is LGL, which is not read; export it as GraphML")
    if format == "toronto" or (format is None and (hint == "toronto" or _is_toronto(table))):
        graph = memberships.read_toronto(table)
        exams, students = (
            counted(graph.vertices, "exam"),
            counted(len(graph.groups or ()), "student"),
        )
        sentence = (
            f"{exams}, taken by {students}, one a row; {counted(graph.edges, 'clash', 'clashes')}"
        )
        return replace(graph, reading=Reading("toronto", sentence, "lists", is_memberships=True))
    if format in (None, "adjacency") and (found := blocks.read(table)):
        return _described(found, "adjacency", "from blocks of neighbors", "lists")
    if format == "matrix" or (format is None and hint != "adjacency"):
        found = _as_matrix(table, format or hint, choice)
        if found and format is None and (why := absurdity(found)):
            raise doubts.doubt(source, why, [Suggestion("matrix", choice, "reads it so anyway")])
        return found and _described(found, "matrix", "from an adjacency matrix", "matrix")
    return None


def _described(graph: Graph, format: str, how: str, layout: str) -> Graph:
    reading = Reading.plain(format, how, graph.vertices, graph.edges)
    return replace(graph, reading=replace(reading, layout=layout))


def _is_toronto(table: Table) -> bool:
    """Uneven rows of exam numbers such as 0012, where adjacency lists would start differently."""
    cells = [cell for row in table.head for cell in row.cells]
    return (
        all(len(cell) == 4 and cell.isdecimal() for cell in cells)
        and any(cell.startswith("00") for cell in cells)
        and len({len(row.cells) for row in table.head}) > 2
        and len({row.cells[0] for row in table.head}) < len(table.head)
    )


def _as_matrix(table: Table, wanted: str | None, choice: Choice) -> Graph | None:
    shape = find_shape(table)
    if shape is None:
        if wanted == "matrix":
            raise table.source.error("it is no matrix: its rows must hold numbers or marks")
        return None
    if wanted == "matrix":
        return matrix.read(table, shape)
    if _is_grid(table, shape):
        return None
    as_matrix = Suggestion("matrix", choice, "reads an adjacency matrix")
    if shape.is_convincing and not _is_headed_as_list(table, shape):
        if not matrix.is_lopsided(table, shape):
            return matrix.read(table, shape)
        by_rows = Suggestion("memberships", choice, "colors the columns, which clash in a row")
        raise doubts.doubt(table.source, "it may be a matrix or a grid", [as_matrix, by_rows])
    if shape.size > 3 and not shape.names and is_square(table, shape):
        ways = [
            as_matrix,
            Suggestion("edges", choice, "reads the first two of each row"),
            Suggestion("adjacency", choice, "reads a vertex and its neighbors"),
        ]
        raise doubts.doubt(table.source, "it may be a matrix or a list", ways)
    return None


def _is_grid(table: Table, shape: Shape) -> bool:
    """Whether its rows stand for other things than its columns do."""
    rows = [row for row in table.head[shape.top :] if not TOTAL.fullmatch(row.filled[0])]
    if shape.names and shape.name_column is not None:
        return {row.cell(shape.name_column) for row in rows}.isdisjoint(shape.names)
    is_named = bool(shape.names) or shape.name_column is not None
    is_whole = table.head[-1].line >= table.last_line - 1
    return is_named and (len(rows) > shape.size or (is_whole and len(rows) < shape.size - 1))


def _is_headed_as_list(table: Table, shape: Shape) -> bool:
    names = shape.names if shape.names and shape.name_column is None else []
    return len(names) < 6 and bool(headings.end_columns(names)) and not is_square(table, shape)
