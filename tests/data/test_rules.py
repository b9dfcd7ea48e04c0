"""Rules, and their tables as people save them."""

import io
import pickle

import openpyxl
import pytest

from cgcolor.data import InputError, Rules, load, resolve_one
from cgcolor.data.derived import derive
from cgcolor.data.graph import Graph
from cgcolor.data.rule_tables import read_rules

GRAPH = Graph.from_edges(["Algebra", "Art History", "007", "Latin"], [0], [1])
SLOTS = "Mon AM\nMon PM\nTue, 9:00\n"
LISTS = {"Algebra": {1, 3}, "Art History": {2}}


@pytest.fixture
def read(tmp_path):
    def from_texts(graph=GRAPH, **texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_bytes(text if type(text) is bytes else text.encode())
        return read_rules(graph, **{name: str(tmp_path / f"{name}.csv") for name in texts})

    return from_texts


@pytest.mark.parametrize(
    "text",
    [
        "label,colors\nAlgebra,1 3\nArt History,2\n",
        "Algebra,1\nArt History,2\nAlgebra,3",
        "Algebra,1,3\nArt History,2\nLatin,\n",
        "Algebra,1;3\nArt History,2\n",
        'Algebra,"1, 3"\nArt History,2.0\n',
        "\ufeffExam;Slot\r\n algebra ;1 3\r\n\r\nART  HISTORY;2\r\n",
        "Algebra\t1 3\nArt History\t2\n".encode("utf-16"),
        'Algebra 1 3\n"Art History" 2\n',
        "Algebra: 1 3\nArt History: 2\n",
        "Fixed exams\nSpring 2025\n\nSlot,Room,Exam\n1 3,101,Algebra\n2,102,Art History\n",
        "exam,slots,note\nAlgebra,1 3,room 2\nArt History,2,5\n",
        ",exam,slot\n0,Algebra,1\n1,Algebra,3\n2,Art History,2\n",
        "# fixed by the dean\nAlgebra,Mon AM 3\nArt History,mon pm\n",
        "Algebra,Mon AM Tue, 9:00\nArt History,Mon PM\n",
        'Algebra,"Tue, 9:00",Mon AM\nArt History,Mon PM\n',
    ],
)
def test_a_table_of_colors_however_it_was_saved(read, text):
    graph = read(allowed=text, slots=SLOTS)
    assert (dict(graph.rules.allowed), graph.warnings) == (LISTS, ())


def test_a_workbook_and_its_numbers(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Exam", "Not in"], [7, "1-3"], ["Latin", 4]):
        book.active.append(row)
    book.save(tmp_path / "rules.xlsx")
    rules = read(forbidden=(tmp_path / "rules.xlsx").read_bytes()).rules
    assert dict(rules.forbidden) == {"007": {1, 2, 3}, "Latin": {4}}


@pytest.mark.parametrize(
    "text", ["a--b,2\n", "b--a,2\n", "edge,color\nB -- A,2\n", "b,a,2\n", "from,to,color\na,b,2\n"]
)
def test_an_edge_is_named_by_its_ends_in_either_order(read, text):
    edges = derive(Graph.from_edges(["a", "b", "c"], [0, 1], [1, 2]), "edges")
    assert read(edges, allowed=text).rules == Rules(allowed={("b", "a"): 2}).fitted(edges)
    assert read(edges, allowed=text).rules.allowed == {"a--b": {2}}
    with pytest.raises(InputError, match='no edge is called "a--c"'):
        read(edges, allowed=text + ("a--c,1\n" if "--" in text else "a,c,1\n"))


def workbook(**sheets):
    book, content = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def test_one_workbook_holds_every_kind_of_rule(read):
    book = workbook(
        Notes=[["Exported in May"]],
        Not_allowed=[["Latin", "Mon"]],
        Fixed_slots=[["Algebra", "Tue"]],
        Sizes=[["Latin", 2]],
        Slots=[["Mon"], ["Tue"]],
    )
    rules = read(allowed=book, forbidden=book, sizes=book, slots=book).rules
    assert (dict(rules.allowed), dict(rules.forbidden)) == ({"Algebra": {2}}, {"Latin": {1}})
    assert (rules.size("Latin"), rules.slots) == (2, ("Mon", "Tue"))


def test_a_sheet_is_found_by_its_rows_unless_that_is_in_doubt(read):
    notes, rows = [["Exported in May"]], [["Latin", 2]]
    assert read(allowed=workbook(Notes=notes, Data=rows)).rules.allowed == {"Latin": {2}}
    for sheets in ({"May": rows, "June": rows}, {"Notes": notes, "Forbidden": rows}):
        with pytest.raises(InputError, match='call just one of them "Allowed"'):
            read(allowed=workbook(**sheets))


def test_allowed_and_forbidden_columns_are_never_mixed(read):
    both = "exam,allowed,not allowed\nLatin,1 2,\nAlgebra,,3\n"
    rules = read(allowed=both, forbidden=both).rules
    assert (dict(rules.allowed), dict(rules.forbidden)) == ({"Latin": {1, 2}}, {"Algebra": {3}})
    assert "is read as allowed" in read(allowed="exam,forbidden\nLatin,1\n").warnings[0]


@pytest.mark.parametrize("size", ["1.2E+03", "\uff11\uff12\uff10\uff10", "1 200"])
def test_a_size_however_it_is_shown(read, size):
    assert read(sizes=f"Latin;{size}\n").rules.size("Latin") == 1200


@pytest.mark.parametrize(
    ("kind", "text", "line", "cause"),
    [
        ("allowed", "label,colors\nLatin,1\nAlgbra,2\n", 3, 'the nearest is "Algebra"'),
        ("allowed", "Algbra,2\nLatin,1\n", 1, 'the nearest is "Algebra"'),
        ("allowed", "Algbra,Mon MP\nLatin,1\n", 1, 'the nearest is "Algebra"'),
        ("allowed", "Zoology,2\nLatin,1\n", 1, 'no vertex is called "Zoology"'),
        (
            "allowed",
            "Latin,1\nAlgebra,Mon MP\n",
            2,
            'no slot is called "Mon MP"; the nearest is "Mon',
        ),
        ("forbidden", "Latin,0\n", 1, "count from 1"),
        ("forbidden", "Latin,1.5\n", 1, "no slot is called"),
        ("forbidden", "exam,slot\nLatin,1\n,2\n", 3, "no label"),
        ("sizes", "Latin,12.5\n", 1, "whole number"),
        ("sizes", "Latin,-3\n", 1, "whole number"),
        ("sizes", "Latin;1.200\n", 1, "without a point"),
        ("sizes", "Latin,3,4\n", 1, "several numbers"),
        ("sizes", "Latin,3\nLatin,4\n", 2, "3 above"),
        ("slots", "Mon\nTue\nMon\n", 3, "also the slot on line 1"),
    ],
)
def test_an_error_names_file_line_and_cause(read, kind, text, line, cause):
    with pytest.raises(InputError) as raised:
        read(**{"slots": SLOTS, kind: text})
    error = raised.value
    assert error.file.endswith(f"{kind}.csv") and error.line == line and cause in error.cause


@pytest.mark.parametrize(
    "text",
    [
        "Mon AM\nMon PM\n",
        "Slots\r\nMon AM,,\r\n\r\nMon PM,,",
        'Exam weeks\nslot,name\n1,"Mon AM"\n2,Mon PM\n',
        "Day;Time\nMon;AM\nMon;PM\n",
    ],
)
def test_slots_however_they_were_saved(read, text):
    assert read(slots=text).rules.slots == ("Mon AM", "Mon PM")


def test_where_slots_are_numbers_a_number_is_a_name(read):
    assert read(slots="9\n2\n14\n", allowed="Latin,14 2\n").rules.allowed["Latin"] == {2, 3}
    with pytest.raises(InputError, match="no slot is called"):
        read(slots="9\n2\n14\n", allowed="Latin,1\n")


def test_sizes_come_from_the_table_or_else_the_students(read, tmp_path):
    (tmp_path / "taken.csv").write_text("student,exam\nAda,Latin\nBen,Latin\nBen,Art\nCy,Math\n")
    exams = load(resolve_one(str(tmp_path / "taken.csv"), "memberships"))
    graph = read(exams, sizes='Exam,Year,Seats\nArt,2,"1,200"\nMath,1,30.0\nTotal,,1230\n')
    assert dict(graph.rules.sizes) == {"Latin": 2, "Art": 1200, "Math": 30}
    assert 'no size for 1 vertex, such as "Latin"' in graph.warnings[-1]


def test_the_f_lines_of_a_dimacs_file(tmp_path):
    path = tmp_path / "lists.col"
    path.write_text("c f 1 9\np edge 3 1\nf 1 2\ne 1 2\nf 3 1 4 \n")
    graph = load(resolve_one(str(path)))
    ruled = read_rules(graph, allowed=str(path))
    assert dict(ruled.rules.allowed) == {"1": {2}, "3": {1, 4}}
    assert "--allowed" in graph.warnings[0] and not ruled.warnings


def test_rules_are_a_value():
    rules = Rules(allowed={"a": "Tue"}, forbidden={"b": [1]}, slots=["Mon", "Tue"], capacity=1)
    assert pickle.loads(pickle.dumps(rules)) == Rules.from_json(rules.to_json()) == rules
    with pytest.raises(TypeError):
        rules.allowed["b"] = {1}
    assert rules.broken({"a": 2, "b": 3}) == []
    assert rules.broken({"a": 1, "b": 1}) == [
        "a may not have Mon",
        "b may not have Mon",
        "Mon holds 2, over the capacity of 1",
    ]
    assert rules.pinned("b", 1).permits("b", 1) and not rules.restricted(["b"]).allowed


@pytest.mark.parametrize(
    "wrong", [{"allowed": {"Latin": 0}}, {"allowed": {"Greek": 1}}, {"sizes": {"Latin": 1.5}}]
)
def test_rules_that_make_no_sense_are_refused(wrong):
    with pytest.raises(ValueError):
        GRAPH.with_rules(Rules(**wrong))


def test_demands_follow_their_vertices_and_change_the_fingerprint():
    graph = Graph.from_edges([1, 2, 3], [0], [1])
    demanding = graph.with_rules(Rules(demands={"2": 3}))
    rules = demanding.rules
    assert rules.has_demands and demanding.is_ruled
    assert rules.demand(graph.labels).tolist() == [1, 3, 1]
    assert not rules.restricted([1, 3]).has_demands
    assert pickle.loads(pickle.dumps(rules)) == rules
    assert Rules.from_json(rules.to_json()).fitted(graph) == rules
    assert demanding.fingerprint() != graph.fingerprint()
    assert graph.with_rules(Rules(demands={2: 1})).fingerprint() == graph.fingerprint()
    with pytest.raises(ValueError, match="the demand of 2 must be a whole number from 1"):
        Rules(demands={2: 0})


def test_each_color_of_a_vertex_with_several_counts_for_the_rules():
    rules = Rules(demands={"a": 2}, forbidden={"a": [3]}, sizes={"a": 2}, capacity=2)
    assert rules.broken({"a": [1, 2], "b": [3]}) == []
    assert rules.loads({"a": [1, 2], "b": [3]}) == [2, 2, 1]
    assert rules.broken({"a": 1, "b": 2}) == ["a needs 2 colors and has 1"]
    assert rules.broken({"a": [1, 3], "b": [1]}) == [
        "a may not have color 3",
        "color 1 holds 3, over the capacity of 2",
    ]
