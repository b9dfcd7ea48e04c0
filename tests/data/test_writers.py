"""Colorings out, and the helpers that keep users' text and files safe."""

import csv
import json
import os
import stat

import networkx as nx
import pytest

from cgcolor.data import InputError, printable, spreadsheet_cell, write_atomically, write_coloring
from cgcolor.data.graph import Graph
from tests.data.helpers import parts, read

LABELS = ["007", "=1+1", 'a,"b"', "<i>&", "Física", "dir\\name"]
GRAPH = Graph.from_edges(LABELS, [0, 1, 2, 4], [1, 2, 3, 5], name="my\ngraph")
COLORS = [1, 2, 1, 2, 3, 1]
COLORING = dict(zip(LABELS, COLORS, strict=True))


def written(tmp_path, suffix, graph=GRAPH, colors=COLORS):
    write_coloring(path := tmp_path / f"out{suffix}", graph, colors)
    return path


def test_csv(tmp_path):
    with written(tmp_path, ".CSV").open(encoding="utf-8-sig") as file:
        rows = {row["label"]: int(row["color"]) for row in csv.DictReader(file)}
    assert rows == {label.replace("=", "'="): color for label, color in COLORING.items()}


def test_json(tmp_path):
    stored = json.loads(written(tmp_path, ".json").read_text())
    assert (stored["colors"], stored["coloring"]) == (3, COLORING)


def test_graphml(tmp_path):
    graph = nx.read_graphml(written(tmp_path, ".graphml"))
    assert dict(graph.nodes(data="color")) == COLORING
    assert nx.utils.edges_equal(graph.edges, GRAPH.to_networkx().edges)


def test_dot(tmp_path):
    text = written(tmp_path, ".dot").read_text()
    assert parts(read(text)) == parts(GRAPH)
    assert '"Física" [group=3,' in text


def test_sol_keeps_dimacs_numbers(tmp_path):
    graph = Graph.from_edges(["2", "1"], [0], [1], name="g")
    text = written(tmp_path, ".sol", graph, [1, 2]).read_text()
    assert text == "c coloring of g\ns col 2\nl 1 2\nl 2 1\n"
    assert "c vertex 5 is Física\n" in written(tmp_path, ".sol").read_text()


@pytest.mark.parametrize("suffix", [".csv", ".json", ".sol", ".graphml", ".dot"])
def test_no_escape_code_is_written_and_no_vertex_is_lost(tmp_path, suffix):
    graph = Graph.from_edges(["a", "a\x1b", "end\\", "end\\\\"], [0, 2], [1, 3], name="\x1b[2J")
    data = written(tmp_path, suffix, graph, [1, 2, 1, 2]).read_bytes()
    assert b"\x1b" not in data
    if suffix in (".graphml", ".dot"):
        assert (read(data).vertices, read(data).edges) == (4, 2)


def test_an_unknown_extension(tmp_path):
    with pytest.raises(InputError, match=r"\.graphml"):
        written(tmp_path, ".pdf")


def test_safe_text():
    assert printable("a\x1b[2J\nb\x9b\u202e\udcff é") == "a[2J b é"
    formulas = ["=A1", " +1", "@x", "-1+1", "\t=A1"]
    assert all(spreadsheet_cell(cell).startswith("'") for cell in formulas)
    assert [spreadsheet_cell(cell) for cell in ("-1", 2.5, "a=b")] == ["-1", "2.5", "a=b"]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "kept").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="kept"):
        write_atomically(path, "new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_write_keeps_links_and_permissions(tmp_path):
    write_atomically(path := tmp_path / "file", "old", private=True)
    (link := tmp_path / "link").symlink_to(path)
    write_atomically(link, b"new")
    assert link.is_symlink() and path.read_text() == "new"
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
