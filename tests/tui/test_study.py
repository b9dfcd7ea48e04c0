"""A batch in the app, and saving the plot that is on the screen."""

import shutil
from pathlib import Path

from tests.tui.commands.test_study import RELEASES, made_up_batch
from tests.tui.piloting import launch, piloted, see, type_in


async def save_as(pilot, key, name):
    await pilot.press(key)
    await see(pilot, "The extension picks")
    await type_in(pilot, name)
    await pilot.press("enter")
    assert await pilot.app.saver.finish()
    return Path(name).read_text()


@piloted
async def test_a_batch_opens_as_its_table_and_each_plot_can_be_saved(idle_worker):
    made_up_batch("out", ["first", "second"], ["method=fast", "method=scip"], 3)
    async with launch("out") as pilot:
        await see(pilot, "Bounds over time · first")
        await see(pilot, "Runs closed")
        await pilot.press("down")
        assert "title={second}" in await save_as(pilot, "I", "bounds.tex")
        await pilot.press("b")
        assert "ylabel={runs closed}" in await save_as(pilot, "I", "cactus.tex")
        assert "| method=scip: LB |" in await save_as(pilot, "s", "table.md")


@piloted
async def test_an_old_batch_leads_to_its_runs_and_their_plots(idle_worker):
    shutil.copytree(RELEASES / "0.2.0" / "batch", "old")
    async with launch("old") as pilot:
        await see(pilot, "it has no traces")
        await pilot.press("down", "enter")
        await see(pilot, "8 runs")
        assert pilot.app.screen.run.name == "mycielski-4"
        await pilot.press("d")
        await see(pilot, "seconds, log scale", "Tab View")
        assert "ylabel={colors}" in await save_as(pilot, "I", "run.tex")
