"""What release 0.2.0 wrote still opens whole, and what was written for it still runs.

The release wrote every sample from generated graphs. For the rarer proofs, and for trees under way,
its other methods were switched off. The inputs' folder was then renamed to `/samples`, so a stored
run must open without the files that it was read from.
"""

import json
import runpy
import shutil
from dataclasses import asdict
from pathlib import Path

import pytest

from cgcolor.solver.certificate import load_certificate
from cgcolor.solver.storage import journal
from cgcolor.solver.storage.checkpoint import load_checkpoint
from cgcolor.solver.storage.history import open_store
from cgcolor.tui.settings import Settings, settings_path
from tests.released.test_release import within
from tests.solver.resuming.support import assert_never_weaker, certified, go_on, records_of
from tests.solver.workers.support import assert_proper
from tests.tui.commands.support import cgcolor, rows_of  # noqa: F401

RELEASE = Path(__file__).with_name("0.2.0")
CERTIFICATES = json.loads((RELEASE / "certificates.json").read_text())  # with what each is about
SESSIONS = sorted(path.name for path in (RELEASE / "sessions").iterdir())
KINDS = {
    *("clique", "weights", "subgraph", "sum", "double cover", "tower"),
    *("refutation", "list tree", "branching tree"),
    *("forced colors", "palette", "list refutation", "no coloring"),
    *("oversize", "fitting weights", "fitting tree"),
}


def stored(name):
    return json.loads((RELEASE / name).read_text())


def about(certificate):
    words = CERTIFICATES[certificate].split()
    return [RELEASE / word if word.startswith("inputs/") else word for word in words]


def kinds_in(value):
    if isinstance(value, dict):
        return {value.get("kind")} | kinds_in(list(value.values()))
    return set().union(*map(kinds_in, value)) if isinstance(value, list) else set()


def copied(name, folder):
    return shutil.copytree(RELEASE / "sessions" / name, folder / name)


def test_a_program_for_it_runs():
    runpy.run_path(str(RELEASE / "program.py"))


def test_the_samples_hold_every_kind_of_proof():
    proofs = [load_certificate(RELEASE / "certificates" / name)["proof"] for name in CERTIFICATES]
    assert kinds_in(proofs) - {None} == KINDS


@pytest.mark.parametrize("checker", [(), ("--plain",)], ids=["default", "plain"])
@pytest.mark.parametrize("name", CERTIFICATES)
def test_its_certificates_verify(cgcolor, name, checker):  # noqa: F811
    path = RELEASE / "certificates" / name
    ended, claim = cgcolor("verify", *about(name), path, *checker), load_certificate(path)
    assert ended.status == 0, ended.err
    lower, upper = claim["lower_bound"], claim["upper_bound"]
    bracket = f"χ = {lower}" if lower == upper else f"{lower} ≤ χ ≤ {upper}"
    assert ("no number of colors" if claim.get("infeasible") else bracket) in ended.out


@pytest.mark.parametrize("path", sorted((RELEASE / "colorings").iterdir()), ids=lambda p: p.name)
def test_its_colorings_verify(cgcolor, path):  # noqa: F811
    ended = cgcolor("verify", *about("timetable.json"), path)
    assert ended.status == 0 and "χ ≤ 3" in ended.out, ended.err


@pytest.mark.parametrize("name", SESSIONS)
def test_its_sessions_open_whole(cgcolor, name, tmp_path):  # noqa: F811
    folder = copied(name, tmp_path)
    session, printed = open_store(folder), stored(f"results/{name}.json")
    [run] = session.runs
    del printed["reading"]  # the command adds it
    assert within(printed, run.result.to_json()) == printed
    records = list(journal.read(folder / "000001.jsonl"))
    used = [record["params"] for record in records if record["type"] == "solving"][-1]
    assert within(used, asdict(run.params)) == used
    assert len(run.curve) == printed["iterations"]
    graph = session.graph(run)
    assert graph.fingerprint() == run.fingerprint
    if printed["coloring"]:
        assert_proper(graph, run.colors, used["colors"] or printed["upper_bound"])
    if (checkpoint := folder / "000001.checkpoint").exists():
        assert load_checkpoint(checkpoint, run.fingerprint) is not None
    assert certified(folder).lower_bound == printed["lower_bound"]
    assert cgcolor("report", folder, "--out", "report.md").status == 0
    assert run.name in Path("report.md").read_text()


def assert_nothing_lost(work, printed):
    result, records = work.result, records_of(work)
    assert result.lower_bound >= printed["lower_bound"]
    assert not result.warnings and "failed its check" not in json.dumps(records)
    assert_never_weaker(records)
    if printed["coloring"]:
        assert result.upper_bound <= printed["upper_bound"]
        assert all(result.coloring[u] != result.coloring[v] for u, v in labeled_edges(work.graph))
        assert not (work.graph.rules and work.graph.rules.broken(result.coloring))
        assert result.fractional.lower >= printed["fractional"]["lower"] - 1e-9
    assert certified(work.session.folder).lower_bound >= printed["lower_bound"]


def labeled_edges(graph):
    return [(graph.labels[u], graph.labels[v]) for u, v in zip(*graph.edge_arrays(), strict=True)]


@pytest.mark.parametrize("name", SESSIONS)
def test_its_runs_have_their_bounds_and_proofs_before_any_new_search(name, tmp_path):
    def searching(record):
        return record["type"] in ("Iteration", "Search")

    work = go_on(copied(name, tmp_path), searching, max_iterations=1)
    assert_nothing_lost(work, stored(f"results/{name}.json"))


@pytest.mark.parametrize("name", SESSIONS)
def test_its_runs_go_on_to_a_certified_end(name, tmp_path):
    changes = {"goal": "exact", "colors": None, "spread": False, "record_proof": True}
    work = go_on(copied(name, tmp_path), **changes)
    printed, verdict = stored(f"results/{name}.json"), certified(work.session.folder)
    assert_nothing_lost(work, printed)
    if printed["status"] == "infeasible":
        assert work.result.status == "infeasible" and verdict.infeasible
    else:
        assert verdict.lower_bound == verdict.upper_bound == work.result.upper_bound


def test_its_batch_goes_on_with_only_what_is_missing(cgcolor):  # noqa: F811
    shutil.copytree(RELEASE / "batch", "batch")
    before = rows_of("batch")
    command = (
        "batch kneser-5-2 mycielski-4 --method fast --goal exact --certificates --colorings "
        "--jobs 1 --threads 1 --sweep capacity=3,5 --sweep seed=0..2 --out batch"
    )
    assert cgcolor(*command.split()).status == 0
    after = rows_of("batch")
    assert [within(old, new) for old, new in zip(before, after, strict=False)] == before
    assert [row["seed"] for row in after[len(before) :]] == ["2"] * 4
    assert [run.state for run in open_store("batch").runs] == ["done"] * 12
    assert cgcolor("resume", "batch#1", "--json").json["status"] == "optimal"


def test_its_json_keys_are_still_printed(cgcolor):  # noqa: F811
    old = stored("results/timetable.json")
    old["seconds"]["parts"] = old["iterations_by_master"] = old["iterations_by_pricer"] = {}
    options = "--method fast --threads 1 --goal exact --colors 5 --spread --explain --json"
    new = within(old, cgcolor("solve", *about("timetable.json"), *options.split()).json)
    same = ("schema", "instance", "colorable", "reading")
    assert [new[key] for key in same] == [old[key] for key in same]


def test_its_settings_open():
    settings_path().parent.mkdir(parents=True)
    shutil.copy(RELEASE / "settings.json", settings_path())
    old = stored("settings.json")
    del old["version"]
    settings, warning = Settings.load()
    assert (within(old, asdict(settings)), warning) == (old, None)
