"""What release 0.1.0 wrote still opens whole, and what was written for it still runs."""

import json
import runpy
import shutil
from dataclasses import asdict
from pathlib import Path

import pytest

from cgcolor.solver.storage import journal
from cgcolor.solver.storage.history import open_store
from cgcolor.tui.settings import Settings, settings_path
from tests.solver.workers.support import assert_proper
from tests.tui.commands.support import cgcolor, rows_of  # noqa: F401

RELEASE = Path(__file__).with_name("0.1.0")
BOUND, EXACT = sorted((RELEASE / "sessions").iterdir())
RUNS = [("bound", "random-40-0.5-1", BOUND), ("exact", "mycielski-5", EXACT)]


def stored(name):
    return json.loads((RELEASE / name).read_text())


def within(old, new):
    """`new` without the keys that were added since."""
    if isinstance(old, dict):
        return {key: within(value, new[key]) for key, value in old.items()}
    return new


def test_a_program_for_it_runs():
    runpy.run_path(str(RELEASE / "program.py"))


@pytest.mark.parametrize(("goal", "instance", "folder"), RUNS)
def test_its_sessions_give_the_result_that_it_printed(goal, instance, folder):
    session, printed = open_store(folder), stored(f"{goal}-result.json")
    [run] = session.runs
    assert within(printed, run.result.to_json()) == printed
    records = list(journal.read(folder / "000001.jsonl"))
    [used] = [record["params"] for record in records if record["type"] == "solving"]
    assert within(used, asdict(run.params)) == used
    assert len(run.curve) == printed["iterations"]
    assert_proper(session.graph(run), run.colors, printed["upper_bound"])


@pytest.mark.parametrize(("goal", "instance", "folder"), RUNS)
def test_its_certificates_verify_and_its_sessions_report(cgcolor, goal, instance, folder):  # noqa: F811
    assert cgcolor("verify", instance, RELEASE / f"{goal}-certificate.json").status == 0
    assert cgcolor("report", folder, "--out", "report.md").status == 0
    assert instance in Path("report.md").read_text()


def test_its_batch_goes_on_with_only_what_is_missing(cgcolor):  # noqa: F811
    shutil.copytree(RELEASE / "batch", "batch")
    before = rows_of("batch")
    command = "batch kneser-5-2 mycielski-4 --method fast --certificates --jobs 1 --out batch"
    assert cgcolor(*command.split(), "--sweep", "seed=0..2").status == 0
    after = rows_of("batch")
    assert after[:4] == before and [row["seed"] for row in after[4:]] == ["2", "2"]
    assert [run.state for run in open_store("batch").runs] == ["done"] * 6


def test_its_json_keys_are_still_printed(cgcolor):  # noqa: F811
    old = stored("exact-result.json")
    old["seconds"]["parts"] = {}
    new = cgcolor("solve", "mycielski-5", "--goal", "exact", "--method", "fast", "--json").json
    same = ("schema", "instance", "status", "stop_reason", "lower_bound", "upper_bound")
    assert [within(old, new)[key] for key in same] == [old[key] for key in same]


def test_its_settings_open():
    settings_path().parent.mkdir(parents=True)
    shutil.copy(RELEASE / "settings.json", settings_path())
    old = stored("settings.json")
    del old["version"]
    old["params"].pop("colors")  # a question about one graph need not outlive a launch
    settings, warning = Settings.load()
    assert (within(old, asdict(settings)), warning) == (old, None)
