"""`duals` and `cover`, and the exported master, against brute force."""

import json
import pickle
import random
from itertools import combinations

import highspy
import networkx as nx
import pytest

import cgcolor
from cgcolor.tui.commands.cli import run

METHODS = ("standard", "fast", "paper", "scip")


def tangled(seed):
    """Two components and a join, with dominated and pendant vertices, and names for labels."""
    draw = random.Random(seed)

    def piece():
        odd = nx.cycle_graph(draw.choice([5, 7]))
        return draw.choice([odd, nx.complement(odd), nx.gnp_random_graph(8, 0.5, draw)])

    join = nx.complement(nx.disjoint_union(piece(), piece()))
    graph = nx.disjoint_union(join, piece()) if seed % 3 else join
    for new in range(len(graph), len(graph) + 3):
        neighbors = list(graph[draw.randrange(new)])
        graph.add_node(new)
        graph.add_edges_from((new, v) for v in neighbors if draw.random() < 0.8)
    mixed = nx.Graph()
    mixed.add_nodes_from(f"v{v}" for v in draw.sample(list(graph), len(graph)))
    mixed.add_edges_from((f"v{u}", f"v{v}") for u, v in graph.edges)
    return mixed


def assert_solves_the_lp(graph, result, demands=None, sizes=None, capacity=None):
    demands = dict.fromkeys(graph, 1) | (demands or {})

    def fits(nodes):
        return not capacity or sum(sizes[v] for v in nodes) <= capacity

    duals, cover = result.duals, result.cover
    assert list(duals) == list(graph) and min(duals.values()) >= 0
    classes = filter(fits, nx.enumerate_all_cliques(nx.complement(graph)))
    assert max(sum(duals[v] for v in each) for each in classes) <= 1 + 1e-12
    total = sum(duals[v] * demands[v] for v in graph)
    assert total == pytest.approx(result.fractional.lower, rel=1e-12)
    for nodes, amount in cover:
        assert amount > 0 and fits(nodes)
        assert not any(graph.has_edge(*pair) for pair in combinations(nodes, 2))
    for v in graph:
        assert sum(amount for nodes, amount in cover if v in nodes) >= demands[v] - 1e-8
    assert sum(amount for _, amount in cover) == pytest.approx(result.fractional.upper, rel=1e-9)


@pytest.mark.parametrize("limit", [None, 0, 1, 3])
@pytest.mark.parametrize("method", METHODS)
def test_reduced_graphs_converged_or_stopped(method, limit):
    for seed in range(12 if method == "fast" else 3):
        graph, goal = tangled(seed), "exact" if seed % 4 == 2 else "bound"
        result = cgcolor.solve(graph, method=method, max_iterations=limit, goal=goal, threads=1)
        assert_solves_the_lp(graph, result)


@pytest.mark.parametrize("limit", [None, 1])
@pytest.mark.parametrize("rules", ["demands", "capacity", "demands capacity", "allowed"])
def test_with_demands_and_a_capacity(rules, limit):
    for seed, method in enumerate([*METHODS, "fast", "fast"]):
        graph, draw, stated = tangled(seed), random.Random(seed), {}
        if "demands" in rules:
            stated |= {"demands": {v: draw.randint(1, 4) for v in graph}}
        if "capacity" in rules:
            stated |= {"sizes": {v: draw.randint(1, 5) for v in graph}, "capacity": 8}
        lists = {"allowed": {"v0": [2], "v1": [1, 3]}} if rules == "allowed" else {}
        options = {"method": method, "max_iterations": limit, "threads": 1}
        assert_solves_the_lp(graph, cgcolor.solve(graph, **options, **stated, **lists), **stated)


@pytest.mark.parametrize("limit", [2, None])
def test_after_an_approximate_master_and_through_a_pickle(limit):
    graph = nx.gnp_random_graph(210, 0.85, 1)
    result = cgcolor.solve(graph, method="fast", max_iterations=limit, threads=1)
    assert_solves_the_lp(graph, pickle.loads(pickle.dumps(result)))


@pytest.mark.parametrize("graph", [nx.empty_graph(3), nx.path_graph(4), nx.cycle_graph(11)])
def test_graphs_that_need_little(graph):
    assert_solves_the_lp(graph, cgcolor.solve(graph, method="fast"))


def optimum(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(
    "words",
    [
        "tangled.graphml",
        "tangled.graphml --max-iterations 1 --initial singletons",
        "tangled.graphml --demands demands.csv --capacity 3",
        "random-100-0.5-1 --max-iterations 4",
        "sudoku-4x4",
    ],
)
def test_the_exported_master_has_the_upper_bound(words, suffix, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    nx.write_graphml(tangled(1), "tangled.graphml")
    (tmp_path / "demands.csv").write_text("label,demand\nv1,3\nv2,2\n")
    command = f"solve {words} --method fast --json --lp --export-lp master{suffix}"
    assert run(command.split()) == 0
    result = json.loads(capsys.readouterr().out)
    upper = result["fractional"]["upper"]
    assert optimum(f"master{suffix}") == pytest.approx(upper, rel=2e-6)
    assert sum(each["weight"] for each in result["cover"]) == pytest.approx(upper)
    assert {v for each in result["cover"] for v in each["vertices"]} == result["duals"].keys()


def test_the_lp_is_left_out_unless_asked_for_and_its_file_is_checked_first(tmp_path, capsys):
    assert run(["solve", "cycle-5", "--method", "fast", "--json"]) == 0
    assert "duals" not in json.loads(capsys.readouterr().out)
    assert run(["solve", "cycle-5", "--export-lp", str(tmp_path / "master.txt")]) == 2
    assert ".lp, .mps" in capsys.readouterr().err
