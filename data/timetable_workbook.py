"""A coloring as a workbook to hand on: the vertices by slot, the loads, and any clashes."""

from __future__ import annotations

import io
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from cgcolor.data.graph import Graph
from cgcolor.data.head_counts import Clash, clash_partners, students_with_clashes
from cgcolor.data.rules import Rules
from cgcolor.data.safety import printable, spreadsheet_cell

MAX_WIDTH = 60  # of a column, in characters
_MARGIN = 5  # for the button of the header's filter
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # which would be read as a character

Row = Sequence[str | int]


def workbook(graph: Graph, labels: list[str], colors: list[int], clashes: list[Clash]) -> bytes:
    """The content of an .xlsx file. `clashes` are the edges that `colors` do not keep."""
    rules, counts = Rules.of(graph), Counter(colors)
    loads = rules.loads(rules.by_label(graph.labels, colors))
    is_timetable = graph.groups is not None
    color_word = "Slot" if is_timetable or rules.slots else "Color"

    def name(color: int) -> str | int:
        return printable(rules.slot(color)) if color <= len(rules.slots) else color

    vertices: list[Row] = [
        (
            color_word,
            "Exam" if is_timetable else "Label",
            "Size",
            "Load",
            *["Clashes with"] * bool(clashes),
        )
    ]
    partners = clash_partners(clashes, labels)
    for color, v in sorted(zip(colors, rules.owners(graph.labels), strict=True)):
        size = rules.size(graph.labels[v])
        vertices.append((name(color), labels[v], size, loads[color - 1], *partners[v : v + 1]))
    has_limit = rules.capacity is not None
    slots: list[Row] = [
        (color_word, "Exams" if is_timetable else "Count", "Load", *["Capacity"] * has_limit)
    ]
    slots += [
        (name(color), counts[color], load, *[rules.room(color) or 0] * has_limit)
        for color, load in enumerate(loads, 1)
    ]
    book, content = Workbook(write_only=True), io.BytesIO()
    _add_sheet(book, "Timetable" if color_word == "Slot" else "Coloring", vertices)
    _add_sheet(book, "Loads", slots)
    if clashes and graph.groups is not None:
        names, who = graph.groups.names, students_with_clashes(graph.groups, colors)
        students: list[Row] = [
            (
                printable(names[s]) if names else s + 1,
                name(colors[exams[0]]),
                "; ".join(labels[v] for v in exams),
            )
            for s, exams in who
        ]
        _add_sheet(book, "Clashes", [("Student", color_word, "Exams at once"), *students])
    if clashes:
        noun, weight = ("Exam", "Students") if is_timetable else ("Label", "Weight")
        pairs: list[Row] = [(name(colors[u]), labels[u], labels[v], n) for u, v, n in clashes]
        _add_sheet(book, "Clashing pairs", [(color_word, noun, "Clashes with", weight), *pairs])
    book.save(content)
    return content.getvalue()


def _add_sheet(book: Workbook, title: str, rows: list[Row]) -> None:
    sheet = book.create_sheet(title)
    for number, column in enumerate(zip(*rows, strict=True), 1):
        width = max(len(str(value)) for value in column) + _MARGIN
        sheet.column_dimensions[get_column_letter(number)].width = min(width, MAX_WIDTH)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(rows[0]))}{len(rows)}"
    header = [_cell(sheet, value) for value in rows[0]]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in rows[1:]:
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: str | int) -> Any:
    """Text is stored as text, and stays so when its cell is edited."""
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, _LIKE_AN_ESCAPE.sub("_x005F_", value))
    cell.data_type, cell.number_format = "s", "@"
    if spreadsheet_cell(value) != value:
        cell.quotePrefix = True
    return cell
