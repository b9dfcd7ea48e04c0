"""Edge coloring and distance-2 coloring, against theorems and brute force."""

import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from cgcolor.data.derived import derive
from cgcolor.data.graph import Graph
from cgcolor.solver import Params, solve
from cgcolor.solver.certificate import Rejected, make_certificate, verify
from cgcolor.solver.edges import overfull
from cgcolor.solver.edges.recoloring import Incidence, vizing, without_last_color
from tests.solver import truth
from tests.solver.truth import chromatic_number, in_task


def shuffled(graph, seed):
    return Graph.from_networkx(truth.shuffled(graph, seed))


def colors_of_edges(graph, colors):
    """How many it uses, once it is seen to be proper."""
    ends = [pair for side in graph.edge_arrays() for pair in zip(side, colors, strict=True)]
    assert len(set(ends)) == len(ends) and min(colors) >= 0
    return max(colors) + 1


def solved(graph, problem="edges", **params):
    return solve(graph, Params(problem=problem, method="fast", threads=1, **params))


def almost_regular(order, degree, seed):
    """One edge is subdivided, which makes the graph overfull."""
    graph = nx.random_regular_graph(degree, order, seed)
    u, v = next(iter(graph.edges))
    graph.remove_edge(u, v)
    nx.add_path(graph, [u, order, v])
    return graph


def test_fans_never_need_more_than_one_color_beyond_the_degree():
    for seed in range(150):
        graph = shuffled(nx.gnp_random_graph(5 + seed % 25, (0.4, 0.9, 1)[seed % 3], seed), seed)
        degree, incidence = int(graph.degrees().max()), Incidence.of(graph)
        colors = in_task(lambda context: vizing(incidence, degree, context))  # noqa: B023
        assert colors_of_edges(graph, colors) <= degree + 1


@pytest.mark.parametrize(
    "graph",
    [nx.complete_graph(40), nx.complete_bipartite_graph(17, 17), nx.hypercube_graph(7)],
    ids=["K40", "K17,17", "Q7"],
)
def test_the_walk_reaches_the_degree_where_a_theorem_says_it_can(graph):
    for seed in range(5):
        ours = shuffled(graph, seed)
        degree, incidence = int(ours.degrees().max()), Incidence.of(ours)

        def both(context, degree=degree, incidence=incidence):
            start = vizing(incidence, degree, context)
            return without_last_color(incidence, start, degree, context)

        assert colors_of_edges(ours, in_task(both)) == degree


def test_the_densest_odd_set_is_that_of_brute_force():
    def densest(graph, context):
        bound = Fraction(int(graph.degrees().max()))
        while (members := overfull.denser_set(graph, bound, context)) is not None:
            assert members.sum() % 2
            bound = overfull.density(graph, members)
        return bound

    above = 0
    for seed in range(80):
        graph = (
            almost_regular(6, 3 + seed % 3, seed) if seed % 2 else nx.gnp_random_graph(7, 0.9, seed)
        )
        nx.add_path(graph, [6, 7, 8, 9][seed % 4 // 2 :])
        degree = max(degree for _, degree in graph.degree)
        sets = (each for size in (3, 5, 7, 9) for each in itertools.combinations(graph, size))
        inside = ((sum(u in s and v in s for u, v in graph.edges), len(s)) for s in sets)
        value = max(degree, *(Fraction(edges, size // 2) for edges, size in inside))
        assert in_task(lambda context: densest(shuffled(graph, seed), context)) == value  # noqa: B023
        above += value > degree
    assert 20 < above < 80


@pytest.mark.parametrize("problem", ["edges", "distance-2"])
def test_small_graphs_agree_with_brute_force(problem):
    for seed in range(40):
        graph = nx.gnp_random_graph(seed % 8 + 3 * (problem != "edges"), 0.3 + seed % 3 / 5, seed)
        value = chromatic_number(nx.line_graph(graph) if problem == "edges" else nx.power(graph, 2))
        result = solved(graph, problem, goal="exact")
        assert result.lower_bound == result.upper_bound == value


@pytest.mark.parametrize("goal", ["bound", "exact"])
@pytest.mark.parametrize(("order", "colors"), [(30, 29), (31, 31)])
def test_complete_graphs_close_without_an_lp(order, colors, goal):
    result = solved(nx.complete_graph(order), goal=goal)
    assert (result.lower_bound, result.upper_bound, result.iterations) == (colors, colors, 0)


def test_an_overfull_part_is_found_among_other_vertices():
    graph = nx.disjoint_union(almost_regular(40, 6, 1), nx.random_regular_graph(5, 50, 2))
    graph.add_edge(40, 41)
    result = solved(shuffled(graph, 3))
    assert (result.lower_bound, result.upper_bound, result.iterations) == (7, 7, 0)
    assert result.lower_method == "overfull subgraph"
    assert result.fractional.converged and result.fractional.lower == pytest.approx(121 / 20)


def test_the_petersen_graph_needs_a_color_more_than_any_overfull_part_shows():
    bound, exact = solved(nx.petersen_graph()), solved(nx.petersen_graph(), goal="exact")
    assert (bound.lower_bound, bound.fractional.upper, exact.lower_bound) == (3, 3, 4)


def test_an_overfull_subgraph_is_checked_and_cannot_be_stretched():
    graph = derive(Graph.from_networkx(nx.complete_graph(31)), "edges")
    certificate = make_certificate(graph, solved(graph))
    assert verify(graph, certificate).lower_bound == 31
    cliques = certificate["proof"]["cliques"]
    stranger = int(np.setdiff1d(range(graph.vertices), cliques[0])[0])
    for wrong in (cliques[2:], [[*cliques[0], stranger], *cliques[1:]], [*cliques, []]):
        with pytest.raises(Rejected):
            verify(graph, certificate | {"proof": certificate["proof"] | {"cliques": wrong}})
