"""`--goal bound`, against the full LP and against theorems."""

import threading
from collections import Counter

import cvxpy
import networkx as nx
import pyscipopt
import pytest

from cgcolor.data import load, resolve_one
from cgcolor.solver import Params, events, solve
from cgcolor.solver.params import INITIALS, METHODS
from cgcolor.solver.portfolio.shares import Shares
from cgcolor.solver.pricing.background import BackgroundPricer
from tests.shared import instance_path, needs_shared, reference
from tests.solver import truth
from tests.solver.replacing import tune

every_method = pytest.mark.parametrize("method", METHODS)


def run(graph, on_event=None, stop=None, **settings):
    return solve(graph, Params(**{"threads": 1, "time_limit": 0, **settings}), on_event, stop=stop)


def assert_converged_to(result, fraction):
    assert result.fractional.converged
    assert result.stop_reason in ("converged", "bounds_met")
    assert result.fractional.lower == pytest.approx(fraction, abs=1e-4)
    assert result.fractional.upper == pytest.approx(fraction, abs=1e-4)


@every_method
def test_agrees_with_the_full_lp(method):
    for number, graph in enumerate(
        truth.zoo(*((24, 12) if method in ("paper", "scip") else (90, 22)))
    ):
        fraction = truth.fractional_chromatic_number(graph)
        result = run(
            graph, method=method, initial=INITIALS[number // 6 % len(INITIALS)], seed=number
        )
        truth.assert_true(result, graph, fraction, truth.chromatic_number(graph))
        assert_converged_to(result, fraction)
        assert result.lower_bound >= fraction - 1e-6


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("density", [0.4, 0.6, 0.9])
def test_the_first_order_phase_ends_at_the_full_lp(density, threads):
    graph = nx.gnp_random_graph(62, density, 5)
    result = run(graph, method="fast", threads=threads)
    assert_converged_to(result, truth.fractional_chromatic_number(graph))


def test_pricing_beside_the_master_ends_at_the_full_lp(monkeypatch):
    reserves, plain = [], BackgroundPricer.heavier_than

    def noted(pricer, *arguments):
        reserves.append(len(pricer._reserve))
        return plain(pricer, *arguments)

    monkeypatch.setattr(BackgroundPricer, "heavier_than", noted)
    graph = nx.gnp_random_graph(160, 0.88, 5)
    result = run(graph, method="standard", threads=2)
    assert any(reserves), "the master never priced a set that was found beside it"
    assert_converged_to(result, truth.fractional_chromatic_number(graph))


def test_the_methods_agree_on_a_random_graph():
    graph = nx.gnp_random_graph(40, 0.5, 1)
    fraction = truth.fractional_chromatic_number(graph)
    for method in METHODS:
        assert_converged_to(run(graph, method=method), fraction)


@every_method
@pytest.mark.parametrize("items, size", [(5, 2), (7, 3), (7, 2)])
def test_kneser_graphs(method, items, size):
    assert_converged_to(run(nx.kneser_graph(items, size), method=method), items / size)


@every_method
@pytest.mark.parametrize("length", [5, 7, 15])
def test_odd_cycles(method, length):
    assert_converged_to(run(nx.cycle_graph(length), method=method), length / (length // 2))


def test_mycielskis_recurrence():
    fraction = 2.0
    for colors in range(3, 8):
        fraction += 1 / fraction
        assert_converged_to(run(nx.mycielski_graph(colors), method="fast"), fraction)


@pytest.mark.parametrize("method", ["standard", "fast"])
def test_a_long_cycle_and_a_large_clique_are_optimal(method):
    cycle = run(nx.cycle_graph(3001), method=method)
    assert (cycle.status, cycle.upper_bound) == ("optimal", 3)
    assert_converged_to(cycle, 3001 / 1500)
    clique = run(nx.complete_graph(130), method=method)
    assert (clique.status, clique.upper_bound, clique.stop_reason) == ("optimal", 130, "bounds_met")


@pytest.mark.parametrize("method", ["standard", "paper", "scip"])
def test_really_goes_through_cvxpy_and_scip(method, monkeypatch):
    calls = []
    plain_solve = cvxpy.Problem.solve

    def counted_solve(problem, *arguments, **options):
        value = plain_solve(problem, *arguments, **options)
        calls.append(("CVXPY", value))
        return value

    class CountedModel(pyscipopt.Model):
        def optimizeNogil(self):
            super().optimizeNogil()
            calls.append(("SCIP", self.getStatus()))

    monkeypatch.setattr(cvxpy.Problem, "solve", counted_solve)
    monkeypatch.setattr(pyscipopt, "Model", CountedModel)
    log = []
    result = run(nx.mycielski_graph(4), log.append, method=method)
    values = [value for name, value in calls if name == "CVXPY"]
    assert len(values) == result.iterations
    assert values[-1] == pytest.approx(2.9)
    assert calls[-1] in (("SCIP", "optimal"), ("SCIP", "infeasible"))
    rounds = [event for event in log if isinstance(event, events.Iteration)]
    assert rounds[-1].pricer == "SCIP"
    assert result.iterations_by_master == {"CVXPY": result.iterations}
    assert result.iterations_by_pricer == Counter(each.pricer for each in rounds)
    if method != "standard":
        assert result.iterations_by_pricer == {"SCIP": result.iterations}
    if method == "paper":
        assert {(each.pricer, each.added) for each in rounds[:-1]} == {("SCIP", 1)}


def test_the_log_says_when_the_integer_search_takes_over():
    log = []
    run(nx.gnp_random_graph(130, 0.7, 1), log.append)
    notes = [getattr(event, "text", "") for event in log]
    [place] = [place for place, note in enumerate(notes) if "integer search takes over" in note]
    pricers = [event.pricer for event in log[place:] if isinstance(event, events.Iteration)]
    assert pricers[-1] == "dense search" and "SCIP" not in pricers


@every_method
def test_no_limit_or_stop_gives_a_false_bound(method):
    graphs = [nx.mycielski_graph(5), *truth.zoo(6, 24, seed=3), nx.gnp_random_graph(55, 0.7, 1)]
    for graph in graphs:
        fraction, chi = truth.fractional_chromatic_number(graph), truth.chromatic_number(graph)
        for count in (0, 1, 2, 5, 11):
            limited = run(graph, method=method, max_iterations=count)
            assert limited.iterations <= count
            assert limited.fractional.converged or limited.stop_reason == "iteration_limit"
            log, stop = [], threading.Event()

            def stop_after(event, log=log, stop=stop, count=count):
                log.append(event)
                if len(log) > 2 * count:
                    stop.set()

            stopped = run(graph, stop_after, stop, method=method)
            assert stopped.fractional.converged or stopped.stop_reason == "stopped"
            hurried = run(graph, method=method, time_limit=1e-4 + count * 1e-3, threads=2)
            for result in (limited, stopped, hurried):
                truth.assert_true(result, graph, fraction, chi)
            for event in log:
                if isinstance(event, events.Iteration):
                    assert event.bound - 1e-9 <= fraction <= event.rmp + 1e-9


@pytest.mark.parametrize("tolerance", [1e-9, 0.1])
@every_method
def test_any_tolerance_keeps_the_interval_true(method, tolerance):
    graph = nx.mycielski_graph(4)
    result = run(graph, method=method, tolerance=tolerance)
    truth.assert_true(result, graph, 2.9, 4)
    assert result.stop_reason == "converged"


def test_a_seed_fixes_the_whole_result():
    graph = nx.gnp_random_graph(70, 0.5, 2)
    for goal in ("bound", "exact"):
        first, second = (run(graph, method="fast", goal=goal, seed=7).to_json() for _ in range(2))
        assert first | {"seconds": None} == second | {"seconds": None}


def test_another_seed_takes_another_way():
    graph = nx.gnp_random_graph(70, 0.5, 2)
    first, second = (run(graph, method="fast", seed=seed) for seed in (7, 8))
    assert first.coloring != second.coloring


def test_a_stop_ends_a_run_before_it_converges():
    stop = threading.Event()

    def stop_at_once(event):
        if isinstance(event, events.Iteration):
            stop.set()

    result = run(nx.gnp_random_graph(70, 0.5, 2), stop_at_once, stop, method="fast")
    assert (result.stop_reason, result.iterations) == ("stopped", 1)


def test_takes_any_networkx_graph():
    graph = nx.MultiDiGraph([((1, 2), "a"), ("a", (1, 2)), ("a", 7), (7, (1, 2)), (7, 7)])
    graph.add_node(frozenset())
    result = solve(graph)
    assert (result.lower_bound, result.upper_bound, result.edges) == (3, 3, 3)
    assert set(result.coloring) == set(graph)
    assert "loop" in result.warnings[0]


@pytest.mark.parametrize("goal", ["bound", "exact"])
@pytest.mark.parametrize("vertices, colors", [(0, 0), (1, 1), (5, 1)])
def test_graphs_without_edges(vertices, colors, goal):
    result = run(nx.empty_graph(vertices), goal=goal)
    assert (result.lower_bound, result.upper_bound, result.status) == (colors, colors, "optimal")
    assert_converged_to(result, colors)


def test_many_components():
    graph = nx.disjoint_union_all([nx.cycle_graph(7)] * 70 + [nx.mycielski_graph(4)])
    assert_converged_to(run(graph, method="fast"), 2.9)


def test_says_why_the_lp_is_out_of_reach(monkeypatch):
    tune(monkeypatch, Shares(without_lp=0.05))
    graph = nx.random_regular_graph(12, 7000, 1)
    result = run(graph, method="fast")
    assert "out of reach" in result.warnings[0]
    assert (result.stop_reason, result.fractional.converged) == ("iteration_limit", False)
    truth.assert_proper(graph, result.coloring, result.upper_bound)


def test_an_error_in_the_listener_reaches_the_caller():
    def fail(event):
        if isinstance(event, events.Iteration):
            raise OSError("disk full")

    with pytest.raises(OSError, match="disk full"):
        run(nx.mycielski_graph(5), fail, method="fast")


@needs_shared
@pytest.mark.parametrize("method", ["standard", "fast"])
@pytest.mark.parametrize("name", [f"gcol{number}" for number in range(1, 6)])
def test_the_papers_graphs(name, method):
    result = run(load(resolve_one(str(instance_path(name)))), method=method)
    assert_converged_to(result, float(reference()[name]["fractional"]))
    assert (result.lower_bound, result.upper_bound) == (14, 15)


@needs_shared
def test_the_paper_cut_short_gives_a_true_interval():
    result = run(load(resolve_one(str(instance_path("gcol1")))), method="paper", max_iterations=4)
    assert result.fractional.lower <= 13.371826 <= result.fractional.upper
    assert (result.stop_reason, result.fractional.converged) == ("iteration_limit", False)
