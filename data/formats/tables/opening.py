"""From a file to its tables, be it text or the sheets of a workbook."""

from __future__ import annotations

import io
import zipfile
import zlib
from importlib import import_module

from cgcolor.data import limits
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.table import Sheet, Table
from cgcolor.data.formats.tables.text import TextTable

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def open_tables(source: Source) -> list[Table]:
    """At least one."""
    if not is_workbook(source.data):
        return [TextTable(source)]
    # Each reader's library is slow to import.
    sheets: list[Sheet] = import_module(f"{__package__}.{_reader(source)}").read_sheets(source)
    if not sheets:
        raise source.error("it has no sheet")
    for sheet in sheets:
        sheet.is_one_of_several = sum(bool(each.head) for each in sheets) > 1
    return list(sheets)


def _reader(source: Source) -> str:
    if source.data.startswith(_OLD_OFFICE):
        return "calamine"
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            limits.check_bytes(source.name, sum(part.file_size for part in archive.infolist()))
            names = archive.namelist()
    except (zipfile.BadZipFile, zlib.error, ValueError, NotImplementedError, OSError) as error:
        raise source.error(f"the workbook is damaged or cut off ({str(error)[:100]})") from None
    if "content.xml" in names:
        return "calamine"
    if not any(name.startswith("xl/") for name in names):
        raise source.error("it is a zip archive and no workbook; unpack it first")
    return "xlsx"
