"""Finding instances, opening files and setting parameters."""

from dataclasses import replace

import networkx as nx
import pytest

from cgcolor.solver import Params
from cgcolor.solver.params import available_cores
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.session import Session
from cgcolor.tui.screens.browser import candidates
from cgcolor.tui.settings import Settings, settings_path
from tests.tui.piloting import launch, piloted, see, shown, type_in, until
from tests.tui.stored import SAMPLES

pytestmark = pytest.mark.usefixtures("idle_worker")

TRIANGLE = "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 4 4\n"


def queued(pilot):
    return [run.name for run in pilot.app.workspace.runs]


def highlighted(pilot):
    return pilot.app.home.instances.grid.current


@piloted
async def test_enter_after_the_filter_runs_the_closest_match_once():
    async with launch() as pilot:
        await pilot.press("/", *"GCOL1", "enter", "enter")
        await see(pilot, "1 queued", "Known χ", "11 of")
        await pilot.press("enter")
        await see(pilot, "already")
        assert queued(pilot) == ["gcol1"]


@piloted
async def test_marks_outlast_the_filter_and_run_in_their_order():
    async with launch() as pilot:
        await pilot.press("/", *"myciel3", "tab", "space", "/", *"kneser", "escape", "a")
        kneser = [entry.name for entry in pilot.app.home.instances.grid.rows]
        await pilot.press("escape", "enter")
        assert queued(pilot) == ["myciel3", *kneser]
        assert len(kneser) > 1
        assert "marked" not in shown(pilot)


@piloted
async def test_a_filter_without_a_match_runs_nothing():
    async with launch() as pilot:
        await pilot.press("/", *"[/q", "enter", "enter", "space", "a", "G", "f")
        await see(pilot, "No instance matches")
        assert queued(pilot) == []


@piloted
async def test_moving_and_sorting():
    async with launch() as pilot:
        rows = pilot.app.home.instances.grid.rows
        for keys, index in (("jjk", 1), ("G", -1), ("g", 0)):
            await pilot.press(*keys)
            assert highlighted(pilot) is rows[index]
            assert f"› {rows[index].name} " in shown(pilot)
        await pilot.press(">", ">", "-")
        assert highlighted(pilot).instance.vertices == max(row.instance.vertices for row in rows)
        assert "Vertices▼" in shown(pilot)


@piloted
async def test_paths_lead_the_list_and_a_bad_file_spoils_nothing(tmp_path):
    (tmp_path / "[b]good.col").write_text(TRIANGLE)
    (tmp_path / "bad.col").write_text("p edge 2 1\ne 1 x\n")
    async with launch("[b]good.col", "bad.col", "missing.col") as pilot:
        await see(pilot, "missing.col: no such file")
        pilot.app.clear_notifications()
        await see(pilot, "[b]good", "bad file", "dropped a loop")
        assert (highlighted(pilot).instance.vertices, highlighted(pilot).instance.edges) == (4, 3)
        await pilot.press("j")
        await see(pilot, "bad.col, line 2")
        await pilot.press("k", "enter")
        assert queued(pilot) == [highlighted(pilot).name]


@piloted
async def test_a_file_of_many_graphs_is_many_rows(tmp_path):
    lines = (nx.to_graph6_bytes(nx.path_graph(2 + i % 9), header=False) for i in range(5000))
    (tmp_path / "paths.g6").write_bytes(b"".join(lines))
    async with launch("paths.g6") as pilot:
        await until(pilot, lambda: len(pilot.app.home.instances.grid.rows) > 5000)
        await pilot.press("a", "enter")
        await see(pilot, "use cgcolor batch")
        await pilot.press("escape", "/", *"#4999", "enter", "enter")
        (run,) = pilot.app.workspace.runs
        assert (run.job.instance.index, run.vertices) == (4999, 2 + 4998 % 9)


@piloted
async def test_the_browser_completes_a_path_and_sets_format_and_complement(tmp_path):
    (tmp_path / "graphs").mkdir()
    (tmp_path / "graphs" / "triangle.col").write_text(TRIANGLE)
    async with launch() as pilot:
        await pilot.press("o", "g", "tab", "t", "tab", "tab", "right", "tab", "space", "enter")
        await until(pilot, lambda: highlighted(pilot).instance.edges == 3)
        await pilot.press("enter")
        instance = pilot.app.workspace.runs[0].job.instance
        assert (instance.format, instance.complement) == ("dimacs", True)
    assert Settings.load()[0].recent == [str(tmp_path / "graphs" / "triangle.col")]


@piloted
async def test_a_file_with_two_readings_gets_its_format_by_a_key(tmp_path):
    (tmp_path / "exams.csv").write_text("1,4\n1,5\n2,5\n2,6\n")
    async with launch("exams.csv") as pilot:
        await until(pilot, lambda: highlighted(pilot).instance.edges == 4)  # read as edges
        await pilot.press("f")
        while pilot.app.focused.value != "memberships":
            await pilot.press("right")
        await pilot.press("enter")
        await until(pilot, lambda: highlighted(pilot).instance.edges is not None)
        assert (highlighted(pilot).instance.vertices, highlighted(pilot).instance.edges) == (3, 2)


def test_candidates_put_what_was_typed_first(tmp_path):
    for name in ("g1", "g10", ".hidden"):
        (tmp_path / name).touch()
    assert [each.path for each in candidates("g1")] == ["g1", "g10"]
    assert [each.path for each in candidates("./")] == ["./", "./g1", "./g10"]
    assert [each.path for each in candidates("", ["g10", "gone"])] == ["g10", "g1", "g10", "../"]
    assert [each.path for each in candidates("*.col")] == ["*.col"]


@piloted
async def test_the_form_refuses_a_bad_value_and_remembers_good_ones():
    async with launch() as pilot:
        await pilot.press("p", "right", "down", "right", "down", "7", "down", *"soon", "enter")
        await see(pilot, "Time limit must be a number")
        await type_in(pilot, "2.5")
        await pilot.press("shift+tab", "shift+tab", "shift+tab", "up", "up")
        await type_in(pilot, available_cores())
        await pilot.press("enter", "enter")
        wanted = Params(method="fast", goal="exact", colors=7, time_limit=2.5)
        assert pilot.app.workspace.runs[0].params == wanted
        assert pilot.app.workspace.session.jobs == available_cores()
        await pilot.press("t")
    async with launch() as pilot:
        assert pilot.app.workspace.settings.params == replace(wanted, colors=None)
        assert not pilot.app.current_theme.dark


@pytest.mark.parametrize("content", [b"{", b"[]", b"\xff\xfe\x00", b'{"params": {"seed": -1}}'])
@piloted
async def test_damaged_settings_give_a_warning_and_the_defaults(content):
    settings_path().parent.mkdir(parents=True)
    settings_path().write_bytes(content)
    async with launch() as pilot:
        await see(pilot, "damaged")
        assert pilot.app.workspace.settings == Settings()
    assert settings_path().with_suffix(".damaged.json").read_bytes() == content


def test_the_first_settings_format_still_opens():
    settings_path().parent.mkdir(parents=True)
    settings_path().write_bytes((SAMPLES / "settings-1.json").read_bytes())
    params = Params(method="fast", goal="exact", time_limit=600, seed=7)
    assert Settings.load() == (Settings(params, 2, "cgcolor-light", ["graphs/exams.csv"]), None)


@piloted
async def test_a_state_folder_that_cannot_be_written_is_said_and_survived(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    for kind in ("STATE", "CONFIG"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path / "file"))
    with pytest.raises(JobError):
        Session.create()
    async with launch() as pilot:
        await pilot.press("enter", "t")
        await see(pilot, "cannot store a session", "settings were not saved")


@piloted
async def test_every_row_of_the_form_shows_its_hint_whole():
    async with launch() as pilot:
        await pilot.press("p", "up", "right")
        await see(pilot, "Explain")
        for hint in pilot.app.screen.query(".meaning"):
            assert hint.text.cell_len <= hint.size.width, hint.text
