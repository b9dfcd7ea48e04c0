"""Users' text stays text: never an escape code on a terminal, nor a formula in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable

_BREAKS = re.compile("[\t\n\r\u2028\u2029]")
# Control codes, marks that reverse the text around them, and what UTF-8 or XML cannot hold.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_PLAIN_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def printable(text: object) -> str:
    """The text on one line, without control characters."""
    return _UNSAFE.sub("", _BREAKS.sub(" ", str(text)))


def spreadsheet_cell(text: object) -> str:
    """Printable text, behind an apostrophe where a spreadsheet would take it for a formula."""
    cell = printable(text)
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@", "＝", "＋", "－", "＠"))
    return f"'{cell}" if is_formula and not _PLAIN_NUMBER.fullmatch(cell) else cell


def csv_lines(rows: Iterable[Iterable[object]]) -> str:
    """Rows as CSV, in which no text can pass for a formula. None is an empty cell."""
    lines = io.StringIO()
    safe = ([spreadsheet_cell(v) if isinstance(v, str) else v for v in row] for row in rows)
    csv.writer(lines, lineterminator="\n").writerows(safe)
    return lines.getvalue()


def csv_file(rows: Iterable[Iterable[object]]) -> str:
    """The same as a whole file. One that is not ASCII gets the byte order mark that Excel needs."""
    text = csv_lines(rows)
    return text if text.isascii() else f"\ufeff{text}"


def natural_order(text: str) -> list[str | float]:
    """A sort key that puts gcol2 before gcol10, and 0.25 before 0.5."""
    parts = re.split(r"([0-9]+(?:\.[0-9]+)?)", text.casefold())
    return [*(float(part) if index % 2 else part for index, part in enumerate(parts)), -1.0, text]


def quoted(text: str, width: int = 40) -> str:
    """A piece of the input, short enough to stand in a message."""
    shown = printable(text[: width + 1])
    return f'"{shown[:width]}..."' if len(text) > width else f'"{shown}"'
