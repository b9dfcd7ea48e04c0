import datetime
import io
import random
import re
import zipfile
from contextlib import suppress
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

from cgcolor.data import (
    Choice,
    InputError,
    Rules,
    load,
    resolve_one,
    workbook_cache,
    write_coloring,
)
from cgcolor.data.colorings import read_coloring
from cgcolor.data.formats.tables import xlsx
from cgcolor.data.graph import Graph
from cgcolor.data.rule_tables import read_rules
from tests.data.helpers import check, read, refusal
from tests.data.spreadsheets import WRITERS, Code, Failed
from tests.data.writing import workbook
from tests.tui.commands.support import FAST, cgcolor, rows_of  # noqa: F401

EDGES = [("from", "to"), ("a", "b")]
every_kind = pytest.mark.parametrize("write", WRITERS.values(), ids=list(WRITERS))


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
    check(read(data, "g.xlsx"), "a~b", 'only the sheet "Graph"')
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
    far = b'r="B999999999"'
    data = rewritten(workbook(S=EDGES), "sheet1", lambda xml: xml.replace(b'r="B2"', far))
    assert "limit" in refusal(data)


@every_kind
@pytest.mark.parametrize(
    ("rows", "merges", "expected"),
    [
        (  # a mark for two students, and one for two exams
            [
                ("Student", "Art", "Bio", "Law", "Math"),
                ("s1", "x", "x"),
                ("s2", None, None, "x"),
                ("s3", None, None, "x", None),
            ],
            [(1, 1, 2, 1), (3, 3, 3, 4)],
            "Art~Bio|Art~Law|Law~Math",
        ),
        (  # a title and a footer stay what they are
            [("Clashes in May",), *EDGES, (None, "c"), ("c", "d"), ("Printed on Monday",)],
            [(0, 0, 0, 1), (2, 0, 3, 0), (5, 0, 5, 1)],
            "a~b|a~c|c~d",
        ),
        (  # cells that are merged only to be wide
            [("from", None, "to"), ("a", None, "b"), ("b", None, "c")],
            [(0, 0, 0, 1), (1, 0, 1, 1), (2, 0, 2, 1)],
            "a~b|b~c",
        ),
        (  # likewise, below a title that stands in the covered column
            [(None, "Clashes"), ("from", None, "to"), ("a", None, "b"), ("b", None, "c")],
            [(1, 0, 1, 1), (2, 0, 2, 1), (3, 0, 3, 1)],
            "a~b|b~c",
        ),
    ],
)
def test_a_merged_cell_holds_for_its_whole_range(write, rows, merges, expected):
    check(read(write(rows, merges)), expected, "" if len(rows) == 6 else None)


@every_kind
def test_merged_cells_in_rules_and_colorings(write, cgcolor):  # noqa: F811
    Path("path.csv").write_text("from,to\nArt,Bio\nBio,Chem\n")
    table = write([("Exam", "Slot"), ("Chem", 1), ("Art", 2), ("Bio",)], [(2, 1, 3, 1)])
    Path("table").write_bytes(table)
    ended = cgcolor("verify", "path.csv", "table")
    assert ended.status == 1 and '"Art" and "Bio" both have color 2' in ended.out
    Path("mine.csv").write_text("Art,1\nBio,2\nChem,3\n")
    ended = cgcolor("verify", "path.csv", "mine.csv", "--forbidden", "table")
    assert ended.status == 1 and "Broken rule" in ended.out and "Bio" in ended.out


@every_kind
def test_a_code_keeps_its_form_but_is_never_rounded(write):
    pairs = [
        (Code(7, "000", "007"), 7),
        (Code(18.1, "0.00", "18.10"), 18.1),
        (Code(12345, "00-000", "12-345"), Code(5, '"CS"000', "CS005")),
        (Code(2.004, "0.00", "2.00"), Code(1200, "#,##0", "1,200")),
    ]
    graph = read(write([EDGES[0], *pairs]))
    check(graph, "007~7|18.10~18.1|12-345~CS005|2.004~1200", "")


@every_kind
@pytest.mark.parametrize("fault", ["#REF!", "#DIV/0!"])
def test_a_failed_formula_is_refused(write, fault):
    cause = refusal(write([*EDGES, ("b", "c"), ("c", Failed(fault))]))
    assert "line 4" in cause and fault in cause


@every_kind
def test_hidden_rows_count_with_a_warning(write, tmp_path):
    check(read(write([*EDGES, ("b", "c")], hidden=[2, 5])), "a~b|b~c", "1 hidden row, from line 3")
    (path := tmp_path / "rules").write_bytes(write([("a", 1), ("b", 2)], hidden=[1]))
    ruled = read_rules(read(write(EDGES)), allowed=str(path))
    assert ruled.rules.allowed["b"] == {2} and "hidden row" in ruled.warnings[0]


@every_kind
def test_line_breaks_are_decoded(write):
    rows = [("Student", "Exams"), ("s1", "Art\r\nLaw"), ("s2", "Law\r\nMath\r"), ("s3", "Art")]
    check(read(write(rows)), "Art~Law|Law~Math", None)


@every_kind
def test_a_damaged_workbook_is_refused_in_words(write):
    data, rng = write(EDGES), random.Random(1)
    assert "damaged" in refusal(data[: len(data) // 8])
    for _ in range(10):
        at = rng.randrange(8, len(data))
        with suppress(InputError):
            read(data[:at] + rng.randbytes(3) + data[at + 3 :])


def test_an_xls_file_with_a_wrong_count_of_strings_is_read_with_a_warning():
    data, counts = WRITERS[".xls"](EDGES), bytes([4, 0, 0, 0, 4, 0, 0, 0])
    assert data.count(counts) == 1
    check(read(data.replace(counts, bytes([4, 0, 0, 0, 5, 0, 0, 0]))), "a~b", "irregular")


def strict(xml):
    xml = xml.replace(
        b"schemas.openxmlformats.org/spreadsheetml/2006/", b"purl.oclc.org/ooxml/spreadsheetml/"
    )
    return xml.replace(
        b"schemas.openxmlformats.org/officeDocument/2006/", b"purl.oclc.org/ooxml/officeDocument/"
    )


def prefixed(xml):
    is_sheet = b"<worksheet" in xml
    return (
        re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=") if is_sheet else xml
    )


def without_addresses(xml):
    return re.sub(rb'<c r="\w+"', b"<c", xml)


@pytest.mark.parametrize("dialect", [strict, prefixed, without_addresses])
def test_other_dialects_of_xlsx(dialect):
    data = WRITERS[".xlsx"]([*EDGES, ("b", Code(7, "000", "007"))], hidden=[1])
    check(read(rewritten(data, "", dialect)), "a~b|b~007", "hidden")


def test_a_formula_that_was_never_worked_out_is_refused():
    assert "no saved value" in refusal(workbook(S=[*EDGES, ("b", "c"), ("c", "=A2")]))


def test_a_sheet_is_named_wherever_a_file_is_taken(cgcolor):  # noqa: F811
    Path("all.xlsx").write_bytes(
        workbook(
            Old=[*EDGES, ("a", "z")],
            New=[*EDGES, ("b", "c")],
            One=[("Mon",), ("Tue",), ("Wed",)],
            Two=[("a", "Wed")],
            Three=[("a", "Tue")],
            **{"Plan #2": [("a", "Wed"), ("b", "Mon"), ("c", "Tue")]},
        )
    )
    ruled = ("all.xlsx#new", "--slots", "all.xlsx#One", "--allowed", "all.xlsx#Two")
    result = cgcolor("solve", *ruled, *FAST, "--start", "all.xlsx#Plan #2", "--json").json
    assert (result["instance"]["name"], result["coloring"]) == ("all#new", {"a": 3, "b": 1, "c": 2})
    assert cgcolor("verify", *ruled, "all.xlsx#Plan #2").status == 0
    assert cgcolor("verify", *ruled[:-1], "all.xlsx#Three", "all.xlsx#6").status == 1
    sweep = ("--sweep", "allowed=all.xlsx#Two,all.xlsx#Three", "--jobs", "1", "--out", "out")
    assert cgcolor("batch", *ruled[:3], *FAST, *sweep).status == 0
    assert [row["upper_bound"] for row in rows_of("out")] == ["3", "2"]
    cgcolor("solve", "all.xlsx#Nope").assert_error(2, 'no sheet "Nope"', '"Old"')
    overwrite = ("--allowed", "all.xlsx#Two", "--coloring", "all.xlsx")
    cgcolor("solve", "mycielski-3", *overwrite).assert_error(2, "it is an input")
    named = load(resolve_one("all.xlsx#Old", choice=Choice(ends="from,to")))
    check(named, "a~b|a~z", None)


LABELS = [
    [1, 2, 3, 4],
    [4, 3, 1, 2, 0],
    ["Size", "Load", "Label", "Color"],
    ["Exam", "Slot", "Total", "NA"],
    ["a_x000D_", "_x005F_", "#REF!", "=A1", "# a", "1.0", "1"],
    ["Mon", "Tue", "Art", "Wed"],
    ["a: 1", "a", "b,c", "b"],
]


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize(
    "slots",
    [(), ("Mon", "Tue", "Wed"), ("3", "1", "2"), ("9", "10", "11"), ("Slot A", "Total", "TBD")],
)
def test_a_workbook_that_we_wrote_opens_as_its_coloring(labels, slots, tmp_path):
    graph = Graph.from_networkx(nx.path_graph(labels))
    graph = graph.with_rules(
        Rules(slots=slots, sizes={labels[0]: 2}, capacity=9) if slots else None
    )
    colors, path = [(v + 1) % 3 + 1 for v in range(len(labels))], tmp_path / "out.xlsx"
    write_coloring(path, graph, colors)
    assert read_coloring(str(path), graph) == colors
    fixed = read_rules(graph, allowed=str(path), sizes=str(path), stated=graph.rules).rules
    assert [fixed.allowed[label] for label in labels] == [{color} for color in colors]
    assert "give it to --start" in refusal(path.read_bytes())


def test_the_app_and_its_workers_parse_a_workbook_once(monkeypatch, tmp_path):
    parse, parsed, data = (
        xlsx.read_sheets,
        [],
        WRITERS[".xlsx"]([*EDGES, (None, "c")], [(1, 0, 2, 0)]),
    )
    monkeypatch.setattr(xlsx, "read_sheets", lambda *given: parsed.append(1) or parse(*given))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    workbook_cache.begin()
    try:
        for _ in range(3):
            check(read(data), "a~b|a~c", None)
        check(read(workbook(S=EDGES)), "a~b", None)
    finally:
        workbook_cache.end()
    assert len(parsed) == 2 and not list(tmp_path.iterdir())
