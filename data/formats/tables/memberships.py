"""Tables of who takes what. The code says student and exam for any group and its members."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from cgcolor.data.formats import unpacked_name
from cgcolor.data.formats.building import Builder
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import lists
from cgcolor.data.formats.tables.cells import marked
from cgcolor.data.formats.tables.layout import TableLayout
from cgcolor.data.formats.tables.plan import Form, Plan
from cgcolor.data.formats.tables.table import TOTAL, Row, Table, is_number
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
        from cgcolor.data.formats.clash_graphs import clash_graph  # scipy is slow to import

        lists.warn_of_labels(self.source, self.students)
        lists.warn_of_labels(self.source, self.exams.number)
        exams, students = list(self.exams.number), list(self.students)
        return clash_graph(self.source, exams, *self.exams.arrays(), students)


def read(table: Table, layout: TableLayout, plan: Plan) -> tuple[Graph, int]:
    """The graph of the whole table, and the number of pairs that it lists.

    A .crs file beside a file in the Toronto format adds the exams that nobody takes.
    """
    found = _read_quickly(table, layout, plan) or _read_rows(table, layout, plan)
    if plan.is_whole_rows:
        taken = {exam.lstrip("0") for exam in found.exams.number}
        listed = _listed_exams(table.source)
        found.exams.add_vertices(exam for exam in listed if exam.lstrip("0") not in taken)
    return found.graph(), found.exams.listed


def _read_quickly(table: Table, layout: TableLayout, plan: Plan) -> _Enrollments | None:
    found = _Enrollments(table.source)
    if not lists.read_plain_pairs(table, layout, plan, lambda p: found.add(p[0::2], p[1::2])):
        return None
    labels = {*found.students, *found.exams.number}
    is_odd = lists.has_odd_label(layout, plan, labels) or any(map(TOTAL.fullmatch, labels))
    return None if is_odd else found


def _read_rows(table: Table, layout: TableLayout, plan: Plan) -> _Enrollments:
    source, found = table.source, _Enrollments(table.source)
    found.exams.add_vertices(plan.second.headings)
    unattended: list[tuple[Row, str]] = []
    for row, students, exams in lists.body_rows(table, layout, plan):
        if plan.filter and not plan.filter.keeps(row):
            found.exams.add_vertices(() if plan.filter.values else exams)
        elif students and exams:
            found.add_rows((student, exams) for student in students)
        elif len(exams) > 1:
            found.add_rows([(f"line {row.line}", exams)])
        elif exams and _is_count_below(table, row, found):
            source.warn(f"{quoted(exams[0])} in line {row.line} is taken for a count")
        elif exams:
            found.exams.add_vertices(exams)
            unattended += [(row, exams[0])] * plan.first.is_single
        elif students and plan.layout == "rows":
            source.warn("rows that have a student and no exam are ignored")
        if plan.layout == "grid":
            _check_marks(source, layout, plan, row)
    if not found.exams.number:
        raise source.error(f"column {layout.name(plan.second.columns[0])} names no exam")
    if unattended and not plan.second.fills_down:
        row, exam = unattended[0]
        cause = f"{quoted(exam)} has no student"
        if len(unattended) > max(2, found.exams.listed / 4):
            raise source.error(f"{cause}; if cells are merged, fill in every row", row.line)
        source.warn(f"in line {row.line}, {cause}, and so that row adds no clash")
    return found


def _is_count_below(table: Table, row: Row, found: _Enrollments) -> bool:
    """A last row of mere numbers, where no exam is a number."""
    is_last = row.line >= table.last_line - 1 and all(map(is_number, row.filled))
    return is_last and bool(found.exams.number) and not any(map(is_number, found.exams.number))


def _check_marks(source: Source, layout: TableLayout, plan: Plan, row: Row) -> None:
    side = plan.first if plan.first.form is Form.HEADINGS else plan.second
    if side.only_marks:
        marked(source, Row(row.line, row.cells[: side.columns[-1] + 1]), side.columns[0])
    if layout.header and side.columns[-1] + 1 == len(layout.header) < len(row.cells):
        raise source.error("a mark stands in a column that has no name", row.line)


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
