"""Excel workbooks, through openpyxl, which parses with defusedxml."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from cgcolor.data import limits
from cgcolor.data.errors import InputError
from cgcolor.data.formats.decoding import tidy
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import headings
from cgcolor.data.formats.tables.layout import find_layout
from cgcolor.data.formats.tables.shape import find_shape
from cgcolor.data.formats.tables.table import Row, Table, row_of
from cgcolor.data.safety import quoted

_LAST_ROW = 1 << 20  # of Excel itself


class Sheet(Table):
    def __init__(self, source: Source, number: int, title: str, rows: list[Row]) -> None:
        super().__init__(source, rows[-1].line if rows else 0)
        self.number, self.title, self._rows = number, title, rows

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        return (row for row in self._rows if row.line >= first_line)


def pick_sheet(source: Source, number: int | None) -> Sheet:
    """That sheet, or else the first that is headed like a graph, or else the first table."""
    sheets = _read_sheets(source, number)
    if not sheets:
        raise source.error(f"it has no sheet {number}" if number else "it has no visible sheet")
    tables = [sheet for sheet in sheets if any(len(row.filled) > 1 for row in sheet.head)]
    chosen = next(filter(_is_headed_like_a_graph, tables), (tables or sheets)[0])
    if others := [sheet for sheet in tables if sheet is not chosen]:
        other = f"{source.name}#{others[0].number} reads {quoted(others[0].title)}"
        source.warn(f"only the sheet {quoted(chosen.title)} is read; {other}")
    return chosen


def _is_headed_like_a_graph(sheet: Sheet) -> bool:
    header = find_layout(sheet).header or []
    shape = find_shape(sheet)
    is_list = headings.names_memberships(header) or headings.end_columns(header)
    return bool(is_list or (shape and shape.is_convincing))


def _read_sheets(source: Source, wanted: int | None) -> list[Sheet]:
    try:
        _check_archive(source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            book = openpyxl.load_workbook(
                io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
            )
            return [
                Sheet(source, number, sheet.title, list(_rows(source, sheet)))
                for number, sheet in enumerate(book.worksheets, 1)
                if number == wanted or (wanted is None and sheet.sheet_state == "visible")
            ]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        cause = str(error.__cause__ or error)[:100]
        if "EntitiesForbidden" in cause:
            raise source.error("it declares an XML entity, and entities are refused") from None
        raise source.error(f"the workbook is damaged or cut off ({cause})") from None


def _check_archive(source: Source) -> None:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        limits.check_bytes(source.name, sum(part.file_size for part in archive.infolist()))
        names = archive.namelist()
    if "content.xml" in names:
        raise source.error("it is an OpenDocument file; save it as .xlsx or .csv")
    if not any(name.startswith("xl/") for name in names):
        raise source.error("it is a zip archive and no workbook; unpack it first")


def _rows(source: Source, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs write a wrong size
    cells_seen = 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        cells_seen += len(cells)
        if line > _LAST_ROW or cells_seen > 2 * limits.EDGES:
            limit = f"{_LAST_ROW:,} rows or {2 * limits.EDGES:,} cells"
            raise source.error(f"the sheet {quoted(sheet.title)} is over the limit of {limit}")
        if row := row_of(line, ["" if cell.value is None else _text(cell) for cell in cells]):
            yield row


def _text(cell: Any) -> str:
    """A cell as the sheet shows it, as far as a label can tell."""
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        padding = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padding[0]) if padding else 0)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return tidy(str(value)).strip()
