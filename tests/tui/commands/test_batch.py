import json
import os
import signal
from pathlib import Path

import pexpect
import pytest

from cgcolor.solver.storage.history import open_store
from tests.shared import SHARED, needs_shared
from tests.solver.workers.support import ENDLESS, PATIENCE, own_processes, wait_until
from tests.tui.commands.support import (
    FAST,
    PENTAGON,
    PROGRAM,
    assert_each_row_has_its_trace,
    assert_one_right_row_each,
    rows_of,
    started,
    write_small_graphs,
)

ONE_JOB = ("--out", "out", "--jobs", "1", *FAST)


def counts(ended):
    return [ended.json[key] for key in ("solved", "failed", "skipped")]


def test_a_sweep_over_names_files_and_folders_and_what_a_second_command_does(cgcolor, tmp_path):
    Path("more").mkdir()
    for path in ("=ring.col", "more/=ring.col"):
        Path(path).write_text(PENTAGON)
    Path("bad.col").write_text("p edge 2 1\ne 1 x\n")
    command = ("batch", ".", "*.col", "mycielski-4", "absent.col", "--sweep", "seed=1..2", *ONE_JOB)

    first = cgcolor(*command)
    rows = rows_of("out")
    assert first.status == 1 and "bad.col, line 2" in first.err
    assert all(word in first.out for word in ("seed=2", "Mean gap", "closed against time"))
    assert sorted((row["instance"], row["seed"], row["status"]) for row in rows) == sorted(
        (name, seed, status)
        for seed in "12"
        for name, status in [
            *[("'=ring", "optimal")] * 2,
            ("mycielski-4", "bounded"),
            ("bad", "failed"),
            ("absent.col", "failed"),
        ]
    )
    assert all(row["error"] or row["highspy_version"] for row in rows)

    again = cgcolor(*command, "--json", "--colorings", "--certificates")
    assert (again.status, counts(again)) == (1, [0, 4, 6])
    assert sorted(map(str, rows_of("out"))) == sorted(map(str, rows))
    assert len(list(Path("out/colorings").glob("*.csv"))) == 6
    for certificate in Path("out/certificates").glob("mycielski-4-*.json"):
        assert cgcolor("verify", "mycielski-4", certificate).status == 0

    Path("bad.col").write_text(PENTAGON)
    Path("=ring.col").write_text(PENTAGON.replace("e 5 1", "e 5 2"))
    changed = cgcolor(*command, "--json", "--sweep", "seed=3")
    assert counts(changed) == [2 + 2 + 4, 3, 4]
    assert len(open_store(tmp_path / "out").runs) == len(rows_of("out")) == 17
    assert cgcolor("report", "out", "--out", "all.md").status == 0
    cgcolor("report", "out", "--out", "out/results.csv").assert_error(2, "input")


def test_a_file_that_was_only_reordered_is_done_and_gets_a_right_certificate(cgcolor):
    edges = ["a b", "b c", "c a", "c d", "d e"]
    Path("g.edges").write_text("\n".join(edges))
    assert cgcolor("batch", "g.edges", *ONE_JOB).status == 0
    Path("g.edges").write_text("\n".join(reversed(edges)))
    ended = cgcolor("batch", "g.edges", *ONE_JOB, "--json", "--certificates")
    assert counts(ended) == [0, 0, 1]
    (certificate,) = Path("out/certificates").iterdir()
    assert "χ = 3" in cgcolor("verify", "g.edges", certificate).out


def test_a_batch_that_is_killed_in_the_middle_of_a_row_repeats_nothing(cgcolor, tmp_path):
    truth = write_small_graphs(tmp_path / "small.g6", 600)
    command = ("batch", "small.g6", "--out", "out", *FAST, "--json")
    with started(*command) as process:
        wait_until(lambda: len(rows_of("out")) > 20)
        process.kill()
    wait_until(lambda: not own_processes())
    results = tmp_path / "out" / "results.csv"
    kept = results.read_bytes().splitlines(keepends=True)[:-1]
    results.write_bytes(b"".join(kept)[:-40])
    assert len(open_store("out").runs) >= len(kept) - 1
    with open("out/traces.csv", "ab") as traces:
        traces.write(kept[1][-18:-1] + b",small#1,0.0")

    ended = cgcolor(*command)
    assert counts(ended) == [len(truth) - (len(kept) - 2), 0, len(kept) - 2]
    assert results.read_bytes().startswith(b"".join(kept[:-1]))
    assert_one_right_row_each(rows_of("out"), truth)
    assert len(open_store("out").runs) == len(truth)
    assert_each_row_has_its_trace("out")


def test_a_worker_that_dies_is_a_failed_row_and_the_folder_has_one_writer(cgcolor):
    names = ("kneser-5-2", ENDLESS, "mycielski-4")
    with started("batch", *names, *ONE_JOB, "--time-limit", 0) as process:
        wait_until(lambda: rows_of("out"))
        cgcolor("batch", "kneser-5-2", *ONE_JOB).assert_error(1, "another batch")
        assert open_store("out").live
        (worker,) = own_processes("worker")
        worker.kill()
        process.communicate(timeout=PATIENCE)
    rows = rows_of("out")
    assert process.returncode == 1 and "SIGKILL" in rows[1]["error"]
    assert [row["status"] for row in rows] == ["optimal", "failed", "bounded"]


def test_a_terminal_gets_a_bar_and_ctrl_c_leaves_the_rest_to_do(cgcolor):
    arguments = ["batch", "kneser-5-2", ENDLESS, *ONE_JOB, "--time-limit", "0"]
    with pexpect.spawn(
        PROGRAM, arguments, env=os.environ | {"TERM": "xterm"}, encoding="utf-8", timeout=PATIENCE
    ) as terminal:
        terminal.expect(r"50% +1 done, 0 failed of 2 +about .* left")
        terminal.kill(signal.SIGINT)
        terminal.expect("The same command goes on")
        terminal.expect(pexpect.EOF)
    assert terminal.exitstatus == 130
    assert [row["instance"] for row in rows_of("out")] == ["kneser-5-2"]


def test_graphs_on_standard_input(cgcolor, tmp_path):
    truth = write_small_graphs(tmp_path / "stdin.g6", 9)
    with started("batch", "-", *ONE_JOB, "--json", "--report", "out/all.html") as process:
        out, err = process.communicate(Path("stdin.g6").read_text(), PATIENCE)
    assert (process.returncode, err, json.loads(out)["settings"][0]["closed"]) == (0, "", 9)
    assert_one_right_row_each(rows_of("out"), truth)
    assert "stdin#9" in Path("out/all.html").read_text()


@needs_shared
def test_all_170_five_critical_graphs_close(cgcolor):
    (path,) = (SHARED / "formats" / "graph6").glob("5crit*")
    assert cgcolor("batch", path, "--goal", "exact", "--out", "out").status == 0
    answers = [(row["status"], row["lower_bound"], row["upper_bound"]) for row in rows_of("out")]
    assert answers == [("optimal", "5", "5")] * 170


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ("absent.col --out out", "absent.col"),
        ("kneser-5-2", "--out"),
        ("kneser-5-2 --out file", "not a folder"),
        ("kneser-5-2 --out mine", "not the results of a batch"),
        ("kneser-5-2 --out out --jobs 0", "--jobs"),
        ("kneser-5-2 --out out --report out/results.csv", "two outputs"),
        ("kneser-5-2 --out out --sweep hue=1", "hue"),
        ("kneser-5-2 --out out --sweep seed", "NAME="),
        ("kneser-5-2 --out out --sweep seed=5..1", "backward"),
        ("kneser-5-2 --out out --sweep seed=0..999999999", "limit"),
        ("kneser-5-2 --out out --sweep method=fast,slow", "slow"),
        ("kneser-5-2 --out out --sweep time-limit=1,-1", "--time-limit"),
    ],
)
def test_bad_usage_is_refused_before_anything_runs(cgcolor, arguments, word):
    Path("file").touch()
    Path("mine").mkdir()
    Path("mine/results.csv").write_text("student,grade\n")
    cgcolor("batch", *arguments.split()).assert_error(2, word)
    assert rows_of("out") == [] and Path("mine/results.csv").read_text() == "student,grade\n"


def test_a_row_holds_what_balance_and_spread_reached(cgcolor):
    Path("exams.csv").write_text("student,exam\nAda,Art\nAda,Bio\nBen,Art\n")
    assert (
        cgcolor("batch", "exams.csv", "--format", "memberships", "--spread", *ONE_JOB).status == 0
    )
    [row] = rows_of("out")
    # Ada's two exams are neighbors, which costs 16, among two students.
    assert (row["largest_load"], float(row["spread_cost"])) == ("2", 8)
