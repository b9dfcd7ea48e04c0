"""Tables of who takes what. The code says student and exam for any group and its members."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from cgcolor.data.formats import unpacked_name
from cgcolor.data.formats.building import Builder
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import headings, lists
from cgcolor.data.formats.tables.cells import is_mark, marked
from cgcolor.data.formats.tables.layout import Layout
from cgcolor.data.formats.tables.table import Row, Table, is_number
from cgcolor.data.formats.tables.text import TextTable
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted


class _Enrollments:
    def __init__(self, source: Source) -> None:
        self.source, self.exams = source, Builder(source)
        self.students: dict[str, int] = {}

    def add(self, students: list[str], exams: list[str]) -> None:
        number = self.students
        groups = [number.setdefault(student, len(number)) for student in students]
        for pair in zip(groups, self.exams.add_vertices(exams), strict=True):
            self.exams.ends.extend(pair)

    def add_rows(self, rows: Iterable[tuple[str, list[str]]]) -> None:
        for student, exams in rows:
            self.add([student] * len(exams), exams)

    def graph(self) -> Graph:
        from cgcolor.data.formats.sharing import clash_graph  # scipy is slow to import

        lists.warn_of_labels(self.source, self.students)
        lists.warn_of_labels(self.source, self.exams.number)
        return clash_graph(self.source, list(self.exams.number), *self.exams.arrays())


def read(table: Table, layout: Layout) -> Graph:
    found = _Enrollments(table.source)
    if grid := _grid(table):
        found.exams.add_vertices(grid.filled[1:] if grid.cell(table.margin) else grid.filled)
        found.add_rows(_grid_rows(table, grid))
        return found.graph()
    student, exams = _columns(layout)
    if exams is not None and len(exams) == 1:
        _read_pairs(table, layout, (student, exams[0]), found)
    else:
        lists.warn_of_layout(table.source, layout)
        found.add_rows(_wide_rows(table, layout, student, exams))
    graph = found.graph()
    if not graph.edges:
        table.source.warn("no student has two exams; give each exam a row or a cell of its own")
    return graph


def _columns(layout: Layout) -> tuple[int, list[int] | None]:
    """The student's column, and the exams' columns, or None for all to the right of it."""
    header, columns = layout.header or [], layout.columns
    student, exams = headings.person_column(header), headings.event_columns(header)
    if student is None:
        student = next((column for column in columns if column not in exams), columns[0])
        exams = [column for column in exams if column != student]
    others = [column for column in columns if column != student] or [student + 1]
    exam = exams[0] if exams else others[0]
    if exam < len(header) and len(series := headings.series(header, exam)) > 1:
        return student, [column for column in series if column != student] or [exam]
    beyond = {cell for column in others[:50] if column > exam for cell in layout.labels(column)}
    is_ragged = len({len(row.cells) for row in layout.body}) > 2 and len(header) < 3
    goes_on = beyond & set(layout.labels(exam)) and len(header) <= exam + 1
    return student, None if student < exam and (is_ragged or goes_on) else [exam]


def _read_pairs(
    table: Table, layout: Layout, columns: tuple[int, int], found: _Enrollments
) -> None:
    source, unattended = table.source, []
    for part in lists.two_columns(table, layout, columns):
        if not isinstance(part, Row):
            found.add(part[0::2], part[1::2])
        elif part.cells[1]:
            found.exams.add_vertices(part.filled)
            unattended.append(part)
        else:
            source.warn("rows that have a student and no exam are ignored")
    if unattended:
        row = unattended[0]
        cause = f"{quoted(row.cells[1])} has no student"
        if len(unattended) > max(2, found.exams.listed / 4):
            raise source.error(f"{cause}; if cells are merged, fill in every row", row.line)
        source.warn(f"in line {row.line}, {cause}, and so that row adds no clash")
    first = layout.body[0]
    names = [first.cell(column) for column in columns]
    is_apart = all(
        layout.labels(c).count(name) == 1 for c, name in zip(columns, names, strict=True)
    )
    if not layout.header and is_apart and not any(name[-1:].isdigit() for name in names):
        lists.warn_of_first_row(source, first)
    header = layout.header or []
    is_named = headings.person_column(header) is not None or headings.event_columns(header)
    if not is_named and len(found.exams.number) > 1.5 * len(found.students):
        colored = layout.name(columns[1])
        source.warn(f"column {colored} is colored; head the columns student and exam to choose")
    _warn_of_lists(source, found.exams.number)


def _warn_of_lists(source: Source, exams: dict[str, int]) -> None:
    for exam in exams:
        parts = re.split(r"\s*[,;|]\s*", exam)
        if len(parts) > 1 and all(part in exams for part in parts):
            source.warn(f"{quoted(exam)} is read as one exam; give each exam a row of its own")
            return


def _wide_rows(
    table: Table, layout: Layout, student: int, exams: list[int] | None
) -> Iterator[tuple[str, list[str]]]:
    for row in table.rows(layout.body[0].line):
        cells = row.cells[student + 1 :] if exams is None else map(row.cell, exams)
        if row.cells != layout.header:
            yield row.cell(student) or f"line {row.line}", [cell for cell in cells if cell]


def _grid(table: Table) -> Row | None:
    """The header of a table that has a column for each exam, and a mark where it is taken."""
    rows = [row for row in table.head if len(row.filled) > 1]
    if len(rows) < 2 or len(rows[0].cells) < table.margin + 3:
        return None
    names = rows[0].cells
    if any(len(headings.words(names[c])) == 1 for c in headings.event_columns(names)):
        return None  # a column that is headed "exam" holds exams, even if they are 0 and 1
    cells = {cell for row in rows[1:] for cell in row.cells[table.margin + 1 :]}
    return rows[0] if all(map(is_mark, cells)) else None


def _grid_rows(table: Table, header: Row) -> Iterator[tuple[str, list[str]]]:
    left = table.margin + 1
    for row in table.rows(header.line + 1):
        exams = [header.cell(left + at) for at in marked(table.source, row, left)]
        if not all(exams):
            raise table.source.error("a mark stands in a column that has no name", row.line)
        yield row.cell(table.margin) or f"line {row.line}", exams


def read_toronto(table: Table) -> Graph:
    """A row for each student. A .crs file beside it adds the exams that nobody takes."""
    found, head = _Enrollments(table.source), table.head
    rows = table.rows()
    if (
        len(head) > 1
        and not is_number(head[0].filled[0])
        and all(is_number(cell) for row in head[1:] for cell in row.filled)
    ):
        lists.warn_of_titles(table.source, [next(rows)])
    if len(head) > 4 and {len(row.filled) for row in head} == {2}:
        table.source.warn("if the rows are student and exam, use --format memberships")
    found.add_rows((str(row.line), row.filled) for row in rows)
    taken = {exam.lstrip("0") for exam in found.exams.number}
    listed = _listed_exams(table.source)
    found.exams.add_vertices(exam for exam in listed if exam.lstrip("0") not in taken)
    return found.graph()


def _listed_exams(source: Source) -> list[str]:
    if source.path is None:
        return []
    path = Path(source.path)
    stem, packing = unpacked_name(path).stem, path.name.removeprefix(unpacked_name(path).name)
    for ending in (".crs", ".CRS", f".crs{packing}"):
        if (beside := path.with_name(stem + ending)).is_file():
            courses = TextTable(Source.from_path(str(beside)))
            return [row.filled[0] for row in courses.rows() if is_number(row.filled[-1])]
    return []
