"""GEXF, Pajek, JSON, TGF, GAL, GWT and KONECT: their dialects, and what each says of a bad file."""
# ruff: noqa: E501  (a case a line)

import json

import networkx as nx
import pytest

from cgcolor.data import load, resolve
from tests.data.helpers import check, networkx_parts, parts, read, refusal
from tests.data.writing import through

PATH = "1~2|2~3"
GEXF = '<gexf version="1.3"><graph {}><nodes>{}</nodes><edges>{}</edges></graph></gexf>'
NODES = '<node id="0" label="Art"/><node id="1" label="Bio"/>'
EDGE = '<edge source="0" target="1"/>'
MTX = "%%MatrixMarket matrix coordinate pattern general\n"

READ = {
    "GEXF": (GEXF.format("", NODES, EDGE), "Art~Bio", None),
    "GEXF, directed": (GEXF.format('defaultedgetype="directed"', NODES, EDGE), "Art~Bio", "directions"),
    "GEXF, dynamic": (GEXF.format('mode="dynamic"', NODES, EDGE), "Art~Bio", "times"),
    "GEXF, namesakes": (GEXF.format("", NODES.replace("Bio", "Art"), EDGE), "0~1", "share a label"),
    "Pajek, no labels": ("*Vertices 4\n*Edges\n1 2\n2 3\n", PATH + "|4", None),
    "Pajek, labels": ('% a\n*Network n\n*Vertices 2\n 1 "New York" 0.1 0.2\n 2 Rome\n*Arcs\n*Edges\n1 2 1 c Blue\n', "New York~Rome", None),
    "Pajek, arcs": ("*vertices 3\n*arcs\n1 2\n3 2\n", PATH, "directions"),
    "Pajek, lists": ("*Vertices 3\n*Edgeslist\n2 1 3\n", PATH, None),
    "Pajek, a matrix": ("*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n", PATH, None),
    "Pajek, two modes": ("*Vertices 3 1\n*Matrix\n0 1\n", "1~3|2", "two-mode"),
    "Pajek, a project": ("*Network a\n*Vertices 3\n*Edges\n1 2\n2 3\n*Partition p\n*Vertices 3\n1\n2\n1\n", PATH, None),
    "JSON, d3 by place": ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}', "a~b", None),
    "JSON, vis.js": ('{"nodes": [{"id": 1, "label": "a"}, {"id": 2, "label": "b"}], "edges": [{"from": 1, "to": 2}]}', "a~b", None),
    "JSON, JGF": ('{"graph": {"nodes": {"a": {}, "b": {}, "c": {}}, "edges": [{"source": "a", "target": "b"}]}}', "a~b|c", None),
    "JSON, pasted": ("```json\n// by hand\n[[1, 2], [2, 3]]\n```\n", PATH, None),
    "JSON, pairs": ("[[1, 2], [2, 3]]", PATH, None),
    "JSON, neighbors": ('{"1": [2], "2": [3], "4": []}', PATH + "|4", None),
    "JSON, a matrix": ("[[0, 1, 0], [1, 0, 0], [0, 0, 0]]", "0~1|2", None),
    "TGF": ("1 New York\n2 Rome\n3 Oslo\n#\n1 2 by air\n", "New York~Rome|Oslo", None),
    "an edge list with an empty comment": ("a b\n#\nc d\n", "a~b|c~d", ""),
    "GAL, an island": ("0 3 map ID\na 1\nb\nc 0\n\nb 1\na\n", "a~b|c", None),
    "GAL, the old header": ("3\n1 1\n2\n2 2\n1 3\n3 1\n2\n", PATH, None),
    "GAL, nearest neighbors": ("0 3 map ID\n1 1\n2\n2 1\n1\n3 1\n2\n", PATH, "not mutual"),
    "GWT, an island": ("0 3 map.shp ID\n1 3 1\n3 1 1\n", "1~3|2", "islands"),
    "GWT, a kernel": ("0 2 map ID\n1 1 1\n1 2 0.5\n2 1 0.5\n2 2 1\n", "1~2", "weights"),
    "KONECT": ("% sym unweighted\n% 2 4 4\n1 2\n2 3\n", PATH + "|4", None),
    "KONECT, times": ("% asym positive\n1 2 1 99\n3 2 1 100\n", PATH, "times"),
    "KONECT, bipartite": ("% bip unweighted\n1 1\n2 1\n", "L1~R1|L2~R1", "bipartite"),
    "KONECT, cut off": ("% sym unweighted\n% 9 3 3\n1 2\n2 3\n", PATH, "cut off"),
    "a Jacobian": (MTX + "3 3 3\n1 1\n1 2\n2 3\n", PATH, "mtx-columns"),
    "a symmetric pattern in full": (MTX + "2 2 2\n1 2\n2 1\n", "1~2", None),
}  # fmt: skip

REFUSED = {
    "GEXF, cut off": ("<gexf>\n<graph>\n<nodes", "line 3"),
    "GEXF, an entity": ('<!DOCTYPE gexf [<!ENTITY a "aa">]><gexf>&a;</gexf>', "entit"),
    "GEXF, nesting": ("<gexf>" + "<a>" * 5000, "limit"),
    "Pajek, no such vertex": ("*Vertices 2\n*Edges\n1 3\n", "line 3"),
    "Pajek, too large": ("*Vertices 99999999\n", "limit"),
    "Pajek, half a matrix": ("*Vertices 2\n*Matrix\n0 1\n", "2 entries"),
    "JSON, cut off": ('{"nodes": [1,\n2', "cut off"),
    "JSON, nesting": ('{"a": ' * 5000, "limit"),
    "JSON, no graph": ('{"name": "x"}', "no \"nodes\""),
    "JSON, no such node": ('{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}', "link 1 names"),
    "JSON, names or places": ('{"nodes": [{"name": 1}, {"name": 2}, {"name": 0}], "links": [{"source": 0, "target": 1}]}', "places"),
    "JSON, who takes what": ('{"Ann": ["Art", "Bio"], "Bo": ["Art"]}', "--items 2 --groups 1 gives 2 exams"),
    "TGF or edges": ("1 2\n2 3\n3 1\n#\n1 3\n", "--format tgf"),
    "TGF, no such node": ("1 a\n2 b\n#\n1 2\n1 3\n", "line 5"),
    "GAL, cut off": ("0 3 map ID\n1 1\n2\n2 1\n1\n", "cut off"),
    "GAL, no such area": ("0 2 map ID\n1 1\n9\n2 0\n", "line 2"),
    "GWT, too many areas": ("0 2 map ID\n1 2 1\n2 3 1\n", "line 3"),
    "GWT, too large": ("0 99999999 map ID\n1 2 1\n", "limit"),
    "KONECT, too large": ("% bip unweighted\n% 1 900000 900000\n1 1\n", "limit"),
}  # fmt: skip


@pytest.mark.parametrize("case", READ)
def test_dialects(case):
    content, expected, warning = READ[case]
    check(read(content), expected, warning)


@pytest.mark.parametrize("case", REFUSED)
def test_refusals(case):
    content, cause = REFUSED[case]
    assert cause in refusal(content)


def test_the_advice_for_a_bipartite_file_leads_to_one_side():
    text = "% bip unweighted\n% 5 3 3\n1 1\n1 2\n2 2\n2 3\n3 3\n"
    assert "--format memberships" in read(text).warnings[0]
    assert parts(read(text, format="memberships")) == parts(read("1 2\n2 3\n"))


def test_gml_attributes_never_replace_the_structure():
    graph = nx.path_graph(["Art", "Bio", "Chem", "Drama"])
    nx.set_node_attributes(graph, {"Art": 0, "Bio": 2, "Chem": 1, "Drama": 3}, "ID")
    nx.set_node_attributes(graph, "same", "Label")
    for name in ("Source", "Target"):
        nx.set_edge_attributes(graph, 3, name)
    graph.graph.update(Node=1, Edge="x")
    assert parts(read(through(nx.write_gml)(graph))) == networkx_parts(graph)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize("data", [nx.node_link_data, nx.adjacency_data])
def test_json_of_a_graph_with_tuples_for_nodes(kind, data):
    graph = kind(nx.grid_2d_graph(2, 3))
    assert parts(read(json.dumps(data(graph)))) == networkx_parts(graph)


def test_each_network_of_a_pajek_project_is_an_instance(tmp_path):
    network = "*Network n\n*Vertices {0}\n*Edges\n1 {0}\n"
    (path := tmp_path / "two.paj").write_text(network.format(2) + network.format(5))
    assert [load(each).vertices for each in resolve(str(path))] == [2, 5]
