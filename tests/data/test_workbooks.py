import datetime
import io
import zipfile

import openpyxl

from tests.data.helpers import check, read, refusal
from tests.data.writing import workbook

EDGES = [("from", "to"), ("a", "b")]


def rewritten(data, part, change):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if part in name else old.read(name))
    return result.getvalue()


def test_cells_read_as_the_sheet_shows_them():
    book = openpyxl.Workbook()
    for row in [("Clashes",), (), (None, "from", "to"), (None, 7, 7), (None, 7.0, " x ")]:
        book.active.append(row)
    book.active.append((None, 1.5, datetime.date(2026, 5, 4)))
    book.active["C4"].number_format = "000"
    book.save(file := io.BytesIO())
    check(read(file.getvalue()), "7~007|7~x|1.5~2026-05-04", None)


def test_the_sheet_with_the_graph_is_chosen():
    data = workbook(Notes=[("Exported today",)], Rooms=[("room", "seats"), ("R1", 30)], Graph=EDGES)
    check(read(data, "g.xlsx"), "a~b", "--sheet Rooms")
    check(read(data, "g.xlsx", index=3), "a~b", None)


def test_memberships_in_a_workbook():
    data = workbook(Sheet=[("Student", "Exam"), (1, "Art"), (1, "Law"), (2, "Math")])
    check(read(data), "Art~Law|Math", None)


def test_a_wrong_size_in_the_sheet_loses_no_row():
    data = rewritten(workbook(Sheet=EDGES), "sheet1", lambda xml: xml.replace(b"A1:B2", b"A1:A1"))
    check(read(data), "a~b", None)


def test_entities_in_a_workbook_are_refused():
    entity = b'<!DOCTYPE worksheet [<!ENTITY a "b">]><worksheet'
    data = rewritten(workbook(S=EDGES), "sheet1", lambda xml: xml.replace(b"<worksheet", entity))
    assert "entit" in refusal(data)


def test_a_row_far_beyond_the_last():
    far = b'<row r="999999999999"'
    data = rewritten(workbook(S=EDGES), "sheet1", lambda xml: xml.replace(b'<row r="2"', far))
    assert "limit" in refusal(data)
