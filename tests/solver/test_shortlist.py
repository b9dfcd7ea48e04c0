"""The list of heavy sets and the pricing from it, against a list of all maximal stable sets."""

from itertools import islice

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver import Params, solve
from cgcolor.solver.lp import root
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.portfolio import plan, strategies
from cgcolor.solver.pricing import set_list, shortlist
from cgcolor.solver.pricing.pricers import HeuristicPricer, PricingSettings
from tests.solver import truth

GRAPHS = [*truth.zoo(12, 30), nx.gnp_random_graph(150, 0.72, 1)]


def all_sets(graph):
    sets = truth.maximal_stable_sets(graph)
    return Columns.of_sizes(np.array([len(each) for each in sets]), np.concatenate(sets))


def as_sets(columns):
    return {frozenset(columns[j].tolist()) for j in range(len(columns))}


@pytest.mark.parametrize("threads", [1, 3])
def test_no_set_above_the_floor_is_missing(threads, monkeypatch):
    monkeypatch.setattr(set_list, "_SETS_A_CALL", 16)

    def check(context):
        for number, graph in enumerate(GRAPHS):
            adjacency, everything = Adjacency.of(truth.ours(graph)), all_sets(graph)
            weights = context.random.integers(1, 1000 if number % 2 == 0 else 3, len(graph))
            totals = everything.weigh(weights)
            for floor, length in ((0, 5), (int(totals.max() * 0.7), 10**6), (0, 200)):
                listed = set_list.heaviest_sets(adjacency, weights, floor, length, context)
                sets = as_sets(listed.sets)
                assert as_sets(everything.where(totals > listed.floor)) <= sets
                assert not any(adjacency.among(np.array([*each])).any() for each in sets)
                assert len(sets) <= 1.5 * length
                assert listed.floor == floor or len(sets) >= length

    truth.in_task(check, threads)


def test_the_estimate_of_the_stable_sets_is_close():
    graph = nx.gnp_random_graph(60, 0.6, 1)
    true = sum(1 for _ in nx.enumerate_all_cliques(nx.complement(graph)))
    adjacency = Adjacency.of(truth.ours(graph))
    estimate, _ = truth.in_task(lambda context: set_list.count_stable_sets(adjacency, context))
    assert 0.7 * true < estimate < 1.4 * true


@pytest.mark.parametrize("length", [0, 3])
def test_every_answer_is_true_however_the_duals_move(length, monkeypatch):
    """The heaviest set is scaled to just under 1 or just over, so that a set missed would show."""
    tuning = shortlist.ShortlistTuning(entries_a_pair=0, length_a_vertex=length, reach=0.3)
    renewals, plain = [], shortlist.heaviest_sets
    monkeypatch.setattr(shortlist, "heaviest_sets", lambda *all: renewals.append(1) or plain(*all))

    def check(context):
        random, proofs_from_old_lists = context.random, 0
        for graph in islice(GRAPHS, len(GRAPHS) - 1):
            problem, everything = Problem(truth.ours(graph)), all_sets(graph)
            heuristic = HeuristicPricer(PricingSettings(problem, 2, 1e-6), context)
            pricer, duals = shortlist.Shortlist(heuristic, 0.0, tuning), random.random(len(graph))
            for _ in range(40):
                duals *= 1 + random.choice([0, 0.01, 0.3]) * random.uniform(-1, 1, len(duals))
                duals[random.integers(len(duals))] = random.choice([0, duals.mean()])
                duals /= (everything.rows(len(duals)) @ duals).max() * random.choice([0.999, 1.001])
                lightest = Columns.of_sizes(np.array([1]), duals.argmin()[None])
                solution = MasterSolution(lightest, np.ones(1), duals, problem.demands)
                before = len(renewals)
                priced = pricer.price(solution, context)
                heaviest = everything.weigh(solution.weights).max()
                assert bool(priced.columns) == (heaviest > SCALE * 1.0001)
                assert as_sets(priced.columns) <= as_sets(everything)
                assert priced.conclusive
                assert priced.heaviest_at_most is None or priced.heaviest_at_most >= heaviest
                proofs_from_old_lists += not priced.columns and len(renewals) == before
        assert proofs_from_old_lists > 10

    truth.in_task(check)


def test_no_list_is_made_for_a_master_that_is_about_to_meet_the_clique(monkeypatch):
    for module in (plan, strategies):  # a coloring might meet it first
        monkeypatch.setattr(module, "descend", lambda *_: None)
    graph = nx.random_geometric_graph(250, 0.5, seed=1)
    params = Params(method="fast", threads=1, time_limit=0)
    result = solve(graph, params)
    assert result.fractional.upper == pytest.approx(len(result.clique))
    assert "shortlist" not in result.iterations_by_pricer
    monkeypatch.setattr(root, "NEARLY", -1)
    assert "shortlist" in solve(graph, params).iterations_by_pricer
