"""Beginning from the user's own coloring."""

import random

import networkx as nx
import pytest

from cgcolor.data import COLORING_SUFFIXES, InputError, write_coloring
from cgcolor.data.colorings import read_coloring
from cgcolor.solver import Params, events, solve
from tests.solver import truth

QUICK = Params(method="fast", threads=1, max_iterations=0)
AWKWARD = ["007", "7", "é ü", 'say "hi"', "=1+1", "a,b", "back\\slash", "end\\", "<&>", "color"]


def planted(vertices, colors, seed):
    """Too hard for the first heuristics to color as well as it was made."""
    graph = nx.gnp_random_graph(vertices, 0.5, seed)
    graph.remove_edges_from([(u, v) for u, v in graph.edges if u % colors == v % colors])
    return graph, {v: v % colors + 1 for v in graph}


@pytest.mark.parametrize("suffix", COLORING_SUFFIXES)
@pytest.mark.parametrize("labels", [AWKWARD, [3, 1, 2, 5, 4], [10, 0, 2, 1, 7]])
def test_every_written_coloring_is_read_back(suffix, labels, tmp_path):
    graph, path = truth.ours(nx.path_graph(labels)), tmp_path / f"start{suffix}"
    colors = [v % 3 + 1 for v in range(len(labels))]
    write_coloring(path, graph, colors)
    assert read_coloring(str(path), graph) == colors


@pytest.mark.parametrize(
    ("text", "colors"),
    [
        ("a;0\r\nb;1\r\nc;0\r\n", [1, 2, 1]),
        ("My plan\n\nExam,Slot\nc,red\nb,green\n", [0, 1, 2]),
        ("b 2\na 1\nc -\n", [1, 2, 0]),
        ('{"a": 1, "b": 2, "c": null}', [1, 2, 0]),
    ],
)
def test_colorings_made_elsewhere(text, colors, tmp_path):
    (path := tmp_path / "start.txt").write_bytes(text.encode())
    assert read_coloring(str(path), truth.ours(nx.path_graph("abc"))) == colors


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("label,color\na,1\nbb,2\n", 'line 3: no vertex is called "bb"; the nearest is "b"'),
        ("a,1\na,2\n", 'line 2: "a" has two colors'),
        ('{"coloring": {"a": 1', "line .: the JSON is damaged"),
        ("s col 2\nl 1 1\nl 2\n", "line 3: expected"),
        ("label,color\n", "gives no vertex a color"),
    ],
)
def test_a_bad_start_names_its_line_and_cause(text, cause, tmp_path):
    (path := tmp_path / "start.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        solve(nx.path_graph("abc"), Params(start=path))


def test_a_proper_start_is_the_first_upper_bound_and_stays_on_a_tie():
    graph, coloring = planted(200, 18, 1)
    log = []
    result = solve(graph, QUICK, log.append, start=coloring)
    first = next(event for event in log if isinstance(event, events.UpperBound))
    assert (first.value, first.method, result.warnings) == (18, "start", [])
    assert result.coloring == coloring
    assert solve(nx.path_graph(3), start=[2, 1, 2]).coloring == {0: 2, 1: 1, 2: 2}


def test_clashes_and_gaps_are_repaired_with_a_warning():
    result = solve(nx.cycle_graph(6), start={0: 1, 1: 1, 2: 1, 3: 2, 4: 1})
    assert result.warnings == [
        "the start had 2 clashes and 1 vertex without a color; "
        "it was repaired by coloring 2 vertices anew"
    ]
    assert result.coloring == {v: v % 2 + 1 for v in range(6)}


def test_no_start_makes_a_bound_false():
    rng = random.Random(0)
    for graph in truth.zoo(30, 16):
        start = {v: rng.choice([0, 1, 2, 10**15]) for v in graph if rng.random() < 0.9}
        result = solve(graph, Params(method="fast", goal="exact", threads=1), start=start)
        assert result.lower_bound == result.upper_bound == truth.chromatic_number(graph)
        truth.assert_proper(graph, result.coloring, result.upper_bound)


def test_a_start_for_another_graph_is_refused():
    for start in ({9: 1}, [1, 2]):
        with pytest.raises(ValueError, match="the coloring"):
            solve(nx.path_graph(3), start=start)
