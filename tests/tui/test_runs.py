"""Watching runs, taking their answers away, and the history."""

import csv
import json

import networkx as nx
import pytest

from cgcolor.data import load, resolve_one
from cgcolor.solver.certificate import verify
from cgcolor.solver.events import Note
from cgcolor.solver.storage import journal, records
from cgcolor.solver.storage.history import list_sessions, open_store
from cgcolor.solver.storage.run import LOG_LENGTH
from cgcolor.tui.report.saving import REPORT_SUFFIXES
from cgcolor.tui.screens.detail import VIEWS
from tests.tui.made_up import HOSTILE, five_cycle_records
from tests.tui.piloting import launch, piloted, save, see, shown, type_in, until
from tests.tui.stored import MIDWAY, going, install_sessions

pytestmark = pytest.mark.usefixtures("idle_worker")


@piloted
async def test_the_log_follows_only_while_it_is_at_its_end():
    session = install_sessions()

    def note(*texts):
        for text in texts:
            journal.append(session.paths.journal(4), records.from_event(Note(9, text)))

    with going(session, 4, until=MIDWAY):
        async with launch() as pilot:
            note("first remark")
            await see(pilot, "first remark", "Proved so far", "x Stop")
            await pilot.press("shift+tab", "k")
            note(*["filler"] * 30, "second remark")
            await until(pilot, lambda: pilot.app.home.run.log[-1].text == "second remark")
            pilot.app._tick()
            await pilot.pause()
            assert "first remark" in shown(pilot)
            await pilot.press("G")
            note(*["filler"] * LOG_LENGTH, "third remark")
            await see(pilot, "third remark")
            assert len(pilot.app.home.run_pane.log_view.rows) == LOG_LENGTH


@piloted
async def test_a_report_saved_right_after_a_stop_has_the_result(tmp_path):
    session = install_sessions()
    with going(session, 4, until=MIDWAY) as finish:
        async with launch() as pilot:
            await pilot.press("x")
            assert session.paths.stop_request(4).exists()
            await save(pilot, "s", "report.csv")
            finish()
            await see(pilot, "Saved the report")
    with (tmp_path / "report.csv").open() as file:
        assert list(csv.DictReader(file))[-1]["stop_reason"] == "converged"


@piloted
async def test_quitting_asks_only_while_a_run_is_going():
    session = install_sessions()
    with going(session, 4, until=MIDWAY) as finish:
        async with launch() as pilot:
            await pilot.press("q")
            await see(pilot, "Leave it running")
            await pilot.press("escape")
            finish()
            await see(pilot, "4 done")
            await pilot.press("q")
            await until(pilot, lambda: pilot.app.return_code == 0)
    assert not session.paths.stop_request(4).exists()


@pytest.mark.parametrize(
    ("progress", "words"),
    [
        (("loading", "downloading gcol1", 5000, 20000), "downloading gcol1, 5.0 kB of 20.0 kB"),
        (("loading", "downloading gcol1", 5000, None), "downloading gcol1, 5.0 kB"),
        (("compiling", "the pricers", 1, 4), "the pricers, step 2 of 4"),
    ],
)
@piloted
async def test_downloading_and_compiling_show_progress(progress, words):
    session = install_sessions()
    with going(session, 4, until='"started"'):
        journal.append(session.paths.journal(4), records.progress(*progress))
        async with launch() as pilot:
            await see(pilot, words)


@piloted
async def test_a_run_whose_worker_vanished_is_interrupted_and_keeps_its_coloring(tmp_path):
    with going(install_sessions(), 4, until=MIDWAY):
        pass
    async with launch() as pilot:
        await see(pilot, "Interrupted:", "≤ χ ≤")
        await save(pilot, "c", "best.json")
        await see(pilot, "Saved the coloring")
    coloring = json.loads((tmp_path / "best.json").read_text())["coloring"]
    graph = nx.relabel_nodes(load(resolve_one("random-100-0.5-1")).to_networkx(), str)
    assert all(coloring[u] != coloring[v] for u, v in graph.edges)


@piloted
async def test_the_certificate_key_writes_what_verify_accepts(tmp_path):
    install_sessions()
    async with launch() as pilot:
        await pilot.press("e", "enter")
        await see(pilot, "Saved the certificate")
        run = pilot.app.home.run
    certificate = json.loads((tmp_path / "random-100-0.5-1-certificate.json").read_text())
    verdict = verify(load(resolve_one("random-100-0.5-1")), certificate)
    assert (verdict.lower_bound, verdict.upper_bound) == (run.lower_bound, run.upper_bound)


@piloted
async def test_nothing_is_overwritten_without_asking(tmp_path):
    install_sessions()
    old = tmp_path / "old.md"
    old.write_text("mine")
    async with launch() as pilot:
        await save(pilot, "s", "report.pdf")
        await see(pilot, ", ".join(REPORT_SUFFIXES))
        await type_in(pilot, "nowhere/report.txt")
        await pilot.press("enter")
        await see(pilot, "no folder nowhere")
        await type_in(pilot, "old.md")
        await pilot.press("enter", "enter")
        assert old.read_text() == "mine"
        await pilot.press("enter", "y")
        await see(pilot, "Saved the report")
    assert "| kneser-5-2 |" in old.read_text()


@piloted
async def test_a_failed_write_is_said_and_holds_up_the_quit(tmp_path):
    install_sessions()
    (tmp_path / "full.txt").symlink_to("missing/folder/full.txt")
    async with launch() as pilot:
        await save(pilot, "s", "full.txt")
        await pilot.press("y")
        await see(pilot, "The report of 4 runs was not saved")


@piloted
async def test_the_classes_are_searched_by_the_users_labels():
    install_sessions()
    async with launch() as pilot:
        await pilot.press("g", "j")
        await see(pilot, "Warning: dropped a loop")
        color = pilot.app.home.run.coloring["Latin"]
        await pilot.press("enter", "3")
        await see(pilot, "clique", "Algebra", "Latin")
        await pilot.press("/", *"lat", "enter")
        assert f"■ {color}" in shown(pilot)
        assert "Algebra" not in shown(pilot)


@pytest.mark.parametrize("size", [(64, 18), (160, 48)])
@piloted
async def test_every_view_copes_with_a_hostile_name_and_a_journal_cut_anywhere(size):
    session = install_sessions()
    stored = five_cycle_records(name=HOSTILE)
    cuts = (0, 1, 5, len(stored))
    for number, cut in enumerate(cuts, 1):
        session.paths.journal(number).write_bytes(b"".join(map(journal.encode, stored[:cut])))
    async with launch(size=size) as pilot:
        await pilot.press("a", "v", "l", "i", "escape", "g")
        for _ in cuts:
            await pilot.press("enter", "l", "b", *["tab"] * len(VIEWS), "escape", "j")
            assert "\x1b" not in shown(pilot)
        assert "=1+1 [/x] <b>" in shown(pilot)


@piloted
async def test_the_history_opens_repeats_compares_and_deletes():
    install_sessions(resume=False)
    async with launch() as pilot:
        await pilot.press("h")
        await see(pilot, "2 sessions")
        await pilot.press("tab", "G", "space", "tab", "j", "tab", "g", "space", "v")
        await see(pilot, "A standard", "B paper", "time limit", "converged")
        await pilot.press("escape", "tab", "enter")
        await see(pilot, "Session of", "1 failed")
        await pilot.press("g", "r")
        await see(pilot, "Instances", "1 queued")
        assert pilot.app.workspace.runs[0].job == open_store("20260301").runs[0].job

        await pilot.press("h")
        await see(pilot, "3 sessions")
        await pilot.press("D", "y")
        await see(pilot, "is in use")
        await pilot.press("G", "D", "enter")
        assert len(list_sessions()) == 3
        await pilot.press("D", "y")
        assert not any(session.name.startswith("20260301") for session in list_sessions())


@piloted
async def test_help_follows_the_focus():
    install_sessions()
    async with launch(size=(160, 48)) as pilot:
        await pilot.press("escape", "?")
        await see(pilot, "The graphs that you can run", "Stop the run", "g Glossary")
        await pilot.press("escape", "shift+tab", "f1")
        await see(pilot, "A row a run", "Compare the marked runs")


@piloted
async def test_the_palette_runs_a_command():
    async with launch() as pilot:
        await pilot.press(":", *"set the param")
        await see(pilot, "Key: p")
        await pilot.app.workers.wait_for_complete()
        await pilot.press("enter")
        await see(pilot, "Time limit")
