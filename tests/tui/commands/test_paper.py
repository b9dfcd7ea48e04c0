"""`cgcolor paper`, and its page in the app, on the first graph and for a few iterations."""

import csv
import signal
import threading
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

from cgcolor.data import load
from cgcolor.solver.lp.first_columns import first_columns
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from cgcolor.tui.commands import paper
from cgcolor.tui.report import reproduction
from cgcolor.tui.report.saving import REPORT_SUFFIXES, save_table_one
from tests.shared import SHARED, needs_shared, reference
from tests.solver.truth import in_task
from tests.tui.commands.support import PENTAGON
from tests.tui.piloting import launch, piloted, save, see


@pytest.fixture
def graphs(monkeypatch):
    monkeypatch.setenv("CGCOLOR_INSTANCES", str(SHARED / "instances"))


@pytest.fixture
def short(monkeypatch):
    first = replace(reproduction.PUBLISHED["gcol1"], iterations=2)
    monkeypatch.setattr(reproduction, "PUBLISHED", {"gcol1": first})


@needs_shared
@pytest.mark.usefixtures("graphs")
def test_the_first_columns_are_as_many_as_the_papers():
    for job in reproduction.jobs()[-5:]:
        part = Bounds(Problem(load(job.instance)), threading.RLock())
        assert 30 <= len(in_task(partial(first_columns, part, job.params.resolved().initial))) <= 46


@needs_shared
@pytest.mark.usefixtures("graphs", "short")
def test_sets_published_reproduced_and_proved_side_by_side(cgcolor, monkeypatch):
    runs = []
    plain = paper._run_all
    monkeypatch.setattr(paper, "_run_all", lambda *each: runs.extend(plain(*each)) or runs)
    ended = cgcolor("paper", "--json", "--report", "table.csv")
    [row] = ended.json["rows"]
    fraction = float(reference()["gcol1"]["fractional"])
    assert (ended.status, row["instance"]) == (0, "gcol1")
    assert row["published"] == {"initial_columns": 38, "iterations": 2, "value": 15.972, "chi": 16}
    assert row["proved"] == {"fractional": pytest.approx(fraction, abs=1e-5), "chi": 15}
    assert row["reproduced"]["iterations"] == 2
    assert fraction < row["reproduced"]["value"] <= row["reproduced"]["initial_columns"]
    [saved] = csv.DictReader(Path("table.csv").read_text().splitlines())
    assert float(saved["reproduced_value"]) == row["reproduced"]["value"]
    for suffix in set(REPORT_SUFFIXES) - {".csv"}:
        save_table_one(f"table{suffix}", runs)
        text = Path(f"table{suffix}").read_text()
        assert all(figure in text for figure in ("15.9720", "13.3718", "Reproduced"))


@needs_shared
@pytest.mark.usefixtures("graphs", "short")
def test_an_interrupted_run_is_not_called_reproduced(cgcolor, monkeypatch):
    plain = paper.follow

    def interrupted(work, interrupts, heading):
        if "published" in heading:
            interrupts._hear(signal.SIGINT, None)
        plain(work, interrupts, heading)

    monkeypatch.setattr(paper, "follow", interrupted)
    monkeypatch.setattr(reproduction, "EXACT", replace(reproduction.EXACT, goal="bound", seed=1))
    ended = cgcolor("paper", "--json")
    [row] = ended.json["rows"]
    assert (ended.status, row["reproduced"], row["proved"]["chi"]) == (130, None, None)


def test_another_graph_by_the_same_name_is_refused(cgcolor, monkeypatch, tmp_path):
    (tmp_path / "gcol1.txt").write_text(PENTAGON)
    monkeypatch.setenv("CGCOLOR_INSTANCES", str(tmp_path))
    cgcolor("paper").assert_error(2, "gcol1.txt", "not the paper's gcol1")


def test_a_graph_that_cannot_be_had_ends_it_at_once(cgcolor):
    cgcolor("paper").assert_error(1, "gcol1", "(the mirror:", "CGCOLOR_INSTANCES")


@needs_shared
@pytest.mark.usefixtures("graphs", "short")
@piloted
async def test_the_app_fills_in_the_table_and_saves_it(tmp_path):
    async with launch() as pilot:
        await see(pilot, "press T to reproduce Table I")
        await pilot.press("T")
        await see(pilot, "All runs have ended", "15.9720", "13.3718")
        await save(pilot, "s", tmp_path / "table.md")
        await see(pilot, "Saved the table")
        await pilot.press("escape", "T")
        await see(pilot, "All runs have ended")
        assert len(pilot.app.workspace.runs) == 3
        pilot.app.workspace.leave(hung_up=False)
    assert "| gcol1 | 38 | 2 | 15.9720 | 16 |" in (tmp_path / "table.md").read_text()
