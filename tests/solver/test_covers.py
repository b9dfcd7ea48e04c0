"""The fractional coloring behind `fraction_upper`, lifted through every reduction."""

import random

import networkx as nx
import pytest

from cgcolor.data.graph import Graph
from cgcolor.solver import Params, Rules, engine, solve
from tests.solver import truth


def with_trees(graph, draw):
    graph = nx.convert_node_labels_to_integers(graph)
    for v in range(len(graph), len(graph) + 4 * bool(graph)):
        graph.add_edges_from([(v, u) for u in draw.sample(range(v), min(v, 2))])
    return graph


@pytest.mark.parametrize("settings", [{}, {"max_iterations": 2}, {"goal": "exact"}])
def test_a_cover_is_one_and_adds_up_to_the_bound(settings, monkeypatch):
    wholes, make, draw = [], engine.Bounds, random.Random(1)
    monkeypatch.setattr(
        engine, "Bounds", lambda *a, **k: wholes.append(make(*a, **k)) or wholes[-1]
    )
    fractional = 0
    for number, graph in enumerate([*truth.zoo(60, 14), nx.cycle_graph(103)]):
        graph = with_trees(graph, draw)
        demands = {v: draw.randint(1, 3) for v in graph if number % 3 == 1}
        capacity = 3 if number % 3 == 2 else None
        ruled = Graph.from_networkx(graph).with_rules(Rules(demands=demands, capacity=capacity))
        result = solve(ruled, Params(method="fast", threads=1, **settings))
        cover = wholes[-1].cover()
        assert sum(each.amount for each in cover) == pytest.approx(result.fractional.upper)
        assert not any(graph.subgraph(each.vertices).edges for each in cover)
        assert all(len(each.vertices) <= (capacity or len(graph)) for each in cover)
        for v in graph:
            assert (
                sum(each.amount for each in cover if v in each.vertices) > demands.get(v, 1) - 1e-7
            )
        fractional += any(each.amount % 1 > 0.01 for each in cover)
    assert fractional or settings
