"""What screens and saved files say: numbers, words, tables and comparisons."""

from xml.etree import ElementTree

import pytest

from cgcolor.data import Reading
from cgcolor.solver import Params, events
from cgcolor.solver.storage import journal, records
from cgcolor.tui.report import svg
from cgcolor.tui.report.plot import STROKES
from cgcolor.tui.report.saving import REPORT_SUFFIXES
from tests.tui.made_up import five_cycle_records
from tests.tui.piloting import launch, piloted, save, see, shown
from tests.tui.stored import install_sessions

pytestmark = pytest.mark.usefixtures("idle_worker")


def install(*journals):
    """The journals take the place of the latest session's last runs."""
    session = install_sessions()
    for number, stored in enumerate(journals, 5 - len(journals)):
        session.paths.journal(number).write_bytes(b"".join(map(journal.encode, stored)))


@piloted
async def test_numbers_agree_with_each_other():
    stored = five_cycle_records()
    stored.insert(-1, records.from_event(events.Iteration(1, 4, 2.5 + 1e-9, 2.4, 0, 0, 9, "SCIP")))
    stored[-1]["result"]["fractional"] = {"lower": 2.4999975, "upper": 2.5, "converged": True}
    stored[-1]["result"]["seconds"]["parts"] = {"master": 0.9, "SCIP": 0.95}
    install(stored)
    async with launch(size=(160, 48)) as pilot:
        await see(pilot, "χ_f ≈ 2.5 ", "3.0000 to 2.5000", "2.0000 to ≈ 2.5")
        assert "2.5001" not in shown(pilot) and "2.4999" not in shown(pilot)
        await pilot.press("enter", "2")
        await see(pilot, "1.85 s  in a run of 1.00 s, since threads work at once")


@piloted
async def test_enrollments_are_exams_and_slots(tmp_path):
    stored = five_cycle_records(name="colors of a graph")
    stored[2]["reading"] = Reading("memberships", "5 exams", is_memberships=True).to_json()
    install(stored)
    async with launch(size=(160, 48)) as pilot:
        await see(pilot, "the exams need exactly 3 slots", "5 exams, 5 clashes")
        await pilot.press("enter", "3")
        await see(pilot, "3 Slots", "Exams", "colors of a graph")
        await save(pilot, "s", "report.txt")
        await see(pilot, "Saved")
    assert "exactly 3 slots" in (tmp_path / "report.txt").read_text()


@piloted
async def test_the_glossary_explains_a_clique():
    async with launch() as pilot:
        await pilot.press("?", "g")
        await see(pilot, "clique  Vertices that are all neighbors")


@piloted
async def test_a_latex_table_has_what_it_takes_to_repeat_a_run(tmp_path):
    install(five_cycle_records(params=Params(goal="exact", time_limit=7, seed=42, columns=9)))
    async with launch() as pilot:
        await pilot.press("space")
        await save(pilot, "s", "table.tex")
        await see(pilot, "Saved")
    lines = (tmp_path / "table.tex").read_text().splitlines()
    rows = [line[:-3].split(" & ") for line in lines if line.endswith(r"\\")]
    titles, cells = ([cell for row in rows[first::2] for cell in row] for first in (0, 1))
    wanted = {"Goal": "exact", "Time limit": "7 s", "Seed": "42", "Columns": "9"}
    assert dict(zip(titles, cells, strict=True)).items() >= wanted.items()


@piloted
async def test_the_comparison_times_the_bounds_hides_no_curve_and_is_saved(tmp_path):
    quick, slow = (five_cycle_records(params=Params(seed=seed)) for seed in (1, 2))
    quick.insert(-1, records.from_event(events.LowerBound(0.07, 3, "LP duals")))
    install(quick, slow)
    async with launch() as pilot:
        await pilot.press("space", "k", "space", "v")
        await see(pilot, "χ ≥ 3 at", "χ ≤ 3 at", "RMP value (above)")
        rows = [line for line in shown(pilot).splitlines() if "seed=1" in line]
        assert "0.07 s" in rows[-1]
        for key in ("l", "b"):
            await pilot.press(key)
            plot = "".join(line.plain for line in pilot.app.screen._plot._lines[1:-3])
            assert all(plot.count(stroke[0]) > 10 for stroke in STROKES[:2])
        await see(pilot, "proved bound on χ (below)")
        for suffix in REPORT_SUFFIXES:
            await save(pilot, "s", f"both{suffix}")
            assert await pilot.app.saver.finish()
            assert "0.07" in (tmp_path / f"both{suffix}").read_text()


@piloted
async def test_a_comparison_of_two_graphs_names_them_first():
    install(five_cycle_records(name="ring"), five_cycle_records(name="pentagon"))
    async with launch() as pilot:
        await pilot.press("k", "space", "j", "space", "v")
        await see(pilot, "A ring · standard", "━━ B pentagon")


@piloted
async def test_in_a_picture_each_cell_stands_at_its_column(tmp_path):
    install_sessions()
    async with launch() as pilot:
        await pilot.press("space")
        for name in ("report.svg", "report.txt"):
            await save(pilot, "s", name)
        assert await pilot.app.saver.finish()
    lines = (tmp_path / "report.txt").read_text().splitlines()
    phrases = ElementTree.parse(tmp_path / "report.svg").findall("{*}text")
    assert len(phrases) > 100
    for phrase in phrases:
        row = (float(phrase.get("y")) - svg.MARGIN - svg.FONT_SIZE) / svg.LINE_HEIGHT
        column = (float(phrase.get("x")) - svg.MARGIN) / svg.CELL_WIDTH
        assert lines[round(row)][round(column) :].startswith(phrase.text)
        assert "  " not in phrase.text
