"""Old Excel workbooks (.xls), through xlrd, which also tells formats, errors and hidden rows."""

from __future__ import annotations

import io
from contextlib import suppress
from typing import Any

import xlrd

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.spreadsheet import StoredSheet, code_of, text_of


def read_sheets(source: Source) -> list[StoredSheet]:
    """The worksheets of the workbook."""
    if "EncryptedPackage".encode("utf-16-le") in source.data:  # an .xlsx file in this container
        raise source.error("it is encrypted; save it without a password")
    book = xlrd.open_workbook(
        file_contents=source.data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    return [
        StoredSheet(
            sheet.name,
            sheet.visibility == 0,
            [(n + 1, [_text(book, cell) for cell in sheet.row(n)]) for n in range(sheet.nrows)],
            [(top + 1, left, bottom, end - 1) for top, bottom, left, end in sheet.merged_cells],
            [n + 1 for n, about in sheet.rowinfo_map.items() if about.hidden],
        )
        for sheet in book.sheets()
    ]


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return code_of(cell.value, getattr(number_format, "format_str", None) or "")
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError):
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return text_of(moment if cell.value >= 1 else moment.time())
    return text_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
