"""A pricing search in slices, each through a file, misses no set."""

import math

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver import Params, solve
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.memory import Memory
from cgcolor.solver.pricing import exact_search, pricers, set_list
from cgcolor.solver.pricing.exact_search import ExactSearch
from cgcolor.solver.storage.checkpoint import load_checkpoint, save_checkpoint
from cgcolor.solver.storage.history import open_store
from cgcolor.solver.workers.foreground import Foreground, Resumption
from tests.solver import truth
from tests.solver.resuming.support import (
    assert_never_weaker,
    certified,
    file_of,
    finish,
    records_of,
)
from tests.solver.workers.support import job

STEP = 2e-6  # nominal seconds between two looks at the clock


@pytest.fixture(autouse=True)
def short_slices(monkeypatch):
    for module in (exact_search, set_list):
        monkeypatch.setattr(module, "SLICE", STEP)
    monkeypatch.setattr(set_list, "_SETS_A_CALL", 16)
    monkeypatch.setattr("os.fsync", lambda _: None)


def weighted(seed, vertices=44, density=0.4):
    """A graph, weights, and the weight of each maximal stable set."""
    graph = nx.gnp_random_graph(vertices, density, seed)
    weights = np.random.default_rng(seed).integers(500, 1000, vertices)
    totals = {frozenset(s): int(weights[s].sum()) for s in nx.find_cliques(nx.complement(graph))}
    return Adjacency.of(truth.ours(graph)), weights, totals


def in_slices(search, path):
    """Each slice is a little longer, and has another number of threads than the last."""
    states = {}
    for count in range(1, 500):
        memory, answers = Memory(states, wanted=True), []

        def task(context, memory=memory, answers=answers, work=STEP * 1.2**count):
            with context.for_work(work):
                answers.append(search(memory, context))

        truth.in_task(task, 1 + count % 3)
        if answers:
            return answers[0], states
        save_checkpoint(path, {"part": memory.snapshot()}, "")
        states = load_checkpoint(path, "").get("part", {})
    raise AssertionError("the slices make no headway")


def searching(adjacency, weights, threshold, sparse):
    def search(memory, context):
        exact = ExactSearch(adjacency, weights, threshold, 1, context.scheduler.threads, sparse)
        with exact.remembered(memory):
            return exact.run(context, math.inf)

    return search


@pytest.mark.parametrize("sparse", [False, True])
def test_a_search_finds_the_one_heavy_set_and_proves_that_none_is_heavier(sparse, tmp_path):
    skipped = 0
    for seed in range(5):
        adjacency, weights, totals = weighted(seed)
        heaviest = max(totals.values())
        found, _ = in_slices(searching(adjacency, weights, heaviest - 1, sparse), tmp_path / "c")
        assert found.columns.weigh(weights).tolist() == [heaviest]
        proof, states = in_slices(searching(adjacency, weights, heaviest, sparse), tmp_path / "c")
        assert proof.heaviest_at_most == heaviest
        skipped += sum(state["closed"] for state in states.values())

        lower = searching(adjacency, weights, heaviest - 1, sparse)
        other = truth.in_task(lambda context, s=states, f=lower: f(Memory(s), context))
        assert other.columns, "progress under another threshold must not count"
    assert skipped


@pytest.mark.parametrize("length", [10, 10**6])
def test_a_list_lacks_no_set_above_its_floor(length, tmp_path):
    for seed in range(4):
        adjacency, weights, totals = weighted(seed)
        floor = int(0.7 * max(totals.values()))

        def listing(memory, context, adjacency=adjacency, weights=weights, floor=floor):
            return set_list.stored_sets(adjacency, memory, context) or set_list.heaviest_sets(
                adjacency, weights, floor, length, context, memory
            )

        listed, states = in_slices(listing, tmp_path / "c")
        sets = {frozenset(listed.sets[j].tolist()) for j in range(len(listed.sets))}
        assert {each for each, total in totals.items() if total > listed.floor} <= sets
        assert states[set_list.STORED]["closed"] > 0

    states[set_list.STORED]["sets"] = [np.array([0, 44]), np.arange(44)]
    assert not truth.in_task(lambda c: set_list.stored_sets(adjacency, Memory(states), c))


@pytest.mark.parametrize("method", ["fast", "standard"])
def test_a_run_converges_though_no_stretch_is_as_long_as_its_proof(method, tmp_path, monkeypatch):
    monkeypatch.setattr(pricers, "SCIP_MAX_EDGES", 0)
    graph, plain = nx.gnp_random_graph(110, 0.5, 1), exact_search.Walker.advance
    whole = solve(graph, Params(method="fast", threads=1))
    steps, limit, work = 0, math.inf, None

    def advance(*arguments):
        nonlocal steps
        steps += (done := plain(*arguments))
        if steps > limit:
            work.stop.set()
        return done

    monkeypatch.setattr(exact_search.Walker, "advance", advance)
    weights = np.zeros(len(graph), np.int64)
    weights[list(whole.evidence.weights)] = list(whole.evidence.weights.values())
    proof = ExactSearch(Adjacency.of(truth.ours(graph)), weights, whole.evidence.capacity, 1)
    truth.in_task(lambda context: proof.run(context, math.inf))
    steps, limit = 0, steps / 2

    finish(work := Foreground(job(file_of(graph, tmp_path), method=method), keep=True))
    while not work.result.fractional.converged:
        assert work.record.stretches < 60
        steps, store = 0, open_store()
        finish(work := Resumption(store, store.runs[0], store.runs[0].job.params))
    assert work.record.stretches > 2
    assert work.result.fractional.lower == pytest.approx(whole.fractional.lower, abs=1e-4)
    assert_never_weaker(records_of(work))
    assert certified(work.session.folder).lower_bound == whole.lower_bound
