"""A tree in slices, each through a file, has the answer and the proof of a whole one."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver.certificate import check_bound
from cgcolor.solver.model.memory import Memory
from cgcolor.solver.model.proof_data import encode
from cgcolor.solver.model.proofs import LowerBound
from cgcolor.solver.runtime.scheduler import Scheduler
from cgcolor.solver.storage.checkpoint import load_checkpoint, save_checkpoint
from tests.solver import truth
from tests.solver.searches import by_branching, by_enumeration, split_often

GRAPHS = [nx.mycielski_graph(5), *(nx.gnp_random_graph(46, 0.5, seed) for seed in range(8))]


def one_slice(decide, colors, states, calls, threads=1, record=True, spool=None):
    """The answer, or None after `calls` reports of progress, and the states that it left."""
    memory, seen, answers = Memory(states, wanted=True), [], [None]

    scheduler = Scheduler(threads, 0, SimpleNamespace(is_set=lambda: len(seen) >= calls), 0)
    scheduler.spool_stem = spool
    scheduler.run(
        lambda c: answers.append(decide(colors, c, lambda *_: seen.append(1), record, memory))
    )
    return answers[-1], memory.snapshot()


def in_slices(decide, colors, path, threads):
    """No slice is long enough for a tree that begins anew."""
    states = {}
    for count in range(1, 400):
        answer, states = one_slice(decide, colors, states, 12, threads, spool=path)
        if answer is not None:
            return answer, count
        save_checkpoint(path, {"part": states}, "")
        states = load_checkpoint(path, "").get("part", {})
    raise AssertionError("the slices make no headway")


@pytest.fixture(autouse=True)
def short_slices(monkeypatch):
    split_often(monkeypatch)
    monkeypatch.setattr("os.fsync", lambda _: None)


@pytest.mark.parametrize(
    ("method", "threads", "graphs"),
    [
        (by_enumeration, 1, GRAPHS),
        (by_enumeration, 3, GRAPHS),
        (by_branching, 1, [nx.mycielski_graph(5), *GRAPHS[1:3]]),
    ],
)
def test_a_tree_in_slices_decides_and_proves_what_is_true(method, threads, graphs, tmp_path):
    slices = []
    for graph in graphs:
        chi, ours = truth.chromatic_number(graph), truth.ours(graph)
        decide = method(ours)
        proof, count = in_slices(decide, chi - 1, tmp_path / "checkpoint", threads)
        check_bound(ours, encode(LowerBound(chi, "", proof)))
        coloring, more = in_slices(decide, chi, tmp_path / "checkpoint", threads)
        truth.assert_proper(graph, coloring, chi)
        slices += [count, more]
    assert max(slices) > 2 and not list(tmp_path.glob("*.steps"))


@pytest.mark.parametrize("method", [by_enumeration, by_branching])
def test_a_tree_begins_anew_for_another_question_or_a_proof_that_it_did_not_keep(method):
    graph = nx.mycielski_graph(5 if method is by_enumeration else 4)
    chi, decide = truth.chromatic_number(graph), method(ours := truth.ours(graph))
    unfinished, states = one_slice(decide, chi - 1, {}, 3, record=False)
    assert unfinished is None and states
    truth.assert_proper(graph, one_slice(decide, chi, states, np.inf, record=False)[0], chi)
    check_bound(ours, encode(LowerBound(chi, "", one_slice(decide, chi - 1, states, np.inf)[0])))


@pytest.mark.parametrize("method", [by_enumeration, by_branching])
def test_damaged_parts_or_steps_cost_time_and_not_the_proof(method, tmp_path):
    decide, spool = method(ours := truth.ours(nx.mycielski_graph(5))), tmp_path / "run"
    for damage in ("sizes", "data", "proof", "steps changed", "steps lost"):
        _, states = one_slice(decide, 4, {}, 12, spool=spool)
        [state], [steps] = states.values(), tmp_path.glob("*.steps")
        if damage in state["parts"]:
            state["parts"][damage] = state["parts"][damage] + 1
        else:
            steps.write_bytes(steps.read_bytes()[::-1] if "changed" in damage else b"")
        proof, _ = one_slice(decide, 4, states, np.inf, spool=spool)
        check_bound(ours, encode(LowerBound(5, "", proof)))
