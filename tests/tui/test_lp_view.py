"""The view of the LP, and what the screens leave out."""

from dataclasses import replace

import pytest

from cgcolor.solver.storage.lp_file import save_lps
from cgcolor.solver.watching import LpSnapshot
from cgcolor.tui.report import lp as words
from cgcolor.tui.report.curves import sparklines
from cgcolor.tui.report.log import log_columns
from cgcolor.tui.report.summary import summary_table
from tests.tui.made_up import HOSTILE, five_cycle_run
from tests.tui.piloting import launch, piloted, save, see, shown, type_in
from tests.tui.stored import install_sessions

LP = LpSnapshot(
    iteration=7,
    value=2.0,
    lower=1.5,
    farley=1.5,
    vertices=[1, 4, 8],
    demands=[1, 1, 1],
    duals=[2 / 3, 2 / 3, 2 / 3],
    cover=[([1], 1.0), ([4, 8], 1.0)],
    in_use=2,
    entering=[([1, 4], 4 / 3)],
    pricer="SCIP",
    exact=True,
)
NUMBERS = [str(number) for number in range(1, 11)]


@piloted
async def test_a_student_steps_through_the_five_cycle(no_process_left, tmp_path):
    async with launch() as pilot:
        await pilot.press("slash")
        await type_in(pilot, "cycle-5")
        await pilot.press("enter", "S")
        first = ("Iteration 1 of", "RMP value 5.", "weighs 2, more than 1, so it enters.")
        await see(pilot, *first, "paused", "1.000 ━━━", "[the chosen column]")
        await pilot.press("down")
        await see(pilot, "[1]", "●1 1.000")
        await pilot.press("right")
        await see(pilot, "Iteration 2 of 2", "RMP value 4.", "paused")
        await pilot.press("left")
        await see(pilot, *first)
        await pilot.press("space")
        await see(pilot, "converged", "RMP value 2.5.", "this LP is solved")
        await save(pilot, "s", tmp_path / "last.lp")
        await see(pilot, "Saved the LP")
        await pilot.press("escape", "l")
        await see(pilot, *first)
        pilot.app.workspace.leave(hung_up=False)
    assert (tmp_path / "last.lp").read_text().count(">= +1") == 5


@piloted
async def test_old_runs_with_and_without_stored_lps(idle_worker):
    session = install_sessions()
    async with launch() as pilot:
        await pilot.press("l", "right", "left", "space", "tab", "down")
        await see(pilot, "LPs were not stored")
        save_lps(session.paths.lps(4), [LP])
        await see(pilot, "Iteration 7 of", "on a part of 3 vertices", "{2, 5} weighs 1.33")
        assert "Graph" not in shown(pilot)
        await pilot.press("left")
        await see(pilot, "were not kept")
        await pilot.press("escape", "d")
        await see(pilot, "4 Matrix")
        assert "Drawing" not in shown(pilot)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "{2, 5} weighs 1.33, more than 1, so it enters."),
        (
            {"entering": [([1], 1.00004), ([4], 1.00001)]},
            "weighs 1.00004, more than 1, so it enters, with 1 other.",
        ),
        ({"entering": [], "farley": 2.0}, "No column weighs more than 1"),
        ({"entering": [], "pricer": "none needed"}, "has met a bound"),
        ({"entering": [], "farley": None, "pricer": "local search"}, "found no new column"),
    ],
)
def test_the_sentence(changes, said):
    assert said in words.sentence(replace(LP, **changes), NUMBERS)


def test_a_bound_rounds_down_and_labels_stay_text():
    assert "χ_f ≥ 1.6666." in words.values(replace(LP, farley=5 / 3)).plain
    labels = [HOSTILE] * 10
    lines, _ = words.dual_bars(LP, labels, {4}, (30, 2), 0)
    assert len(lines) == 2 and all(line.cell_len <= 30 for line in lines)
    assert "\x1b" not in words.sentence(LP, labels) + "".join(line.plain for line in lines)


def test_a_run_without_an_lp_has_none_of_its_columns():
    def titles(run):
        return {each.title for each in (*summary_table([run]).columns, *log_columns(run.curve))}

    assert {"RMP value", "Iterations", "Pricer"} <= titles(five_cycle_run())
    assert not {"RMP value", "Iterations", "Pricer"} & titles(five_cycle_run(iterations=0))


def test_the_sparkline_shows_each_iterations_own_bound():
    run = five_cycle_run()
    run.curve[:] = [replace(each, farley=each.number / 2) for each in run.curve]
    line = sparklines(run, 60)[1].plain
    assert line.startswith("Farley bound ▁") and line.endswith("█  0.5000 to 1.5000")
