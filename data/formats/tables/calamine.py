"""OpenDocument and old Excel workbooks, through python-calamine."""

from __future__ import annotations

import io
import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.cells import UNSAVED_CAUSE
from cgcolor.data.formats.tables.spreadsheet import check_sheet, text_of
from cgcolor.data.formats.tables.table import Row, Sheet

_NO_VALUE = re.compile(rb"<table:table-cell(?![^<>]*value-type=)[^<>]*:formula=[^<>]*(?:/>|></)")


def read_sheets(source: Source) -> list[Sheet]:
    if source.data.startswith(b"PK"):
        _check_content(source)
    script = Path(__file__).with_name("calamine_process.py")
    done = subprocess.run(
        [sys.executable, "-P", script], input=source.data, capture_output=True, check=False
    )
    if done.returncode:
        raise source.error(_cause(done.stderr.decode(errors="replace")))
    sheets = []
    for title, is_visible, rows in pickle.loads(done.stdout):
        check_sheet(source, title, rows[-1][0] if rows else 0, sum(len(row) for _, row in rows))
        texts = (Row(line, list(map(text_of, values))) for line, values in rows)
        sheets.append(Sheet(source, title, texts, is_visible))
    return sheets


def _check_content(source: Source) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            content = archive.read("content.xml")
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise source.error(f"the workbook is damaged or cut off ({str(error)[:100]})") from None
    if b"<!ENTITY" in content:
        raise source.error("it declares an XML entity, and entities are refused")
    if _NO_VALUE.search(content):
        raise source.error(UNSAVED_CAUSE)


def _cause(complaint: str) -> str:
    if re.search("memory allocation|MemoryError|capacity overflow|exceeds|too many", complaint):
        return "a sheet is over the limit of what can be read; delete cells far from the table"
    if "password" in complaint.lower():
        return "it is encrypted; save it without a password"
    last = complaint.strip().rpartition("\n")[2].rpartition("Error: ")[2]
    return f"it is no workbook, or is damaged or encrypted ({last[:100]})"
