"""The tabu searches against a slow and obvious version, and the portfolio on top of them."""

import os
import subprocess
import sys
import threading

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver.heuristics import byte_tabu, sparse_tabu
from cgcolor.solver.heuristics.descent import descend
from cgcolor.solver.heuristics.evolution import Evolution, agreement, crossover
from cgcolor.solver.heuristics.tabu import TabuSearch, ever_longer_walks
from cgcolor.solver.heuristics.tabu_state import (
    COUNTS,
    FAULTS,
    FEWEST,
    MOVES,
    OVERFLOWED,
    Tenure,
    Walk,
)
from cgcolor.solver.jit.primitives import new_rng
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.memory import Memory
from cgcolor.solver.model.problem import Problem
from tests.solver import truth

TENURE = Tenure(10, 60)


def begun(kernels, table, start, tenure, seed=0):
    rng = new_rng(np.random.default_rng(seed))
    walk = Walk(
        start.astype(np.int32), start.astype(np.int32), np.zeros(COUNTS, np.int64), tenure, rng
    )
    kernels.begin(table, walk)
    walk.best[:], walk.counts[FEWEST] = walk.colors, walk.counts[FAULTS]
    return walk


def slow_counts(matrix, colors, classes):
    """Each vertex's neighbors by color, each vertex's faults, and the faults in all."""
    seen = (matrix.astype(float) @ (colors[:, None] == np.arange(classes))).astype(int)
    own = np.where(colors < 0, 1, seen[np.arange(len(colors)), colors])
    return seen, own, own[colors < 0].sum() + own[colors >= 0].sum() // 2


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize(
    ("vertices", "density", "classes"),
    [
        (6, 1.0, 1),
        (7, 1.0, 2),
        (64, 0.5, 7),
        (65, 0.3, 5),
        (130, 0.5, 13),
        (129, 0.99, 64),
        (200, 0.99, 70),
    ],
)
def test_every_move_on_bytes_is_a_best_one_that_is_not_tabu(vertices, density, classes, partial):
    graph = truth.ours(nx.gnp_random_graph(vertices, density, vertices))
    adjacency, tenure = Adjacency.of(graph), Tenure(spread=1, percent=130)
    table = byte_tabu.Table.of(adjacency.bits, classes, partial)
    start = np.random.default_rng(1).integers(0, classes, vertices)
    walk = begun(byte_tabu, table, start, tenure)
    barred_until, fewest = np.zeros((vertices, classes), int), walk.counts[FAULTS]
    for move in range(1, 300):
        before = walk.colors.copy()
        seen, own, faults = slow_counts(adjacency.matrix, before, classes)
        assert faults == walk.counts[FAULTS] > 0
        allowed = (
            (barred_until < move) & (before[:, None] != np.arange(classes)) & (own > 0)[:, None]
        )
        byte_tabu.search(table, walk, move, 10**9)
        if not allowed.any():
            assert (walk.colors == before).all()
            continue
        [v] = np.flatnonzero((walk.colors != before) & (walk.colors >= 0))
        color, change = walk.colors[v], seen - own[:, None]
        assert allowed[v, color] and change[v, color] == change[allowed].min()
        losers = np.flatnonzero(adjacency.matrix[v] & (before == color)) if partial else [v]
        expected = before.copy()
        expected[losers], expected[v] = -1, color
        assert (walk.colors == expected).all()
        _, own, faults = slow_counts(adjacency.matrix, expected, classes)
        barred_until[losers, before[losers]] = move + tenure.percent * (own > 0).sum() // 100
        fewest = min(fewest, faults)
        assert slow_counts(adjacency.matrix, walk.best, classes)[2] == fewest == walk.counts[FEWEST]


def test_every_move_on_lists_is_a_best_one_that_is_not_tabu_or_sets_a_record():
    graph, classes = truth.ours(nx.gnp_random_graph(70, 0.5, 1)), 8
    matrix, table = Adjacency.of(graph).matrix, sparse_tabu.Table.of(graph, classes)
    walk = begun(sparse_tabu, table, np.arange(70) % classes, TENURE)
    for move in range(1, 300):
        before = walk.colors.copy()
        seen, own, faults = slow_counts(matrix, before, classes)
        assert faults == walk.counts[FAULTS]
        change = seen - own[:, None]
        allowed = (table.barred_until <= move) | (faults + change < walk.counts[FEWEST])
        allowed &= (before[:, None] != np.arange(classes)) & (own > 0)[:, None]
        sparse_tabu.search(table, walk, move, 10**9)
        [v] = np.flatnonzero(walk.colors != before)
        assert allowed[v, walk.colors[v]] and change[v, walk.colors[v]] == change[allowed].min()


def test_ties_are_drawn_evenly():
    """Either end of an edge may take any of 39 other colors, which lie in two vectors."""
    table = byte_tabu.Table.of(Adjacency.of(truth.ours(nx.path_graph(2))).bits, 40, False)
    drawn = np.zeros((2, 40))
    for seed in range(7800):
        walk = begun(byte_tabu, table, np.zeros(2), TENURE, seed)
        byte_tabu.search(table, walk, 1, 10**9)
        drawn[walk.colors.argmax(), walk.colors.max()] += 1
    assert drawn[:, 1:].min() > 60 and drawn.max() < 140


def test_a_cpu_without_wide_vectors_makes_the_same_moves():
    code = f"from {__name__} import long_walk; print(long_walk())"
    plain = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    other = subprocess.run([sys.executable, "-c", code], env=plain, capture_output=True, text=True)
    assert other.stdout.strip() == str(long_walk()), other.stderr


def long_walk():
    bits = Adjacency.of(truth.ours(nx.gnp_random_graph(150, 0.5, 1))).bits
    table = byte_tabu.Table.of(bits, 15, False)
    walk = begun(byte_tabu, table, np.arange(150) % 15, TENURE)
    byte_tabu.search(table, walk, 20_000, 10**12)
    return walk.counts[MOVES].item(), walk.colors.tolist()


def solved(graph, colors, start, partial, work=5.0):
    def task(context):
        plan = ever_longer_walks(np.array(start, np.int32), 1000)
        return TabuSearch(Problem(truth.ours(graph)), colors, plan, partial, TENURE, context).run(
            work
        )

    return truth.in_task(task)


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize("side", [63, 64, 65, 128, 256, 300])
def test_a_count_that_outgrows_its_byte_costs_no_coloring(side, partial):
    """At once, or on the way: in the end each vertex has a whole side of one color."""
    graph = nx.complete_bipartite_graph(side, side)
    for start in (np.zeros(2 * side), np.full(2 * side, -1), np.arange(2 * side) % 2):
        truth.assert_proper(graph, solved(graph, 2, start, partial), 2)


def test_the_bytes_stop_when_a_count_reaches_its_limit_and_no_sooner():
    for leaves in (63, 64):
        table = byte_tabu.Table.of(Adjacency.of(truth.ours(nx.star_graph(leaves))).bits, 2, True)
        walk = begun(byte_tabu, table, np.array([0] + [-1] * leaves), TENURE)
        byte_tabu.search(table, walk, 1000, 10**9)
        assert (walk.counts[OVERFLOWED], walk.counts[FAULTS]) == (leaves == 64, 0)


def test_a_graph_too_large_for_a_matrix_is_colored_from_its_lists():
    graph = nx.random_regular_graph(4, 6100, 1)
    truth.assert_proper(graph, solved(graph, 4, np.full(6100, -1), partial=True), 4)


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize("lead", [0, 1, 9])
def test_walks_and_evolutions_reach_chi(partial, lead):
    def check(context):
        for graph in truth.zoo(18, 20):
            chi, problem = truth.chromatic_number(graph), Problem(truth.ours(graph))
            plan = ever_longer_walks(np.zeros(len(graph), np.int32), 100)
            if lead:
                plan = Evolution(lead, Memory(), "moves", context).plan(len(graph), chi)
            search = TabuSearch(problem, chi, plan, partial, TENURE, context)
            truth.assert_proper(graph, search.run(5.0), chi)

    truth.in_task(check)


def test_a_child_takes_the_largest_classes_of_its_parents_in_turn():
    first, second = np.array([[0, 0, 0, 0, 1, 1, 1, 2, 2], [0, 1, 2, 1, 0, 0, 1, 2, 0]], np.int32)
    rng = new_rng(np.random.default_rng(0))
    assert crossover([first, second], 2, 1, rng).tolist() == [0, 0, 0, 0, 1, 1, -1, -1, 1]
    assert crossover([first, second], 2, 9, rng).tolist() == [0, 0, 0, 0, 1, 1, 1, -1, -1]
    assert (agreement(first, 2 - first), agreement(first, second)) == (1, 5 / 9)


@pytest.mark.parametrize("stored", [None, "damaged", -5, 10**30])
def test_children_get_more_moves_after_a_merger_and_fewer_if_parents_stay_apart(stored):
    def second_length(improve, context):
        memory = Memory({"moves": stored})
        plan = Evolution(1, memory, "moves", context).plan(200, 10)
        _, first = next(plan)
        while memory.recall("moves") == stored:
            plan.send((improve(context.random), 5))
        assert 0 < first <= 200_000
        return memory.recall("moves") / first

    def check(context):
        assert second_length(lambda _: np.arange(200, dtype=np.int32) % 10, context) > 1.4
        assert second_length(lambda random: random.integers(0, 10, 200, np.int32), context) < 0.7
        assert 0.7 < second_length(half_alike, context) < 1

    def half_alike(random):
        return np.append(np.arange(140) % 10, random.integers(0, 10, 60)).astype(np.int32)

    truth.in_task(check)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_descent_finds_a_hidden_coloring(threads):
    graph = nx.gnp_random_graph(200, 0.5, 1)
    graph.remove_edges_from([(u, v) for u, v in graph.edges if u % 17 == v % 17])
    graph = truth.shuffled(graph, 1)
    bounds = Bounds(Problem(truth.ours(graph)), threading.RLock(), asked=17)

    def task(context):
        with context.for_work(30):
            context.in_parallel([lambda each: descend(bounds, each)] * threads)

    truth.in_task(task, threads)
    truth.assert_proper(graph, bounds.colors, 17)
