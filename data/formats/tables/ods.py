"""OpenDocument workbooks (.ods).

The XML is read here, since calamine loses its merged cells, errors, hidden rows and shown forms.
"""

from __future__ import annotations

import io
import re
from xml.etree.ElementTree import Element, iterparse

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.cells import FAULTS, UNSAVED
from cgcolor.data.formats.tables.spreadsheet import StoredSheet, check_sheet, text_of

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_FAILED = re.compile(r"Err:\d+|#[^\W\d][\w/]*[!?]|#N/A|#NV")  # in any language
_DECIMAL = re.compile(r"[0-9]+[.,][0-9]+")
_CODE = re.compile(r"(?:0|[A-Za-z]+-?|[0-9]+-)[0-9]+(?:[- ][0-9]+)*")


def read_sheets(source: Source, content: bytes) -> list[StoredSheet]:
    """The sheets in a workbook's `content.xml`. A sheet goes by its number until it has ended."""
    sheets: list[StoredSheet] = []
    sheet, line, size, hiding = StoredSheet("1", True, [], [], []), 1, 0, set()
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag == f"{_TABLE}table-row":
            lines = range(line, line + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
            if cells := _cells(source, element, line, sheet):
                size += len(cells) * len(lines)
                check_sheet(source, sheet.title, lines.stop - 1, size)
                sheet.rows.extend((each, [*cells]) for each in lines)
                if element.get(f"{_TABLE}visibility", "visible") != "visible":
                    sheet.hidden.extend(lines)
            line = lines.stop
            element.clear()
        elif element.tag == f"{_TABLE}table":
            is_visible = element.get(f"{_TABLE}style-name") not in hiding
            title = element.get(f"{_TABLE}name", "")
            sheets.append(sheet._replace(title=title, is_visible=is_visible))
            sheet, line = StoredSheet(str(len(sheets) + 1), True, [], [], []), 1
        elif element.tag == f"{_STYLE}style" and element.findall(f"*[@{_TABLE}display='false']"):
            hiding.add(element.get(f"{_STYLE}name"))
    return sheets


def _cells(source: Source, row: Element, line: int, sheet: StoredSheet) -> list[str]:
    """The row's texts, up to its last. Its merges are added to `sheet`."""
    cells: list[str] = []
    column = 0
    for cell in row:
        end = column + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if cell.tag == f"{_TABLE}table-cell" and (text := _text(cell)):
            check_sheet(source, sheet.title, 0, end)
            cells += [""] * (column - len(cells)) + [text] * (end - column)
            down = int(cell.get(f"{_TABLE}number-rows-spanned", 1)) - 1
            across = int(cell.get(f"{_TABLE}number-columns-spanned", 1)) - 1
            if down > 0 or across > 0:
                sheet.merges.append((line, column, line + down, column + across))
        column = end
    return cells


def _text(cell: Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = text_of("\n".join(_words(each) for each in cell if each.tag == f"{_TEXT}p"))
    has_formula = f"{_TABLE}formula" in cell.attrib
    if cell.get(_CALC_TYPE) == "error" or (has_formula and _FAILED.fullmatch(shown)):
        return shown if shown in FAULTS else "#N/A" if shown in ("#N/A", "#NV") else "#VALUE!"
    if kind in ("float", "percentage", "currency"):
        return _number(float(cell.get(f"{_OFFICE}value", shown)), shown)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", shown).upper()
    if kind == "date":
        return cell.get(f"{_OFFICE}date-value", shown).replace("T", " ").removesuffix(" 00:00:00")
    if kind == "time":
        return ":".join(re.findall(r"[0-9.]+", cell.get(f"{_OFFICE}time-value", shown)))
    if has_formula and not kind and not len(cell):
        return UNSAVED
    return text_of(cell.get(f"{_OFFICE}string-value", "")) or shown


def _words(element: Element) -> str:
    own = _SPACES.get(element.tag, "") * min(int(element.get(f"{_TEXT}c", 1)), 100)
    return own + (element.text or "") + "".join(_words(e) + (e.tail or "") for e in element)


def _number(value: float, shown: str) -> str:
    """As it is shown, if that is a code such as 007 or 18.10 which loses nothing of the value."""
    if _DECIMAL.fullmatch(shown) and float(dotted := shown.replace(",", ".")) == value:
        return dotted
    is_code = _CODE.fullmatch(shown) and float(re.sub(r"\D", "", shown)) == value
    return shown if is_code else text_of(value)
