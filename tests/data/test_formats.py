"""The dialects of the formats that have a grammar, and what each says of a bad file."""
# ruff: noqa: E501  (a case a line)

import gzip
import unicodedata

import pytest

from tests.data.helpers import check, read, refusal

PATH = "1~2|2~3"
MTX = "%%MatrixMarket matrix coordinate "
GRAPHML = '<graphml xmlns:y="y"><key id="k" attr.name="name"/><graph>{}</graph></graphml>'
MANY_EDGES = "e 1 2\n" * 50

READ = {
    "p col": ("p col 4 2\n\ne 1  2\nc later\ne 2 3\n", PATH + "|4", None),
    "both directions": ("p edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", PATH, None),
    "a doubled header": ("p edge 3 4\ne 1 2\ne 2 3\n", PATH, None),
    "cut off": ("p edge 3 3\ne 1 2\ne 2 3\n", PATH, "cut off"),
    "from zero": ("p edge 3 51\n" + MANY_EDGES + "e 0 1\n", "0~1|1~2", None),
    "a loop": ("p edge 3 3\ne 1 2\ne 2 3\ne 3 3\n", PATH, "loop at vertex 3"),
    "arcs": ("p sp 3 2\nc roads\na 1 2 7\na 2 3 7\n", PATH, "directions"),
    "PACE": ("p tw 3 2\n1 2\n2 3\n", PATH, None),
    "color lists": ("p edge 3 2\ne 1 2\ne 2 3\nf 1 1 2\n", PATH, "color lists"),
    "a title": ("My graph\np edge 3 2\ne 1 2\ne 2 3\n", PATH, "ignored"),
    "through a spreadsheet": ("p;edge;3;2\ne;1;2;\ne;2;3;\n", PATH, None),
    "from DOS": ("p edge 3 2\r\ne 1 2\r\ne 2 3\r\n\x1a", PATH, None),
    "a comment in a code page": ("c Иванов\np edge 3 2\ne 1 2\ne 2 3\n".encode("cp1251"), PATH, None),
    "METIS": ("% c\n4 2\n2\n1 3\n2\n\n", PATH + "|4", None),
    "METIS, a gap": ("3 1\n3\n\n1\n", "1~3|2", None),
    "METIS, edge weights": ("3 2 001\n2 9\n1 9 3 8\n2 8\n", PATH, "edge weights"),
    "METIS, all weights": ("3 2 111 2\n1 5 5 2 9\n1 5 5 1 9 3 8\n1 5 5 2 8\n", PATH, "vertex weights"),
    "mtx, complex": (MTX + "complex hermitian\n3 3 2\n2 1 0 1\n3 2 1D0 0\n", PATH, None),
    "mtx, one way": (MTX + "pattern general\n%\n\n3 3 2\n1 2\n3 2\n", PATH, "directions"),
    "mtx, a stored zero": (MTX + "real symmetric\n3 3 2\n2 1 0.0\n3 2 -1e-3\n", PATH, "stored as 0"),
    "mtx, rectangular": (MTX + "pattern general\n2 4 4\n1 1\n1 2\n2 2\n2 3\n", PATH + "|4", "share a row"),
    "mtx, skew": ("%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n2\n", PATH, None),
    "digraph6": ("&BP?\n", "0~1|1~2", "directions"),
    "GML, ids": ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", "1~2", None),
    "GML, labels": (
        'Creator "x"\nVersion 1\ngraph\n[\n# note\nedge [source 0 target 1] edge [source 1 target 0]\n'
        'node [id 0 label "Fí&amp;s]" graphics [x 1.0]] node [id 1 label "R&D &#233;"]]', "Fí&s]~R&D é", None),
    "GML, one label twice": ('graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] ]', "1|2", "share a label"),
    "GML, directed": ("graph [ directed 1 node [ id 1 ] ]", "1", "directions"),
    "igraph": (GRAPHML.format(
        '<node id="n0"><data key="k">a</data></node><node id="n1"><data key="k">b</data></node>'
        '<edge source="n0" target="n1" directed="true"/>'), "a~b", "directions"),
    "yEd": (GRAPHML.format(
        '<node id="n0"><data key="d"><y:S><y:NodeLabel>a<y:M/></y:NodeLabel></y:S></data></node>'), "a", None),
    "nested GraphML": (GRAPHML.format(
        '<node id="g"><graph><node id="a"/></graph></node><edge source="a" target="g"/>'), "a~g", None),
    "a declared encoding": (
        ('<?xml version="1.0" encoding="windows-1251"?>' + GRAPHML.format('<node id="Я"/>')).encode("cp1251"), "Я", None),
    "DOT, chains": ("strict GRAPH { rankdir=LR; node [shape=box] 1--2--3 [color=red][x=y]; 4 }", PATH + "|4", None),
    "DOT, groups": ("graph { a -- {b c}; subgraph s { d, e } -- f }", "a~b|a~c|d~f|e~f", None),
    "DOT, ports": ('digraph "g" { a:p:n -> "b":"q" }', "a~b", "directions"),
    "DOT, strings": ('graph { "a" + "b" -- "c\\"d" -- "e\\\nf" -- -1.5 }', 'ab~c"d|c"d~ef|ef~-1.5', None),
    "DOT, keywords in quotes": ('graph { "node" -- "}" }', "node~}", None),
    "DOT, HTML": ('graph { a [label=<<b>"x -- y</b>>]; a -- b }', "a~b", None),
    "DOT, comments": ("# 1\n/* a -- z */ graph { // y\n a -- b /* -- x */ }", "a~b", None),
    "DOT, empty": ("graph {}", "", None),
}  # fmt: skip

REFUSED = {
    "empty": ("", "empty"),
    "half an edge": ("p edge 3 2\ne 1 2\ne 2\n", "line 3: an edge needs two"),
    "out of range": ("p edge 3 2\ne 1 2\ne 2 9\n", "line 3: vertex 9"),
    "out of range in a run": ("c\n\np edge 3 2\n" + MANY_EDGES + "e 4 1\n" + MANY_EDGES, "line 54: vertex 4"),
    "zero and the last": ("p edge 3 2\ne 0 1\ne 2 3\n", "line 3"),
    "negative": ("p edge 3 2\ne -1 2\n", "line 2"),
    "no header": ("e 1 2\ne 2 3\n", "line 1"),
    "two headers": ("p edge 2 0\np edge 2 0\n", "line 2"),
    "a strange line": ("p edge 2 1\nhello \x1b[2J\n", "line 2"),
    "a formula": ("p cnf 2 1\n1 -2 0\n", "formula"),
    "binary, cut off": (b"12\np edge 99 1\n\x00\x80", "cut off"),
    "mtx, cut off": (MTX + "pattern general\n3 3 2\n1 2\n", "cut off"),
    "mtx, out of range": (MTX + "pattern general\n3 3 2\n1 2\n4 1\n", "line 4"),
    "GML, no such node": ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", "line 3"),
    "GML, cut off": ("graph [\nnode [ id 1 ]\n", "file ends"),
    "GraphML, cut off": ("\n<graphml>\n<graph>\n<node id=", "line 4"),
    "GraphML, no target": (GRAPHML.format('<edge source="a"/>'), "no target"),
    "DOT, cut off": ("graph {\na -- b\n", "file ends"),
    "DOT, an open quote": ('graph {\na -- "b\n}', "line 2: a quotation mark"),
    "a web page": ("<!DOCTYPE html>\n<html></html>", "web page"),
    "other XML": ('<?xml version="1.0"?><svg/>', "not GraphML"),
    "old Excel": (b"\xd0\xcf\x11\xe0" + bytes(99), "no workbook, or is damaged"),
    "binary": (bytes(range(256)), "binary"),
    "gzip, cut off": (gzip.compress(MANY_EDGES.encode())[:-9], "cut off"),
}  # fmt: skip


@pytest.mark.parametrize("case", READ)
def test_dialects(case):
    content, expected, warning = READ[case]
    check(read(content), expected, warning)


@pytest.mark.parametrize("case", REFUSED)
def test_refusals(case):
    content, cause = REFUSED[case]
    message = refusal(content)
    assert cause in message
    assert message.isprintable()


def test_content_beats_the_extension():
    check(read("p edge 2 1\ne 1 2\n", "g.csv"), "1~2", None)
    check(read("1 2\n2 3\n", "g.col"), PATH, None)
    check(read("1 2\n2 3\n", "g.graph"), PATH, None)
    assert "no problem line" in refusal("c nothing here\n", "g.col")
    assert "cut off" in refusal("4 3\n2 3 4\n1\n", "g.graph")


def test_columns_of_a_symmetric_matrix():
    text = MTX + "pattern symmetric\n3 3 2\n2 1\n3 2\n"
    check(read(text, format="mtx-columns"), "1~3|2", None)


@pytest.mark.parametrize(
    ("page", "first", "second"),
    [
        ("cp1252", "Álgebra", "Diseño"),
        ("cp1252", "Prüfung – Größe", "Français"),
        ("cp1252", "Øre", "Blåbær"),
        ("cp1250", "Język łaciński", "Księgowość"),
        ("cp1250", "Čeština", "Dějepis a přírodopis"),
        ("cp1254", "Coğrafya", "Işık"),
        ("cp1251", "Математика", "История искусства"),
        ("cp1253", "Μαθηματικά", "Ιστορία της τέχνης"),
        ("cp932", "数学の表", "プログラミング"),
        ("gbk", "高等数学", "中国历史"),
        ("cp949", "수학 개론", "한국의 역사"),
    ],
)
def test_windows_code_pages(page, first, second):
    graph = read(f"{first};{second}\n".encode(page))
    assert list(graph.labels) == [first, second]
    assert page == "cp1252" or "guess" in graph.warnings[0]


def test_one_label_in_two_encodings_is_one_vertex():
    mixed = "Física,a\n".encode() + "Física,b\n".encode("cp1252")
    check(read(mixed), "Física~a|Física~b", "stray bytes")
    decomposed = unicodedata.normalize("NFD", "Física")
    check(read(f"Física,a\n{decomposed},b\n"), "Física~a|Física~b", None)
