"""SCIP as the only pricer, and what becomes of a bound that it proved in floats."""

import threading
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver import Params, events, solve
from cgcolor.solver.exact.method import DecisionMethod
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.portfolio import strategies
from cgcolor.solver.pricing import confirmation, scip_collector
from cgcolor.solver.pricing.exact_search import ExactSearch, PricingResult
from tests.solver import truth
from tests.solver.replacing import only_where

GRAPH = nx.gnp_random_graph(32, 0.5, 2)


def run(graph, on_event=None, stop=None, **settings):
    params = Params(**{"method": "scip", "threads": 1, "time_limit": 0, **settings})
    return solve(graph, params, on_event, stop=stop)


def test_scip_gives_many_columns_a_solve_and_nothing_else_prices():
    log = []
    result = run(nx.gnp_random_graph(52, 0.7, 1), log.append)
    rounds = [event for event in log if isinstance(event, events.Iteration)]
    assert {(each.master, each.pricer) for each in rounds} == {("CVXPY", "SCIP")}
    assert max(each.added for each in rounds) > 20
    assert result.fractional.converged
    assert (result.lower_method, result.warnings) == ("dual weights", [])


def test_a_stop_inside_scip_proves_nothing_false(monkeypatch):
    fraction, chi = truth.fractional_chromatic_number(GRAPH), truth.chromatic_number(GRAPH)
    plain = scip_collector._Collector.consenfolp
    stop = threading.Event()

    def stopping(collector, *arguments):
        stop.set()
        return plain(collector, *arguments)

    monkeypatch.setattr(scip_collector._Collector, "consenfolp", stopping)
    result = run(GRAPH, stop=stop)
    assert (result.stop_reason, result.iterations) == ("stopped", 0)
    truth.assert_true(result, GRAPH, fraction, chi)


def test_the_deadline_ends_a_solve_that_would_take_hours():
    result = run(nx.gnp_random_graph(400, 0.1, 1), time_limit=0.5, columns=10_000)
    assert (result.stop_reason, result.fractional.converged) == ("time_limit", False)


@pytest.mark.parametrize("goal", ["bound", "exact"])
def test_a_false_proof_by_scip_is_caught(monkeypatch, goal):
    def lying(adjacency, weights, threshold, limit, context):
        return PricingResult(Columns.none(), threshold, "SCIP", in_floats=True)

    monkeypatch.setattr(scip_collector, "collect_sets", lying)
    result = run(GRAPH, goal=goal)
    fraction = truth.fractional_chromatic_number(GRAPH)
    truth.assert_true(result, GRAPH, fraction, truth.chromatic_number(GRAPH))
    assert goal == "exact" or result.fractional.converged


@pytest.fixture
def slow_integers(monkeypatch):
    """An integer search that ends only if it is given all the time that it wants."""

    class Slow(ExactSearch):
        def run(self, context, work, activity=None):
            priced = super().run(context, work, activity)
            return priced if work == np.inf else replace(priced, heaviest_at_most=None)

    monkeypatch.setattr(
        confirmation,
        "integer_search",
        lambda problem, *question: Slow(problem.adjacency, *question[:3]),
    )


@pytest.mark.usefixtures("slow_integers")
@pytest.mark.parametrize("graph", [GRAPH, nx.full_join(GRAPH, nx.cycle_graph(5), ("a", "b"))])
def test_an_unconfirmed_bound_says_so(graph):
    result = run(graph)
    assert result.lower_method.endswith("within SCIP's tolerance")
    assert "SCIP's tolerance" in result.warnings[0]


@pytest.mark.usefixtures("slow_integers")
@pytest.mark.parametrize("settings", [{"goal": "exact"}, {"colors": 6}])
def test_a_search_never_rests_on_an_unconfirmed_bound(monkeypatch, settings):
    only_where(monkeypatch, lambda strategy, _: strategy.task is strategies.lp_and_trees)
    monkeypatch.setattr(DecisionMethod, "run", lambda *_: None)  # so that the LP alone answers
    result = run(GRAPH, **settings)
    assert (result.lower_method, result.warnings) == ("dual weights", [])
