"""Excel workbooks (.xlsx, strict or not), through python-calamine.

calamine is fast, but tells nothing of number formats, errors, unsaved formulas or hidden rows. So
the few cells that need more are turned into text cells before it sees them.
"""

from __future__ import annotations

import io
import pickle
import posixpath
import re
import subprocess
import sys
from collections.abc import Iterator
from html import escape
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.cells import UNSAVED
from cgcolor.data.formats.tables.spreadsheet import StoredSheet, check_sheet, code_of, text_of

_BUILT_IN_FORMATS = {"2": "0.00", "4": "#,##0.00"}
_NO_VALUE = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^<>]*/>)\s*+(?!<(?:\w+:)?v>[^<])")
_ROW_NUMBER = re.compile(rb"<(?:\w+:)?row\s[^<>]*?\br=.(\d{1,9})")
_HIDDEN = re.compile(rb"hidden=.(?:1|true)")
_TYPE, _STYLE = re.compile(rb"\st=.(\w+)."), re.compile(rb"\ss=.(\d+)")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_ERROR = re.compile(rb"t=[\"']e[\"']")
_PREFIX = re.compile(rb"<((?:\w+:)?)sheetData")  # of the namespace, which most files leave out
_CELL = re.compile(rb"<((?:\w+:)?)c\b([^<>]*+)(?<!/)>((?:[^<]++|<(?!/?\1c\b))*+)</\1c>")


def read_sheets(source: Source, parts: dict[str, bytes]) -> list[StoredSheet]:
    """The worksheets of a workbook whose XML files are `parts`."""
    formats, hidden, changed = _code_formats(parts), {}, {}
    for title, name in _sheet_parts(parts):
        xml = parts.get(name, b"")
        starts = (xml.rfind(b"<", 0, mark.start()) for mark in _HIDDEN.finditer(xml))
        hidden[title] = [int(row[1]) for at in starts if (row := _ROW_NUMBER.match(xml, at))]
        changed[name] = b"".join(_with_text_cells(xml, formats))
    sheets = read_values(source, _zipped(parts | changed))
    return [sheet._replace(hidden=hidden.get(sheet.title, [])) for sheet in sheets]


def _elements(parts: dict[str, bytes], name: str, path: str) -> list[ElementTree.Element]:
    return ElementTree.fromstring(parts[name]).findall(path) if name in parts else []


def _sheet_parts(parts: dict[str, bytes]) -> Iterator[tuple[str, str]]:
    """Each sheet's title, and the name of its file."""
    links = _elements(parts, "xl/_rels/workbook.xml.rels", "{*}Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in _elements(parts, "xl/workbook.xml", "{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        name = posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))
        yield sheet.get("name", ""), name.lstrip("/").lower()


def _code_formats(parts: dict[str, bytes]) -> dict[bytes, str]:
    """The number formats that change a code's text, by the number of the style that has them."""
    own = _elements(parts, "xl/styles.xml", "{*}numFmts/{*}numFmt")
    codes = _BUILT_IN_FORMATS | {e.get("numFmtId", ""): e.get("formatCode", "") for e in own}
    styles = _elements(parts, "xl/styles.xml", "{*}cellXfs/{*}xf")
    formats = (codes.get(style.get("numFmtId", ""), "") for style in styles)
    return {b"%d" % at: each for at, each in enumerate(formats) if code_of(1.0, each) != "1"}


def _with_text_cells(xml: bytes, formats: dict[bytes, str]) -> Iterator[bytes]:
    """A sheet's XML in pieces, with text for each error, unsaved formula and formatted code."""
    styled = [re.compile(rb"s=[\"'](?:%s)[\"']" % b"|".join(formats))] if formats else []
    unsaved = [_NO_VALUE] if b"f>" in xml or b"f t=" in xml else []
    marks = sorted(m.start() for each in (_ERROR, *styled, *unsaved) for m in each.finditer(xml))
    opening, done = b"<%sc" % (found[1] if (found := _PREFIX.search(xml)) else b""), 0
    for after, mark in pairwise([0, *marks]):
        if (start := xml.rfind(opening, after, mark)) >= 0 and (cell := _CELL.match(xml, start)):
            yield from (xml[done:start], _as_text_cell(formats, cell))
            done = cell.end()
    yield xml[done:]


def _as_text_cell(formats: dict[bytes, str], cell: re.Match[bytes]) -> bytes:
    prefix, attributes, content = cell.groups()
    kind, style, value = _TYPE.search(attributes), _STYLE.search(attributes), _VALUE.search(content)
    is_number = not kind or kind[1] == b"n"
    if value and kind and kind[1] == b"e":
        text = value[1]
    elif value and is_number and style and style[1] in formats:
        text = escape(code_of(float(value[1]), formats[style[1]])).encode()
    elif not value and is_number and b"<%sf" % prefix in content:
        text = UNSAVED.encode()
    else:
        return cell[0]
    others = _TYPE.sub(b"", attributes)
    return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, others, prefix, text, prefix, prefix)


def _zipped(parts: dict[str, bytes]) -> bytes:
    with ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return content.getvalue()


def read_values(source: Source, data: bytes) -> list[StoredSheet]:
    """The values and merges that calamine finds. Raises ValueError for a damaged file."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("calamine_process.py"))]
    done = subprocess.run(command, input=data, capture_output=True, check=False)
    if done.returncode:
        complaint = done.stderr.decode(errors="replace")
        if re.search("memory allocation|MemoryError|overflow|exceeds|too many", complaint):
            cause = "a sheet is over the limit of what can be read"
            raise source.error(f"{cause}; delete cells far from the table")
        raise ValueError(complaint.strip().rpartition("\n")[2].rpartition("Error: ")[2])
    sheets = []
    for title, is_visible, rows, merges in pickle.loads(done.stdout):
        check_sheet(source, title, rows[-1][0] if rows else 0, sum(len(row) for _, row in rows))
        texts = [(line, list(map(text_of, values))) for line, values in rows]
        sheets.append(StoredSheet(title, is_visible, texts, merges, []))
    return sheets
