"""Too few slots, in the app."""

import openpyxl

from cgcolor.data import resolve_one
from cgcolor.solver import Params
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.session import Session
from cgcolor.solver.workers.recorder import SessionTask
from tests.tui.commands.test_fewest_clashes import tables  # noqa: F401
from tests.tui.piloting import launch, piloted, see, shown, type_in, until
from tests.tui.test_timetable import find


def work(session):
    session.refresh()
    run = session.runs[-1]
    SessionTask(session.paths, run.number, run.job)()


@piloted
async def test_from_the_slots_needed_to_a_workbook_with_the_clash_list(idle_worker):
    session = Session.create()
    session.enqueue(Job(resolve_one("exams.csv"), Params(method="fast", threads=1)))
    work(session)
    session.paths.unseen.touch()
    async with launch() as pilot:
        await see(pilot, "F fits the exams into fewer slots")
        await pilot.press("F", "enter")
        await see(pilot, "How many slots do you have?", "Type a whole number")
        await type_in(pilot, 3)
        await pilot.press("enter")
        await until(pilot, lambda: pilot.app.workspace.runs[0].state == "queued")
        work(session)
        await see(pilot, "In 3 slots, 1 student has a clash", "c saves this timetable")
        assert "Optimal" not in shown(pilot)
        await pilot.press("c", "enter")
        await see(pilot, "Saved the timetable")
        [(student, _, exams)] = list(
            openpyxl.load_workbook("exams-coloring.xlsx")["Clashes"].values
        )[1:]
        assert (student, exams) == ("s0", "Algebra; Botany")
        await pilot.press("m")
        await until(pilot, lambda: pilot.app.screen._graph)
        await find(pilot, "Algebra")
        await see(pilot, "  clash ")
        await pilot.press("m")
        await see(pilot, "clashes with Chem")
        here = pilot.app.workspace.runs[0].timetable[0]
        await pilot.press("up" if here > 1 else "down", "enter")
        await until(pilot, lambda: len(pilot.app.workspace.runs) == 2)
        work(session)
        await see(pilot, "Moved Algebra.", "2 students have a clash")
