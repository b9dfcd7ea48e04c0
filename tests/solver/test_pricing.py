"""Each search for stable sets, against a list of all of them."""

from functools import partial
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver.exact.listing import heavy_maximal_sets
from cgcolor.solver.jit.primitives import unpack
from cgcolor.solver.lp.first_columns import algorithm1
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns, to_weights
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.pricing.edge_cover import edge_cover
from cgcolor.solver.pricing.exact_search import ExactSearch
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.pricing.scip import TunedScip
from cgcolor.solver.pricing.scip_collector import collect_sets
from cgcolor.solver.pricing.set_list import heaviest_sets
from cgcolor.solver.pricing.tree import StableSetProblem
from tests.solver import truth


def cases(count):
    random = np.random.default_rng(0)
    for number, graph in enumerate([*truth.zoo(count, 30), nx.gnp_random_graph(140, 0.75, 1)]):
        weights = random.integers(0, 4 if number % 2 else 1000, len(graph)) * (SCALE // 2000)
        weights[0] += 1
        yield (
            graph,
            Adjacency.of(truth.ours(graph)),
            weights,
            truth.heaviest_stable_set(graph, weights),
        )


def assert_heavy_and_maximal(columns, graph, weights, threshold):
    maximal = set(map(frozenset, truth.maximal_stable_sets(graph)))
    assert len(columns)
    for column in range(len(columns)):
        assert frozenset(columns[column].tolist()) in maximal
        assert weights[columns[column]].sum() > threshold


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("sparse", [False, True])
def test_the_exact_search_is_right_to_the_last_unit(sparse, threads):
    def check(context):
        for graph, adjacency, weights, heaviest in cases(120):
            found = ExactSearch(adjacency, weights, heaviest - 1, 5, threads, sparse).run(
                context, np.inf
            )
            assert found.heaviest_at_most is None
            assert_heavy_and_maximal(found.columns, graph, weights, heaviest - 1)
            search = ExactSearch(adjacency, weights, heaviest, 5, threads, sparse)
            while not (proof := search.run(context, 1e-5)).conclusive:
                pass
            assert (len(proof.columns), proof.heaviest_at_most) == (0, heaviest)

    truth.in_task(check, threads)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("sparse", [False, True])
def test_an_unfinished_search_proves_nothing(sparse, threads):
    """It is cut off after every few steps, and at no cut may it deny the heaviest set."""

    def check(context):
        cuts = 0
        for _, adjacency, weights, heaviest in cases(60):
            search = ExactSearch(adjacency, weights, heaviest - 1, 5, threads, sparse)
            while not (priced := search.run(context, 1e-7)).conclusive:
                cuts += 1
            assert priced.heaviest_at_most is None
        return cuts

    assert truth.in_task(check, threads)


@pytest.mark.parametrize("sparse", [False, True])
def test_threads_that_share_a_large_tree_miss_nothing(sparse):
    adjacency = Adjacency.of(truth.ours(nx.gnp_random_graph(110, 0.2, 4)))

    def check(context):
        for _ in range(4):
            weights, heaviest = context.random.integers(900, 1000, 110), 0
            while (
                found := ExactSearch(adjacency, weights, heaviest, 9).run(context, np.inf).columns
            ):
                heaviest = int(found.weigh(weights).max())
            assert (
                ExactSearch(adjacency, weights, heaviest - 1, 1, 3, sparse)
                .run(context, np.inf)
                .columns
            )

    truth.in_task(check, 3)


def test_the_rows_for_scip_are_maximal_cliques_that_hold_every_edge():
    for graph in truth.zoo(24, 30):
        cliques = list(edge_cover(nx.to_numpy_array(graph, dtype=bool, weight=None)))
        numbered = nx.convert_node_labels_to_integers(graph)
        assert set(map(frozenset, cliques)) <= set(map(frozenset, nx.find_cliques(numbered)))
        pairs = {frozenset(pair) for clique in cliques for pair in combinations(clique, 2)}
        assert pairs == set(map(frozenset, numbered.edges))


@pytest.mark.parametrize("shape", [(0, 0), (0, 5), (3, 0), (40, 4), (9, 70)])
def test_columns_are_the_rows_that_have_a_member(shape):
    random = np.random.default_rng(0)
    rows = random.random(shape) < 0.3
    columns, filled = Columns.of_rows(rows), rows[rows.any(1)]
    keep = random.random(len(filled)) < 0.5
    assert np.array_equal(columns.rows(shape[1]), filled)
    assert np.array_equal(columns.where(keep).rows(shape[1]), filled[keep])


def test_any_duals_give_weights_between_0_and_1():
    duals = np.array([np.nan, -np.inf, -1e-9, 0.5, 3, np.inf])
    assert to_weights(duals).tolist() == [0, 0, 0, SCALE // 2, SCALE, SCALE]


def test_scip_finds_the_heaviest_set_and_bounds_it():
    def check(context):
        for graph, _, weights, heaviest in list(cases(24))[:-1]:
            problem, below = Problem(truth.ours(graph)), int(heaviest * (1 - 1e-4))
            found = TunedScip(problem, weights, below, 5, context).run(context, np.inf)
            assert_heavy_and_maximal(found.columns, graph, weights, below)
            proof = TunedScip(problem, weights, heaviest + SCALE // 10**6, 5, context).run(
                context, np.inf
            )
            assert heaviest <= proof.heaviest_at_most <= heaviest + SCALE // 10**5

    truth.in_task(check)


def test_the_collector_gives_heavy_sets_or_a_proof_but_never_both():
    def check(context):
        counts = []
        for graph, adjacency, weights, heaviest in list(cases(24))[:-1]:
            for below in (heaviest // 2, int(heaviest * (1 - 1e-4))):
                found = collect_sets(adjacency, weights, below, 4, context)
                assert_heavy_and_maximal(found.columns, graph, weights, below)
                assert found.heaviest_at_most is None
                counts.append(len(found.columns))
            proof = collect_sets(adjacency, weights, heaviest, 4, context)
            assert not proof.columns
            assert heaviest <= proof.heaviest_at_most <= heaviest + SCALE // 10**5
        assert max(counts) == 4

    truth.in_task(check)


@pytest.mark.parametrize("factor", [1, 500])
def test_local_search_gives_only_stable_sets_even_when_its_keys_overflow(factor):
    misses = 0
    for graph, adjacency, weights, heaviest in cases(40):
        threshold = factor * heaviest // 2
        search = LocalSearch(adjacency, np.random.default_rng(1))
        columns, _ = search.heavier_than(threshold, factor * weights, Columns.none(), 10, 0.003)
        misses += not columns
        if columns:
            assert_heavy_and_maximal(columns, graph, factor * weights, threshold)
    assert misses <= (0 if factor == 1 else 20)


def test_the_listing_is_complete():
    def check(context):
        for graph, adjacency, weights, heaviest in cases(60):
            for threshold in (-1, heaviest * 2 // 3, heaviest - 1):
                sets = truth.maximal_stable_sets(graph)
                wanted = sorted(sorted(s) for s in sets if weights[s].sum() > threshold)
                problem = StableSetProblem(adjacency.bits, weights, threshold)
                rows = unpack(heavy_maximal_sets(problem, len(wanted), context), len(graph))
                assert sorted(np.flatnonzero(row).tolist() for row in rows) == wanted
                assert heavy_maximal_sets(problem, len(wanted) - 1, context) is None

    truth.in_task(check)


@pytest.mark.parametrize("maximal", [False, True])
def test_algorithm1_follows_the_paper(maximal):
    for graph in truth.zoo(30, 30):
        apart, uncovered, wanted = nx.complement(graph), set(graph), []
        while uncovered:
            v, near, clique = min(uncovered), set(graph if maximal else uncovered), set()
            while near:
                clique.add(v)
                near &= set(apart[v])
                scores = {u: len(near & set(apart[u])) for u in sorted(near)}
                v = max(scores, key=scores.get, default=None)
            wanted.append(sorted(clique))
            uncovered -= clique
        adjacency = Adjacency.of(truth.ours(graph))
        columns = truth.in_task(partial(algorithm1, adjacency, maximal=maximal))
        assert [columns[j].tolist() for j in range(len(columns))] == wanted
        if maximal:
            assert_heavy_and_maximal(columns, graph, np.ones(len(graph)), 0)


@pytest.mark.parametrize(
    ("vertices", "density"), [(64, 0.3), (65, 0.3), (100, 0.4), (129, 0.5), (200, 0.6), (460, 0.8)]
)
def test_the_dense_search_meets_every_heavy_set_in_one_word_in_two_and_in_many(vertices, density):
    graph = nx.gnp_random_graph(vertices, density, vertices)
    weights = np.random.default_rng(1).integers(SCALE // 20, SCALE // 10, vertices)
    totals = {frozenset(each): weights[each].sum() for each in truth.maximal_stable_sets(graph)}
    floor = int(sorted(totals.values())[-300])
    adjacency = Adjacency.of(truth.ours(graph))
    sets = truth.in_task(partial(heaviest_sets, adjacency, weights, floor, 10**6)).sets
    listed = {frozenset(sets[column].tolist()) for column in range(len(sets))}
    assert listed & totals.keys() == {each for each, total in totals.items() if total > floor}
    assert all(graph.subgraph(each).number_of_edges() == 0 for each in listed)
