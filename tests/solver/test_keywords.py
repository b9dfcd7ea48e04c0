"""`import cgcolor`, and options as keywords."""

import subprocess
import sys

import networkx as nx
import pytest

import cgcolor


def test_the_import_loads_nothing_else():
    loaded = "[m for m in sys.modules if m.startswith(('cgcolor', 'numpy'))]"
    script = f"import cgcolor, sys; print({loaded})"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "['cgcolor']\n"


def test_it_offers_the_names_of_the_solver():
    assert cgcolor.solve and cgcolor.__all__ == cgcolor.solver.__all__
    assert set(cgcolor.__all__) <= set(dir(cgcolor)) and not hasattr(cgcolor, "missing")


def test_keywords_win_over_params():
    params = cgcolor.Params(goal="bound", method="fast")
    result = cgcolor.solve(nx.mycielski_graph(4), params, goal="exact")
    assert result.lower_bound == 4 and "CVXPY" not in result.iterations_by_master


def test_a_rule_is_data_or_a_file(tmp_path):
    (tmp_path / "sizes.csv").write_text("label,size\na,2\nb,2\nc,1\n")
    graph = {"a": [], "b": [], "c": []}
    for sizes in ({"a": 2, "b": 2}, tmp_path / "sizes.csv", str(tmp_path / "sizes.csv")):
        assert cgcolor.solve(graph, sizes=sizes, capacity=2, method="fast").lower_bound == 3
    rules = cgcolor.Rules(allowed={"a": [4]})
    assert cgcolor.solve(graph, rules=rules, capacity=1, method="fast").coloring["a"] == 4


def test_bad_keywords():
    with pytest.raises(TypeError, match=r"no option 'timelimit'.*time_limit"):
        cgcolor.solve([(1, 2)], timelimit=3)
    with pytest.raises(ValueError, match="time_limit must be"):
        cgcolor.solve([(1, 2)], time_limit=-1)
