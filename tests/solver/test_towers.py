import itertools
import random

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver import Params, solve
from cgcolor.solver.certificate.checker import check_bound
from cgcolor.solver.certificate.claims import Malformed, Rejected
from cgcolor.solver.exact.mycielski import grown_towers
from cgcolor.solver.exact.tower_peeling import peeled_towers
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.proof_data import decode
from tests.solver import truth


def step(base, layers):
    """The generalized Mycielskian, straight from its definition."""
    graph = nx.Graph(((u, 0), (v, 0)) for u, v in base.edges)
    for (u, v), layer in itertools.product(base.to_directed().edges, range(layers)):
        graph.add_edge((u, layer), (v, layer + 1))
    graph.add_edges_from(("apex", (v, layers)) for v in base)
    return nx.convert_node_labels_to_integers(graph)


def tower(*steps):
    graph = nx.complete_graph(2)
    for layers in steps:
        graph = step(graph, layers)
    return graph


def peel(graph, work=0.3, stop_at=None):
    found = []

    def wanted():
        return found[-1].colors + 1 if found else 2

    def search(context):
        with context.for_work(work):
            for each in peeled_towers(truth.ours(graph), wanted, context):
                found.append(each)
                if each.colors == stop_at:
                    break

    truth.in_task(search)
    assert all(graph.has_edge(u, v) for each in found for u, v in zip(*each.edges(), strict=True))
    return found[-1].colors


def proved(graph):
    return solve(graph, Params(goal="exact", method="fast", threads=1, time_limit=0))


@pytest.mark.parametrize("steps", [(3, 3, 3), (2, 2, 2, 2), (9, 1, 2)])
def test_a_shuffled_tower_closes_and_its_proof_is_checked(steps):
    graph = truth.shuffled(tower(*steps), 1)
    result = proved(graph)
    assert result.lower_bound == result.upper_bound == result.proof["colors"] == len(steps) + 2
    assert "Stiebitz" in check_bound(truth.ours(graph), result.proof)
    assert decode(result.proof).colors == len(steps) + 2


@pytest.mark.parametrize("steps", [(3, 3, 3), (2, 2, 2, 2), (1, 1, 1, 1)])
@pytest.mark.parametrize("around", ["vertices", "graph"])
def test_a_tower_is_found_inside_a_larger_graph(steps, around):
    for seed in range(3):
        graph, rng = tower(*steps), random.Random(seed)
        count = len(graph)
        if around == "graph":
            graph = nx.disjoint_union(graph, nx.gnm_random_graph(2 * count, 7 * count, seed))
        ties = 1 if around == "graph" else 3
        for stranger in range(count, 2 * count):
            graph.add_edges_from((stranger, v) for v in rng.sample(range(count), ties))
        assert peel(truth.shuffled(graph, seed), stop_at=len(steps) + 2) == len(steps) + 2


@pytest.mark.parametrize("steps", [(0, 0, 4, 2), (1, 5, 0, 2)])
def test_an_apex_need_not_be_a_hub(steps):
    assert peel(truth.shuffled(tower(*steps), 1), work=2, stop_at=6) == 6


def test_a_step_over_another_graph_need_not_add_a_color():
    base = nx.complement(nx.cycle_graph(7))
    graph = step(base, 2)
    assert truth.chromatic_number(graph) == truth.chromatic_number(base) == 4
    assert peel(graph) <= 4


def test_no_tower_claims_more_than_chi():
    for graph in truth.zoo(100, 20, seed=3):
        if not graph.edges:
            continue
        chi, adjacency = truth.chromatic_number(graph), Adjacency.of(truth.ours(graph))
        assert peel(graph, 0.01) <= chi

        def grow(context, graph=graph, adjacency=adjacency, chi=chi):
            edge = np.array(next(iter(graph.edges)), np.int32)
            with context.for_work(0.003):
                for each in grown_towers(adjacency, edge, context):
                    assert each.colors <= chi
                    assert all(map(graph.has_edge, *each.edges()))

        truth.in_task(grow)


def test_the_checker_rejects_a_changed_tower():
    graph = tower(2, 2, 2)
    ours, bound = truth.ours(graph), proved(graph).proof
    node = bound["proof"]
    image = node["image"]
    for changed in [
        {"colors": 6, "proof": node},
        {"colors": 5, "proof": node | {"layers": node["layers"][:-1]}},
        {"colors": 6, "proof": node | {"layers": [*node["layers"], 0], "image": [*image, 0]}},
        {"colors": 5, "proof": node | {"image": image[::-1]}},
        {"colors": 5, "proof": node | {"image": [*image[:-1], len(graph)]}},
    ]:
        with pytest.raises(Rejected):
            check_bound(ours, changed)
    with pytest.raises(Malformed):
        check_bound(ours, {"colors": 5, "proof": node | {"layers": [2**60] * 3}})
    for edge in random.Random(0).sample(list(graph.edges), 40):
        with pytest.raises(Rejected):
            check_bound(truth.ours(nx.restricted_view(graph, [], [edge])), bound)
