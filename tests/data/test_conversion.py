"""What a Python program may pass as a graph."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from cgcolor.data.conversion import as_graph
from cgcolor.solver import Params, solve
from tests.data.helpers import networkx_parts, parts

FORMS = {
    "array": nx.to_numpy_array,
    "booleans": lambda graph: nx.to_numpy_array(graph, dtype=bool),
    "triangle": lambda graph: np.triu(nx.to_numpy_array(graph, dtype=int)),
    "nested lists": lambda graph: nx.to_numpy_array(graph, dtype=int).tolist(),
    "sparse array": nx.to_scipy_sparse_array,
    "sparse matrix": lambda graph: scipy.sparse.lil_matrix(nx.to_numpy_array(graph)),
    "pairs": lambda graph: list(graph.edges),
    "pairs as lists": lambda graph: [list(edge) for edge in graph.edges],
    "pairs as sets": lambda graph: {frozenset(edge) for edge in graph.edges},
    "pairs with data": lambda graph: graph.edges(data=True),
    "array of pairs": lambda graph: np.array(graph.edges),
    "dict of lists": nx.to_dict_of_lists,
    "dict of dicts": nx.to_dict_of_dicts,
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_graph(form):
    for seed in range(20):
        graph = nx.gnp_random_graph(4 + seed, 0.3, seed)
        nx.add_path(graph, range(len(graph)))  # pairs cannot name an isolated vertex
        converted = as_graph(FORMS[form](graph))
        assert (parts(converted), converted.warnings) == (networkx_parts(graph), ())


@pytest.mark.parametrize("form", ["array", "sparse array", "pairs", "dict of lists"])
def test_solve_colors_the_callers_own_vertices(form):
    graph = nx.wheel_graph(6)
    result = solve(FORMS[form](graph), Params(method="fast", threads=1))
    assert (result.lower_bound, result.upper_bound) == (4, 4)
    assert all(result.coloring[u] != result.coloring[v] for u, v in graph.edges)


@pytest.mark.parametrize(
    ("value", "warning"),
    [
        (np.array([[0, 2.5], [2.5, 0]]), "weights"),
        (np.array([[0, 1, 0], [0, 0, 1], [1, 0, 0]]), "not symmetric"),
        (np.ones((3, 3)), "loops"),
        (scipy.sparse.coo_array(([0], ([0], [1])), (2, 2)), "stored as 0"),
        ({"Ann": ["Art"], "Bo": ["Art"]}, "no neighbor is a key"),
    ],
)
def test_what_is_left_out_is_said(value, warning):
    assert warning in " ".join(as_graph(value).warnings)


@pytest.mark.parametrize(
    ("value", "error", "cause"),
    [
        ("queen-8x8", TypeError, "resolve_one"),
        (7, TypeError, "not int"),
        (np.zeros((3, 4)), ValueError, "square"),
        (np.array([[0, 1], [1, 2]]), ValueError, "two edges or an adjacency matrix"),
        (np.array([[0, np.nan], [np.nan, 0]]), ValueError, "row 0, column 1"),
        ([(1, 2), (2, 3, 4)], ValueError, "item 1"),
        (["ab", "bc"], ValueError, "not a pair"),
        ({"a": "bc"}, ValueError, "a list or a set"),
        ({"a": {"b": 0}}, ValueError, "value 0"),
        ({"1": [2], "2": [1]}, ValueError, "one way"),
    ],
)
def test_what_is_in_doubt_is_an_error(value, error, cause):
    with pytest.raises(error, match=cause):
        as_graph(value)
