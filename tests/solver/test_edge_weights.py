"""The search with edge weights: its books against a recount, and the colorings that it finds."""

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver.heuristics import edge_weights
from cgcolor.solver.heuristics.edge_weights import EdgeWeightSearch
from tests.solver import truth


def from_nothing(graph, colors, context):
    return EdgeWeightSearch(truth.ours(graph), np.full(len(graph), -1, np.int32), colors, context)


def test_it_reaches_chi():
    def check(context):
        for graph in truth.zoo(18, 20):
            chi = truth.chromatic_number(graph)
            truth.assert_proper(graph, from_nothing(graph, chi, context).run(5.0), chi)

    truth.in_task(check)


def test_it_completes_a_latin_square_whose_cliques_are_all_tight():
    rooks = nx.cartesian_product(nx.complete_graph(25), nx.complete_graph(25))
    graph = truth.shuffled(nx.convert_node_labels_to_integers(rooks), 1)
    colors = truth.in_task(lambda context: from_nothing(graph, 25, context).run(1.0))
    truth.assert_proper(graph, colors, 25)


@pytest.mark.parametrize("life", [20, edge_weights.FIRST_LIFE])
@pytest.mark.parametrize("colors", [1, 2, 5])
def test_its_books_agree_with_a_recount(colors, life, monkeypatch):
    monkeypatch.setattr(edge_weights, "FIRST_LIFE", life)
    graph = nx.gnp_random_graph(40, 0.6, colors)
    ours = truth.ours(graph)
    tails, heads = np.repeat(np.arange(40), ours.degrees()), ours.indices

    def check(context):
        search, first_weights = from_nothing(graph, colors, context), set()
        for _ in range(30):
            assert search.run(2e-5) is None
            state, cost = search._state, np.zeros((40, colors), int)
            np.add.at(cost, (tails, state.colors[heads]), state.weight)
            clashes = np.flatnonzero((state.colors[tails] == state.colors[heads]) & (tails < heads))
            assert (heads[state.twin] == tails).all() and (tails[state.twin] == heads).all()
            assert (state.weight == state.weight[state.twin]).all()
            assert (state.cost == cost).all()
            assert state.counts[edge_weights._FAULTS] == len(clashes) >= search.fewest_faults
            assert set(clashes) <= set(state.listed[: state.counts[edge_weights._LISTED]])
            first_weights.add(state.first_weight)
        return first_weights

    assert truth.in_task(check) == ({1, edge_weights.HIGH_WEIGHT} if life == 20 else {1})
