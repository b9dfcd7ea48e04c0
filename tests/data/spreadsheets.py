"""One description of a sheet, written as .xlsx, .xls or .ods by another library for each."""

import io
from typing import NamedTuple

import xlsxwriter
import xlwt
from odf import opendocument, table, text


class Code(NamedTuple):
    """A number, its format, and what that shows."""

    value: float
    format: str
    shown: str


class Failed(NamedTuple):
    text: str


def xlsx(rows, merges=(), hidden=()):
    """A merge is (first row, first column, last row, last column). All count from 0."""
    book = xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True})
    sheet = book.add_worksheet("Data")
    for merge in merges:
        sheet.merge_range(*merge, None)
    for r, c, value in _cells(rows):
        if isinstance(value, Code):
            sheet.write(r, c, value.value, book.add_format({"num_format": value.format}))
        elif isinstance(value, Failed):
            sheet.write_formula(r, c, "=1/0", None, value.text)
        else:
            sheet.write(r, c, value)
    for r in hidden:
        sheet.set_row(r, options={"hidden": True})
    book.close()
    return file.getvalue()


def xls(rows, merges=(), hidden=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data", cell_overwrite_ok=True)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    for r, c, value in _cells(rows):
        if isinstance(value, Code):
            sheet.write(r, c, value.value, xlwt.easyxf(num_format_str=value.format))
        elif isinstance(value, Failed):
            sheet.row(r).set_cell_error(c, value.text)
        else:
            sheet.write(r, c, value)
    for r in hidden:
        sheet.row(r).hidden = True
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(rows, merges=(), hidden=()):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    spans = {(top, left): (bottom - top, right - left) for top, left, bottom, right in merges}
    for r, values in enumerate(rows):
        row = table.TableRow(visibility="collapse" if r in hidden else "visible")
        for c, value in enumerate(values):
            is_covered = any(a <= r <= y and b <= c <= x for a, b, y, x in merges)
            if is_covered and (r, c) not in spans:
                row.addElement(table.CoveredTableCell())
                continue
            down, across = spans.get((r, c), (0, 0))
            row.addElement(_ods_cell(value, down + 1, across + 1))
        row.addElement(table.TableCell(numbercolumnsrepeated=16000))
        sheet.addElement(row)
    sheet.addElement(table.TableRow(numberrowsrepeated=1 << 20))
    book.spreadsheet.addElement(sheet)
    book.write(file := io.BytesIO())
    return file.getvalue()


def _ods_cell(value, down, across):
    if value is None:
        return table.TableCell()
    if isinstance(value, Failed):
        stored, shown = {"valuetype": "float", "value": 0, "formula": "of:=1/0"}, value.text
    elif isinstance(value, Code):
        stored, shown = {"valuetype": "float", "value": value.value}, value.shown
    elif isinstance(value, str):
        stored, shown = {"valuetype": "string"}, value
    else:
        stored, shown = {"valuetype": "float", "value": value}, str(value)
    cell = table.TableCell(numberrowsspanned=down, numbercolumnsspanned=across, **stored)
    for line in shown.splitlines():
        cell.addElement(text.P(text=line))
    return cell


def _cells(rows):
    return [(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if v is not None]


WRITERS = {".xlsx": xlsx, ".xls": xls, ".ods": ods}
