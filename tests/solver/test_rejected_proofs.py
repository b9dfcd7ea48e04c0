"""For every kind of evidence, a proof with nothing to spare, and four ways to break it."""

from dataclasses import dataclass, replace

import networkx as nx
import pytest

from cgcolor.data import Rules
from cgcolor.solver.certificate import checker, claims, plain
from tests.solver import truth
from tests.solver.checkers import both_accept, pack

PENTAGON, FIVE = nx.cycle_graph(5), [0, 1, 2, 3, 4]
TWO_PENTAGONS = nx.full_join(PENTAGON, nx.cycle_graph(range(5, 10)))
NOT_THE_FIRST = Rules(forbidden={v: {1} for v in FIVE})


@dataclass(frozen=True)
class Case:
    """`dropped` and `changed` replace keys of `node`. A kind without weights has other numbers."""

    graph: nx.Graph
    colors: int
    node: dict
    dropped: dict
    changed: dict
    rules: Rules | None = None
    easier_rules: Rules | None = None  # under which fewer colors do; else the first edge goes


def weights(*given, kind="weights"):
    return {"kind": kind, "vertices": list(range(len(given))), "weights": list(given)}


def part(vertices, proof):
    return {"vertices": list(vertices), "bound": {"colors": 3, "proof": proof}}


def steps(*numbers):
    return {"steps": pack(numbers, 1)}


def triangle(*vertices):
    return {"kind": "clique", "vertices": list(vertices)}


def lemmas(*literals):
    count = literals.count(0)
    return {"lemmas": pack(literals, 1), "last_uses": pack([count] * count, 1)}


def vectors(*each):
    return {"dimension": 3, "vectors": pack([2**15 + x for vector in each for x in vector], 2)}


# Lovász's umbrella, which gives the pentagon its √5.
UMBRELLA = [(90, 100, 0), (90, 31, 95), (90, -81, 59), (90, -81, -59), (90, 31, -95)]
EVEN, UNEVEN = weights(1, 1, 1, 1, 1), weights(3, 1, 1, 1, 1)
BRANCH, LEAF = {"vertices": [0, 2], "weights": []}, {"vertices": FIVE, "weights": [1] * 5}

CASES = {
    "clique": Case(
        nx.lollipop_graph(3, 1),
        3,
        {"vertices": [0, 1, 2]},
        dropped={"vertices": [0, 1]},
        changed={"vertices": [0, 1, 3]},
    ),
    "weights": Case(PENTAGON, 3, EVEN, dropped=weights(1, 1, 1, 1), changed=UNEVEN),
    "subgraph": Case(
        nx.disjoint_union(PENTAGON, nx.empty_graph(1)),
        3,
        {"vertices": FIVE, "proof": EVEN},
        dropped={"vertices": [0, 1, 2, 3]},
        changed={"proof": UNEVEN},
    ),
    "sum": Case(
        TWO_PENTAGONS,
        6,
        {"parts": [part(FIVE, EVEN), part(range(5, 10), EVEN)]},
        dropped={"parts": [part(FIVE, EVEN)]},
        changed={"parts": [part(FIVE, EVEN), part(range(5, 10), UNEVEN)]},
    ),
    "double cover": Case(
        PENTAGON,
        3,
        {"cliques": [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]]},
        dropped={"cliques": [[0, 1], [1, 2], [2, 3], [3, 4]]},
        changed={"cliques": [[0, 2], [1, 2], [1, 3], [3, 4], [4, 0]]},
    ),
    "tower": Case(
        PENTAGON,
        3,
        {"layers": [1], "image": [0, 1, 2, 4, 3]},
        dropped={"layers": [], "image": [0, 1]},
        changed={"image": [0, 1, 4, 2, 3]},
    ),
    "refutation": Case(
        nx.disjoint_union(nx.empty_graph(1), PENTAGON),
        3,
        {"colors": 2, "clique": 1} | lemmas(4, 0, 0),
        dropped=lemmas(0),
        changed=lemmas(2, 0, 0),
    ),
    "list tree": Case(
        PENTAGON,
        3,
        {"colors": 2, "weighting": weights(0) | {"capacity": 0}} | steps(2, 1, 1, 1, 1, 1, 0),
        dropped=steps(0),
        changed=steps(2, 0, 0, 0, 0, 0, 0),
    ),
    "branching tree": Case(
        PENTAGON,
        3,
        steps(1, 0, 2, 0, 1, 0, 1, 1, 0, 1, 1, 1, 0, 0),
        dropped=steps(1, 0, 2, 0, 1, 0, 1, 1),
        changed=steps(1, 0, 2, 0, 1, 0, 1, 1, 0, 2, 1, 1, 0, 0),
    ),
    "cases": Case(
        PENTAGON,
        3,
        steps(1, 0, 2, 0, 0) | {"proofs": [triangle(0, 3, 4), triangle(0, 1, 2)]},
        dropped={"proofs": [triangle(0, 3, 4)]},
        changed=steps(1, 0, 2, 0),
    ),
    "theta": Case(
        PENTAGON,
        3,
        vectors(*UMBRELLA),
        dropped=vectors(*UMBRELLA[:4]),
        changed=vectors(*UMBRELLA[::2], *UMBRELLA[1::2]),
    ),
    "graph of cliques": Case(
        nx.path_graph(3),
        5,
        {"proof": {"kind": "clique", "vertices": FIVE}},
        dropped={"proof": {"kind": "clique", "vertices": [0, 1, 2, 3]}},
        changed={"proof": {"kind": "clique", "vertices": [0, 1, 2, 3, 5]}},
        rules=Rules(demands={0: 2, 1: 3}),
    ),
    "forced colors": Case(
        nx.path_graph(2),
        3,
        {"colors": 2},
        dropped={"colors": 1},
        changed={"colors": 3},
        rules=Rules(allowed={0: {1}}, forbidden={1: {2}}),
    ),
    "palette": Case(
        PENTAGON,
        4,
        {"colors": 3, "proof": EVEN},
        dropped={"proof": weights(1, 1, 1, 1)},
        changed={"proof": UNEVEN},
        rules=NOT_THE_FIRST,
    ),
    "list refutation": Case(
        PENTAGON,
        4,
        {"colors": 3, "cliques": []} | lemmas(2, 0, 0),
        dropped=lemmas(0),
        changed=lemmas(2, 4, 0, 0),
        rules=NOT_THE_FIRST,
    ),
    "together": Case(
        nx.path_graph(5),
        3,
        {"proof": triangle(0, 1, 2)},
        dropped={"proof": triangle(0, 1)},
        changed={"proof": triangle(0, 1, 3)},
        rules=Rules(together=[[0, 3]]),
        easier_rules=Rules(together=[[0, 4]]),
    ),
    "no coloring": Case(
        PENTAGON,
        99,
        {"vertices": FIVE, "proof": EVEN},
        dropped={"vertices": [0, 1, 2, 3]},
        changed={"proof": UNEVEN},
        rules=Rules(allowed={v: {1, 2} for v in FIVE}),
    ),
    "oversize": Case(
        nx.path_graph(2),
        99,
        {"vertices": [0]},
        dropped={"vertices": []},
        changed={"vertices": [1]},
        rules=Rules(sizes={0: 3}, capacity=2),
        easier_rules=Rules(sizes={0: 3}, capacity=3),
    ),
    "fitting weights": Case(
        nx.empty_graph(5),
        3,
        weights(1, 1, 1, 1, 1, kind="fitting weights"),
        dropped={"vertices": [0, 1, 2, 3], "weights": [1, 1, 1, 1]},
        changed={"weights": [3, 1, 1, 1, 1]},
        rules=Rules(capacity=2),
        easier_rules=Rules(capacity=3),
    ),
    "fitting tree": Case(
        PENTAGON,
        3,
        {"colors": 2, "steps": [BRANCH, LEAF, LEAF]},
        dropped={"steps": [BRANCH, LEAF]},
        changed={"steps": [BRANCH, LEAF, LEAF | {"weights": [3, 1, 1, 1, 1]}]},
        rules=Rules(capacity=3),
    ),
}


def accepts(kind, case, /, **keys):
    graph = truth.ours(case.graph).with_rules(case.rules)
    return both_accept(graph, case.node | {"kind": kind} | keys, case.colors)


@pytest.mark.parametrize("kind", checker.CHECKS)
def test_a_proof_holds_until_a_step_is_dropped_or_its_numbers_change(kind):
    case = CASES[kind]
    assert accepts(kind, case)
    assert not accepts(kind, case, **case.dropped)
    assert not accepts(kind, case, **case.changed)


@pytest.mark.parametrize(
    "kind", [kind for kind in CASES if kind not in checker.allowed.NO_COLORING]
)
def test_a_raised_bound_is_rejected(kind):
    case = CASES[kind]
    raised = replace(case, colors=case.colors + 1)
    assert not accepts(kind, raised)
    assert not accepts(kind, raised, colors=case.colors)


@pytest.mark.parametrize("kind", CASES)
def test_a_proof_is_rejected_where_fewer_colors_do(kind):
    case = CASES[kind]
    if case.easier_rules:
        assert not accepts(kind, replace(case, rules=case.easier_rules))
    else:
        thinner = nx.restricted_view(case.graph, [], [min(case.graph.edges)])
        assert not accepts(kind, replace(case, graph=thinner))


def test_a_color_with_fewer_seats_weighs_in_the_palette_graph():
    heavy = {"kind": "fitting weights", "vertices": [0, 1, 2, 3, 4], "weights": [1] * 5}
    case = Case(nx.empty_graph(4), 3, {"colors": 2, "proof": heavy}, {}, {})
    assert accepts("palette", replace(case, rules=Rules(seats={1: 1, 2: 2})))
    assert not accepts("palette", replace(case, rules=Rules(seats={3: 1}, capacity=2)))


def test_both_checkers_know_the_same_kinds():
    assert plain.FOR_ANY_DEMANDS.keys() == claims.WITH_DEMANDS
    assert plain.FOR_DEMANDS_OF_1.keys() == checker.CHECKS.keys() - claims.WITH_DEMANDS


@pytest.mark.parametrize("kind", plain.FOR_DEMANDS_OF_1)
def test_a_kind_that_ignores_demands_refuses_them(kind):
    case = CASES[kind]
    assert not accepts(kind, replace(case, rules=replace(case.rules or Rules(), demands={0: 2})))
