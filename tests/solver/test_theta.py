"""The theta bound, against values that theorems give, and its proofs before both checkers."""

import math
import threading

import networkx as nx
import pytest

from cgcolor.solver import Params, events, solve
from cgcolor.solver.certificate import make_certificate, verify
from cgcolor.solver.exact import theta
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proof_data import decode, encode
from tests.solver import truth
from tests.solver.checkers import both_accept
from tests.solver.replacing import tune


def bound_of(graph):
    bounds = Bounds(Problem.of(truth.ours(graph)), threading.RLock())
    truth.in_task(lambda context: theta.theta_bound(bounds, context))
    return bounds.lower_bound


@pytest.mark.parametrize(
    "graph, value",
    [
        (nx.cycle_graph(5), math.sqrt(5)),
        (nx.kneser_graph(9, 2), 9 / 2),
        (nx.paley_graph(37).to_undirected(), math.sqrt(37)),
        (nx.complete_multipartite_graph(1, 2, 5, 9), 4),
        (nx.complete_multipartite_graph(3, 3, 3, 3), 4),
        (nx.complete_graph(6), 6),
        (nx.disjoint_union(nx.cycle_graph(5), nx.complete_bipartite_graph(4, 4)), math.sqrt(5)),
    ],
)
def test_it_reaches_theta_rounded_up(graph, value):
    graph = nx.convert_node_labels_to_integers(graph)
    bound = bound_of(graph)
    assert (bound.colors, bound.method) == (math.ceil(value), "theta")
    assert encode(decode(encode(bound))) == encode(bound)
    assert both_accept(truth.ours(graph), encode(bound.proof), bound.colors)
    assert not both_accept(truth.ours(graph), encode(bound.proof), bound.colors + 1)


@pytest.mark.parametrize("vertices", [0, 9, 1200])
def test_it_is_proved_and_never_above_the_fractional_chromatic_number(vertices, monkeypatch):
    tune(monkeypatch, theta.ThetaTuning(theta_vertices=vertices))
    methods = set()
    for graph in truth.zoo(30, 16):
        bound = bound_of(graph)
        assert bound.colors <= math.ceil(truth.fractional_chromatic_number(graph) - 1e-6)
        assert both_accept(truth.ours(graph), encode(bound.proof), bound.colors)
        methods.add(bound.method)
    assert ("theta" in methods) == (vertices > 0)


def test_a_run_on_a_sparse_graph_gets_a_certified_bound_from_it():
    graph, stop = nx.gnp_random_graph(520, 0.1, 1), threading.Event()

    def on_event(event):
        if isinstance(event, events.LowerBound) and event.value == 7:
            stop.set()

    result = solve(graph, Params(method="fast", threads=1, time_limit=0), on_event, stop=stop)
    assert (result.lower_bound, result.lower_method) == (7, "theta")
    assert verify(graph, make_certificate(graph, result)).lower_bound == 7
