"""The ways to set a tuned number. Two made-up ones stand in, so that no test needs a real name."""

import pickle
import re
from dataclasses import dataclass
from pathlib import Path

import pytest

from cgcolor.data import families
from cgcolor.solver import Params, engine, solve, tuning
from cgcolor.solver.batch.sweep import describe, sweep, tell_apart
from cgcolor.solver.params import OPTIONS, ParamError
from cgcolor.solver.storage.history import open_store
from cgcolor.solver.tuning import PARAMETERS, Parameter
from cgcolor.tui.commands.sweeps import parse_sweeps
from tests.tui.commands.support import FAST


@dataclass(frozen=True)
class Knobs:
    grip: float = 0.5
    turn_count: int = 10
    old_knob: int = 7


@pytest.fixture
def knobs(monkeypatch):
    """Registers the names, and returns the list of the values that each run's algorithms get."""
    for name, parameter in {
        "grip": Parameter(0.5, 0.0, 1.0, "How tight."),
        "turn_count": Parameter(10, 1, 2000, "How many turns."),
    }.items():
        monkeypatch.setitem(PARAMETERS, name, parameter)
        monkeypatch.setitem(tuning.DEFAULTS, name, parameter.default)
    tuning.RETIRED.add("old_knob")
    seen, scheduler = [], engine.Scheduler

    def watched(*arguments, **options):
        made = scheduler(*arguments, **options)
        seen.append(made.tuning[Knobs])
        return made

    monkeypatch.setattr(engine, "Scheduler", watched)
    yield seen
    tuning.RETIRED.remove("old_knob")


def test_each_real_name_is_usable():
    assert not PARAMETERS.keys() & (OPTIONS.keys() | tuning.RETIRED)
    for name, each in PARAMETERS.items():
        for value in (each.least, each.default, each.most):
            assert Params(tuning=f"{name}={value}").tuning == {name: value}


def test_values_reach_the_algorithms_and_the_stored_run(knobs, cgcolor):
    ended = cgcolor("solve", "mycielski-3", *FAST, "--set", "grip=1", "--set", "Turn-Count=3")
    assert ended.status == 0 and knobs == [Knobs(1.0, 3)]
    assert open_store(None).runs[0].params.tuning == {"grip": 1.0, "turn_count": 3}
    assert cgcolor("resume", "--goal", "exact", "--set", "grip=0.25").status == 0
    assert knobs[-1] == Knobs(0.25, 3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("grip=2", "--set grip must be a number from 0 to 1, not 2.0"),
        ("grip=nan", "grip must be a number"),
        ("grip", "grip must be a number"),
        ("turn_count=2.5", "turn_count must be a whole number from 1 to 2,000"),
        ("gripp=1", "did you mean grip?"),
    ],
)
def test_a_bad_value_is_named(knobs, cgcolor, text, words):
    cgcolor("solve", "mycielski-3", "--set", text).assert_error(2, words)


def test_python_takes_a_mapping(knobs):
    params = Params(tuning={"turn_count": 3, "grip": 1})
    assert params == Params(tuning="grip = 1, turn_count=3") == pickle.loads(pickle.dumps(params))
    assert Params(tuning={}) == Params()
    for wrong in ({"grip": True}, {"grip": None}, [1]):
        with pytest.raises(ParamError):
            Params(tuning=wrong)


def test_a_retired_name_gives_a_warning_and_has_no_effect(knobs):
    result = solve([(1, 2)], Params(method="fast", threads=1, tuning={"old_knob": 1}))
    assert knobs == [Knobs()] and "old_knob is retired" in result.warnings[0]


def test_a_sweep_takes_the_same_names(knobs):
    swept = parse_sweeps(None, None, ["turn-count=1..2", "seed=4"])
    names = [describe(each) for each in sweep(Params(tuning={"grip": 0}), swept)]
    assert names == [f"seed=4 grip=0.0 turn_count={count}" for count in (1, 2)]
    assert tell_apart([*names, "seed=4 grip=0.0"]) == [f"turn_count={n}" for n in (1, 2, 10)]


def test_the_list(knobs, cgcolor):
    grip = {"name": "grip", "default": 0.5, "least": 0.0, "most": 1.0, "meaning": "How tight."}
    assert grip in cgcolor("parameters", "--json").json["parameters"]
    assert "How many turns. [1 to 2,000]" in cgcolor("parameters").out


@pytest.mark.parametrize("end", ["least", "most"])
@pytest.mark.parametrize("name", PARAMETERS)
def test_no_value_in_range_breaks_a_run_or_its_bounds(name, end):
    """The 6×6 queen graph has χ_f = χ = 7, and no clique of 7. A run may meet its limit."""
    graph, chosen = families.build("queen-6x6"), {name: getattr(PARAMETERS[name], end)}
    result = solve(
        graph, Params(method="fast", goal="exact", threads=1, time_limit=2, tuning=chosen)
    )
    assert result.lower_bound <= 7 <= result.upper_bound
    assert result.fractional.lower <= 7 <= result.fractional.upper


def test_each_real_name_is_a_field_that_takes_its_default_from_the_registry():
    source = "".join(path.read_text() for path in Path(tuning.__file__).parent.rglob("*.py"))
    for name in PARAMETERS:
        assert re.search(rf'\n +{name}: \w+ = DEFAULTS\["{name}"\]', source), name
