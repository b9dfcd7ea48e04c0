"""From a file to its tables, be it text or the sheets of a workbook."""

from __future__ import annotations

import io
import zipfile
from functools import partial

from cgcolor.data import limits, workbook_cache
from cgcolor.data.errors import InputError
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.spreadsheet import ENCRYPTED, StoredSheet, sheet_of
from cgcolor.data.formats.tables.table import Sheet, Table
from cgcolor.data.formats.tables.text import TextTable
from cgcolor.data.safety import quoted

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Whether a file with this content may be an .xlsx, .ods or .xls workbook."""
    return data.startswith((_ZIP, _OLD_OFFICE))


def open_tables(source: Source) -> list[Table]:
    """The one table of a text, or a workbook's sheets: only the named one for `FILE#Sheet`."""
    if not is_workbook(source.data):
        if source.sheet:
            raise source.error(f"it is text and no workbook, so it has no sheet {source.sheet}")
        return [TextTable(source)]
    stored = workbook_cache.read_once(source.data, partial(_read_sheets, source))
    sheets = [sheet_of(source, StoredSheet(*each)) for each in stored]
    if not sheets:
        raise source.error("it has no sheet")
    for sheet in sheets:
        sheet.is_one_of_several = sum(bool(each.head) for each in sheets) > 1
    return [sheet_called(source.sheet, sheets)] if source.sheet else list(sheets)


def sheet_called(wanted: str, sheets: list[Sheet]) -> Sheet:
    """The sheet with this title, in any case, or else with this number. Raises InputError."""
    titles = [sheet.title for sheet in sheets]
    for names, name in (
        (titles, wanted),
        ([title.strip().casefold() for title in titles], wanted.strip().casefold()),
        ([str(number + 1) for number in range(len(sheets))], wanted.strip()),
    ):
        if name in names:
            return sheets[names.index(name)]
    known = ", ".join(map(quoted, titles[:12]))
    raise sheets[0].source.error(f"it has no sheet {quoted(wanted)}; its sheets are {known}")


def _read_sheets(source: Source) -> list[StoredSheet]:
    try:
        if source.data.startswith(_OLD_OFFICE):
            from cgcolor.data.formats.tables import xls

            return xls.read_sheets(source)
        from cgcolor.data.formats.tables import ods, xlsx

        parts = _xml_parts(source)
        if b"encryption-data" in parts.get("meta-inf/manifest.xml", b""):
            raise source.error(ENCRYPTED)
        if "content.xml" in parts:
            return ods.read_sheets(source, parts["content.xml"])
        if not any(name.startswith("xl/") for name in parts):
            raise source.error("it is a zip archive and no workbook; unpack it first")
        return xlsx.read_sheets(source, parts)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the libraries have no one error for a damaged file
        cause = f"it is no workbook, or is damaged or cut off ({str(error)[:100]})"
        raise source.error(cause) from None


def _xml_parts(source: Source) -> dict[str, bytes]:
    """The XML files of a zip archive, by their names in lower case."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        limits.check_bytes(source.name, sum(part.file_size for part in archive.infolist()))
        names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        parts = {key: archive.read(names[key]) for key in names if key.endswith((".xml", ".rels"))}
    if any(b"<!ENTITY" in xml for xml in parts.values()):
        raise source.error("it declares an XML entity, and entities are refused")
    return parts
