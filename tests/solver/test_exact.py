"""Each exact method alone, with no coloring heuristic to hide a wrong prune, then together."""

import itertools
import math
import threading
from functools import cache

import networkx as nx
import numpy as np
import pytest

from cgcolor.data import load, resolve_one
from cgcolor.solver import Params, solve
from cgcolor.solver.exact import column_enumeration
from cgcolor.solver.exact.sat import decide_by_sat
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import Proof
from tests.shared import instance_path, needs_shared
from tests.solver import searches, truth


@cache
def specimens():
    return [(graph, truth.chromatic_number(graph)) for graph in truth.zoo(300, 26, seed=1)]


def exact(graph, **settings):
    defaults = {"goal": "exact", "method": "fast", "threads": 1, "time_limit": 0}
    return solve(graph, Params(**defaults | settings))


def by_enumeration(graph, colors, context):
    return searches.by_enumeration(graph)(colors, context, searches.ignore)


def by_branching(graph, colors, context):
    return searches.by_branching(graph)(colors, context, searches.ignore)


def by_sat(graph, colors, context):
    return decide_by_sat(Problem(graph), colors, np.zeros(0, np.int32), context, lambda _: None)


def assert_decides(decide, cases, threads=1):
    def check(context):
        for graph, chi in cases:
            assert chi == 1 or isinstance(decide(truth.ours(graph), chi - 1, context), Proof)
            truth.assert_proper(graph, decide(truth.ours(graph), chi, context), chi)

    truth.in_task(check, threads)


def test_many_specimens_have_a_gap():
    fractions = ((truth.fractional_chromatic_number(graph), chi) for graph, chi in specimens())
    assert sum(math.ceil(fraction - 1e-6) < chi for fraction, chi in fractions) >= 30


@pytest.mark.parametrize("decide", [by_enumeration, by_branching, by_sat])
def test_a_method_alone_agrees_with_an_independent_model(decide):
    assert_decides(decide, specimens()[: 60 if decide is by_sat else None])  # SAT starts processes


@pytest.mark.parametrize("threads", [1, 3])
def test_column_enumeration_finds_colorings_that_are_rare(threads, monkeypatch):
    searches.split_often(monkeypatch)
    graphs = [nx.gnp_random_graph(46, 0.5, seed) for seed in range(30)]
    assert_decides(
        by_enumeration, [(graph, truth.chromatic_number(graph)) for graph in graphs], threads
    )


@pytest.mark.parametrize("method, threads", [("fast", 1), ("fast", 3), ("standard", 2)])
def test_all_together_prove_chi(method, threads):
    for graph, chi in specimens()[: 300 if method == "fast" else 30]:
        result = exact(graph, method=method, threads=threads)
        assert (result.lower_bound, result.upper_bound) == (chi, chi)
        assert (result.status, result.stop_reason) == ("optimal", "bounds_met")
        truth.assert_proper(graph, result.coloring, chi)


def test_answers_whether_k_colors_are_enough():
    for (graph, chi), offset in itertools.product(specimens()[:90], (-1, 0, 1)):
        result = exact(graph, goal="bound", colors=chi + offset)
        assert (result.colorable, result.stop_reason) == (offset >= 0, "decided")
        truth.assert_true(result, graph, truth.fractional_chromatic_number(graph), chi)


def test_a_stop_at_any_moment_leaves_true_bounds():
    for graph, chi in specimens()[:36]:
        fraction = truth.fractional_chromatic_number(graph)
        for limit in (0.0005, 0.002, 0.005):
            truth.assert_true(exact(graph, time_limit=limit, threads=2), graph, fraction, chi)


def test_a_stop_ends_the_sat_process():
    psutil = pytest.importorskip("psutil")
    stop, before = threading.Event(), set(psutil.Process().children())

    def stop_during_sat(event):
        if getattr(event, "method", "") == "SAT" and hasattr(event, "nodes"):
            stop.set()

    graph = nx.gnp_random_graph(300, 0.1, 1)
    result = solve(graph, Params(goal="exact", method="fast"), stop_during_sat, stop=stop)
    assert result.stop_reason == "stopped"
    assert set(psutil.Process().children()) <= before


def test_a_cap_changes_the_method_and_not_the_answer(monkeypatch):
    monkeypatch.setattr(column_enumeration, "MAX_SETS", 3)
    monkeypatch.setattr("cgcolor.solver.exact.sat.MAX_CLAUSES", 0)
    monkeypatch.setattr("cgcolor.solver.exact.mycielski.Mycielski.run", lambda *_: None)
    result = exact(nx.mycielski_graph(4))
    assert (result.lower_bound, result.lower_method) == (4, "branch-and-price")


@pytest.mark.parametrize(
    "graph, chi",
    [
        (nx.grid_2d_graph(30, 30), 2),
        (nx.complete_multipartite_graph(3, 4, 5, 6), 4),
        (nx.interval_graph([(n * 7 % 100, n * 7 % 100 + 9) for n in range(100)]), 10),
    ],
)
def test_easy_classes_need_no_search(graph, chi):
    result = exact(graph)
    assert (result.lower_bound, result.upper_bound, result.iterations) == (chi, chi, 0)


def test_balanced_graphs_close_by_even_weights():
    side = 9
    cells = list(itertools.product(range(side), repeat=2))
    queens = nx.Graph(
        (a, b)
        for a, b in itertools.combinations(cells, 2)
        if a[0] == b[0] or a[1] == b[1] or abs(a[0] - b[0]) == abs(a[1] - b[1])
    )
    adjacency = Adjacency.of(truth.ours(queens))
    assert (
        truth.in_task(
            lambda context: column_enumeration.even_weighting(adjacency, side, context)
        ).bound
        == side
    )
    assert (
        truth.in_task(
            lambda context: column_enumeration.even_weighting(adjacency, side + 1, context)
        )
        is None
    )


def test_a_join_adds_up_its_parts():
    grotzsch = nx.complement(nx.mycielski_graph(4))
    result = exact(nx.complement(nx.disjoint_union_all([grotzsch] * 3)))
    assert (result.lower_bound, result.upper_bound) == (12, 12)


@needs_shared
@pytest.mark.parametrize("name, chi", [("gcol3", 15), ("DSJC125.5", 17), ("queen9_9", 10)])
def test_published_chromatic_numbers(name, chi):
    result = exact(load(resolve_one(str(instance_path(name)))), threads=2)
    assert (result.lower_bound, result.upper_bound) == (chi, chi)
