"""Excel workbooks, through openpyxl, which parses with defusedxml."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import repeat
from typing import Any

import openpyxl

from cgcolor.data.errors import InputError
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.cells import UNSAVED
from cgcolor.data.formats.tables.spreadsheet import check_sheet, text_of
from cgcolor.data.formats.tables.table import Row, Sheet

_NO_VALUE = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^<>]*/>)\s*+(?!<(?:\w+:)?v>[^<])")


def read_sheets(source: Source) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            values = _load(source, data_only=True)
            formulas = _load(source, data_only=False) if _has_unsaved_formulas(source) else None
            return [
                Sheet(
                    source,
                    sheet.title,
                    _rows(source, sheet, formulas[sheet.title] if formulas else None),
                    sheet.sheet_state == "visible",
                )
                for sheet in values.worksheets
            ]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        cause = str(error.__cause__ or error)[:100]
        if "EntitiesForbidden" in cause:
            raise source.error("it declares an XML entity, and entities are refused") from None
        raise source.error(f"the workbook is damaged or cut off ({cause})") from None


def _load(source: Source, data_only: bool) -> Any:
    file = io.BytesIO(source.data)
    return openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)


def _has_unsaved_formulas(source: Source) -> bool:
    """Only then is the workbook read a second time, for the cells that hold them."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        return any(_NO_VALUE.search(archive.read(name)) for name in sheets)


def _rows(source: Source, sheet: Any, formulas: Any) -> Iterator[Row]:
    for each in filter(None, (sheet, formulas)):
        each.reset_dimensions()  # some programs write a wrong size
    written = formulas.iter_rows() if formulas else repeat(())
    cells_seen = 0
    for line, (cells, typed) in enumerate(zip(sheet.iter_rows(), written, strict=False), 1):
        cells_seen += len(cells)
        check_sheet(source, sheet.title, line, cells_seen)
        texts = ["" if c.value is None else text_of(c.value, c.number_format) for c in cells]
        for column, cell in enumerate(typed):
            # A formula that gave the empty text has its type saved.
            if cell.data_type == "f" and not texts[column] and cells[column].data_type == "n":
                texts[column] = UNSAVED
        yield Row(line, texts)
