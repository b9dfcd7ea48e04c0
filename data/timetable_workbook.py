"""A coloring as a workbook to hand on: a sheet of vertices by slot, and a sheet of loads."""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from cgcolor.data.graph import Graph
from cgcolor.data.rules import Rules
from cgcolor.data.safety import printable, spreadsheet_cell

MAX_WIDTH = 60  # of a column, in characters
_MARGIN = 5  # for the button of the header's filter

Row = Sequence[str | int]


def workbook(graph: Graph, labels: list[str], colors: list[int]) -> bytes:
    rules, counts = Rules.of(graph), Counter(colors)
    loads = rules.loads(rules.by_label(graph.labels, colors))
    is_timetable = graph.groups is not None
    color_word = "Slot" if is_timetable or rules.slots else "Color"

    def name(color: int) -> str | int:
        return printable(rules.slot(color)) if color <= len(rules.slots) else color

    vertices: list[Row] = [(color_word, "Exam" if is_timetable else "Label", "Size", "Load")]
    for color, v in sorted(zip(colors, rules.owners(graph.labels), strict=True)):
        size = rules.size(graph.labels[v])
        vertices.append((name(color), labels[v], size, loads[color - 1]))
    limit = [] if rules.capacity is None else [rules.capacity]
    slots: list[Row] = [
        (color_word, "Exams" if is_timetable else "Count", "Load", *["Capacity"] * len(limit))
    ]
    slots += [(name(color), counts[color], load, *limit) for color, load in enumerate(loads, 1)]
    book, content = Workbook(write_only=True), io.BytesIO()
    _add_sheet(book, "Timetable" if color_word == "Slot" else "Coloring", vertices)
    _add_sheet(book, "Loads", slots)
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
    cell = WriteOnlyCell(sheet, value)
    cell.data_type, cell.number_format = "s", "@"
    if spreadsheet_cell(value) != value:
        cell.quotePrefix = True
    return cell
