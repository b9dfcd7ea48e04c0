"""The public benchmarks and the samples of each format."""

import csv
import shlex

import networkx as nx
import pytest

from cgcolor.data import Choice, DoubtError, InputError, catalog, load, resolve, resolve_one
from tests.data.helpers import networkx_parts, parts, read
from tests.shared import SHARED, instance_path, needs_shared, reference

pytestmark = needs_shared
FORMATS = SHARED / "formats"


def expected_rows(folder=""):
    table = FORMATS / folder / "expected.csv"
    rows = csv.DictReader(table.read_text().splitlines()) if table.exists() else []
    return [pytest.param(row | {"folder": folder}, id=row["file"]) for row in rows]


@pytest.mark.parametrize("row", expected_rows())
def test_samples(row):
    path, format = FORMATS / row["file"], row["format"] or None
    graph = load(resolve_one(str(path), format))
    assert (graph.vertices, graph.edges) == (int(row["vertices"]), int(row["edges"]))
    assert graph.warnings or not row["warns"]
    assert read(path.read_bytes(), "unnamed", format).fingerprint() == graph.fingerprint()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("empty", "is empty"),
        ("half-an-edge", "line 3: an edge needs two"),
        ("huge-header", "line 1: .* limit"),
        ("vertex-out-of-range", "line 3: vertex 9"),
        ("web-page", "a web page"),
    ],
)
def test_refused_samples(name, cause):
    with pytest.raises(InputError, match=rf"{name}\.col.*{cause}"):
        load(resolve_one(str(FORMATS / "refused" / f"{name}.col")))


def test_graph6_samples_against_networkx():
    for path in (FORMATS / "graph6").iterdir():
        pairs = list(zip(resolve(str(path)), path.read_bytes().split(), strict=True))
        for instance, line in pairs[::7]:
            assert parts(load(instance)) == networkx_parts(nx.from_graph6_bytes(line))


def test_binary_and_text_give_one_graph():
    for path in (FORMATS / "binary").iterdir():
        graph = load(resolve_one(str(path)))
        assert parts(graph) == parts(load(resolve_one(str(instance_path(graph.name)))))


def test_the_catalog_against_the_reference(monkeypatch):
    monkeypatch.setenv("CGCOLOR_INSTANCES", str(SHARED / "instances"))
    assert {entry.name for entry in catalog.entries().values()} == set(reference())
    for name, row in reference().items():
        instance = resolve_one(name)
        assert instance.on_disk
        graph, size = load(instance), (int(row["vertices"]), int(row["edges"]))
        assert (graph.vertices, graph.edges) == (instance.vertices, instance.edges) == size
        assert graph.warnings == (("dropped a loop at vertex 95",) if name == "homer" else ())
        bounds = int(row["chi_at_least"]), int(row["chi_at_most"])
        assert (instance.known.lower, instance.known.upper) == bounds


@pytest.mark.parametrize("row", expected_rows("tables") + expected_rows("more"))
def test_tables(row):
    path, words = FORMATS / row["folder"] / row["file"], shlex.split(row["options"])
    options = {name[2:]: value for name, value in zip(words[::2], words[1::2], strict=True)}
    format = options.pop("format", None)
    try:
        graph = read(path.read_bytes(), path.name, format, choice=Choice(**options))
    except DoubtError as doubt:
        assert row["may_ask"], doubt
        way = doubt.suggestions[0]
        graph = read(path.read_bytes(), path.name, way.format, choice=way.choice)
    except InputError as error:
        assert row["may_ask"] and "no saved value" in str(error)
        return
    assert (graph.vertices, graph.edges) == (int(row["vertices"]), int(row["edges"]))
