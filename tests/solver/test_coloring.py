import threading
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver.heuristics.cliques import greedy_clique, odd_cycle
from cgcolor.solver.heuristics.greedy import cardinality_search, dsatur
from cgcolor.solver.heuristics.weighting import WeightedSearch
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import LowerBound, NotRecorded, Weighting
from cgcolor.solver.reductions.splits import split
from cgcolor.solver.reductions.structure import components, join_parts, shrink
from tests.solver import truth

ZOO = truth.zoo(60, 20)


def partition(labels):
    return {frozenset(np.flatnonzero(labels == label).tolist()) for label in set(labels)}


def test_dsatur_is_optimal_on_bipartite_graphs():
    for seed in range(20):
        graph = truth.shuffled(nx.bipartite.random_graph(20, 20, 0.15, seed), seed)
        truth.assert_proper(graph, dsatur(truth.ours(graph)), 2)


def test_cardinality_search_is_optimal_on_chordal_graphs():
    for graph in ZOO:
        chordal, _ = nx.complete_to_chordal_graph(graph)
        colors, _ = cardinality_search(truth.ours(chordal))
        truth.assert_proper(chordal, colors, max(map(len, nx.find_cliques(chordal))))


def test_cliques_and_odd_cycles_are_real():
    for graph in ZOO:
        clique = greedy_clique(truth.ours(graph), 1e-3).tolist()
        assert set(clique) in map(set, nx.find_cliques(graph))
        cycle = odd_cycle(truth.ours(graph))
        assert (cycle is None) == nx.is_bipartite(graph)
        if cycle is not None:
            stable = truth.maximal_stable_sets(graph.subgraph(cycle.tolist()))
            assert len(cycle) % 2 and max(map(len, stable)) <= len(cycle) // 2


def test_unions_and_joins_are_found():
    for graph in ZOO:
        wanted = set(map(frozenset, nx.connected_components(graph)))
        assert partition(components(truth.ours(graph))) == wanted
        parts = list(map(frozenset, nx.connected_components(nx.complement(graph))))
        alone = frozenset().union(*(part for part in parts if len(part) == 1))
        wanted = {part for part in [*parts, alone] if len(part) > 1 or part == alone} - {
            frozenset()
        }
        assert partition(join_parts(truth.ours(graph))) == wanted


def test_shrinking_keeps_the_fractional_chromatic_number():
    for graph in ZOO:
        fraction = truth.fractional_chromatic_number(graph)
        colors = int(fraction + 1e-9)
        kept = shrink(Problem(truth.ours(graph)), colors).kept
        core = graph.subgraph(kept.tolist())
        assert all(degree >= colors for _, degree in core.degree)
        assert max(truth.fractional_chromatic_number(core), colors) == pytest.approx(fraction)


def test_vertices_that_were_set_aside_cost_no_color_and_still_count():
    """All of a tree is set aside under 2 colors. First fit in another order needs more."""
    for seed in range(10):
        tree = truth.ours(nx.random_labeled_tree(60, seed=seed))
        whole = Bounds(Problem(tree), threading.RLock(), np.arange(60, dtype=np.int32))
        assert (split(whole, 2, True), whole.upper) == ([], 2)
    graph = nx.disjoint_union(nx.complete_graph(3), nx.complete_bipartite_graph(9, 9))
    graph.remove_edges_from((3 + v, 12 + v) for v in range(9))  # so none is dominated
    whole = Bounds(Problem(truth.ours(graph)), threading.RLock())
    [part] = split(whole, 3, True)
    assert (part.graph.vertices, part.whole_value(2.0)) == (18, 3)


def test_the_weighted_search_reaches_chi():
    def check(context):
        for graph in ZOO:
            chi, blank = truth.chromatic_number(graph), np.zeros(len(graph), np.int32)
            weighted = WeightedSearch(truth.ours(graph), blank - 1, chi, context)
            truth.assert_proper(graph, weighted.run(5.0), chi)

    truth.in_task(check)


def test_a_subproblem_refuses_what_is_false():
    bounds = Bounds(Problem(truth.ours(nx.cycle_graph(5))), threading.RLock())
    with pytest.raises(AssertionError, match="coloring"):
        bounds.offer_coloring(np.array([0, 1, 0, 1, 0], np.int32), "test")
    with pytest.raises(AssertionError, match="clique"):
        bounds.offer_clique(np.array([0, 1, 2], np.int32))
    with pytest.raises(AssertionError, match="more colors"):
        bounds.offer_lower(LowerBound(4, "test", NotRecorded()))


def test_a_fractional_bound_is_never_rounded_up():
    for length in range(5, 40, 2):
        cycle = Bounds(Problem(truth.ours(nx.cycle_graph(length))), threading.RLock())
        cycle.offer_weighting(Weighting.uniform(np.arange(length), length // 2), "test")
        assert 0 <= Fraction(length, length // 2) - Fraction(cycle.fraction_lower) < 1e-15
