"""Colorings with slots, sizes and derived graphs, as files for other people."""

import csv
import json
import zipfile

import networkx as nx
import openpyxl
import pytest

from cgcolor.data import COLORING_SUFFIXES, InputError, Rules, write_coloring
from cgcolor.data.colorings import read_coloring
from cgcolor.data.derived import derive
from cgcolor.data.graph import Graph

LABELS = ["007", "=1+1", "#N/A", "Física"]
SLOTS = ["Mon <am>", "=Tue", "Wed"]
SIZES = dict(zip(LABELS, [10, 20, 30, 45], strict=True))
PLAIN = Graph.from_edges(LABELS, [0, 1, 2], [1, 2, 3])
RULED = PLAIN.with_rules(Rules(slots=SLOTS, sizes=SIZES, capacity=70))
COLORS = [3, 1, 3, 1]


def written(tmp_path, suffix, graph=RULED, colors=COLORS):
    write_coloring(path := tmp_path / f"out{suffix}", graph, colors)
    return path


def test_a_workbook_is_sorted_by_slot_with_sizes_and_loads(tmp_path):
    timetable, loads = openpyxl.load_workbook(written(tmp_path, ".xlsx"))
    assert list(timetable.values) == [
        ("Slot", "Label", "Size", "Load"),
        ("Mon <am>", "=1+1", 20, 65),
        ("Mon <am>", "Física", 45, 65),
        ("Wed", "007", 10, 40),
        ("Wed", "#N/A", 30, 40),
    ]
    assert list(loads.values)[1:] == [
        ("Mon <am>", 2, 65, 70),
        ("=Tue", 0, 0, 70),
        ("Wed", 2, 40, 70),
    ]


def test_a_workbook_holds_no_formula_and_no_error(tmp_path):
    with zipfile.ZipFile(written(tmp_path, ".xlsx")) as book:
        sheets = b"".join(book.read(name) for name in book.namelist() if "worksheets/" in name)
    assert b"<c " in sheets and b"<f>" not in sheets and b't="e"' not in sheets


def test_every_format_names_the_slots(tmp_path):
    with written(tmp_path, ".csv").open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[:2] == [["label", "color", "slot"], ["007", "3", "Wed"]]
    assert json.loads(written(tmp_path, ".json").read_text())["slots"] == SLOTS
    assert nx.read_graphml(written(tmp_path, ".graphml")).nodes["Física"]["slot"] == "Mon <am>"
    assert "c color 3 is Wed\n" in written(tmp_path, ".sol").read_text()
    assert '"007" [group=3, xlabel="Wed"' in written(tmp_path, ".dot").read_text()


@pytest.mark.parametrize("suffix", COLORING_SUFFIXES)
def test_what_is_written_reads_back(tmp_path, suffix):
    numbered = Graph.from_edges(["4", "3", "2", "1"], [0], [1])
    for graph, colors in [
        (RULED, COLORS),
        (numbered, COLORS),
        (derive(PLAIN, "edges"), [2, 1, 2]),
        (derive(PLAIN, "distance-2"), [1, 2, 3, 1]),
    ]:
        assert read_coloring(str(written(tmp_path, suffix, graph, colors)), graph) == colors


def test_a_table_whose_color_and_slot_disagree_is_refused(tmp_path):
    path = written(tmp_path, ".csv")
    path.write_bytes(path.read_bytes().replace(b"007,3,Wed", b"007,3,Mon <am>"))
    with pytest.raises(InputError, match=r"line 2: .*color 3.*Mon"):
        read_coloring(str(path), RULED)


def test_drawings_show_the_users_own_graph(tmp_path):
    edges = nx.read_graphml(written(tmp_path, ".graphml", derive(PLAIN, "edges"), [2, 1, 2]))
    assert set(edges) == set(LABELS) and edges.edges["=1+1", "#N/A"]["color"] == 1
    near = nx.read_graphml(written(tmp_path, ".graphml", derive(PLAIN, "distance-2"), [1, 2, 3, 1]))
    assert (len(near.edges), near.nodes["#N/A"]["color"]) == (3, 3)
