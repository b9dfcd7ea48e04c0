import networkx as nx
import pytest

from cgcolor.data import InputError, derived, limits
from cgcolor.data.derived import derive
from cgcolor.data.graph import Graph

GRAPHS = [nx.gnp_random_graph(n, p, seed=n) for n in range(14) for p in (0.15, 0.5)]


def pairs(graph):
    return {frozenset(edge) for edge in graph.edges}


def test_the_line_graph_is_that_of_networkx():
    for graph in GRAPHS:
        ours = derive(Graph.from_networkx(graph), "edges").to_networkx()
        theirs = nx.relabel_nodes(nx.line_graph(graph), lambda edge: f"{min(edge)}--{max(edge)}")
        assert set(ours) == set(theirs) and pairs(ours) == pairs(theirs)


@pytest.mark.parametrize("paths", [7, 10**6])
def test_the_square_is_that_of_networkx(paths, monkeypatch):
    monkeypatch.setattr(derived, "_PATHS_AT_ONCE", paths)
    for graph in GRAPHS:
        ours = derive(Graph.from_networkx(graph), "distance-2")
        assert pairs(ours.to_networkx()) == pairs(nx.power(graph, 2))
        assert ours.edges == nx.power(graph, 2).number_of_edges()


def test_labels_and_fingerprint_do_not_depend_on_the_order_of_the_file():
    edges = [("b", "a"), (10, 9), ("a", 10)]
    turned = [edge[::-1] for edge in reversed(edges)]
    one, other = (derive(Graph.from_networkx(nx.Graph(each)), "edges") for each in (edges, turned))
    assert set(one.labels) == {"a--b", "9--10", "10--a"}
    assert one.fingerprint() == other.fingerprint()


def test_labels_with_dashes_stay_distinct():
    graph = Graph.from_networkx(nx.Graph([("a", "b--c"), ("a--b", "c")]))
    assert derive(graph, "edges").labels == ['"a"--"b--c"', '"a--b"--"c"']


def test_the_fingerprint_covers_the_problem():
    complete = Graph.from_networkx(nx.complete_graph(4))  # its own square
    assert derive(complete, "distance-2").fingerprint() != complete.fingerprint()


def test_nothing_is_derived_twice():
    once = derive(Graph.from_networkx(nx.path_graph(9)), "distance-2")
    assert derive(once, "distance-2") is once


@pytest.mark.parametrize("problem", ["edges", "distance-2"])
def test_a_hub_is_refused_before_its_clique_is_built(problem):
    with pytest.raises(InputError, match=r"too large: 4\d,\d+,\d+ .* limit is 20,000,000"):
        derive(Graph.from_networkx(nx.star_graph(9000)), problem)


def test_a_square_is_refused_as_it_grows(monkeypatch):
    monkeypatch.setattr(limits, "EDGES", 50)
    with pytest.raises(InputError, match="pairs lie within distance 2, and the limit is 50"):
        derive(Graph.from_networkx(nx.cycle_graph(30)), "distance-2")
