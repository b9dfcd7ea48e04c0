"""The verdict says what of a file it leaves out, and `--parallel-edges` leaves out no repeat."""

import random
from pathlib import Path

import networkx as nx
import pytest

from cgcolor.data import COLORING_SUFFIXES
from cgcolor.solver import Params, Rules, solve
from cgcolor.solver.certificate import make_certificate, verify
from tests.solver import truth
from tests.tui.commands.support import FAST, PENTAGON, rows_of

EDGES = ("--problem", "edges")
PARALLEL = (*EDGES, "--parallel-edges")
EXACT = Params(method="fast", goal="exact", threads=1, problem="edges", parallel_edges=True)


def said(ended):
    assert ended.status == 0, ended.err
    return " ".join(ended.out.split())


@pytest.mark.parametrize(
    ("text", "words", "option"),
    [
        (PENTAGON + "".join(f"n {v} 3\n" for v in range(1, 6)), "demands", "--demands"),
        (PENTAGON + "f 1 4\n", "fixed or allowed colors", "--allowed"),
        ("p band 3 3\ne 1 2 3\ne 2 3 2\ne 1 1 2\n", "distances", None),
        ("p edge 3 2\ne 1 2 3\ne 2 3 2\n", "edge weights", None),
    ],
)
def test_what_is_not_used_is_said_beside_the_verdict(cgcolor, text, words, option):
    Path("g.col").write_text(text)
    for used in [(), (option, "g.col")] if option else [()]:
        files = ("--certificate", "proof.json", "--coloring", "colors.csv", "--report", "r.md")
        outputs = [
            said(cgcolor("solve", "g.col", *FAST, *files, *used)),
            said(cgcolor("verify", "g.col", "proof.json", *used)),
            said(cgcolor("verify", "g.col", "colors.csv", *used)),
            Path("r.md").read_text(),
        ]
        for output in outputs:
            assert (f"file's {words}" in output) == ("not used" in output) == (not used), output
        assert used or all((option or "no option") in output for output in outputs)


@pytest.mark.parametrize(
    ("name", "text", "is_merged", "colors"),
    [
        ("g.csv", "from,to\na,b\na,b\nb,c\nb,c\n", True, 4),
        ("g.csv", "from,to\na,b\nb,a\nb,c\n", True, 3),
        ("g.csv", "from,to\na,b\nb,a\nb,c\nc,b\n", False, 4),
        ("g.col", "p edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", False, 4),
        ("g.dot", "graph { a -- b; a -- b; b -- c }", True, 3),
        ("g.s6", nx.to_sparse6_bytes(nx.MultiGraph([(0, 1), (0, 1), (1, 2)])).decode(), True, 3),
        ("g.json", '[["a", "b"], ["a", "b"], ["b", "c"]]', True, 3),
        # These name each edge at both its ends.
        ("g.json", '{"a": ["b"], "b": ["a", "c"], "c": ["b"]}', False, 2),
        ("g.txt", "a: b\nb: a, c\nc: b\n", False, 2),
        ("g.csv", ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", False, 2),
        ("g.graph", "3 2\n2\n1 3\n2\n", False, 2),
        ("g.net", "*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n", False, 2),
        ("g.csv", "Student,Exam\ns,a\ns,b\nt,a\nt,b\nu,b\nu,c\n", False, 2),
    ],
)
def test_repeats_in_a_file(cgcolor, name, text, is_merged, colors):
    Path(name).write_text(text)
    merged = said(cgcolor("solve", name, *FAST, *EDGES))
    assert "χ = 2" in merged and ("--parallel-edges" in merged) == is_merged
    each = said(cgcolor("solve", name, *FAST, *PARALLEL))
    assert f"χ = {colors}" in each and "merged" not in each
    assert "merged" not in said(cgcolor("solve", name, *FAST))


def test_multigraphs_against_their_line_graphs():
    rng = random.Random(3)
    for _ in range(40):
        vertices = range(rng.randint(2, 6))
        graph = nx.MultiGraph([rng.sample(vertices, 2) for _ in range(rng.randint(1, 12))])
        chi = truth.chromatic_number(line := nx.Graph(nx.line_graph(graph)))
        result = solve(graph, EXACT, record_proof=True)
        assert (result.lower_bound, result.upper_bound) == (chi, chi)
        fractional = solve(graph, EXACT, goal="bound").fractional
        assert (
            fractional.lower - 1e-6
            <= truth.fractional_chromatic_number(line)
            <= fractional.upper + 1e-6
        )
        assert result.vertices == graph.number_of_edges()
        assert verify(graph, make_certificate(graph, result, EXACT), EXACT).lower_bound == chi


def test_a_double_round_robin_of_an_odd_number_of_teams():
    season = nx.MultiGraph(list(nx.complete_graph(21).edges) * 2)
    result = solve(season, EXACT, time_limit=0, record_proof=True)
    assert verify(season, make_certificate(season, result, EXACT), EXACT).lower_bound == 42


def test_shannons_triangle_needs_more_than_vizing_allows():
    triangle = nx.MultiGraph([(0, 1), (1, 2), (2, 0)] * 3)
    result = solve(triangle, EXACT, rules=Rules(allowed={(1, 0): 2, "0--1#3": 9}))
    assert (result.upper_bound, result.coloring["0--1"], result.coloring["0--1#3"]) == (9, 2, 9)
    assert solve({0: [1, 1], 1: [0, 0, 2]}, EXACT).upper_bound == 3
    assert solve([("a", "b"), ("a", "b"), ("a", "b#2")], EXACT).upper_bound == 3
    with pytest.raises(ValueError, match="needs the problem"):
        Params(parallel_edges=True)


def test_parallel_edges_in_files_sessions_and_batches(cgcolor):
    Path("g.csv").write_text("from,to\nb,a\na,b\nb,c\nb,c\n")
    Path("fixed.csv").write_text("b--a#2,1\n")
    ruled = (*PARALLEL, "--allowed", "fixed.csv")
    result = cgcolor("solve", "g.csv", *ruled, *FAST, "--json", "--certificate", "proof.json").json
    assert sorted(result["coloring"]) == ["a--b", "a--b#2", "b--c", "b--c#2"]
    assert result["coloring"]["a--b#2"] == 1
    assert "χ = 4" in said(cgcolor("verify", "g.csv", "proof.json", *ruled, "--plain"))
    assert cgcolor("verify", "g.csv", "proof.json", *EDGES).status == 1
    assert cgcolor("inspect", "g.csv", *PARALLEL, "--json").json["vertices"] == 4
    batch = ("batch", "g.csv", *PARALLEL, *FAST, "--jobs", "1", "--colorings", "--out", "out")
    assert cgcolor(*batch).status == 0 and rows_of("out")[0]["upper_bound"] == "4"
    Path("g.csv").rename("moved.csv")
    for suffix in COLORING_SUFFIXES:
        assert "χ = 4" in said(cgcolor("resume", "--coloring", f"colors{suffix}"))
        assert "χ ≤ 4" in said(cgcolor("verify", "moved.csv", f"colors{suffix}", *ruled))
    drawn = nx.read_graphml("colors.graphml")
    assert sorted(color for *_, color in drawn.edges(data="color_class")) == [1, 2, 3, 4]
    for last, status in ((4, 0), (3, 1)):
        Path("rounds.csv").write_text(f"home,away,slot\nb,a,1\na,b,2\nb,c,3\nb,c,{last}\n")
        assert cgcolor("verify", "moved.csv", "rounds.csv", *PARALLEL).status == status


def test_the_core_of_a_multigraph():
    doubled = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)] * 2
    result = solve(nx.MultiGraph([*doubled, (5, 6), (5, 6), (0, 7)]), EXACT, explain=True)
    line = nx.MultiGraph([label.partition("#")[0].split("--") for label in result.core])
    assert truth.chromatic_number(nx.Graph(nx.line_graph(line))) == result.lower_bound == 5
    assert result.core_minimal
