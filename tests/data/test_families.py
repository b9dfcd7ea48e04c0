from itertools import combinations, product

import networkx as nx
import pytest

from cgcolor.data import list_instances, load, resolve_one
from tests.data.helpers import parts


def built(name):
    return load(resolve_one(name))


def board(rows, columns, clash):
    squares = list(product(range(rows), range(columns)))
    label = {square: f"r{square[0] + 1}c{square[1] + 1}" for square in squares}
    pairs = (pair for pair in combinations(squares, 2) if clash(*pair[0], *pair[1]))
    return set(label.values()), {frozenset(map(label.get, pair)) for pair in pairs}


def test_listed_sizes_are_true():
    for instance in list_instances():
        if instance.kind == "built-in":
            graph = load(instance)
            assert (graph.vertices, graph.edges) == (instance.vertices, instance.edges)
            assert not graph.warnings


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("mycielski-2", nx.path_graph(2)),
        ("mycielski-5", nx.mycielski_graph(5)),
        ("kneser-5-2", nx.petersen_graph()),
        ("petersen", nx.petersen_graph()),
        ("cycle-7", nx.cycle_graph(7)),
        ("kneser-7-3", nx.kneser_graph(7, 3)),
        ("sudoku-4x4", nx.sudoku_graph(2)),
    ],
)
def test_against_networkx(name, expected):
    assert nx.is_isomorphic(built(name).to_networkx(), expected)


def test_boards_against_their_rules():
    queen = board(4, 7, lambda r, c, s, d: r == s or c == d or abs(r - s) == abs(c - d))
    assert parts(built("queen-4x7")) == queen
    sudoku = board(
        9, 9, lambda r, c, s, d: r == s or c == d or (r // 3, c // 3) == (s // 3, d // 3)
    )
    assert parts(built("sudoku-9x9")) == sudoku


def test_random_graphs_have_their_density_everywhere():
    graph = built("random-400-0.3-1")
    assert graph.density == pytest.approx(0.3, abs=0.01)
    assert graph.degrees().min() > 80 and graph.degrees().max() < 160


def test_a_seed_names_one_graph_for_good():
    """Stored sessions and certificates refer to these graphs by name."""
    assert built("random-100-0.5-1").fingerprint().startswith("2e7346e5e9f3db80")
    assert len({built(f"random-100-0.5-{seed}").fingerprint() for seed in range(1, 6)}) == 5
