"""A tree in slices, each through a file, has the answer and the proof of a whole one."""

import itertools

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver import Params, solve
from cgcolor.solver.certificate import check_bound
from cgcolor.solver.exact import list_search
from cgcolor.solver.exact.branch_price import decide_by_branching
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.memory import Memory
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proof_data import encode
from cgcolor.solver.model.proofs import LowerBound, Weighting
from cgcolor.solver.storage.checkpoint import load_checkpoint, save_checkpoint
from tests.solver import truth

GRAPHS = [nx.mycielski_graph(5), *(nx.gnp_random_graph(46, 0.5, seed) for seed in range(8))]


def by_list(graph):
    evidence = solve(graph, Params(method="fast", threads=1)).evidence
    vertices, weights = map(np.array, zip(*evidence.weights.items(), strict=True))
    weighting = Weighting(vertices.astype(np.int32), weights, evidence.capacity)
    return lambda colors, context, on_node, *rest: list_search.decide_by_list(
        Adjacency.of(graph), weighting, colors, context, on_node, *rest
    )


def by_branching(graph):
    singletons = Columns.of_coloring(np.arange(graph.vertices))
    return lambda *rest: decide_by_branching(Problem.of(graph), singletons, *rest)


def one_slice(decide, colors, states, calls, threads=1, record=True):
    """The answer, or None after `calls` reports of progress, and the states that it left."""
    memory, seen, answers = Memory(states, wanted=True), [], [None]

    def task(context):
        with context.until(lambda: len(seen) >= calls):
            answers.append(decide(colors, context, lambda *_: seen.append(1), record, memory))

    truth.in_task(task, threads)
    return answers[-1], memory.snapshot()


def in_slices(decide, colors, path, threads):
    """No slice is long enough for a tree that begins anew."""
    states = {}
    for count in range(1, 2000):
        answer, states = one_slice(decide, colors, states, 4, threads)
        if answer is not None:
            return answer, count
        save_checkpoint(path, {"part": states}, "")
        states = load_checkpoint(path, "").get("part", {})
    raise AssertionError("the slices make no headway")


@pytest.fixture(autouse=True)
def short_slices(monkeypatch):
    monkeypatch.setattr(list_search, "SLICE", 3e-5)
    monkeypatch.setattr("os.fsync", lambda _: None)


@pytest.mark.parametrize(
    ("method", "threads", "graphs"),
    [
        (by_list, 1, GRAPHS),
        (by_list, 3, GRAPHS),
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
    assert max(slices) > 2


@pytest.mark.parametrize("method", [by_list, by_branching])
def test_a_tree_begins_anew_for_another_question_or_a_proof_that_it_did_not_keep(method):
    graph = nx.mycielski_graph(5 if method is by_list else 4)
    chi, decide = truth.chromatic_number(graph), method(ours := truth.ours(graph))
    unfinished, states = one_slice(decide, chi - 1, {}, 3, record=False)
    assert unfinished is None and states
    truth.assert_proper(graph, one_slice(decide, chi, states, np.inf, record=False)[0], chi)
    check_bound(ours, encode(LowerBound(chi, "", one_slice(decide, chi - 1, states, np.inf)[0])))


def test_levels_that_would_lead_the_kernel_astray_are_refused():
    decide = by_list(truth.ours(nx.mycielski_graph(5)))
    names = ("basic", "first", "last", "trying", "listed", "uncovered_bits", "counters")
    for name, value in itertools.product(names, (10**6, 10**9)):
        _, states = one_slice(decide, 4, {}, 6)
        levels = states["list search"]["portions"][0]["levels"]
        assert len(levels["first"]) > 1
        levels[name][0] = value
        proof, _ = one_slice(decide, 4, states, np.inf)
        check_bound(truth.ours(nx.mycielski_graph(5)), encode(LowerBound(5, "", proof)))
