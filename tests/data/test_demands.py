"""Demands from files, and multi-colorings in every format."""

import networkx as nx
import pytest

from cgcolor.data import COLORING_SUFFIXES, InputError, Rules, load, resolve_one, write_coloring
from cgcolor.data.colorings import by_vertex, read_coloring
from cgcolor.data.graph import Graph
from cgcolor.data.rule_tables import read_rules

PATH = Graph.from_edges(["north", "mid", "south"], [0, 1], [1, 2])
DEMANDING = PATH.with_rules(Rules(demands={"north": 3, "south": 2}))
FLAT = [1, 2, 4, 3, 1, 4]


def saved(tmp_path, text, name="table.csv"):
    (tmp_path / name).write_text(text)
    return str(tmp_path / name)


@pytest.mark.parametrize(
    "text",
    [
        "north,3\nsouth,2\n",
        "label,demand\nnorth,3\nmid,1\nsouth,2\n",
        "Cell;Channels;Height\nNorth;3;40\nSouth;2;25\n",
        "label,size,demand\nnorth,70,3\nmid,5,\nsouth,9,2\n",
    ],
)
def test_a_table_of_demands_is_read(tmp_path, text):
    graph = read_rules(PATH, demands=saved(tmp_path, text))
    assert graph.rules.demand(graph.labels).tolist() == [3, 1, 2]


def test_one_table_gives_sizes_and_demands(tmp_path):
    path = saved(tmp_path, "label,size,demand\nnorth,70,3\nmid,5,1\nsouth,9,2\n")
    rules = read_rules(PATH, demands=path, sizes=path, stated=Rules(demands={"mid": 4})).rules
    assert (list(rules.sizes.values()), list(rules.demands.values())) == ([70, 5, 9], [3, 4, 2])


def test_the_n_lines_of_the_graphs_own_file_are_read(tmp_path):
    path = saved(tmp_path, "p edge 3 1\ne 1 2\nn 1 4\nn 3 2\n", "graph.col")
    graph = load(resolve_one(path))
    assert "--demands" in graph.warnings[0]
    graph = read_rules(graph, demands=path)
    assert (graph.rules.demand(graph.labels).tolist(), graph.warnings) == ([4, 1, 2], ())


@pytest.mark.parametrize(
    "text, line, cause",
    [
        ("north,2\nsouth,0\n", 2, "a demand is a whole number from 1"),
        ("north,2\nsouth,1.5\n", 2, "a demand is a whole number from 1"),
        ("north,2\nsoutj,1\n", 2, "the nearest is"),
        ("north,2\nnorth,3\n", 2, "has the demand 2 above, and 3 here"),
        ("north,2,3\n", 1, 'head one column "demand"'),
        ("north,900000\nsouth,900000\n", None, "add up to more than"),
        ("p edge 3 0\n", None, "n VERTEX DEMAND"),
        ("p edge 3 0\nn 7 1\n", 2, "no vertex is called"),
    ],
)
def test_a_bad_demand_is_named_with_its_line(tmp_path, text, line, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read_rules(PATH, demands=saved(tmp_path, text))
    assert raised.value.line == line


@pytest.mark.parametrize("slots", [(), ("Mon AM", "Mon PM", "Tue", "Wed")])
@pytest.mark.parametrize("suffix", COLORING_SUFFIXES)
def test_a_multicoloring_comes_back_from_every_format(tmp_path, suffix, slots):
    graph = PATH.with_rules(Rules(demands=DEMANDING.rules.demands, slots=slots))
    for colors in (FLAT, [[1, 2, 4], [3], [1, 4]]):
        write_coloring(path := tmp_path / f"colors{suffix}", graph, colors)
        assert read_coloring(str(path), graph) == FLAT
    if suffix == ".graphml":
        assert nx.read_graphml(path).nodes["north"]["color"] == "1 2 4"


@pytest.mark.parametrize(
    "text",
    ["north,1 2 4\nmid,3\nsouth,1;4\n", 'label,colors\nnorth,"[1, 2, 4]"\nmid,3\nsouth,1,4\n'],
)
def test_a_row_may_list_several_colors(tmp_path, text):
    assert read_coloring(saved(tmp_path, text), DEMANDING) == FLAT


def test_too_few_colors_are_gaps_and_too_many_an_error(tmp_path):
    assert read_coloring(saved(tmp_path, "north,2\nnorth,2\n"), DEMANDING) == [2, 0, 0, 0, 0, 0]
    assert by_vertex({"north": [2, 5], "mid": 1}, DEMANDING) == [2, 5, 0, 1, 0, 0]
    assert by_vertex(FLAT, DEMANDING) == by_vertex([[1, 2, 4], 3, (1, 4)], DEMANDING) == FLAT
    with pytest.raises(InputError, match="more than its 2 colors"):
        read_coloring(saved(tmp_path, "south,1 2 3\n"), DEMANDING)
    with pytest.raises(ValueError, match="more colors than its 1"):
        by_vertex({"mid": [1, 2]}, DEMANDING)
