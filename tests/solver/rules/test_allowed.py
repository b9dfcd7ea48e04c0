"""The deciders for allowed colors by themselves, and certificates that must not pass."""

import random
import threading
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cgcolor.data.graph import Graph
from cgcolor.solver import Params, Rules, solve
from cgcolor.solver.certificate import Rejected, check_bound, make_certificate, verify
from cgcolor.solver.model.proof_data import encode
from cgcolor.solver.model.proofs import LowerBound, Proof
from cgcolor.solver.rules import decision
from cgcolor.solver.rules.bounds import RuledBounds
from cgcolor.solver.rules.problem import RuledProblem
from cgcolor.solver.rules.sat import decide_lists
from cgcolor.solver.runtime.reporter import Reporter
from tests.solver.rules.problems import Case, tight
from tests.solver.rules.test_capacity import in_a_task

EXACT = Params(goal="exact", method="fast", threads=1, record_proof=True)


def assert_right(case, colors, answer):
    fewest = case.fewest()
    assert isinstance(answer, Proof) == (fewest is None or fewest > colors)
    if isinstance(answer, Proof):
        check_bound(case.ruled, encode(LowerBound(colors + 1, "", answer)))
    else:
        assert case.keeps(dict(enumerate((answer + 1).tolist()))) and answer.max() < colors


def test_the_palette_graph_decides_with_and_without_a_capacity(monkeypatch):
    monkeypatch.setattr(decision, "SHORT_LISTS", 0)

    def decided(whole, context):
        reporter = Reporter(whole, context.scheduler, None, None)
        return decision.decide(whole.ruled, 4, EXACT.resolved(), reporter, context)

    for case in (tight(seed) for seed in range(60) if seed % 3):
        whole = RuledBounds(case.ruled, threading.RLock(), None)
        assert_right(case, 4, in_a_task(lambda context, whole=whole: decided(whole, context)))


def by_sat(case, colors):
    problem = RuledProblem.of(case.ruled)
    permitted = problem.narrowed(colors)
    if not isinstance(permitted, int):
        return in_a_task(lambda c: decide_lists(problem.graph, permitted, True, c, print))


def test_the_formula_for_lists_decides():
    answers = [(case, by_sat(case, 4)) for case in map(tight, range(1, 40, 3))]
    for case, answer in answers:
        if answer is not None:
            assert_right(case, 4, answer)
    assert {isinstance(answer, Proof) for _, answer in answers if answer is not None} == {0, 1}


def test_a_clique_with_a_color_to_spare_need_not_use_it():
    """K(3,3) is not 2-choosable, and no edge of it is a full clique."""
    lists = [{1, 2}, {1, 3}, {2, 3}]
    case = Case(nx.complete_bipartite_graph(3, 3), dict(enumerate(lists * 2)), {}, {}, None)
    proof = by_sat(case, 3)
    assert_right(case, 3, proof)
    for clique, cause in (([0, 4], "to spare"), ([0, 1], "not adjacent")):
        with pytest.raises(Rejected, match=cause):
            forged = replace(proof, cliques=(np.array(clique, np.int32),))
            check_bound(case.ruled, encode(LowerBound(4, "", forged)))


def test_a_latin_square_with_a_third_of_its_cells_empty():
    order, draw = 20, random.Random(0)
    rows, columns = (draw.sample(range(order), order) for _ in range(2))
    graph = nx.cartesian_product(nx.complete_graph(order), nx.complete_graph(order))
    given = draw.sample(sorted(graph), 2 * order**2 // 3)
    case = Case(
        graph, {(r, c): {(rows[r] + columns[c]) % order + 1} for r, c in given}, {}, {}, None
    )
    result = solve(graph, EXACT, rules=case.rules)
    assert (result.status, result.upper_bound) == ("optimal", order) and case.keeps(result.coloring)


def certified(graph, rules):
    ruled = Graph.from_networkx(graph).with_rules(rules)
    return ruled, make_certificate(ruled, solve(ruled, EXACT))


@pytest.mark.parametrize(
    "change", [{"capacity": 4}, {"sizes": {0: 2}}, {"allowed": {0: 2}}, {"forbidden": {1: 1}}]
)
def test_a_certificate_holds_only_for_its_own_rules(change):
    rules = Rules(allowed={0: 3}, capacity=3)
    graph, certificate = certified(nx.cycle_graph(6), rules)
    verify(graph.with_rules(replace(rules, slots=["any", "names"])), certificate)
    for other in (replace(rules, **change), None):
        with pytest.raises(Rejected, match="rules"):
            verify(graph.with_rules(other), certificate)


def test_a_coloring_that_breaks_a_rule_is_rejected():
    graph, certificate = certified(nx.empty_graph(3), Rules(allowed={0: 2}, capacity=2))
    for colors, cause in (([1, 2, 2], "0 may not have color 1"), ([2, 2, 2], "over the capacity")):
        with pytest.raises(Rejected, match=cause):
            verify(graph, certificate | {"coloring": dict(zip("012", colors, strict=True))})


def test_no_false_claim_of_infeasibility_passes():
    graph, certificate = certified(nx.path_graph(3), Rules(allowed={0: [1], 2: [2]}, capacity=5))
    bare = certificate | {"coloring": None, "upper_bound": None, "infeasible": True}
    forced = {"kind": "forced colors", "colors": 2}
    for proof in (
        forced,
        {"kind": "no coloring", "vertices": [0, 1, 2], "proof": forced},
        {"kind": "no coloring", "vertices": [0, 2], "proof": forced},
        {"kind": "oversize", "vertices": [1]},
        {"kind": "oversize", "vertices": []},
    ):
        with pytest.raises(Rejected):
            verify(graph, bare | {"proof": proof})


def test_bounds_that_rest_on_named_colors_do_not_add_up():
    graph = Graph.from_networkx(nx.path_graph(2)).with_rules(Rules(allowed={0: 3, 1: 4}))
    bound = {"colors": 3, "proof": {"kind": "forced colors", "colors": 2}}
    parts = [{"vertices": [v], "bound": bound} for v in (0, 1)]
    with pytest.raises(Rejected):
        check_bound(graph, {"colors": 6, "proof": {"kind": "sum", "parts": parts}})
