"""Input past a limit is refused before memory is spent on it."""
# ruff: noqa: E501  (a case a line)

import bz2
import gzip
import lzma
import tracemalloc
from dataclasses import replace

import pytest

from cgcolor.data import InputError, limits, load, resolve_one
from tests.data.helpers import read, refusal
from tests.data.writing import workbook

MANY = " ".join(f"v{k}" for k in range(7000))
OTHERS = MANY.replace("v", "w")
MTX = "%%MatrixMarket matrix coordinate pattern general\n"
PAST = {
    "DIMACS vertices": ("p edge 1000001 0\n", None),
    "DIMACS edges": ("p edge 9 20000001\n", None),
    "binary": (b"21\np edge 99999999999 1\n\0", None),
    "METIS": ("99999999 1\n", "metis"),
    "Matrix Market size": (MTX + "99999999 99999999 1\n1 2\n", None),
    "Matrix Market entries": (MTX + "9 9 99999999999\n1 2\n", None),
    "Matrix Market columns": (MTX + "1 7000 7000\n" + "".join(f"1 {k + 1}\n" for k in range(7000)), None),
    "graph6": (">>graph6<<~~~~~~~~\n", None),
    "sparse6": (":~~~~~~~~\n", None),
    "memberships": ("student,exam\n" + "".join(f"s,{exam}\n" for exam in MANY.split()), "memberships"),
    "Toronto": (MANY, "toronto"),
    "DOT groups": (f"graph {{ {{ {MANY} }} -- {{ {OTHERS} }} }}", None),
    "DOT nesting": ("graph " + "{" * 5000, None),
    "GML nesting": ("graph [ " + "a [ " * 5000, None),
    "XML nesting": ("<graphml>" + "<a>" * 5000, None),
}  # fmt: skip


def with_peak_memory(action):
    import scipy.sparse  # noqa: F401  (its import is not what is measured)

    read("a b\n")
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("case", PAST)
def test_past_a_limit(case):
    content, format = PAST[case]
    message, peak = with_peak_memory(lambda: refusal(content, format=format))
    assert "limit" in message
    assert peak < 30e6


def test_xml_entities():
    assert "entit" in refusal('<!DOCTYPE graphml [<!ENTITY a "aa">]><graphml>&a;</graphml>')


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, bytes])
def test_a_file_that_swells(pack, monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "BYTES", 1 << 20)
    (path := tmp_path / "g.col").write_bytes(pack(b"p edge 1 0\n" + b"\n" * (2 << 20)))
    with pytest.raises(InputError, match="after unpacking"):
        load(resolve_one(str(path)))


def test_a_workbook_that_swells(monkeypatch):
    data = workbook(Sheet=[("a" * 30000, "b")])
    monkeypatch.setattr(limits, "BYTES", 20000)
    assert "after unpacking" in refusal(data)


def test_clashes_are_counted_without_their_repeats(monkeypatch):
    monkeypatch.setattr(limits, "EDGES", 10)
    assert read("1 2 3 4 5\n" * 3, format="toronto").edges == 10
    assert "limit" in refusal("1 2 3 4 5\n5 6\n", format="toronto")


def test_lists_without_a_header_meet_the_limits_too(monkeypatch):
    monkeypatch.setattr(limits, "EDGES", 2)
    assert "3 edges are over the limit" in refusal("a b\nb c\nc a\n")
    monkeypatch.setattr(limits, "VERTICES", 2)
    assert "vertices than the limit" in refusal("a b\nb c\n")


def test_a_complement_with_too_many_edges(tmp_path):
    (path := tmp_path / "g.col").write_text("p edge 7000 0\n")
    instance = resolve_one(str(path), complement=True)
    with pytest.raises(InputError, match="24,496,500 edges are over the limit"):
        load(instance)
    assert load(replace(instance, complement=False)).vertices == 7000


def test_a_generated_graph_with_too_many_edges():
    with pytest.raises(InputError, match="limit"):
        resolve_one("random-100000-0.5-1")
