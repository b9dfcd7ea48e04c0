"""A reading must explain the whole file: counts, closing marks, sections, and advice that was tried."""
# ruff: noqa: E501  (a case a line)

import json
import os
import random
import re

import networkx as nx
import pytest
from click.testing import CliRunner

from cgcolor.data import Choice, DoubtError, InputError
from cgcolor.tui.commands.inspect import command as inspect
from tests.data.helpers import networkx_parts, parts, read, refusal, stated
from tests.data.test_properties import damaged


def pairs(graph, row="{} {}"):
    return "".join(row.format(u, v) + "\n" for u, v in sorted(graph.edges))


def lists(graph, row, separator=" "):
    return "".join(row.format(v, separator.join(map(str, graph[v]))) + "\n" for v in graph)


def sizes(graph, text):
    return text.format(n=len(graph), m=graph.number_of_edges())


LAYOUTS = {
    "both counts": lambda g: sizes(g, "{n} {m}\n") + pairs(g),
    "edges counted first": lambda g: sizes(g, "{m} {n}\n") + pairs(g),
    "counts and flags": lambda g: sizes(g, "{n} {m} 0 0\n") + pairs(g),
    "colors, then counts": lambda g: sizes(g, "3 {n} {m}\n") + pairs(g, "e {} {}"),
    "only the edges counted": lambda g: sizes(g, "{m}\n") + pairs(g, "{} {} > 7"),
    "counts and statistics": lambda g: sizes(g, "{n}\t{m}\t%40,00\t4\t0\n") + pairs(g, "{}\t{}"),
    "vertices, then colors": lambda g: sizes(g, "{n}\n3\n") + pairs(g),
    "lists in braces": lambda g: lists(g, "{}{{{}}}", ","),
    "named counts": lambda g: sizes(g, "VERTICES = {n}\nEDGES = {m}\n") + pairs(g),
    "counts below": lambda g: pairs(g) + sizes(g, "nodes {n}\nedges {m}\n"),
    "a setting": lambda g: "colors = 4\n" + pairs(g, "{},{}"),
    "an end mark": lambda g: pairs(g) + "-1 -1\n",
    "a hash ends each row": lambda g: sizes(g, "{n}\n") + lists(g, "{}: {} #"),
    "a full stop ends each row": lambda g: lists(g, "{}: {}.", ", "),
    "-1 ends each row": lambda g: lists(g, "{} {} -1"),
    "tight dashes": lambda g: sizes(g, "{n}\n") + pairs(g, "{}-{}"),
    "JSON, places and connections": lambda g: json.dumps({"nodes": [{"x": v, "y": 2 * v} for v in g], "connections": [{"from": u, "to": v} for u, v in g.edges]}),
    "tight colons": lambda g: lists(g, "{}:{}", ","),
    "rows are the vertices": lambda g: sizes(g, "{n}\n") + lists(g, "{1}"),
    "coordinates first": lambda g: sizes(g, "{n}\n") + lists(g, "0.{0}5 1.{0}25 {1}"),
    "a row of all vertices": lambda g: " ".join(map(str, g)) + "\n" + pairs(g),
    "two counted sections": lambda g: sizes(g, "{n}\n") + lists(g, "{0} v{0} red") + sizes(g, "{m}\n") + pairs(g),
    "places, then edges": lambda g: sizes(g, "{n}\n") + lists(g, "10{0} 2{0}0") + pairs(g),
    "counted places and edges": lambda g: sizes(g, "{n} {m}\n") + lists(g, "10{0} 2{0}0") + pairs(g),
    "two captions": lambda g: "Vertices:\n" + lists(g, "{0}") + "Edges:\n" + pairs(g),
    "JSON, neighbors": lambda g: json.dumps({"name": "g", "map": nx.to_dict_of_lists(g)}),
    "JSON, weights by key": lambda g: json.dumps({u: {v: int(g.has_edge(u, v)) for v in g} for u in g}),
    "JSON, records": lambda g: json.dumps([{"id": v, "borders": list(g[v])} for v in g]),
    "JSON, other ends": lambda g: json.dumps({"edges": [{"u": u, "v": v} for u, v in g.edges]}),
    "JSON, any key": lambda g: json.dumps({"n": len(g), "paires": list(g.edges)}),
    "a Python dictionary": lambda g: f"graph = {nx.to_dict_of_lists(g)}",
    "MiniZinc, two arrays": lambda g: sizes(g, "% a graph\nn = {n}; m = {m};\n") + f"from = {[u for u, _ in g.edges]};\nto = {[v for _, v in g.edges]};",
    "MiniZinc, rows": lambda g: sizes(g, "n = {n};\nE = [") + pairs(g, "| {}, {},") + "|];",
    "MiniZinc, array2d": lambda g: sizes(g, "m = {m};\nedges = array2d(1..m, 1..2, ") + f"{[v for edge in g.edges for v in edge]});",
    "MiniZinc, sets": lambda g: "adjacent = [" + lists(g, "{{{1}}},", ",") + "];",
}  # fmt: skip


def some_graphs():
    """Connected, with more edges than vertices, and numbered from 0 and from 1."""
    for seed in range(6):
        graph = nx.connected_watts_strogatz_graph(8 + 3 * seed, 4, 0.5, seed=seed)
        yield nx.convert_node_labels_to_integers(graph, seed % 2)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_what_frames_the_rows_is_no_part_of_the_graph(layout):
    for graph in some_graphs():
        assert parts(read(LAYOUTS[layout](graph))) == networkx_parts(graph)


COUNTED = ["both counts", "counts and flags", "named counts", "counts below"]


@pytest.mark.parametrize("layout", COUNTED)
def test_a_lost_row_breaks_the_checksum(layout):
    for graph in some_graphs():
        rows = LAYOUTS[layout](graph).splitlines(keepends=True)
        assert "count" in refusal("".join(rows[:5] + rows[6:]))


PATH = "1 2\n2 3\n3 4\n4 5\n5 6\n"
UNEXPLAINED = {
    "a heading and no rows": ("NAME,NEIGHBORS\n", "no rows"),
    "a word among numbers": (PATH + "limit 3\n6 1\n", "line 6: \"limit\""),
    "a mark on some names": ("Ann: Bo, Cy.\nBo: Ann, Cy\nCy: Ann, Bo.\n", "differ only by a mark"),
    "two kinds of label": ("R1 30\nR2 45\nR3 30\n", "unclear"),
    "a row that is too long": (PATH + "1 3 5 2 6\n", "no option"),
    "counts or an edge": ("6 3\n1 2\n3 4\n5 6\n", "may be counts, or an edge"),
    "counts over names": ("9 2\nArt Bio\nBio Law\n", "--header 1 gives 3 vertices"),
    "a link without a source": ('{"nodes": [1, 2], "links": [{"target": 1}, {"source": 1, "target": 2}]}', "link 1"),
    "another XML": ("<net>\n<arc a='1' b='2'/>\n</net>\n", "XML"),
}  # fmt: skip


@pytest.mark.parametrize("case", UNEXPLAINED)
def test_what_is_left_over_or_stands_out_is_a_question(case):
    text, cause = UNEXPLAINED[case]
    assert cause in refusal(text)


def test_each_piece_of_advice_gives_the_graph_that_it_names():
    texts = [text for text, _ in UNEXPLAINED.values()] + ['{"Ann": ["Art", "Bio"], "Bo": ["Art"]}']
    texts += ["Ene,Mene\nArt,Math\nMath,Law\nLaw,Art\n", "a b c\nb d\na d e\nc e\n"]
    advised = 0
    for text in texts:
        try:
            read(text)
        except DoubtError as doubt:
            for way in doubt.suggestions:
                graph = read(text, format=way.format, choice=way.choice)
                counts = re.fullmatch(r"gives (\d+) .* and (\d+) \w+", way.meaning).groups()
                assert counts == (str(graph.vertices), str(graph.edges))
                advised += 1
            assert doubt.suggestions or "These layouts work" in str(doubt)
        except InputError as error:
            assert "--" not in str(error)
    assert advised >= 6


def test_the_header_option_settles_a_first_row():
    text = UNEXPLAINED["counts or an edge"][0]
    assert parts(read(text, choice=Choice(header="1"))) == stated("1~2|3~4|5~6")
    assert parts(read(text, choice=Choice(header="none"))) == stated("1~2|3~4|5~6|6~3")


def test_the_extension_is_only_a_hint():
    text = "".join(f"s{s} {e:04}\n" for s in range(9) for e in (s % 4, s % 4 + 1))
    assert parts(read(text, "x.stu")) == stated("0000~0001|0001~0002|0002~0003|0003~0004")


def test_a_code_with_several_titles_is_one_exam():
    takes = [(s, e) for s in range(12) for e in (s, (s + 1) % 12)]
    rows = (
        f"p{s},C{e:03},{'Seminar' if e < 2 or s == 7 else 'abcdefghijkl'[e]}\n" for s, e in takes
    )
    text = "Student,Course code,Course\n" + "".join(rows)
    with pytest.raises(DoubtError) as caught:
        read(text)
    assert caught.value.suggestions[0].choice.items == "Course code"


def test_groups_of_declared_labels_all_clash():
    document = {"courses": [{"id": c} for c in "abcde"], "together": [["a", "b", "c"], ["c", "d"]]}
    assert parts(read(json.dumps(document))) == stated("a~b|a~c|b~c|c~d|e")


def test_records_of_students_and_an_option_on_json():
    takes = {"p1": ["Art", "Bio"], "p2": ["Bio", "Law"], "p3": ["Art"]}
    records = {"students": [{"id": s, "exams": exams} for s, exams in takes.items()]}
    assert parts(read(json.dumps(records))) == stated("Art~Bio|Bio~Law")
    by_student = read(json.dumps(takes), choice=Choice(items="1", groups="2"))
    assert parts(by_student) == stated("p1~p2|p1~p3")


@pytest.mark.parametrize("row", ["{} {}", "{},{}", "{}\t{}\t5"])
def test_a_long_list_of_numbers_keeps_the_order_of_first_mention(row):
    rng = random.Random(0)
    edges = [rng.sample(range(900), 2) for _ in range(2500)]
    graph = read("".join(row.format(*edge) + "\n" for edge in edges))
    assert list(graph.labels) == list(dict.fromkeys(str(v) for edge in edges for v in edge))
    assert parts(graph) == networkx_parts(nx.Graph(edges))


def test_why_shows_the_rules_also_for_a_refusal(tmp_path):
    (path := tmp_path / "list.csv").write_text("student,exam\ns1,Art\ns1,Law\ns2,Law\n")
    first = json.loads(CliRunner().invoke(inspect, [str(path), "--why", "--json"]).stdout)["why"][0]
    assert (first["options"], first["verdict"]) == ("--items exam --groups student", "taken")
    assert first["points"] == sum(points for points, _ in first["rules"])
    path.write_text(UNEXPLAINED["two kinds of label"][0])
    result = CliRunner().invoke(inspect, [str(path), "--why"])
    assert result.exit_code and "the two ends look different" in result.stdout


@pytest.mark.parametrize("layout", LAYOUTS)
def test_damage_gives_a_graph_or_a_clear_error(layout):
    rng, data = random.Random(layout), LAYOUTS[layout](next(some_graphs())).encode()
    for _ in range(int(os.environ.get("CGCOLOR_TEST_DAMAGE", "6"))):
        try:
            assert read(damaged(rng, data)).vertices < 100
        except InputError as error:
            assert len(str(error)) < 1000
