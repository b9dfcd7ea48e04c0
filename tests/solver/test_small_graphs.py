"""Backtracking on small graphs: each answer is certified, and checked by the checker."""

import random

import networkx as nx
import pytest

import cgcolor
from cgcolor.solver.certificate import make_certificate, verify


@pytest.fixture
def without_backtracking():
    """It runs here, unlike in the other tests of the solver."""


@pytest.mark.parametrize("density", [0.1, 0.3, 0.5, 0.8])
def test_each_answer_has_a_certificate(density):
    methods = set()
    for seed in range(60):
        graph = nx.gnp_random_graph(random.Random(seed).randint(5, 28), density, seed)
        result = cgcolor.solve(graph, method="fast", goal="exact", threads=1, record_proof=True)
        verdict = verify(graph, make_certificate(graph, result))
        assert verdict.lower_bound == verdict.upper_bound == result.upper_bound
        methods |= {result.lower_method, result.upper_method}
    assert "backtracking" in methods or density == 0.1


def test_a_question_on_a_full_word_of_vertices():
    graph = nx.disjoint_union(nx.empty_graph(53), nx.mycielski_graph(4))
    result = cgcolor.solve(graph, method="fast", colors=3)
    assert (result.colorable, result.lower_method, result.iterations) == (False, "backtracking", 0)
    assert verify(graph, make_certificate(graph, result)).lower_bound == 4


def test_a_tree_that_grows_too_long_is_left_to_the_others():
    result = cgcolor.solve(nx.mycielski_graph(6), method="fast", goal="exact", threads=1)
    assert result.lower_bound == 6 and result.lower_method != "backtracking"
