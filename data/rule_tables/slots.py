"""Names for the colors, one a line."""

from __future__ import annotations

import csv
import re

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.headings import words
from cgcolor.data.formats.tables.opening import is_workbook
from cgcolor.data.formats.tables.table import MAX_TITLE_ROWS, Row, row_of
from cgcolor.data.rule_tables.names import whole_number
from cgcolor.data.rule_tables.topics import table_about
from cgcolor.data.rules import MAX_COLOR
from cgcolor.data.safety import quoted

_HEADINGS = frozenset(
    {"slot", "timeslot", "period", "session", "color", "colour", "name", "label", "time", "day"}
    | {"date", "number", "no", "id", "exam", "start", "end"}
)
_SEPARATORS = "\t;,"


def read_slots(path: str) -> tuple[str, ...]:
    """A row of several cells, such as a day and an hour, is one name."""
    source = Source.from_path(path)
    if is_workbook(source.data):
        rows = list(table_about("slots", source, lambda _: True).rows())
    else:
        rows = _lines(source)
    headers = [place for place, row in enumerate(rows[:MAX_TITLE_ROWS]) if _is_header(row)]
    rows = rows[headers[0] + 1 :] if headers else rows
    if not rows:
        raise source.error("it names no slot; write one name a line")
    if len(rows) > MAX_COLOR:
        raise source.error(f"it names more than {MAX_COLOR:,} slots")
    is_numbered = all(
        len(row.filled) > 1 and whole_number(row.filled[0]) == color
        for color, row in enumerate(rows, 1)
    )
    lines: dict[str, int] = {}
    for row in rows:
        name = " ".join(row.filled[is_numbered:])
        if lines.setdefault(name, row.line) != row.line:
            raise source.error(f"{quoted(name)} is also the slot on line {lines[name]}", row.line)
    return tuple(lines)


def _lines(source: Source) -> list[Row]:
    """A comma that a space follows is part of the name, as in `Monday, 9:00`."""
    rows = []
    for line, text in enumerate(source.text.split("\n"), 1):
        bare = re.sub(r'"[^"]*"', "", text)
        mark = next((mark for mark in _SEPARATORS if re.search(f"{mark}(?! )", bare)), "\t")
        try:
            cells = next(csv.reader([text.strip(" ")], delimiter=mark), [])
        except csv.Error as error:
            raise source.error(str(error), line) from None
        if not text.startswith("sep=") and (row := row_of(line, [cell.strip() for cell in cells])):
            rows.append(row)
    return rows


def _is_header(row: Row) -> bool:
    found = [word.removesuffix("s") for cell in row.filled for word in words(cell)]
    return bool(found) and _HEADINGS.issuperset(found) and found != ["day"]
