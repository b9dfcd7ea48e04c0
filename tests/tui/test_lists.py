"""Filtering, marking, removing and repeating, in each list."""

import csv

import pytest

from cgcolor.data import resolve_one
from cgcolor.solver import Params
from cgcolor.solver.storage.history import open_store
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.session import Session
from cgcolor.tui.settings import Settings
from tests.tui.piloting import launch, piloted, save, see, shown, type_in, until
from tests.tui.stored import MIDWAY, going, install_sessions

pytestmark = pytest.mark.usefixtures("idle_worker")


def names(pilot):
    return [row.name for row in pilot.app.focused.rows]


def saved_names(path):
    with path.open() as file:
        return [row["instance"] for row in csv.DictReader(file)]


@piloted
async def test_enter_accepts_a_pattern_and_starts_nothing():
    async with launch() as pilot:
        await pilot.press("/", *"gcol[1-5]", "enter")
        assert names(pilot) == [f"gcol{number}" for number in range(1, 6)]
        assert not pilot.app.workspace.runs
        await pilot.press("a", "enter")
        await see(pilot, "5 queued")


@piloted
async def test_the_filter_narrows_the_list_that_has_the_focus(tmp_path):
    install_sessions()
    async with launch() as pilot:
        instances = len(pilot.app.home.instances.grid.rows)
        await pilot.press("/", *"exact", "enter")
        assert names(pilot) == ["random-100-0.5-2"]
        assert len(pilot.app.home.instances.grid.rows) == instances
        await see(pilot, "Summary /exact", "1 of 4 runs", "Run 3")
        await pilot.press("escape", "h")
        await see(pilot, "2 sessions")
        await pilot.press("/", *"failed", "enter")
        assert [name[:8] for name in names(pilot)] == ["20260301"]


@piloted
async def test_after_a_reconnection_the_cursor_is_on_the_live_run():
    with going(install_sessions(), 3, until='"Search"'):
        async with launch() as pilot:
            await see(pilot, "Enter Detail")
            assert pilot.app.focused.current.number == 3
            assert pilot.app.home.instances.grid.current.name == "random-100-0.5-2"
            await pilot.press("enter")
            await see(pilot, "1 Bounds")
            assert len(pilot.app.workspace.runs) == 4


@piloted
async def test_the_header_is_about_the_next_run_and_r_obeys_it():
    install_sessions()
    async with launch() as pilot:
        own = pilot.app.home.run.job.params
        await pilot.press("p", "right", "enter")
        await see(pilot, "Next run: fast", "random-100-0.5-1 · standard · goal bound")
        await pilot.press("r")
        await see(pilot, "1 queued")
        await pilot.press("G", "k", "R")
        await see(pilot, "2 queued")
        anew, repeated = (run.job.params for run in pilot.app.workspace.runs[4:])
        assert (anew, repeated) == (Params(method="fast"), own)


@piloted
async def test_a_report_holds_the_marked_runs_also_of_two_sessions(tmp_path):
    install_sessions()
    async with launch() as pilot:
        await pilot.press("g", "space", "G", "space", "s")
        await see(pilot, "2 marked runs")
        await type_in(pilot, "two.csv")
        await pilot.press("enter", "h")
        await see(pilot, "2 sessions")
        await pilot.press("tab", "g", "space", "tab", "j", "tab", "g", "space")
        await save(pilot, "s", "past.csv")
        assert await pilot.app.saver.finish()
    for name in ("two.csv", "past.csv"):
        assert saved_names(tmp_path / name) == ["kneser-5-2", "random-100-0.5-1"]


@piloted
async def test_a_failed_row_goes_at_once_and_a_result_only_after_a_question():
    install_sessions(resume=False)
    async with launch() as pilot:
        await pilot.press("h")
        await see(pilot, "2 sessions")
        await pilot.press("j", "enter")
        await see(pilot, "1 failed")
        await pilot.press("G")
        await see(pilot, "D Remove")
        await pilot.press("D")
        await see(pilot, "1 run ")
        assert "failed" not in shown(pilot)
        await pilot.press("D")
        await see(pilot, "gone for good")
        await pilot.press("enter")
    session = open_store("20260301")
    assert [run.state for run in session.runs] == ["done"]
    assert Session(session.folder).enqueue(Job(resolve_one("kneser-5-2"), Params())) == [3]


@piloted
async def test_a_run_that_is_going_is_not_removed():
    session = install_sessions()
    with going(session, 4, until=MIDWAY):
        async with launch() as pilot:
            await pilot.press("D")
            await see(pilot, "cannot be removed")
    assert session.paths.journal(4).exists()


@piloted
async def test_at_80_by_24_the_focused_list_has_room_and_z_is_offered():
    install_sessions()
    async with launch() as pilot:
        await pilot.press("R")
        await see(pilot, "5 runs", "z Zoom")
        assert pilot.app.focused.page >= 5
        await pilot.press("escape")
        await see(pilot, "Enter Run", "z Zoom")
        assert pilot.app.focused.page >= 4
        await pilot.press("z")
        await pilot.pause()
        assert pilot.app.focused.page >= 19


@piloted
async def test_a_question_stays_with_its_graph_and_ends_with_the_launch():
    async with launch() as pilot:
        await pilot.press("p", "down", "down", *"22", "enter")
        await see(pilot, "Next run: standard · are 22 enough?")
        await pilot.press("enter", "j")
        await see(pilot, "Next run: standard · goal bound")
        await pilot.press("enter", "k", "p", "right", "enter")
        await see(pilot, "Next run: fast · are 22 enough?")
        await pilot.press("enter", "j", "j", "enter")
        assert [run.params.colors for run in pilot.app.workspace.runs] == [22, None, 22, None]
        await pilot.press("p", "down", "down", *"9", "enter")
    assert Settings.load()[0].params == Params(method="fast")


@piloted
async def test_a_list_filtered_to_a_row_leaves_its_room_to_the_run():
    install_sessions()
    async with launch() as pilot:
        await pilot.press("escape")
        await see(pilot, "Enter Run")
        before = pilot.app.home.run_pane.size.height
        await pilot.press("/", *"kneser-5-2", "enter")
        await until(pilot, lambda: pilot.app.home.run_pane.size.height > before)
        await see(pilot, "› kneser-5-2")


@piloted
async def test_settings_never_crowd_the_summary_and_the_arrow_reaches_them():
    install_sessions()
    async with launch(size=(160, 48)) as pilot:
        await see(pilot, "Stop reason  RMP value  Initial columns")
        assert "By pricer" not in shown(pilot)
        await pilot.press(*["right"] * 12)
        await see(pilot, "Seed", "By pricer")


@piloted
async def test_a_narrow_footer_leads_with_what_the_runs_call_for():
    with going(install_sessions(), 4, until=MIDWAY) as finish:
        async with launch() as pilot:
            await see(pilot, "x Stop  + More time")
            finish()
            await until(pilot, lambda: "More time" not in shown(pilot))
            assert "v Compare" not in shown(pilot)
            await pilot.press("space", "k", "space")
            await see(pilot, "v Compare  s Save")
