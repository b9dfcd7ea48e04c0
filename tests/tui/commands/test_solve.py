import csv
import json
import os
import signal
import subprocess
from pathlib import Path

import pexpect
import pytest

from cgcolor.data import load, resolve_one
from cgcolor.solver.storage.history import list_sessions, open_store
from tests.solver.workers.support import ENDLESS, PATIENCE, assert_proper, wait_until
from tests.tui.commands.support import FAST, PENTAGON, PROGRAM, started


def test_json_has_the_documented_keys_and_nothing_beside_it(cgcolor):
    ended = cgcolor("solve", "mycielski-4", "--json", *FAST)
    result = ended.json
    assert (ended.status, ended.err) == (0, "")
    assert result["instance"] == {"name": "mycielski-4", "vertices": 11, "edges": 20}
    assert (result["lower_bound"], result["upper_bound"], result["status"]) == (3, 4, "bounded")
    assert result["fractional"]["lower"] <= 2.9 <= result["fractional"]["upper"]
    assert_proper(load(resolve_one("mycielski-4")), list(result["coloring"].values()), 4)


def test_every_parameter_of_the_search_reaches_the_run(cgcolor):
    words = "--method fast --goal exact --colors 2 --time-limit 50 --max-iterations 9 --columns 3"
    more = "--initial singletons --tolerance 1e-5 --seed 7 --threads 1"
    ended = cgcolor("solve", "kneser-5-2", "--json", *words.split(), *more.split())
    assert ended.json["colorable"] is False
    stored = tuple(open_store().runs[0].params.chosen().values())
    assert stored == ("fast", "exact", 2, 50, 9, 3, "singletons", 1e-5, 7, 1)


def test_the_answer_in_words_with_warnings_apart(cgcolor, monkeypatch):
    Path("[red]ring.col").write_text(PENTAGON + "e 2 2\n")
    ended = cgcolor("solve", "[red]ring.col", *FAST)
    assert ended.status == 0 and "χ = 3" in ended.out and "[red]ring" in ended.out
    assert "loop" in ended.err and "\x1b" not in ended.out + ended.err
    monkeypatch.setenv("CGCOLOR_ASCII", "1")
    ended = cgcolor("solve", "mycielski-4", *FAST)
    assert ended.out.isascii() and "3 <= chi <= 4" in ended.out


def test_standard_input_with_a_format_and_the_complement():
    arguments = [PROGRAM, "solve", "-", "--format", "edges", "--complement", "--json", *FAST]
    printed = subprocess.check_output(arguments, input="a b\nc d\ne f\n", text=True)
    result = json.loads(printed)
    assert (result["instance"]["edges"], result["upper_bound"]) == (12, 3)
    assert result["coloring"]["a"] == result["coloring"]["b"]


def test_all_three_files_are_written_and_the_session_reports_the_same(cgcolor):
    files = ("--coloring", "c.csv", "--certificate", "c.json", "--report", "r.txt")
    assert cgcolor("solve", "mycielski-4", *FAST, *files).status == 0
    colors = [int(row["color"]) for row in csv.DictReader(Path("c.csv").read_text().splitlines())]
    assert_proper(load(resolve_one("mycielski-4")), colors, 4)
    assert json.loads(Path("c.json").read_text())["lower_bound"] == 3
    assert cgcolor("report", "--out", "again.txt").status == 0
    assert "3 ≤ χ ≤ 4" in Path("r.txt").read_text()
    assert Path("again.txt").read_text() == Path("r.txt").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("absent.col", ["absent.col", "no such file"]),
        ("bad.col", ["bad.col", "line 2"]),
        ("ring.col --time-limit -1", ["--time-limit", "at least 0"]),
        ("ring.col --time-limit nan", ["--time-limit"]),
        ("ring.col --threads 0", ["--threads"]),
        ("ring.col --method slow", ["--method", "standard"]),
        ("ring.col --format pdf", ["--format"]),
        ("ring.col --report r.pdf", ["r.pdf", ".html"]),
        ("ring.col --coloring c.xls", ["c.xls", ".sol"]),
        ("ring.col --certificate nowhere/c.json", ["no folder"]),
        ("ring.col --certificate .", ["folder"]),
        ("ring.col --certificate ./ring.col", ["input"]),
        ("ring.col --report same.csv --coloring same.csv", ["two outputs"]),
        ("", ["INSTANCE"]),
    ],
)
def test_bad_input_is_refused_before_anything_runs(cgcolor, arguments, words):
    Path("ring.col").write_text(PENTAGON)
    Path("bad.col").write_text("p edge 2 1\ne 1 x\n")
    cgcolor("solve", *arguments.split()).assert_error(2, *words)
    assert list_sessions() == [] and Path("ring.col").read_text() == PENTAGON


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_one_file_that_cannot_be_written_loses_nothing_else(cgcolor):
    Path("full.csv").symlink_to("/dev/full")
    files = ("--coloring", "full.csv", "--certificate", "c.json", "--report", "r.md")
    ended = cgcolor("solve", "kneser-5-2", "--json", *FAST, *files)
    assert (ended.status, ended.json["upper_bound"]) == (1, 3)
    assert "full.csv" in ended.err and "No space" in ended.err
    assert Path("c.json").exists() and Path("r.md").exists()


def test_a_run_needs_no_history(cgcolor, monkeypatch, tmp_path):
    assert cgcolor("solve", "kneser-5-2", *FAST, "--no-history").status == 0
    assert list_sessions() == []
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    ended = cgcolor("solve", "mycielski-4", *FAST, "--report", "r.txt")
    assert ended.status == 0 and "not in the history" in ended.err
    assert "Iteration" in Path("r.txt").read_text()


def test_ctrl_c_prints_the_bounds_so_far():
    with started("solve", ENDLESS, "--time-limit", 0, "--json", *FAST) as process:
        (session,) = wait_until(list_sessions)
        wait_until(lambda: session.runs[0].colors, session)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=PATIENCE)
    result = json.loads(out)
    assert (process.returncode, err, result["stop_reason"]) == (130, "", "stopped")
    assert 2 <= result["lower_bound"] < result["upper_bound"]


def test_a_terminal_gets_a_progress_line_and_the_key_stops_the_run():
    environment = os.environ | {"TERM": "xterm", "CGCOLOR_ASCII": "0"}
    arguments = ["solve", ENDLESS, "--time-limit", "0", *FAST]
    with pexpect.spawn(
        PROGRAM, arguments, env=environment, encoding="utf-8", timeout=PATIENCE
    ) as terminal:
        terminal.expect("the first use compiles")
        terminal.expect(r"\d+ ≤ χ ≤ \d+")
        terminal.sendintr()
        terminal.expect(r"stopped\s+on\s+request")
        terminal.expect(pexpect.EOF)
    assert terminal.exitstatus == 130


def test_ctrl_c_ends_a_wait_for_input(tmp_path):
    os.mkfifo(tmp_path / "pipe.col")
    with started("solve", tmp_path / "pipe.col") as process, (tmp_path / "pipe.col").open("w"):
        process.send_signal(signal.SIGINT)
        process.wait(PATIENCE)
        assert process.returncode == 130 and "Traceback" not in process.stderr.read()


def test_closed_streams_do_not_cost_the_result(tmp_path):
    arguments = [PROGRAM, "solve", "kneser-5-2", *FAST, "--coloring", tmp_path / "c.json"]
    subprocess.run(["sh", "-c", '"$@" <&- >&- 2>&-', "sh", *arguments], check=True)
    assert json.loads((tmp_path / "c.json").read_text())["colors"] == 3
