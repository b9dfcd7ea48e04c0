"""Multi-coloring through the commands. The pentagon with demands of 3 needs 8 colors."""

import json
from pathlib import Path

import pytest

from tests.tui.commands.support import FAST, PENTAGON, rows_of

DEMANDS = ("--demands", "ring.col")


@pytest.fixture(autouse=True)
def ring(cgcolor):
    Path("ring.col").write_text(PENTAGON + "".join(f"n {v} 3\n" for v in range(1, 6)))


def test_a_multicoloring_is_solved_saved_verified_and_resumed(cgcolor):
    files = ("--coloring", "c.csv", "--certificate", "c.json", "--report", "r.md")
    result = cgcolor("solve", "ring.col", *DEMANDS, *FAST, *files, "--json").json
    assert (result["status"], result["upper_bound"], result["warnings"]) == ("optimal", 8, [])
    assert all(len(set(own)) == 3 and own == sorted(own) for own in result["coloring"].values())
    assert "5 with several colors" in Path("r.md").read_text()
    for checker in ([], ["--plain"]):
        assert "χ = 8" in cgcolor("verify", "ring.col", "c.json", *DEMANDS, *checker).out
    assert cgcolor("verify", "ring.col", "c.json").status == 1
    assert "χ ≤ 8" in cgcolor("verify", "ring.col", "c.csv", *DEMANDS).out
    resumed = cgcolor("resume", "--goal", "exact", "--coloring", "again.json", "--json").json
    assert resumed["coloring"] == result["coloring"]
    assert json.loads(Path("again.json").read_text())["coloring"] == result["coloring"]
    started = cgcolor("solve", "ring.col", *DEMANDS, *FAST, "--start", "c.csv", "--json").json
    assert started["coloring"] == result["coloring"]
    cgcolor("resume", "--explain").assert_error(2, "--explain", "demands")


def test_verify_names_a_clash_and_a_demand_that_is_not_met(cgcolor):
    Path("c.csv").write_text("1,1 2 3\n2,3 4 5\n3,1 2\n4,3 4 5\n5,6 7 8\n")
    ended = cgcolor("verify", "ring.col", "c.csv", *DEMANDS)
    assert ended.status == 1
    assert ended.out.splitlines() == [
        'Clash: "1" and "2" both have color 3.',
        "Broken rule: 3 needs 3 colors and has 2.",
    ]


def test_a_batch_writes_multicolorings_and_their_certificates(cgcolor):
    wanted = ("--jobs", "1", "--out", "out", "--colorings", "--certificates")
    assert cgcolor("batch", "ring.col", *DEMANDS, *FAST, *wanted).status == 0
    assert [(row["lower_bound"], row["upper_bound"]) for row in rows_of("out")] == [("8", "8")]
    for folder, bound in (("certificates", "χ = 8"), ("colorings", "χ ≤ 8")):
        (path,) = Path("out", folder).iterdir()
        assert bound in cgcolor("verify", "ring.col", path, *DEMANDS).out


def test_edges_with_demands_are_a_multigraphs_edges(cgcolor):
    """Shannon's triangle needs 3/2 times its degree, which is above Vizing's bound."""
    Path("triangle.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
    Path("edges.csv").write_text("1--2,4\n2--3,4\n1--3,4\n")
    options = ("--problem", "edges", "--demands", "edges.csv")
    result = cgcolor("solve", "triangle.col", *options, *FAST, "--json").json
    assert (result["lower_bound"], result["upper_bound"]) == (12, 12)
    assert result["fractional"]["upper"] == pytest.approx(12)


@pytest.mark.parametrize("flag", ["--explain", "--balance", "--spread"])
def test_what_assumes_one_color_for_a_vertex_is_refused(cgcolor, flag):
    cgcolor("solve", "ring.col", *DEMANDS, flag).assert_error(2, flag, "demands")
