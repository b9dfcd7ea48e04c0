"""The plain checker's searches against brute force, and the file as a program of its own."""

import itertools
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx

from cgcolor.data import Rules
from cgcolor.solver import Params, solve
from cgcolor.solver.certificate import checker, claims, make_certificate, plain, save_certificate
from cgcolor.solver.certificate.plain_input import as_problem
from tests.solver import truth


def test_its_searches_agree_with_a_list_of_all_sets():
    rng = random.Random(0)
    for graph in truth.zoo(60, 11):
        weights, sizes = ([rng.randrange(9) for _ in graph] for _ in range(2))
        rules = Rules(sizes=dict(enumerate(sizes)), capacity=rng.choice([None, 5, 12]))
        problem = as_problem(truth.ours(graph).with_rules(rules))
        maximal = set(map(frozenset, truth.maximal_stable_sets(graph)))
        heaviest = max(
            sum(weights[v] for v in members)
            for each in maximal
            for count in range(len(each) + 1)
            for members in itertools.combinations(each, count)
            if sum(sizes[v] for v in members) <= (rules.capacity or 999)
        )
        assert plain.has_heavy_class(problem, weights, heaviest)
        assert not plain.has_heavy_class(problem, weights, heaviest + 1)
        heavy = {each for each in maximal if sum(weights[v] for v in each) >= 10}
        assert set(plain.maximal_stable_sets(problem, weights, 10)) == heavy


def test_it_runs_alone_on_the_standard_library(tmp_path):
    graph = nx.convert_node_labels_to_integers(nx.mycielski_graph(4), 1)
    result = solve(graph, Params(goal="exact", method="fast", threads=1, record_proof=True))
    save_certificate(tmp_path / "proof.json", make_certificate(graph, result))

    def check(edges):
        lines = ["p edge 11 20", *(f"e {u} {v}" for u, v in edges)]
        (tmp_path / "graph.col").write_text("\n".join(lines))
        command = [sys.executable, "-I", "-S", plain.__file__, "graph.col", "proof.json"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    assert check(graph.edges).stdout == "Verified: at least 4 colors are needed, and 4 suffice\n"
    thinner = check(list(graph.edges)[1:])
    assert thinner.returncode == 1 and thinner.stderr.startswith("Not verified: ")


def test_the_docs_name_every_kind_and_every_module_of_the_checkers():
    page = (Path(__file__).parents[2] / "docs" / "certificates.md").read_text()
    modules = {path.name for path in Path(plain.__file__).parent.glob("*.py")}
    assert {name for name in modules if f"`{name}`" not in page} == {
        "__init__.py",
        "export.py",
        "writer.py",
    }
    for kind in checker.CHECKS:
        assert f"\n| `{kind}` {'†' if kind in claims.WITH_DEMANDS else '|'}" in page
