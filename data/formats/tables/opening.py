"""From a file to its table, be it text or a sheet of a workbook."""

from __future__ import annotations

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.table import Row, Table
from cgcolor.data.formats.tables.text import TextTable


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def open_table(source: Source, sheet: int | None = None) -> Table:
    if not is_workbook(source.data):
        return TextTable(source)
    from cgcolor.data.formats.tables import workbook  # openpyxl is slow to import

    return workbook.pick_sheet(source, sheet)


def read_rows(path: str) -> list[Row]:
    """The rows of any table file or workbook, without blank rows and comments, or InputError.

    Each has its `line` and its trimmed `cells`. A header is a row like any other.
    """
    return list(open_table(Source.from_path(path)).rows())
