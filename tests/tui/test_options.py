"""A new field of Params is all that a new option needs. Here one of each kind is added."""

import json
from dataclasses import dataclass, replace
from typing import Literal

import click
import pytest

from cgcolor.data import resolve_one
from cgcolor.solver.batch.plan import plan
from cgcolor.solver.batch.sweep import describe, tell_apart
from cgcolor.solver.options import option, options_of
from cgcolor.solver.params import OPTIONS, ParamError, Params
from cgcolor.solver.tuning import PARAMETERS, Parameter
from cgcolor.tui.commands import options
from cgcolor.tui.commands.sweeps import parse_sweeps
from cgcolor.tui.settings import Settings, settings_path
from tests.tui.piloting import launch, piloted, see, type_in


@dataclass(frozen=True, kw_only=True)
class Wider(Params):
    loud: bool = option(False, "Say more.")
    shape: Literal["round", "square"] = option("round", "The outline.")
    seats: int | None = option(None, "Seats in a room.", span=(1, 9), remembered=False)
    rooms: str | None = option(None, "A table of rooms.", file=True, remembered=False)
    secret: float = option(0.5, "For experts.", form="none")


@pytest.fixture
def wider(monkeypatch, tmp_path):
    """Adds the options, and returns a function that gives a row's id."""

    def row_id(params):
        return next(plan([resolve_one("mycielski-3")], [params])).id

    row_id.before = row_id(Params(seed=3))
    for name, declared in options_of(Wider).items():
        monkeypatch.setitem(OPTIONS, name, declared)
    monkeypatch.setattr("cgcolor.tui.screens.parameters.Params", Wider)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my rooms.csv").write_text("A,3\n")
    return row_id


@pytest.mark.parametrize(
    "wrong",
    [
        {"loud": "no"},
        {"shape": "oval"},
        {"shape": None},
        {"seats": 10},
        {"seats": True},
        {"seats": 2.5},
        {"rooms": 3},
        {"rooms": ""},
        {"secret": float("nan")},
    ],
    ids=str,
)
def test_values_are_checked(wider, wrong):
    with pytest.raises(ParamError, match=f"{next(iter(wrong))} must be"):
        Wider(**wrong)


def test_flags_and_sweeps_follow(wider, tmp_path):
    command = click.command()(options.parameter_options(lambda **values: Wider(**values)))
    words = ["--loud", "--shape", "SQUARE", "--seats", "4", "--rooms", "my rooms.csv"]
    wanted = {"loud": True, "shape": "square", "seats": 4, "rooms": f"{tmp_path}/my rooms.csv"}
    assert command.main(words, standalone_mode=False).chosen() == wanted
    assert command.main([], standalone_mode=False) == Wider()
    with pytest.raises(click.BadParameter, match="does not exist"):
        command.main(["--rooms", "gone.csv"], standalone_mode=False)
    swept = parse_sweeps(None, None, ["loud=no,yes", "seats=1..2"])
    assert swept == {"loud": [False, True], "seats": [1, 2]}


def test_a_row_depends_on_a_new_option_only_when_it_is_used(wider, tmp_path):
    plain = Wider(seed=3)
    assert (wider(plain), describe(plain)) == (wider.before, "seed=3")
    with_file = replace(plain, rooms="my rooms.csv")
    ids = {wider(plain), wider(replace(plain, loud=True)), wider(with_file)}
    (tmp_path / "my rooms.csv").write_text("A,4\n")
    assert len(ids | {wider(with_file)}) == 4
    assert tell_apart(["seed=1 rooms=/a b", "rooms=/a b"]) == ["seed=1", "seed=0"]


def test_what_belongs_to_one_graph_is_not_remembered(wider):
    Settings(Wider(loud=True, seats=3, rooms="my rooms.csv")).save()
    stored = json.loads(settings_path().read_text())["params"]
    assert stored["loud"] is True and not {"seats", "rooms"} & set(stored)


@piloted
async def test_the_form_folds_new_options_away(wider, tmp_path, monkeypatch):
    monkeypatch.setattr(Settings, "load", lambda: (Settings(Wider(secret=0.25)), None))
    monkeypatch.setattr("cgcolor.tui.screens.home.Params", Wider, raising=False)
    async with launch() as pilot:
        await pilot.press("p")
        await see(pilot, "More")
        form = pilot.app.screen
        assert not form.query_one("#loud").parent.display and not form.query("#secret")
        await pilot.press("up", "right")
        form.set_focus(form.query_one("#loud"))
        await pilot.press("right", "down", "down", "4", "down", *"gone", "enter")
        await see(pilot, "Rooms must be a file")
        await type_in(pilot, "my rooms.csv")
        await pilot.press("enter")
        wanted = Wider(loud=True, seats=4, rooms="my rooms.csv", secret=0.25)
        assert pilot.app.workspace.params_for(None) == wanted


@piloted
async def test_the_form_takes_tuned_numbers_and_they_are_remembered(monkeypatch):
    monkeypatch.setitem(PARAMETERS, "grip", Parameter(0.5, 0.0, 1.0, "How tight."))
    async with launch() as pilot:
        await pilot.press("p")
        await see(pilot, "More")
        form = pilot.app.screen
        assert not form.query_one("#tuning").parent.display
        form.set_focus(form.query_one("#more"))
        await pilot.press("right")
        form.set_focus(form.query_one("#tuning"))
        await pilot.press(*"grip=7", "enter")
        await see(pilot, "Tuning grip must be a number from 0 to 1")
        await type_in(pilot, "grip=0.75")
        await pilot.press("enter")
    assert Settings.load()[0].params.tuning == {"grip": 0.75}
