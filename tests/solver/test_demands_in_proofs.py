"""Demands and capacities in both checkers, with proofs that are built here by brute force."""

import functools
import itertools
import random

import networkx as nx
import pytest

from cgcolor.data import Rules
from cgcolor.solver.certificate import Malformed, Rejected, plain, verify
from cgcolor.solver.certificate.plain_input import as_problem
from tests.solver import truth
from tests.solver.checkers import both_accept, pack

FIVE = [0, 1, 2, 3, 4]
EVEN = {"kind": "weights", "vertices": FIVE, "weights": [1] * 5}


def ruled(graph, **rules):
    return truth.ours(graph).with_rules(Rules(**rules))


def pentagon(demand):
    return ruled(nx.cycle_graph(5), demands=dict.fromkeys(FIVE, demand))


def proves_exactly(graph, proof, colors):
    return both_accept(graph, proof, colors) and not both_accept(graph, proof, colors + 1)


def fewest_colors(graph):
    """By trying every class for the first vertex that still needs a color."""
    rules, edges = graph.rules, set(graph.to_networkx().edges)
    classes = [
        members
        for count in range(1, graph.vertices + 1)
        for members in itertools.combinations(graph.labels, count)
        if edges.isdisjoint(itertools.combinations(members, 2))
        and sum(map(rules.size, members)) <= (rules.capacity or 99)
    ]

    @functools.cache
    def fewest(left):
        first = next((v for v, demand in enumerate(left) if demand), None)
        if first is None:
            return 0
        rests = {
            tuple(max(d - (v in c), 0) for v, d in enumerate(left)) for c in classes if first in c
        }
        return 1 + min(map(fewest, rests))

    return fewest(tuple(rules.demand(graph.labels).tolist()))


def whole_tree(problem, rng):
    """It branches until each leaf is a clique, or has a vertex that does not fit."""
    large = [each.size > (problem.capacity or 99) for each in problem.vertices]
    pairs = itertools.permutations(range(len(problem)), 2)
    apart = [(u, v) for u, v in pairs if v not in problem.neighbors[u]]
    if any(large) or not apart:
        return [0, *(map(int, large) if any(large) else [1] * len(problem))]
    u, v = rng.choice(apart)
    children = plain.sharing_a_color(problem, u, v), problem.extended([], [(u, v)])
    return [1, u, v, *whole_tree(children[0], rng), *whole_tree(children[1], rng)]


@pytest.mark.parametrize("capacity", [None, 4])
def test_a_whole_tree_proves_exactly_the_fewest_colors(capacity):
    rng = random.Random(0)
    for seed in range(25):
        demands, sizes = ({v: rng.randint(1, 3) for v in FIVE} for _ in range(2))
        edges = nx.gnp_random_graph(5, 0.6, seed)
        graph = ruled(edges, demands=demands, sizes=sizes, capacity=capacity)
        steps = pack(whole_tree(as_problem(graph), rng), 1)
        tree = {"kind": "branching tree", "steps": steps, "fitting": capacity is not None}
        assert proves_exactly(graph, tree, fewest_colors(graph))


@pytest.mark.parametrize("demand, colors", [(3, 8), (1000, 2500)])
def test_weights_count_each_demand(demand, colors):
    assert proves_exactly(pentagon(demand), EVEN, colors)
    assert proves_exactly(pentagon(demand), EVEN | {"weights": [2**59] * 5}, colors)
    assert proves_exactly(pentagon(demand), {"kind": "clique", "vertices": [0, 1]}, 2 * demand)


def test_subgraphs_and_sums_hand_down_demands_and_the_capacity():
    sizes, demands = dict.fromkeys(FIVE, 2), {0: 3, 2: 2}
    graph = ruled(nx.complete_bipartite_graph(2, 3), demands=demands, sizes=sizes, capacity=3)

    def part(vertices, colors):
        each = {"vertices": list(range(len(vertices))), "weights": [1] * len(vertices)}
        proof = {"kind": "fitting weights", **each}
        return {"vertices": vertices, "bound": {"colors": colors, "proof": proof}, "proof": proof}

    assert proves_exactly(graph, {"kind": "subgraph", **part([2, 4, 3], 4)}, 4)
    assert proves_exactly(graph, {"kind": "sum", "parts": [part([0, 1], 4), part([2, 3, 4], 4)]}, 8)
    assert not both_accept(graph, {"kind": "sum", "parts": [part([0, 1], 5)]}, 5)


def test_a_sum_does_not_hand_down_allowed_colors():
    graph = ruled(nx.path_graph(2), allowed={0: [5, 6], 1: [5, 6]})
    forced = {"kind": "forced colors", "colors": 4}
    parts = [{"vertices": [v], "bound": {"colors": 5, "proof": forced}} for v in (0, 1)]
    assert both_accept(graph, {"kind": "subgraph", "vertices": [0], "proof": forced}, 5)
    assert not both_accept(graph, {"kind": "sum", "parts": parts}, 10)


def test_each_copy_has_its_vertexs_allowed_colors():
    graph = ruled(nx.empty_graph(2), demands={1: 2}, allowed={1: [1, 7]})
    forced = [{"kind": "forced colors", "colors": colors} for colors in (6, 7)]
    assert both_accept(graph, {"kind": "graph of cliques", "proof": forced[0]}, 7)
    assert not both_accept(graph, {"kind": "graph of cliques", "proof": forced[1]}, 8)


@pytest.mark.parametrize("is_plain", [False, True])
def test_a_multicoloring_is_checked(is_plain):
    graph = pentagon(2)
    coloring = {str(v): [2 * v % 5 + 1, (2 * v + 1) % 5 + 1] for v in FIVE}
    certificate = {
        "format": "cgcolor certificate",
        "version": 3,
        "graph": {"fingerprint": graph.fingerprint(), "rules": ""},
        "lower_bound": 5,
        "upper_bound": 5,
        "coloring": coloring,
        "labels": list(coloring),
        "proof": EVEN,
    }
    verdict = verify(graph, certificate, plain=is_plain)
    assert (verdict.lower_bound, verdict.upper_bound) == (5, 5)
    for wrong in ([1], [1, 1], [1, 3], [1, 6], [0, 1], [], 1, [1, 2.0], None):
        with pytest.raises((Rejected, Malformed)):
            verify(graph, certificate | {"coloring": coloring | {"0": wrong}}, plain=is_plain)
    with pytest.raises(Rejected, match="other rules"):
        verify(pentagon(3), certificate, plain=is_plain)
