"""`cgcolor resume`."""

from cgcolor.solver.storage.history import list_sessions
from tests.tui.commands.support import FAST, PENTAGON


def test_the_verdict_names_the_command_that_closes_the_gap(cgcolor):
    assert "resume" not in cgcolor("solve", "mycielski-4", *FAST, "--no-history").out
    assert "cgcolor resume --goal exact goes on" in cgcolor("solve", "mycielski-4", *FAST).out
    ended = cgcolor("resume", "--goal", "exact", "--json", "--certificate", "proof.json")
    assert (ended.status, ended.json["status"], ended.json["lower_bound"]) == (0, "optimal", 4)
    assert cgcolor("verify", "mycielski-4", "proof.json").status == 0
    [session] = list_sessions()
    [run] = session.refresh()
    assert (run.optimal, run.params.method, run.stretches) == (True, "fast", 2)
    assert "resume" not in cgcolor("resume", f"{session.name}#1").out


def test_a_run_of_a_batch_goes_on_in_a_session_of_its_own(cgcolor, tmp_path):
    cgcolor("batch", "mycielski-4", "kneser-5-2", *FAST, "--jobs", "1", "--out", "study")
    before = (tmp_path / "study" / "journal.jsonl").read_bytes()
    assert (
        cgcolor("resume", "study#mycielski-4", "--colors", "3", "--json").json["colorable"] is False
    )
    assert (tmp_path / "study" / "journal.jsonl").read_bytes() == before
    cgcolor("resume", "study#3").assert_error(2, "no run 3", "1 to 2")


def test_what_cannot_go_on_is_said(cgcolor, tmp_path):
    cgcolor("resume").assert_error(2, "no session")
    (tmp_path / "five.col").write_text(PENTAGON)
    cgcolor("solve", "five.col", *FAST)
    cgcolor("resume", "--time-limit", "-1").assert_error(2, "--time-limit")
    cgcolor("resume", "--capacity", "3").assert_error(2, "--capacity")
    (tmp_path / "five.col").write_text("p edge 2 1\ne 1 2\n")
    list_sessions()[0].paths.graph(1).unlink()
    cgcolor("resume").assert_error(1, "has changed")


def test_start_takes_what_coloring_wrote(cgcolor, tmp_path):
    first = cgcolor("solve", "queen-5x5", *FAST, "--coloring", "c.sol", "--json").json
    second = cgcolor("solve", "queen-5x5", *FAST, "--start", "c.sol", "--json").json
    assert (second["coloring"], second["upper_method"]) == (first["coloring"], "start")
    (tmp_path / "bad.csv").write_text("label,color\nnobody,1\n")
    cgcolor("solve", "queen-5x5", "--start", "bad.csv").assert_error(2, "bad.csv, line 2")
    assert len(list_sessions()) == 2
