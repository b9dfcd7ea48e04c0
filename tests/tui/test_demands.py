"""A multi-coloring in the app's views. The run is solved here, and written as a worker would."""

import pytest

from cgcolor.data import resolve_one
from cgcolor.solver import Params
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.session import Session
from cgcolor.solver.workers.recorder import SessionTask
from tests.tui.piloting import launch, piloted, see, shown, type_in, until

pytestmark = pytest.mark.usefixtures("idle_worker")


@pytest.fixture
def session(tmp_path):
    (tmp_path / "masts.csv").write_text("source,target\nhill,town\ntown,port\n")
    (tmp_path / "needs.csv").write_text("hill,3\ntown,2\n")
    params = Params(method="fast", goal="exact", threads=1, demands=tmp_path / "needs.csv")
    session = Session.create()
    session.enqueue(Job(resolve_one("masts.csv"), params))
    session.refresh()
    SessionTask(session.paths, session.runs[0].number, session.runs[0].job)()
    session.paths.unseen.touch()
    return session


@piloted
async def test_a_vertex_is_listed_under_each_of_its_colors_and_cannot_be_moved(session):
    async with launch() as pilot:
        await see(pilot, "χ = 5")
        await pilot.press("w")
        await see(pilot, "does not combine with demands")
        await pilot.press("m")
        await until(pilot, lambda: pilot.app.screen._graph)
        await see(pilot, "5 colors")
        assert "Pin" not in shown(pilot) and "Move" not in shown(pilot)
        await pilot.press("slash")
        await type_in(pilot, "hil")
        await until(pilot, lambda: shown(pilot).count("hill") == 3)
