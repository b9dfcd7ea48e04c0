"""The deciders for allowed colors by themselves, and certificates that must not pass."""

import random
import threading
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cgcolor.data.graph import Graph
from cgcolor.solver import Params, Rules, events, solve
from cgcolor.solver.certificate import Rejected, check_bound, make_certificate, verify
from cgcolor.solver.exact import list_coloring
from cgcolor.solver.exact.list_coloring import decide_lists
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proof_data import encode
from cgcolor.solver.model.proofs import LowerBound, Proof
from cgcolor.solver.portfolio import strategies
from cgcolor.solver.reductions.palette import narrowed
from tests.solver.replacing import only_where
from tests.solver.rules.problems import Case, tight
from tests.solver.rules.test_against_truth import assert_closed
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
    monkeypatch.setattr(list_coloring, "SHORT_LISTS", 0)
    only_where(
        monkeypatch,
        lambda strategy, job: (
            strategy.task is strategies.list_coloring or not job.problem.has_lists
        ),
    )
    for case in (tight(seed) for seed in range(60) if seed % 3):
        assert_closed(case, solve(case.graph, EXACT, rules=case.rules))


def test_rules_that_cannot_be_kept_never_lift_the_bound_past_sense():
    pairs = "12 13 14 15 17 19 24 29 34 36 38 39 45 46 47 48 49 56 58 59 67 68 78 79"
    graph = nx.Graph([(int(u), int(v)) for u, v in pairs.split()])
    allowed = {3: {1, 4}, 4: {1, 4}, 6: {1, 4}, 7: {1, 6}}
    case = Case(graph, allowed, {1: {5}, 2: {3}, 5: {4}, 8: {2, 3, 4, 5}, 9: {5}}, {}, None)
    for stop_after in (1, 2, 3, 4, 99):
        stop, bounds = threading.Event(), []

        def listen(event, stop=stop, bounds=bounds, stop_after=stop_after):
            if isinstance(event, events.LowerBound):
                bounds.append(event.value)
                if len(bounds) >= stop_after:
                    stop.set()

        result = solve(graph, EXACT, listen, stop=stop, rules=case.rules)
        assert max(bounds) <= len(graph)
        assert verify(case.ruled, make_certificate(case.ruled, result)).unchecked is None
    assert result.status == "infeasible"


def test_a_fixed_color_is_a_bound_on_a_graph_of_any_size():
    graph = Graph.from_edges(range(100_000), [], []).with_rules(Rules(allowed={77: 400}))
    result = solve(graph, Params(method="fast", threads=1))
    assert result.lower_bound == result.upper_bound == 400
    assert verify(graph, make_certificate(graph, result)).lower_bound == 400


def by_sat(case, colors):
    problem = Problem.of(case.ruled)
    permitted = narrowed(problem, colors)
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
