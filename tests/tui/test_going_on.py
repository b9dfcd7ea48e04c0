"""`+` and `E`, with a real worker."""

import shutil

import pytest

from cgcolor.solver.storage.history import open_store
from cgcolor.solver.storage.paths import sessions_folder
from tests.released.test_release import BOUND
from tests.solver.resuming.support import assert_never_weaker
from tests.solver.workers.support import ENDLESS, job
from tests.tui.piloting import launch, piloted, see, until

pytestmark = pytest.mark.usefixtures("no_process_left")


async def start(pilot, name, **settings):
    pilot.app.home.submit([job(name, **settings)])
    run = pilot.app.workspace.runs[-1]
    await until(pilot, lambda: run.lower_bound is not None and pilot.app.home.run is run)
    return run


@piloted
async def test_a_run_goes_on_by_its_keys_whether_going_or_ended():
    shutil.copytree(BOUND, sessions_folder() / BOUND.name)
    async with launch(size=(140, 40)) as pilot:
        try:
            run = await start(pilot, "mycielski-5", max_iterations=1)
            await see(pilot, "+ gives it 1 more iteration")
            await pilot.press("plus")
            await until(pilot, lambda: run.result and run.iterations == 2)
            await pilot.press("E")
            await see(pilot, "Optimal", "exactly 5 colors")
            await pilot.press("plus", "E")
            await see(pilot, "would not help", "no gap to close")
            assert pilot.app.workspace.runs == [run] and run.stretches == 3

            live = await start(pilot, ENDLESS, time_limit=500)
            await pilot.press("plus")
            await see(pilot, "has 500 s more")
            await until(pilot, lambda: live.params.time_limit == 1000)
            await pilot.press("E")
            await until(pilot, lambda: live.state == "running" and live.params.goal == "exact")
            await pilot.press("x")
            await until(pilot, lambda: live.finished)
            assert_never_weaker(list(live.records()))

            await pilot.press("h")
            await see(pilot, "random-40-0.5-1")
            await pilot.press("G")
            await until(pilot, lambda: pilot.app.screen.run.name == "random-40-0.5-1")
            await pilot.press("E")
            await see(pilot, "Run 3", "exactly 8 colors")
            assert open_store(BOUND.name).runs[0].stretches == 1
        finally:
            pilot.app.workspace.session.stop_all()
            pilot.app.workspace.session.detach(wait=30)
