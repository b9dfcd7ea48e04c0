"""The slots: a name a line, or a table with the columns `slot`, `seats` and `day`."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.headings import words
from cgcolor.data.formats.tables.opening import is_workbook
from cgcolor.data.formats.tables.table import MAX_TITLE_ROWS, Row, row_of
from cgcolor.data.rule_tables.names import loosely, whole_number
from cgcolor.data.rule_tables.sizes import parse_size
from cgcolor.data.rule_tables.topics import table_about
from cgcolor.data.rules import MAX_COLOR, MAX_SIZE
from cgcolor.data.safety import printable, quoted

_SLOT = frozenset({"slot", "timeslot", "period", "session", "color", "colour", "name", "label"})
_SEATS = frozenset({"seat", "capacity", "place", "desk"})
_NAMING = _SLOT | {"time", "day", "date", "number", "no", "id", "exam", "start", "end"}
_SEPARATORS = "\t;,"


class Calendar(NamedTuple):
    """What a table says of the slots, in their order."""

    names: Sequence[str]
    seats: dict[int, int]  # by color, for the slots that have their own
    days: Sequence[str] = ()
    aliases: Sequence[str] = ()  # for rules: the `slot` cell if the name is the row, or the reverse


def read_slots(path: str, warnings: list[str]) -> Calendar:
    """A row of several cells, such as a day and an hour, is one name. Raises InputError."""
    source, notes = Source.from_path(path), list[str]()
    is_sheet = is_workbook(source.data)
    rows = list(table_about("slots", source, lambda _: True).rows()) if is_sheet else _lines(source)
    header = next(filter(_is_header, rows[:MAX_TITLE_ROWS]), Row(0, []))
    rows = [row for row in rows if row.line > header.line]
    if not rows:
        raise source.error("it names no slot; write one name a line")
    if len(rows) > MAX_COLOR:
        raise source.error(f"it names more than {MAX_COLOR:,} slots")
    headings = list(map(_words, header.cells))
    seats = [c for c, found in enumerate(headings) if found & _SEATS]
    if seats and (seats[1:] or len(header.filled) < 2):
        raise source.error("it needs a column for the slots, and one for their seats", header.line)
    naming = [c for c, found in enumerate(headings) if found and found <= _NAMING]
    slot = next((c for c in naming if headings[c] & _SLOT), None)
    day = next((c for word in ("date", "day") for c in naming if word in headings[c]), None)
    own = [] if slot is None else [row.cell(slot) for row in rows]
    names, aliases = _joined(rows), list[str]()
    if len(naming) < len(header.filled):  # some column is no part of a name
        cut = [Row(row.line, [row.cell(c) for c in naming or [int(seats == [0])]]) for row in rows]
        names = own if _are_names(own) else _joined(cut)
    elif day is not None and _are_names(own):
        says_day = all(row.cell(day) in name for row, name in zip(rows, own, strict=True))
        names, aliases = (own, names) if says_day or not _are_names(names) else (names, own)
    elif not header.cells and _may_have_seats(rows):
        notes.append(
            f'{quoted(names[0])} is read as a name; for seats, add the header "slot,seats"'
        )
    _check_names(source, rows, names)
    calendar = Calendar(
        names,
        _seats(source, rows, seats[0]) if seats else {},
        () if day is None else _days(rows, day, notes),
        aliases if _are_names(aliases) and not any(map(whole_number, aliases)) else (),
    )
    warnings += [printable(f"{source.name}: {note}") for note in notes]
    return calendar


def _joined(rows: list[Row]) -> list[str]:
    """Each row's cells as one name, without a first column that only counts the rows."""
    is_numbered = all(
        len(row.filled) > 1 and whole_number(row.filled[0]) == color
        for color, row in enumerate(rows, 1)
    )
    return [" ".join(row.filled[is_numbered:]) for row in rows]


def _are_names(cells: Sequence[str]) -> bool:
    return bool(cells) and all(cells) and len(set(cells)) == len(cells)


def _may_have_seats(rows: list[Row]) -> bool:
    rest = [" ".join(row.filled[:-1]) for row in rows]
    return _are_names(rest) and all(whole_number(row.filled[-1]) for row in rows)


def _check_names(source: Source, rows: list[Row], names: list[str]) -> None:
    lines: dict[str, int] = {}
    for row, name in zip(rows, names, strict=True):
        if not name:
            raise source.error("the row names no slot", row.line)
        if lines.setdefault(name, row.line) != row.line:
            raise source.error(f"{quoted(name)} is also the slot on line {lines[name]}", row.line)


def _seats(source: Source, rows: list[Row], column: int) -> dict[int, int]:
    found = {}
    for color, row in enumerate(rows, 1):
        if cell := row.cell(column):
            if (seats := parse_size(cell)) is None or seats > MAX_SIZE:
                cause = f"seats are a whole number from 0 to {MAX_SIZE:,}, not {quoted(cell)}"
                raise source.error(cause, row.line)
            found[color] = seats
    if found and not any(found.values()):
        raise source.error("no slot has a seat", rows[0].line)
    return found


def _days(rows: list[Row], column: int, notes: list[str]) -> list[str]:
    """Each day in its first spelling. An empty cell repeats the day above, as merged cells do."""
    spellings: dict[str, str] = {}
    days: list[str] = []
    for row in rows:
        day = row.cell(column) or (days[-1] if days else "")
        days.append(spellings.setdefault(loosely(day), day))
    if not any(days):
        return []
    for row in [row for row in rows if not row.cell(column)][:1]:
        notes.append(f"line {row.line} has no day, and is taken to be on that of the row above")
    stretches = [day for day, _ in groupby(days)]
    for day in [day for day in spellings.values() if stretches.count(day) > 1][:1]:
        notes.append(f"{quoted(day)} comes back after other days, and counts as one day")
    return days


def _lines(source: Source) -> list[Row]:
    """A comma that a space follows is part of the name, as in `Monday, 9:00`.

    Below the header `slot, seats` it parts the cells.
    """
    rows, in_table = [], False
    for line, text in enumerate(source.text.split("\n"), 1):
        bare = re.sub(r'"[^"]*"', "", text)
        mark = next((mark for mark in _SEPARATORS if re.search(f"{mark}(?! )", bare)), None)
        in_table |= (
            mark is None and _words(text) <= _NAMING | _SEATS and bool(_words(text) & _SEATS)
        )
        mark = mark or next((mark for mark in _SEPARATORS if in_table and mark in bare), "\t")
        try:
            cells = next(csv.reader([text.strip(" ")], delimiter=mark), [])
        except csv.Error as error:
            raise source.error(str(error), line) from None
        if not text.startswith("sep=") and (row := row_of(line, [cell.strip() for cell in cells])):
            rows.append(row)
    return rows


def _words(cell: str) -> set[str]:
    return {word.removesuffix("s") for word in words(cell)}


def _is_header(row: Row) -> bool:
    """All its words are headings, or it has no digit, and a column for the slots or their seats."""
    found = _words(" ".join(row.filled))
    has_column = found & _SEATS or {"slot"} in map(_words, row.filled)
    if has_column and len(row.filled) > 1 and not any(map(str.isdigit, found)):
        return True
    return bool(found) and found <= _NAMING | _SEATS and found != {"day"}
