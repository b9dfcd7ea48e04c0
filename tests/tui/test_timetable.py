"""The timetable view, through its keys. Runs are solved here, and written as a worker would."""

import itertools
from dataclasses import replace

import openpyxl
import pytest

from cgcolor.data import resolve_one
from cgcolor.solver import Params
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.session import Session
from cgcolor.solver.workers.recorder import SessionTask
from tests.tui.piloting import launch, piloted, save, see, shown, type_in, until

pytestmark = pytest.mark.usefixtures("idle_worker")

STUDENTS = [
    ["Algebra", "Biology", "Writing"],
    ["Biology", "Chemistry", "Writing"],
    ["Chemistry", "Drawing", "Writing"],
    ["Drawing", "Economics", "Writing"],
    ["Economics", "Algebra", "Writing"],
    ["=Latin [/x]"],
]
SLOTS = ["Mon am", "Mon pm", "Tue am", "Tue pm", "Wed am"]


def work(session):
    """Solve the latest run."""
    session.refresh()
    run = session.runs[-1]
    SessionTask(session.paths, run.number, run.job)()
    session.refresh()
    colors = run.result.coloring
    assert all(colors[a] != colors[b] for s in STUDENTS for a, b in itertools.combinations(s, 2))
    assert not run.rules.broken(colors)
    return run


@pytest.fixture
def session(tmp_path):
    rows = [f"s{number},{exam}" for number, exams in enumerate(STUDENTS) for exam in exams]
    (tmp_path / "exams.csv").write_text("\n".join(["student,exam", *rows]))
    (tmp_path / "slots.txt").write_text("\n".join(SLOTS))
    params = Params(method="fast", goal="exact", threads=1, slots=tmp_path / "slots.txt")
    session = Session.create()
    session.enqueue(Job(resolve_one("exams.csv", "memberships"), replace(params, capacity=6)))
    work(session)
    session.paths.unseen.touch()
    return session


async def open_at(pilot, label):
    await see(pilot, "m Timetable")
    await pilot.press("m")
    await until(pilot, lambda: pilot.app.screen._graph)
    await find(pilot, label)


async def find(pilot, label):
    await pilot.press("slash")
    await type_in(pilot, label)
    await pilot.press("enter", "escape")


async def move_to(pilot, color):
    await pilot.press("m")
    await see(pilot, "If it moves here")
    await pilot.press("g", *"j" * (color - 1), "enter")


@piloted
async def test_slots_have_names_and_bars_and_the_timetable_is_saved(session, tmp_path):
    result = session.runs[0].result
    async with launch() as pilot:
        await open_at(pilot, "latin")
        await see(pilot, "=Latin [/x]", "capacity 6", "p Pin", "m Move")
        lines = [line[:43] for line in shown(pilot).splitlines()[3:7]]
        assert all(map(str.__contains__, lines, SLOTS))
        by_load = sorted(zip(result.loads, (line.count("█") for line in lines), strict=True))
        assert [bar for _, bar in by_load] == sorted(bar for _, bar in by_load)
        assert 0 < by_load[0][1] < by_load[-1][1]
        await save(pilot, "c", "out.xlsx")
        await see(pilot, "Saved the timetable")
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)[1:]
    assert {exam: SLOTS.index(slot) + 1 for slot, exam, *_ in rows} == result.coloring


@piloted
async def test_a_pin_changes_nothing_else_and_is_taken_back(session):
    before = session.runs[0].result.coloring
    async with launch() as pilot:
        await open_at(pilot, "Biology")
        await pilot.press("p")
        await see(pilot, "Pinned Biology", "pinned", "Solving")
        run = work(session)
        assert run.rules.allowed == {"Biology": {before["Biology"]}}
        assert run.result.coloring == before and run.rules.capacity == 6
        await see(pilot, "Optimal")
        await pilot.press("p")
        await see(pilot, "Unpinned Biology")
        assert not work(session).rules.allowed


@piloted
async def test_a_move_makes_room_and_a_pin_does_not_give_way(session):
    before = session.runs[0].result.coloring
    async with launch() as pilot:
        await open_at(pilot, "Biology")
        await move_to(pilot, before["Writing"])
        await see(pilot, "Moved Biology, and")
        after = work(session).result.coloring
        assert after["Biology"] == before["Writing"] and max(after.values()) == 4
        await see(pilot, "Optimal")
        await find(pilot, "Writing")
        await move_to(pilot, after["Biology"])
        await see(pilot, "clashes with pinned Biology", "Unpin or move that first")
        await pilot.press("escape", "u")
        assert len(pilot.app.workspace.runs) == 2 and pilot.app.screen.run.coloring == before


@piloted
async def test_a_change_before_the_last_is_solved_keeps_both(session):
    async with launch() as pilot:
        await open_at(pilot, "Latin")
        await move_to(pilot, 5)
        await see(pilot, "Moved =Latin [/x].", "Wed am")
        await find(pilot, "Algebra")
        await pilot.press("p")
        await see(pilot, "Pinned Algebra")
        run = work(session)
        assert set(run.rules.allowed) == {"=Latin [/x]", "Algebra"} and run.upper_bound == 5
        assert [run.number for run in pilot.app.workspace.stopping] == [2]


@piloted
async def test_running_again_from_the_first_screen_keeps_the_pins(session):
    async with launch() as pilot:
        workspace = pilot.app.workspace
        workspace.settings.params = Params(method="fast", threads=1)
        await open_at(pilot, "Biology")
        await pilot.press("p")
        pinned = work(session)
        await see(pilot, "Optimal")
        await pilot.press("escape", "G", "r")
        await until(pilot, lambda: len(workspace.runs) == 3)
        again = work(session)
        assert (again.rules, again.coloring) == (pinned.rules, pinned.coloring)


@piloted
async def test_a_change_leaves_the_rest_unspread_until_asked(session):
    first = session.runs[0].job
    session.enqueue(replace(first, params=replace(first.params, colors=5, spread=True)))
    before = work(session).result
    async with launch() as pilot:
        await see(pilot, "m Timetable")
        await pilot.press("tab", "G")
        await open_at(pilot, "Writing")
        await move_to(pilot, 3)
        await see(pilot, "Moved Writing")
        moved = work(session)
        assert moved.result.coloring == moved.job.start
        assert moved.result.spread_cost > before.spread_cost
        await see(pilot, "+ arranges")
