"""Every screen, from stored journals. After a change: `pytest --snapshot-update`, and look."""

import time
from datetime import datetime
from types import SimpleNamespace

import pytest

from cgcolor.solver.storage.history import open_store
from cgcolor.tui.app import CgcolorApp
from cgcolor.tui.screens import parameters, save
from cgcolor.tui.widgets import run_pane
from tests.tui.piloting import see
from tests.tui.stored import MIDWAY, going, install_sessions

pytestmark = [
    pytest.mark.usefixtures("idle_worker", "fixed_world"),
    pytest.mark.parametrize("size", [(80, 24), (160, 48)], ids=["80x24", "160x48"]),
]

FIRST_RUN = "g"
# A step is keys to press, or after a colon, text to wait for.
FINISHED = {
    "finished": [],
    "light": ["t"],
    "filter": ["escape / q u e e n"],
    "parameters": ["p down down x"],
    "open": ["o"],
    "save": ["s"],
    "overwrite": ["s tab enter"],
    "help": ["?"],
    "palette": ["colon", ":Key: "],
    "bounds": ["d"],
    "gap": ["d l i"],
    "time": ["d 2"],
    "classes": [f"{FIRST_RUN} j d 3"],
    "matrix": ["d 4", ":adjacency"],
    "drawing": [f"{FIRST_RUN} d 5", ":Complement"],
    "history": ["h", ":2 sessions"],
    "past": ["h", ":2 sessions", "j enter"],
    "compare": ["h", ":2 sessions", "tab G space tab j tab g space v"],
}
GOING = {
    "running": (4, MIDWAY, []),
    "exact": (3, '"Search"', []),
    "quit": (4, MIDWAY, ["q"]),
}


@pytest.fixture
def fixed_world(monkeypatch, tmp_path):
    """One clock, time zone, core count and current folder, and no word on the solver's tuning."""
    now = datetime(2026, 3, 2, 14, 20)
    monkeypatch.setattr(save, "datetime", SimpleNamespace(now=lambda: now))
    monkeypatch.setattr(run_pane, "time", lambda: 0)
    monkeypatch.setattr(parameters, "available_cores", lambda: 4)
    about = SimpleNamespace(about="What the method runs on, in words that follow its tuning. " * 2)
    monkeypatch.setattr(parameters, "RECIPES", dict.fromkeys(parameters.RECIPES, about))
    (tmp_path / "benchmarks").mkdir()
    (tmp_path / "exams.csv").write_text("student,exam\n" * 300)
    (tmp_path / "cgcolor-20260302-142000.ansi").touch()
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "UTC")
        time.tzset()
        yield
    time.tzset()


def after(steps):
    async def play(pilot):
        await pilot.pause()
        pilot.app.clear_notifications()
        for step in steps:
            await (see(pilot, step[1:]) if step.startswith(":") else pilot.press(*step.split()))
        await pilot.app.workers.wait_for_complete()
        await pilot.pause(0.25)

    return play


def test_first_launch(snap_compare, size):
    assert snap_compare(CgcolorApp(), terminal_size=size, run_before=after([]))


@pytest.mark.parametrize("screen", FINISHED)
def test_screen(snap_compare, size, screen):
    install_sessions()
    assert snap_compare(CgcolorApp(), terminal_size=size, run_before=after(FINISHED[screen]))


@pytest.mark.parametrize("screen", GOING)
def test_during_a_run(snap_compare, size, screen):
    number, until, steps = GOING[screen]
    with going(install_sessions(), number, until):
        assert open_store().runs[number - 1].active
        assert snap_compare(CgcolorApp(), terminal_size=size, run_before=after(steps))


def test_too_small(snap_compare, size):
    width, height = size
    assert snap_compare(CgcolorApp(), terminal_size=(width // 3, height // 3), run_before=after([]))


def test_ascii(snap_compare, size):
    install_sessions()
    assert snap_compare(CgcolorApp(ascii_only=True), terminal_size=size, run_before=after([]))
