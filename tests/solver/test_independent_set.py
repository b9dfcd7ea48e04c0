"""The heaviest independent set, against networkx and brute force."""

import random
import threading
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from cgcolor import max_weight_independent_set


def check(graph, weights, best):
    assert not any(graph.has_edge(*pair) for pair in combinations(best.nodes, 2))
    assert best.weight == pytest.approx(sum(weights[v] for v in best.nodes), rel=1e-14)


def heaviest(graph, weights):
    sets = nx.find_cliques(nx.complement(graph))
    return max(sum(Fraction(max(weights[v], 0)) for v in each) for each in sets)


@pytest.mark.parametrize("seed", range(60))
def test_small_graphs_with_every_kind_of_weight(seed):
    draw = random.Random(seed)
    graph = nx.gnp_random_graph(draw.randint(1, 24), draw.choice([0.05, 0.15, 0.5, 0.9]), seed)
    graph = nx.relabel_nodes(graph, lambda v: ("node", v))
    kinds = [
        lambda: draw.randint(-3, 9),
        lambda: draw.uniform(-0.2, 1),
        lambda: 10 ** draw.uniform(-200, -190),
        lambda: 10**15 + draw.randint(0, 3),
        lambda: 1 + 1e-12 * draw.random(),
    ]
    weights = {node: kinds[seed % 5]() for node in graph}
    best = max_weight_independent_set(graph, weights)
    check(graph, weights, best)
    assert best.weight == best.bound == type(best.weight)(heaviest(graph, weights))


@pytest.mark.parametrize(("vertices", "density"), [(100, 0.5), (60, 0.15)])
def test_against_networkx(vertices, density):
    graph = nx.gnp_random_graph(vertices, density, 1)
    weights = np.random.default_rng(1).integers(1, 200, vertices)
    apart = nx.complement(graph)
    nx.set_node_attributes(apart, dict(enumerate(weights.tolist())), "weight")
    best = max_weight_independent_set(graph, weights)
    check(graph, weights, best)
    assert best.weight == best.bound == nx.max_weight_clique(apart)[1]


def test_integers_beyond_64_bits_keep_a_true_bound():
    weights = [10**30 + extra for extra in (1, 5, 2, 9, 3)]
    best = max_weight_independent_set(nx.cycle_graph(5), weights)
    assert best.weight <= 2 * 10**30 + 14 <= best.bound < 2 * 10**30 * (1 + 1e-15)


@pytest.mark.parametrize("unit", [1, 0.1])
def test_a_stopped_search_keeps_a_proved_bound(unit):
    class AfterSomeLooks(threading.Event):
        looks = 0

        def is_set(self):
            self.looks += 1
            return self.looks > 150

    graph = nx.gnp_random_graph(400, 0.1, 2)
    planted = range(0, 400, 5)
    graph.remove_edges_from(combinations(planted, 2))
    weights = dict.fromkeys(graph, unit)
    best = max_weight_independent_set(graph, weights, stop=AfterSomeLooks())
    check(graph, weights, best)
    assert best.weight < best.bound and len(planted) * unit <= best.bound


def test_many_components_and_no_vertices():
    graph = nx.disjoint_union_all([nx.petersen_graph()] * 50)
    assert max_weight_independent_set(graph).bound == 200
    assert max_weight_independent_set(nx.Graph()).nodes == frozenset()


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ({0: 1}, "weight of 1"),
        ([1, float("nan")], "finite"),
        ([1], "1 weights for 2"),
        ("ab", "'a'"),
    ],
)
def test_bad_weights(weights, words):
    with pytest.raises(ValueError, match=words):
        max_weight_independent_set(nx.path_graph(2), weights)
