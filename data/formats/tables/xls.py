"""Old Excel workbooks (.xls), through xlrd, which also tells formats, errors and hidden rows."""

from __future__ import annotations

import io
from contextlib import suppress
from typing import Any

import xlrd

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import xlsx
from cgcolor.data.formats.tables.spreadsheet import ENCRYPTED, StoredSheet, code_of, text_of

_LOCKED_XLSX = "EncryptedPackage".encode("utf-16-le")  # which comes in the same container
_ONLY_VALUES = "the workbook is irregular, so formats and errors go unseen; save it as .xlsx"


def read_sheets(source: Source) -> list[StoredSheet]:
    """The worksheets of the workbook."""
    try:
        book = xlrd.open_workbook(
            file_contents=source.data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
    except Exception as error:  # of any kind, also for slips that Excel and calamine forgive
        if "encrypted" in str(error) or _LOCKED_XLSX in source.data:
            raise source.error(ENCRYPTED) from None
        sheets = xlsx.read_values(source, source.data)
        return [sheet._replace(warnings=[_ONLY_VALUES]) for sheet in sheets]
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
