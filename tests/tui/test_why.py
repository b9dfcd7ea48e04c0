"""Why fewer colors cannot work: in words, in the commands and in the app."""

import json
from dataclasses import replace

import pytest

from cgcolor.data import Reading, Rules
from cgcolor.solver import Params
from cgcolor.solver.storage import history
from cgcolor.tui.commands.cli import run as cgcolor
from cgcolor.tui.report import why
from cgcolor.tui.report.core_picture import core_drawing
from tests.tui.made_up import HOSTILE, five_cycle_run
from tests.tui.piloting import launch, piloted, save, see, shown

# Each student takes two exams: an odd ring, and Music on the side.
RING = ["Art", "Biology", "Chemistry", "Drama", "Economics"]
PAIRS = [*zip(RING, RING[1:] + RING[:1], strict=True), ("Art", "Music")]
SENTENCE = "These 5 exams cannot fit in 2 slots; without any one of them, the other 4 can."


@pytest.fixture
def exams(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "exams.stu").write_text("".join(f"{one} {other}\n" for one, other in PAIRS))
    return "exams.stu"


def run_with(asked=None, **core):
    run = five_cycle_run(params=Params(colors=asked))
    run.reading = Reading("memberships", "5 exams", is_memberships=True)
    run.result = replace(run.result, **({"core": list("12345"), "core_minimal": True} | core))
    return run


@pytest.mark.parametrize(
    ("run", "words"),
    [
        (run_with(asked=2), SENTENCE),
        (run_with(asked=3), SENTENCE),
        (run_with(asked=1), "cannot fit in 1 slot, nor even in 2; without any one of them, the"),
        (run_with(core=list("123")), "These 3 exams all clash with each other"),
        (
            run_with(core_minimal=False),
            "2 slots. The search was cut short, so this core is not yet",
        ),
    ],
)
def test_the_sentence_claims_only_what_is_known(run, words):
    assert words in why.sentence(run)


def test_rules_are_told_by_the_users_names():
    faults = [
        {"rule": "allowed", "label": "color theory", "colors": [1]},
        {"rule": "forbidden", "label": HOSTILE, "colors": [2, 4, 5, 6, 7]},
        {"rule": "capacity", "capacity": 40, "size": 90},
    ]
    run = run_with(core=list("123"), core_rules=faults, infeasible="no room")
    run.rules = Rules(slots=["Mon", "Tue"])
    fixed, forbidden, capacity = why.rules_at_fault(run)
    assert "cannot fit in any number of slots under 3 rules" in why.sentence(run)
    assert fixed == "color theory is fixed to Mon."
    assert forbidden.endswith("may not have Tue or 4 to 7.") and "\x1b" not in forbidden
    assert capacity == "No slot holds more than 40, and the core has 90 in all."


@pytest.mark.parametrize("width", [40, 100])
def test_a_drawing_shows_each_name_within_its_width(width):
    names = ["数学", "Art", "b", "c", "Greek"]
    run = run_with(core=names, core_edges=[[v, (v + 2) % 5] for v in range(5)])
    *lines, _caption = core_drawing(run, width)
    assert {line.cell_len for line in lines} == {width}
    assert all(any(f" {name} " in line.plain for line in lines) for name in names)


def test_the_command_names_the_core(exams, capfd, tmp_path):
    words = ["solve", exams, "--method", "fast", "--colors", "2"]
    assert cgcolor(words) == 0
    out = capfd.readouterr().out
    assert "--explain tells why" in out and "No, 2 slots are not enough" in out
    assert cgcolor([*words, "--explain", "--json", "--report", "why.md"]) == 0
    result = json.loads(capfd.readouterr().out)
    assert (sorted(result["core"]), result["core_minimal"]) == (RING, True)
    assert SENTENCE in (tmp_path / "why.md").read_text()


@piloted
async def test_a_no_leads_to_its_core_which_the_run_keeps(exams, no_process_left, tmp_path):
    async with launch(exams) as pilot:
        try:
            await pilot.press("p", "right", "down", "down", "2", "enter", "enter")
            await see(pilot, "2 enough? no", "w Why are 2 slots too few?")
            await pilot.press("w")
            await see(pilot, SENTENCE[:60], ", ".join(RING), "share 1 student")
            await pilot.press(*["down"] * 10)
            await see(pilot, "A line joins")
            assert "Music" not in shown(pilot)
            await save(pilot, "s", "why.txt")
            await see(pilot, "Saved")
            await pilot.press("escape")
            await see(pilot, "w names them", "1 done")
        finally:
            pilot.app.workspace.leave(hung_up=False)
    (stored,) = history.open_store(pilot.app.workspace.session.name).runs
    assert sorted(stored.result.core) == RING and not stored.job.params.explain
    assert SENTENCE in (tmp_path / "why.txt").read_text()
