import itertools
import threading

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver.exact.automorphisms import Automorphisms, generated
from cgcolor.solver.exact.method import ExactState, OutOfRoom
from cgcolor.solver.exact.symmetric import SymmetricColoring
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from tests.solver import truth


def queens(side):
    graph = nx.empty_graph(itertools.product(range(side), repeat=2))
    for (a, b), (c, d) in itertools.combinations(graph, 2):
        if a == c or b == d or abs(a - c) == abs(b - d):
            graph.add_edge((a, b), (c, d))
    return graph


def drawn(graph, count):
    def draw(context):
        automorphisms = Automorphisms(truth.ours(graph), context)
        return [automorphisms.draw() for _ in range(count)]

    return [image for image in truth.in_task(draw) if image is not None]


@pytest.mark.parametrize(
    "graph, order",
    [
        (queens(6), 8),
        (nx.petersen_graph(), 120),
        (nx.cycle_graph(9), 18),
        (nx.frucht_graph(), 1),  # regular, so that only the check tells its vertices apart
    ],
)
def test_draws_generate_the_whole_group_and_no_more(graph, order):
    graph = truth.shuffled(graph, 1)
    images = drawn(graph, 60)
    assert all(graph.has_edge(image[u], image[v]) for image in images for u, v in graph.edges)
    assert len(generated(images, 1000)) == order
    assert order == 1 or generated(images, order - 1) is None


def symmetric_coloring(graph, colors):
    part = Bounds(Problem(truth.ours(graph)), threading.RLock())
    method = SymmetricColoring(ExactState(part, None, None, None))

    def search(context):
        with context.for_work(20 if colors > 4 else 0.5):
            return method.decide(colors, context)

    return truth.in_task(search)


@pytest.mark.parametrize("seed", [1, 2])
def test_twelve_colors_are_enough_for_twelve_queens_a_side(seed):
    graph = truth.shuffled(queens(12), seed)
    truth.assert_proper(graph, symmetric_coloring(graph, 12), 12)


def test_a_failure_is_no_proof():
    assert symmetric_coloring(nx.mycielski_graph(4), 3) is None


def test_a_graph_without_symmetry_is_left_to_the_others():
    with pytest.raises(OutOfRoom):
        symmetric_coloring(nx.gnp_random_graph(40, 0.5, 1), 9)


def test_a_coloring_may_also_keep_every_color_in_place():
    path = nx.path_graph(5)  # its one symmetry fixes the middle, and so cannot swap two colors
    colors = symmetric_coloring(path, 2)
    assert np.array_equal(colors, colors[::-1])
    truth.assert_proper(path, colors, 2)
