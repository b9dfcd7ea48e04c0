"""What was stored may be damaged, or cut off by a kill. That costs work, never truth."""

import json
import multiprocessing
import os
import random
import shutil
import signal

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver.storage import checkpoint, records
from cgcolor.solver.storage.checkpoint import load_checkpoint, save_checkpoint
from cgcolor.solver.storage.history import open_store
from tests.released.test_release import BOUND
from tests.solver import truth
from tests.solver.resuming.support import (
    after,
    assert_never_weaker,
    begin,
    certified,
    file_of,
    go_on,
    notes_of,
    records_of,
)

GRAPH = nx.gnp_random_graph(44, 0.5, 10)


@pytest.fixture(scope="module")
def known():
    return truth.fractional_chromatic_number(GRAPH), truth.chromatic_number(GRAPH)


def assert_true(result, known):
    fraction, chi = known
    assert result.lower_bound <= chi <= result.upper_bound
    assert result.fractional.lower - 1e-9 <= fraction <= result.fractional.upper + 1e-9


def test_a_checkpoint_with_any_flaw_or_of_another_graph_is_not_loaded(tmp_path):
    path, rng = tmp_path / "checkpoint", random.Random(0)
    save_checkpoint(path, {"part": {"clique": np.arange(3), "split": 2}}, "graph")
    content = path.read_bytes()
    assert load_checkpoint(path, "graph")["part"]["clique"].tolist() == [0, 1, 2]
    assert load_checkpoint(path, "another") is None
    for place in range(0, len(content), 7):
        flipped = bytearray(content)
        flipped[place] ^= 1 << rng.randrange(8)
        for damaged in (content[:place], flipped):
            path.write_bytes(damaged)
            assert load_checkpoint(path, "graph") is None


def test_a_checkpoint_over_its_cap_leaves_out_the_largest_states(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "MAX_BYTES", 20_000)
    states = {"tree": np.zeros(1500), "pool": {"a": np.zeros(1000)}, "proof": "x" * 10**5}
    save_checkpoint(path := tmp_path / "checkpoint", {"part": states}, "")
    assert path.stat().st_size <= 20_000 and list(load_checkpoint(path, "")["part"]) == ["pool"]


def lower_the_capacity(part):
    part["weights"]["capacity"] = part["weights"]["capacity"] * 3 // 4


def merge_two_colors(part):
    part["coloring"]["colors"] = part["coloring"]["colors"].clip(1) - 1


def widen_the_clique(part):
    part["clique"] = np.arange(12)


def put_all_in_one_column(part):
    none = [np.zeros(1, int), np.zeros(0, int)]
    part["pool"] |= {"columns": [[np.array([0, 44]), np.arange(44)], none], "amounts": np.ones(1)}


def claim_a_search(part):
    part["claim"] = {"colors": int(part["coloring"]["colors"].max()) + 1, "method": "SAT"}
    part["proof"] = {"colors": 20, "method": "", "proof": {"kind": "clique", "vertices": [0, 1]}}


def scramble_the_types(part):
    part.update(weights=[1], pool={"columns": 3}, split="many", clique=np.array([-1]), proof=7)


@pytest.mark.parametrize(
    "falsify",
    [
        lower_the_capacity,
        merge_two_colors,
        widen_the_clique,
        put_all_in_one_column,
        claim_a_search,
        scramble_the_types,
    ],
)
def test_a_false_state_under_a_good_checksum_is_caught(falsify, known, tmp_path):
    first = begin(file_of(GRAPH, tmp_path))
    assert first.result.lower_bound < first.result.upper_bound
    path, fingerprint = first.session.paths.checkpoint(1), first.record.fingerprint
    state = load_checkpoint(path, fingerprint)
    [part] = state.values()
    falsify(part)
    save_checkpoint(path, state, fingerprint)
    work = go_on(first.session.folder)
    assert_true(work.result, known)
    assert work.result.lower_bound == first.result.lower_bound
    assert work.result.fractional.converged
    is_bound = falsify is not put_all_in_one_column
    assert any("failed its check" in note for note in notes_of(work)) == is_bound
    assert_never_weaker(records_of(work))


@pytest.mark.parametrize("kind", ["LowerBound", "FractionalBounds", "UpperBound", "done"])
@pytest.mark.parametrize("old", [False, True])
def test_a_changed_number_in_a_journal_is_not_carried_on(kind, old, tmp_path):
    if old:
        folder = shutil.copytree(BOUND, tmp_path / BOUND.name)
    else:
        folder = begin("random-40-0.5-1", max_iterations=6).session.folder
    lines = [json.loads(line) for line in (folder / "000001.jsonl").read_text().splitlines()]
    record = [line for line in lines if line["type"] == kind][-1]
    if kind == "done":
        record["result"] |= {"lower_bound": 8, "coloring": [1] * 40}
    else:
        changes = {"LowerBound": {"value": 8}, "FractionalBounds": {"lower": 7.6}}
        record |= changes.get(kind, {"value": 1, "colors": [1] * 40})
    (folder / "000001.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    result = go_on(folder, after(1, "Phase")).result
    assert result.lower_bound <= 7 < result.upper_bound and result.fractional.lower < 7.5
    assert (records.SEAL in record) == (not old and kind in ("LowerBound", "FractionalBounds"))


def run_until_killed(path, folder, moment):
    """Dies at that one of its writes and renames, in the journal or in a checkpoint."""
    from cgcolor.solver.portfolio import checkpoints

    checkpoints.TUNING = checkpoints.CheckpointTuning(least_seconds=0.002, pause_a_second=0)
    calls = iter(range(moment, -1, -1))

    def fatal(plain):
        def call(*arguments):
            if not next(calls, 0):
                if plain.__name__ == "write":
                    plain(arguments[0], arguments[1][:9])
                os.kill(os.getpid(), signal.SIGKILL)
            return plain(*arguments)

        return call

    os.fsync = lambda _: None
    os.write, os.replace = fatal(os.write), fatal(os.replace)
    settings = {"goal": "exact", "record_proof": True}
    go_on(folder, **settings) if folder else begin(path, **settings)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_killed_at_many_moments_a_run_goes_on_to_a_true_and_certified_end(known, tmp_path):
    path, rng, kills = file_of(GRAPH, tmp_path), random.Random(1), 0
    begin(path, goal="exact", record_proof=True)  # loads the kernels, for the forks to inherit
    go_on(open_store().folder)
    for first in range(7, 60, 6):
        folder = None
        for moment in (first, rng.randrange(1, 12), rng.randrange(12, 40)):
            process = multiprocessing.get_context("fork").Process(
                target=run_until_killed, args=(path, folder, moment)
            )
            process.start()
            process.join()
            assert process.exitcode in (0, -signal.SIGKILL)
            kills += bool(process.exitcode)
            folder = open_store().folder
        work = go_on(folder, goal="exact", record_proof=True)
        assert_true(work.result, known)
        assert_never_weaker(records_of(work))
        assert certified(folder).lower_bound == work.result.upper_bound == known[1]
    assert kills >= 12
