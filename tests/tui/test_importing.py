"""The import screen, by keyboard at 80 by 24."""

import pytest

from cgcolor.data import Choice, load
from tests.data.helpers import parts, stated
from tests.data.writing import workbook
from tests.tui.piloting import launch, piloted, see, shown, until

pytestmark = pytest.mark.usefixtures("idle_worker")

TAKEN = [("p1", "Art"), ("p1", "Math"), ("p2", "Math"), ("p2", "Law"), ("p3", "Art")]
CLASHES = stated("Art~Math|Math~Law")
UNCLEAR = "Ikasle,Azterketa\n" + "".join(f"{student},{exam}\n" for student, exam in TAKEN)


def files(pilot):
    return [row for row in pilot.app.home.instances.grid.rows if row.instance.kind == "file"]


async def queued_graph(pilot):
    await until(pilot, lambda: pilot.app.workspace.runs)
    (run,) = pilot.app.workspace.runs
    return parts(load(run.job.instance))


@piloted
async def test_a_table_in_doubt_is_asked_about_once(tmp_path):
    (tmp_path / "list.csv").write_text(UNCLEAR)
    async with launch("list.csv") as pilot:
        await see(pilot, "Please check", "Azterketa", "3 exams")
        assert not pilot.app.workspace.runs
        await pilot.press("left", "left", "e")
        await see(pilot, "3 exams from Ikasle")
        await pilot.press("right", "e", "enter")
        await see(pilot, "3 exams from Azterketa", "i reads it another way")
        assert [entry.problem for entry in files(pilot)] == [""]
    async with launch("list.csv") as pilot:
        await see(pilot, "3 exams from Azterketa", "i reads it another way")
        await pilot.press("enter")
        assert await queued_graph(pilot) == CLASHES


@piloted
async def test_enter_asks_again_and_then_runs(tmp_path):
    header = [("Student", "Exam")]
    (tmp_path / "b.xlsx").write_bytes(workbook(One=header + TAKEN[:2], Two=header + TAKEN[2:]))
    async with launch("b.xlsx") as pilot:
        await see(pilot, "sheet: all")
        await pilot.press("escape")
        await see(pilot, "in doubt")
        await pilot.press("enter")
        await see(pilot, "sheet: all")
        await pilot.press("w")
        await see(pilot, "sheet: One")
        await pilot.press("w", "w", "enter")
        assert await queued_graph(pilot) == CLASHES


@piloted
async def test_a_key_opens_any_table_and_its_text_stays_text(tmp_path):
    (tmp_path / "g.csv").write_text("from,to,[/b]\na,b,x\nb,c,[red]d\n")
    async with launch("g.csv") as pilot:
        await see(pilot, "i reads it another way")
        assert "Please check" not in shown(pilot)
        await pilot.press("i")
        await see(pilot, "END", "[red]d")
        await pilot.press("right", "right", "v", "enter")
        await until(pilot, lambda: files(pilot)[0].instance.choice == Choice(ends="to,3"))
        assert len(files(pilot)) == 1


@piloted
async def test_columns_by_number_are_forgotten_when_the_file_changes(tmp_path):
    (tmp_path / "list.csv").write_text(UNCLEAR.partition("\n")[2] + "p4,Art\np4,Law\n")
    async with launch("list.csv") as pilot:
        await see(pilot, "Please check", "from column 2")
        await pilot.press("enter")
        await see(pilot, "i reads it another way")
    swapped = "".join(f"{exam},{student}\n" for student, exam in TAKEN)
    (tmp_path / "list.csv").write_text(swapped)
    async with launch("list.csv") as pilot:
        await see(pilot, "Please check")


@piloted
async def test_it_scrolls_to_the_column_that_it_asks_about(tmp_path):
    notes = [f"Remark number {n}" for n in range(12)]
    rows = [["Student", "Exam", *notes, "Status"]]
    for n, (student, exam) in enumerate([*TAKEN, ("p3", "Law")]):
        rows.append([student, exam, *["nothing of note"] * 12, "Dropped" if n == 5 else "Enrolled"])
    (tmp_path / "wide.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    async with launch("wide.csv") as pilot:
        await see(pilot, "Please check", "‹")
        assert "Status" in pilot.app.screen.query_one("TableView").render().plain
