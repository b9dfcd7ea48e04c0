"""Early bounds, dives and hard subgraphs, each alone, on graphs small enough to know the truth."""

import itertools
import math
import random
import threading

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver import Params, solve
from cgcolor.solver.certificate import make_certificate, verify
from cgcolor.solver.exact.method import DecisionMethod
from cgcolor.solver.heuristics.early_bounds import densest_first, grow_bound
from cgcolor.solver.lp.root import Relaxation
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from tests.solver import truth
from tests.solver.replacing import only_where


def subproblem_of(graph):
    return Bounds(Problem(truth.ours(graph)), threading.RLock())


def planted(classes, size, density, seed):
    """Equal classes with random edges between them, so that so many colors are enough."""
    rng, graph = random.Random(seed), nx.empty_graph(classes * size)
    pairs = [(u, v) for u, v in itertools.combinations(graph, 2) if (u - v) % classes]
    graph.add_edges_from(pair for pair in pairs if rng.random() < density)
    return truth.shuffled(graph, seed)


def test_every_early_bound_names_the_largest_stable_set_of_its_subgraph():
    offered = []
    sizes = [(30, 0.3), (60, 0.5), (140, 0.8)]  # the last needs rows of several words
    for seed, (vertices, density) in enumerate(sizes * 2):
        graph = nx.gnp_random_graph(vertices, density, seed)
        part = subproblem_of(graph)
        part.on_change = lambda graph=graph, part=part: offered.append((graph, part.weighting))
        truth.in_task(lambda context, part=part: grow_bound(part, context))
        alpha = truth.heaviest_stable_set(graph, np.ones(vertices))
        assert part.weighting.bound * alpha >= vertices
    for graph, weighting in offered[::7]:
        inside = graph.subgraph(weighting.vertices.tolist())
        largest = truth.heaviest_stable_set(inside, np.ones(len(graph)))
        assert weighting.bound * largest <= len(inside)


def test_an_early_bound_finds_the_dense_part_of_a_graph_too_large_for_the_lp():
    dense = nx.gnp_random_graph(120, 0.9, 1)
    graph = nx.disjoint_union(nx.gnm_random_graph(7000, 20_000, 1), dense)
    ours, hidden = truth.ours(graph), set(range(7000, 7120))
    assert set(truth.in_task(lambda context: densest_first(ours, context))[:120]) == hidden

    part = subproblem_of(graph)

    def search(context):
        with context.for_work(0.1):
            grow_bound(part, context)

    truth.in_task(search)
    assert part.lower >= math.ceil(120 / truth.heaviest_stable_set(dense, np.ones(120)))


def wait_for_others(context):
    while True:
        context.spend(0.01, "test")


def test_a_run_certifies_its_early_bound(monkeypatch):
    monkeypatch.setattr(Relaxation, "solve", lambda _, context: wait_for_others(context))
    graph, stop = nx.gnp_random_graph(400, 0.7, 1), threading.Event()

    def listen(event):
        if getattr(event, "method", None) == "dense subgraph":
            stop.set()

    result = solve(graph, Params(method="fast", threads=1), on_event=listen, stop=stop)
    assert result.lower_method == "dense subgraph"
    assert verify(graph, make_certificate(graph, result)).lower_bound == result.lower_bound


@pytest.mark.parametrize("seed", [1, 2])
def test_a_dive_finds_a_planted_coloring(seed, monkeypatch):
    only_where(monkeypatch, lambda strategy, _: strategy.factor in ("lp_share", "diving_share"))
    monkeypatch.setattr(DecisionMethod, "run", lambda *_: None)
    graph = planted(20, 12, 0.5, seed)
    result = solve(graph, Params(method="fast", threads=1, goal="exact", time_limit=0))
    assert (result.upper_bound, result.upper_method) == (20, "diving")
    truth.assert_proper(graph, result.coloring, 20)


def hidden_in_sparse_graph(hard, seed):
    """The rest has fewer colors, but degrees so high that no reduction removes it."""
    rest = planted(3, 100, 0.08, seed)
    graph, rng = nx.disjoint_union(hard, rest), random.Random(seed)
    graph.add_edges_from((v, rng.randrange(len(hard), len(graph))) for v in hard)
    return truth.shuffled(graph, seed)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_hard_subgraph_alone_proves_and_certifies_the_whole_graphs_bound(seed, monkeypatch):
    hard = next(
        graph
        for graph in (nx.gnp_random_graph(40, 0.4, 100 * seed + n) for n in itertools.count())
        if truth.chromatic_number(graph) > truth.fractional_chromatic_number(graph) + 1
    )
    graph, attacked = hidden_in_sparse_graph(hard, seed), []

    def only_on_subgraphs(strategy, job):
        if job.bounds.graph.vertices > 200:
            return strategy.factor in ("local_search_share", "subgraph_share")
        attacked.append(job)
        return True

    only_where(monkeypatch, only_on_subgraphs)
    params = Params(method="fast", threads=1, goal="exact", record_proof=True, time_limit=0)
    result = solve(graph, params)
    assert attacked
    assert result.lower_bound == result.upper_bound == truth.chromatic_number(hard)
    assert verify(graph, make_certificate(graph, result)).lower_bound == result.lower_bound
