"""Bounds, infeasibility, colorings and certificates under rules, against brute force."""

import json
from collections import Counter

import networkx as nx
import pytest

from cgcolor.solver import Params, Rules, events, solve
from cgcolor.solver.certificate import make_certificate, verify
from tests.solver.rules.problems import MIXES, Case, seeded, tight


def exactly(case, **options):
    params = Params(**{"goal": "exact", "method": "fast", "threads": 1} | options)
    return solve(case.graph, params, rules=case.rules)


def assert_true(case, result, fewest):
    """Whatever the goal was."""
    if fewest is None:
        assert result.upper_bound is None and result.coloring is None
        return
    assert not result.infeasible and result.lower_bound <= fewest
    assert result.fractional.lower <= fewest + 1e-9
    if result.coloring is not None:
        assert case.keeps(result.coloring)
        assert max(result.coloring.values()) == result.upper_bound >= fewest


def assert_closed(case, result):
    fewest = case.fewest()
    assert_true(case, result, fewest)
    assert result.status == ("infeasible" if fewest is None else "optimal")
    verdict = verify(case.ruled, json.loads(json.dumps(make_certificate(case.ruled, result))))
    assert (verdict.infeasible, verdict.unchecked) == (fewest is None, None)
    assert fewest is None or verdict.lower_bound == verdict.upper_bound == fewest


@pytest.mark.parametrize("mix", range(len(MIXES)), ids=["+".join(mix) for mix in MIXES])
def test_each_mix_of_rules_agrees_with_brute_force(mix):
    for seed in range(mix, 12 * len(MIXES), len(MIXES)):
        case = seeded(seed)
        assert_closed(case, exactly(case, record_proof=True, threads=1 + seed % 2))


def test_problems_that_need_a_search_agree_with_brute_force():
    proofs = Counter()
    for seed in range(120):
        case = tight(seed)
        result = exactly(case, record_proof=True)
        assert_closed(case, result)
        proofs[result.proof["proof"]["kind"]] += 1
    assert {"palette", "no coloring", "fitting weights"} <= set(proofs)


@pytest.mark.parametrize("method", ["standard", "scip", "paper"])
def test_each_method_under_the_goal_bound(method):
    for seed in range(8):
        case = tight(seed)
        result = exactly(case, method=method, goal="bound")
        assert_true(case, result, case.fewest())
        assert result.status != "unknown"


def test_whether_so_many_colors_are_enough():
    for seed in range(60):
        case, asked = (tight if seed % 2 else seeded)(seed), 2 + seed % 4
        fewest, result = case.fewest(), exactly(case, colors=asked)
        assert_true(case, result, fewest)
        assert result.colorable == (fewest is not None and fewest <= asked)


def test_colors_keep_their_numbers_and_may_go_unused():
    heard, rules = [], Rules(allowed={0: "Friday"}, forbidden={1: [1]}, slots=["a", "b", "Friday"])
    result = solve(nx.path_graph(2), Params(method="fast"), heard.append, rules=rules)
    assert (result.coloring, result.loads, result.status) == ({0: 3, 1: 2}, [0, 1, 1], "optimal")
    assert [each.colors for each in heard if isinstance(each, events.UpperBound)] == [[3, 2]]


def test_a_vertex_too_large_is_named_before_any_search():
    rules = Rules(sizes={"Latin": 7, "Algebra": 120}, capacity=100)
    result = solve([("Latin", "Algebra")], Params(method="fast"), rules=rules)
    assert result.infeasible == '"Algebra" (120) is larger than the capacity of 100'
    stored = result.to_json()
    assert (stored["status"], stored["upper_bound"], stored["coloring"]) == (
        "infeasible",
        None,
        None,
    )


def test_a_run_that_finds_no_coloring_in_time_claims_nothing():
    graph = nx.gnp_random_graph(200, 0.5, 1)  # its cliques are far below 20, and its χ above
    rules = Rules(allowed=dict.fromkeys(graph, range(1, 21)))
    result = solve(graph, Params(method="fast", time_limit=0.05), rules=rules)
    assert (result.status, result.stop_reason, result.colorable) == ("unknown", "time_limit", None)


def test_a_start_is_kept_but_for_what_a_new_rule_moves():
    graph = nx.cycle_graph(9)
    start = {v: v % 3 + 1 for v in graph}
    case = Case(graph, {0: {2}}, {}, {}, 4)
    result = solve(graph, Params(method="fast"), rules=case.rules, start=start)
    assert case.keeps(result.coloring) and result.upper_method == "start"
    assert sum(result.coloring[v] != start[v] for v in graph) == 2
