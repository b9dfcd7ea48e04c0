"""Multi-coloring against the plain solver on the graph of cliques, and against theorems."""

import json
import random
from collections import Counter

import networkx as nx
import pytest
from scipy.optimize import linprog

from cgcolor.data.graph import Graph
from cgcolor.solver import Params, Rules, solve
from cgcolor.solver.certificate import make_certificate, verify
from cgcolor.solver.exact.branch_price import decide_by_branching
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proof_data import encode
from tests.solver import truth
from tests.solver.checkers import both_accept
from tests.solver.rules.problems import Case, seeded

EXACT = Params(goal="exact", method="fast", threads=1, record_proof=True)


def of_cliques(graph, demands):
    copies = {v: [(v, copy) for copy in range(demands.get(v, 1))] for v in graph}
    larger = nx.Graph()
    for v, own in copies.items():
        larger.update(nx.complete_graph(own))
        larger.add_edges_from((a, b) for u in graph[v] for a in own for b in copies[u])
    return larger


def with_demands(graph, demands, **rules):
    return Graph.from_networkx(graph).with_rules(Rules(demands=demands, **rules))


def assert_certified(graph, result):
    certificate = json.loads(json.dumps(make_certificate(graph, result)))
    for plain in (False, True):
        verdict = verify(graph, certificate, plain=plain)
        assert verdict.unchecked is None and verdict.infeasible == bool(result.infeasible)
        assert result.infeasible or verdict.lower_bound == verdict.upper_bound == result.upper_bound


def small_cases(count):
    draw, gapped = random.Random(0), [nx.mycielski_graph(4), nx.petersen_graph(), nx.cycle_graph(7)]
    graphs = [*gapped * (count // 20), *truth.zoo(count, 10)][:count]
    for graph in graphs:
        graph = graph if len(graph) else nx.path_graph(2)
        demands = {v: draw.choice([1, 1, 2, 3, draw.randint(1, 5)]) for v in graph}
        yield graph, demands | {next(iter(graph)): 2}


def test_it_agrees_with_the_plain_solver_on_the_graph_of_cliques():
    for graph, demands in small_cases(200):
        larger, ruled = of_cliques(graph, demands), with_demands(graph, demands)
        result, expected = solve(ruled, EXACT), solve(larger, EXACT)
        assert result.lower_bound == result.upper_bound == expected.lower_bound
        copies = {(v, copy): c for v, own in result.coloring.items() for copy, c in enumerate(own)}
        truth.assert_proper(larger, copies, result.upper_bound)
        assert_certified(ruled, result)


@pytest.mark.parametrize("method", ["standard", "fast", "scip", "paper"])
def test_the_goal_bound_reaches_the_value_of_the_full_lp(method):
    for graph, demands in small_cases(24 if method == "fast" else 6):
        sets = list(truth.maximal_stable_sets(graph))
        rows = [[-(v in each) for each in sets] for v in graph]
        value = linprog([1] * len(sets), rows, [-demands[v] for v in graph]).fun
        result = solve(with_demands(graph, demands), Params(method=method, threads=1))
        assert result.fractional.lower <= value + 1e-9 <= result.fractional.upper + 1e-7
        assert result.fractional.converged


@pytest.mark.parametrize(("demand", "colors"), [(3, 8), (1000, 2500), (10_001, 25_003)])
def test_a_five_cycle(demand, colors):
    """χ = ⌈5d / 2⌉, since a color serves at most two of its vertices."""
    graph = with_demands(nx.cycle_graph(5), dict.fromkeys(range(5), demand))
    result = solve(graph, Params(threads=1))
    assert result.lower_bound == result.upper_bound == colors
    assert verify(graph, make_certificate(graph, result)).lower_bound == colors


def test_the_tree_alone_decides_and_its_proofs_hold():
    branched = 0
    twice = nx.full_join(nx.cycle_graph(5), nx.cycle_graph(5), ("a", "b"))  # 7.5 + 2.5 < 8 + 3
    for graph, demands in [(twice, {f"a{v}": 3 for v in range(5)}), *small_cases(12)]:
        ruled = with_demands(graph, demands)
        problem, chi = Problem.of(ruled), solve(of_cliques(graph, demands), EXACT).upper_bound

        def decide(colors, problem=problem):
            return truth.in_task(
                lambda c: decide_by_branching(problem, Columns.none(), colors, c, print, True)
            )

        assert problem.checked(decide(chi))[1] == chi
        proof = decide(chi - 1)
        assert both_accept(ruled, encode(proof), chi)
        branched += proof.steps.data[0]
    assert branched


def test_with_lists_and_a_capacity_it_agrees_with_brute_force():
    outcomes = Counter()
    for seed in range(93):
        case, draw = seeded(seed), random.Random(seed)
        if len(case.graph) > 7:
            continue
        demands = dict.fromkeys(draw.sample(sorted(case.graph), min(2, len(case.graph))), 2)
        larger = of_cliques(case.graph, demands)
        tables = (case.allowed, case.forbidden, case.sizes)
        copied = ({copy: table[copy[0]] for copy in larger if copy[0] in table} for table in tables)
        fewest = Case(larger, *copied, case.capacity).fewest()
        rules = {"allowed": case.allowed, "forbidden": case.forbidden, "sizes": case.sizes}
        ruled = with_demands(case.graph, demands, **rules, capacity=case.capacity)
        result = solve(ruled, EXACT)
        assert result.upper_bound == fewest
        assert_certified(ruled, result)
        outcomes[result.status] += 1
    assert set(outcomes) == {"optimal", "infeasible"}
