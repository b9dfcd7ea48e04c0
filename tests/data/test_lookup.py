"""Names, paths, patterns and files of many graphs."""

import gzip
import io
import json
import pickle
import subprocess
import sys

import networkx as nx
import pytest

from cgcolor.data import InputError, Instance, list_instances, load, resolve, resolve_one
from tests.data.helpers import check, networkx_parts, parts

EDGE = "p edge 2 1\ne 1 2\n"
GRAPHS = [nx.cycle_graph(5), nx.petersen_graph(), nx.empty_graph(0), nx.path_graph(70)]


def names(word):
    return [instance.name for instance in resolve(str(word))]


def test_the_listing_needs_no_heavy_import():
    heavy = "{'numpy', 'networkx', 'scipy', 'numba'} & set(sys.modules)"
    code = f"import sys, cgcolor.data as d; d.list_instances(); print({heavy})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_names_are_distinct_and_instances_travel():
    listed = list_instances()
    assert len({each.name.lower() for each in listed}) == len(listed)
    assert sum(each.kind == "catalog" for each in listed) == 162
    for each in listed:
        assert each.on_disk == (each.kind == "built-in")
        assert Instance.from_json(json.loads(json.dumps(each.to_json())) | {"new": 1}) == each
        assert pickle.loads(pickle.dumps(each)) == each == resolve_one(each.word.upper())


def test_an_unknown_word():
    with pytest.raises(InputError, match="did you mean DSJC125"):
        resolve("DSJC125_5")
    with pytest.raises(InputError, match="no such file"):
        resolve("absent\x1b.col")
    with pytest.raises(InputError, match="format must be one of"):
        resolve("gcol1", format="pdf")


def test_folders_and_patterns(tmp_path):
    (tmp_path / "more").mkdir()
    for name in ("g10.col", "g2.col", "more/h.col.b", "README.txt", "x.crs", ".hidden.col"):
        (tmp_path / name).write_text(EDGE)
    assert names(tmp_path) == ["g2", "g10", "h"]
    assert names(tmp_path / "g*") == ["g2", "g10"]
    assert names("gcol2?") == [f"gcol{k}" for k in range(20, 30)]
    with pytest.raises(InputError, match="matches"):
        resolve(str(tmp_path / "z*"))


def test_a_file_whose_name_looks_like_a_pattern_or_a_pick(tmp_path):
    (path := tmp_path / "[a]#2").write_text(EDGE)
    check(load(resolve_one(str(path))), "1~2", None)


@pytest.mark.parametrize("save", [bytes, gzip.compress, lambda b: b.decode().encode("utf-16")])
def test_a_file_of_graph6_lines(tmp_path, save):
    lines = [nx.to_graph6_bytes(graph, header=False) for graph in GRAPHS]
    (path := tmp_path / "many.txt").write_bytes(save(b"".join([*lines, b"\nD?\n", lines[0]])))
    found = list(resolve(str(path)))
    assert [each.name for each in found] == [f"many#{k}" for k in range(1, 7)]
    assert resolve_one(f"{path}#2") == found[1] == resolve_one(found[1].word)
    with pytest.raises(InputError, match="holds 6 graphs"):
        resolve_one(str(path))
    with pytest.raises(InputError, match="no graph 7"):
        resolve(f"{path}#7")
    path.unlink()
    with pytest.raises(InputError, match=r"many\.txt, line 6: graph6 for 5 vertices"):
        load(found.pop(4))
    for instance, graph in zip(found, [*GRAPHS, GRAPHS[0]], strict=True):
        assert parts(load(instance)) == networkx_parts(graph)


def test_a_packed_file_of_lines_that_is_cut_off(tmp_path):
    lines = b"".join(nx.to_graph6_bytes(nx.gnp_random_graph(30, 0.5, k)) for k in range(1000))
    (path := tmp_path / "many.g6.gz").write_bytes(gzip.compress(lines)[:-500])
    first, *_, last = resolve(str(path))
    assert load(first).vertices == 30
    with pytest.raises(InputError, match="cut off"):
        load(last)


@pytest.mark.parametrize(
    "text",
    [
        "digraph { a }\ngraph second { b }\ngraph { c --",
        'graph [ directed 1 node [ id "a" ] ] graph [ node [ id "b" ] ] graph [ node',
        '<graphml><graph edgedefault="directed"><node id="a"/></graph>'
        '<graph><node id="b"/></graph><graph><node',
    ],
)
def test_other_files_of_many_graphs(tmp_path, text):
    (path := tmp_path / "many").write_text(text)
    first, second, third = resolve(str(path))
    check(load(first), "a", "directions")
    check(load(second), "b", None)
    with pytest.raises(InputError):
        load(third)


def test_picking_from_a_file_of_one_graph(tmp_path):
    (path := tmp_path / "g.col").write_text(EDGE)
    check(load(resolve_one(f"{path}#1")), "1~2", None)
    with pytest.raises(InputError, match="no graph 2"):
        load(resolve_one(f"{path}#2"))


def test_standard_input_and_the_complement(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"a b\nb c\n"))))
    stored = json.dumps(resolve_one("-", complement=True).to_json())
    check(load(Instance.from_json(json.loads(stored))), "a~c|b", None)


def test_known_values_do_not_hold_for_the_complement():
    instance = resolve_one("kneser-5-2", complement=True)
    assert instance.known is None
    assert instance.edges == load(instance).edges == 30


def test_a_stu_file_takes_idle_exams_from_its_crs_file(tmp_path):
    (tmp_path / "t.stu").write_text("0001 0002\n0002\n")
    (tmp_path / "t.crs").write_text("0001 1\n0002 2\n0003 0\n")
    check(load(resolve_one(str(tmp_path / "t.stu"))), "0001~0002|0003", None)
    with pytest.raises(InputError, match=r"\.stu file"):
        load(resolve_one(str(tmp_path / "t.crs")))
