"""What the readers of workbooks share: a sheet's limits, a cell's text, and merged cells."""

from __future__ import annotations

import datetime
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from cgcolor.data import limits
from cgcolor.data.formats.decoding import tidy
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.cells import is_mark
from cgcolor.data.formats.tables.table import Row, Sheet
from cgcolor.data.reading import counted
from cgcolor.data.safety import quoted

ENCRYPTED = "it is encrypted; save it without a password"
_LAST_ROW = 1 << 20  # of Excel itself
_CODE_FORMAT = re.compile(r"([A-Za-z]+-?)?[#,]*(0+(?:[- ]0+)*)(?:\.(0{1,15}))?")


class StoredSheet(NamedTuple):
    """A sheet as its file stores it, in values that JSON can hold."""

    title: str
    is_visible: bool
    rows: list[tuple[int, list[str]]]  # in order, each with its line from 1
    merges: list[Sequence[int]]  # first line, first column from 0, last line, last column
    hidden: list[int]  # lines
    warnings: Sequence[str] = ()


def check_sheet(source: Source, title: str, rows: int, cells: int) -> None:
    """Raise InputError if a sheet has more rows or cells than can be read."""
    if rows > _LAST_ROW or cells > 2 * limits.EDGES:
        limit = f"{_LAST_ROW:,} rows or {2 * limits.EDGES:,} cells"
        raise source.error(f"the sheet {quoted(title)} is over the limit of {limit}")


@lru_cache(maxsize=1 << 14, typed=True)
def text_of(value: object) -> str:
    """A cell's value as text: a whole number has no point, and a date is in ISO form."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return tidy(str(value)).replace("\r\n", "\n").replace("\r", "\n").strip()


@lru_cache(maxsize=1 << 14)
def code_of(number: float, number_format: str) -> str:
    """A number as an Excel format such as `000`, `0.00`, `00-000` or `"CS"000` shows it.

    Any other format is left aside. So is one that would round, and so make two numbers one.
    """
    match = _CODE_FORMAT.fullmatch(re.sub(r'_.|[\\"]|;.*', "", number_format).strip())
    if not match or number < 0 or round(number, len(match[3] or "")) != number:
        return text_of(number)
    whole, point, decimals = f"{number:.{len(match[3] or '')}f}".partition(".")
    digits = list(whole.zfill(match[2].count("0")))
    last = [digits.pop() if mark == "0" else mark for mark in reversed(match[2])]
    return "".join([match[1] or "", *digits, *reversed(last), point, decimals])


def sheet_of(source: Source, stored: StoredSheet) -> Sheet:
    """The table that a reader of the sheet sees."""
    rows = [Row(line, cells) for line, cells in stored.rows if any(cells)]
    if stored.merges:
        _fill_merged(source, stored, rows)
    sheet = Sheet(source, stored.title, rows, stored.is_visible)
    sheet.warnings = tuple(stored.warnings)
    if hidden := sorted({row.line for row in rows}.intersection(stored.hidden)):
        what = f"{counted(len(hidden), 'hidden row')}, from line {hidden[0]}"
        sheet.warnings += (f"the sheet {quoted(sheet.title)} has {what}; hidden rows count too",)
    return sheet


def _fill_merged(source: Source, stored: StoredSheet, rows: list[Row]) -> None:
    """Give a merged cell's text to its whole range, but for what is merged only to make room.

    That is a row or a column with no text of its own; columns that most rows merge; and a title, a
    row whose every text is merged across columns. A mark such as `x` never just makes room.
    """
    by_line, lines = dict(rows), [row.line for row in rows]
    used = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})
    wide = {(top, left) for top, left, _, right in stored.merges if right > left}
    titles = {
        line
        for line in {top for top, _ in wide} & by_line.keys()
        if all((line, c) in wide for c, x in enumerate(by_line[line]) if x)
    }
    spans, filled = Counter((left, right) for _, left, _, right in stored.merges), 0
    for top, left, bottom, right in stored.merges:
        if not (text := Row(top, by_line.get(top, [])).cell(left)):
            continue
        makes_room = top in titles or 2 * spans[left, right] > len(rows)
        last = left if makes_room and not is_mark(text) else right
        columns = used[bisect_left(used, left) : bisect_left(used, last + 1)]
        for _, cells in rows[bisect_left(lines, top) : bisect_left(lines, bottom + 1)]:
            check_sheet(source, stored.title, 0, filled := filled + columns[-1] + 1)
            cells += [""] * (columns[-1] + 1 - len(cells))
            for column in columns:
                cells[column] = text
