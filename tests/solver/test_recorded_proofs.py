"""What the complete searches record, judged by both checkers."""

import copy
import functools
import math
import random

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver import Params, solve
from cgcolor.solver.certificate import formula, plain
from cgcolor.solver.certificate.plain_input import as_problem
from cgcolor.solver.exact import sat
from cgcolor.solver.exact.branch_price import decide_by_branching
from cgcolor.solver.exact.column_enumeration import decide_by_enumeration
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proof_data import decode, encode
from cgcolor.solver.model.proofs import Proof, Weighting
from tests.solver import truth
from tests.solver.checkers import both_accept, pack
from tests.solver.replacing import tune

SEARCHES = ("refutation", "list tree", "branching tree")
KINDS = ("clique", "weights", "sum", "tower", *SEARCHES)


def ignore(*_):
    pass


def search(kind, graph, colors, threads=1):
    ours = truth.ours(graph)

    def task(context):
        if kind == "refutation":
            no_clique = np.zeros(0, np.int32)
            return sat.decide_by_sat(Problem(ours), colors, no_clique, context, ignore, True)
        if kind == "branching tree":
            singletons = Columns.of_coloring(np.arange(len(graph)))
            return decide_by_branching(Problem(ours), singletons, colors, context, ignore, True)
        weights = np.array([degree for _, degree in sorted(graph.degree)])
        weighting = Weighting.of_all(weights, truth.heaviest_stable_set(graph, weights))
        return decide_by_enumeration(Problem(ours), weighting, colors, context, ignore, True)

    return encode(truth.in_task(task, threads))


@functools.cache
def graphs_with_a_gap():
    graphs = [(graph, truth.chromatic_number(graph)) for graph in truth.zoo(90, 20, seed=3)]
    gap = [
        (g, chi)
        for g, chi in graphs
        if math.ceil(truth.fractional_chromatic_number(g) - 1e-6) < chi
    ]
    return [(nx.mycielski_graph(4), 4), *gap[:7]]


@functools.cache
def specimens(kind):
    """Graphs, their χ, and a proof of it."""
    if kind in SEARCHES:
        return [(graph, chi, search(kind, graph, chi - 1)) for graph, chi in graphs_with_a_gap()]
    graph, chi = {
        "clique": (nx.wheel_graph(7), 3),
        "weights": (nx.complement(nx.cycle_graph(9)), 5),
        "tower": (nx.mycielski_graph(6), 6),
        "sum": (nx.full_join(nx.cycle_graph(5), nx.cycle_graph(range(5, 12))), 6),
    }[kind]
    return [
        (graph, chi, solve(graph, Params(goal="exact", method="fast", threads=1)).proof["proof"])
    ]


def accepts(graph, proof, colors):
    return both_accept(truth.ours(graph), proof, colors)


def inner(proof):
    return inner(proof["proof"]) if proof["kind"] == "subgraph" else proof


def with_numbers(proof, key, change):
    proof = copy.deepcopy(proof)
    node = inner(proof)
    node[key] = pack(change(plain.unpack(node[key])), max(2, node[key]["width"]))
    return proof


def steps_of(graph, node):
    """The steps of a tree, each as its list of numbers."""
    numbers, sizes, steps = plain.unpack(node["steps"]), [len(graph)], []
    while numbers:
        if node["kind"] == "list tree":
            length = [1, 2 + sum(numbers[1:2]), 1 + sizes[-1]][numbers[0]]
            sizes = [sizes[:-1], [*sizes, sizes[-1] - length + 2], sizes][numbers[0]]
        else:
            size = sizes.pop()
            length = 3 if numbers[0] else 1 + size
            sizes += [size, size - 1] * numbers[0]
        steps.append(numbers[:length])
        del numbers[:length]
    return steps


def with_steps(proof, steps):
    return with_numbers(proof, "steps", lambda _: [number for step in steps for number in step])


@pytest.mark.parametrize("kind", KINDS)
def test_both_checkers_accept_a_proof_and_no_higher_bound(kind):
    assert any(inner(proof)["kind"] == kind for *_, proof in specimens(kind))
    for graph, chi, proof in specimens(kind):
        assert accepts(graph, proof, chi)
        assert encode(decode(proof, Proof)) == proof
        raised = copy.deepcopy(proof)
        inner(raised)["colors"] = chi
        for part in inner(raised).get("parts", [])[:1]:
            part["bound"]["colors"] += 1
        for each in (proof, raised):
            assert not accepts(graph, each, chi + 1)


@pytest.mark.parametrize("kind", SEARCHES)
def test_a_proof_fails_on_a_graph_that_needs_fewer_colors(kind):
    for graph, chi, proof in specimens(kind):
        for seed in range(3):
            thinner, edges = graph.copy(), list(graph.edges)
            random.Random(seed).shuffle(edges)
            while not truth.is_colorable(thinner, chi - 1):
                thinner.remove_edge(*edges.pop())
            assert not accepts(thinner, proof, chi)


def test_the_parts_of_a_sum_may_not_overlap():
    part = {
        "vertices": [0, 1],
        "bound": {"colors": 2, "proof": {"kind": "clique", "vertices": [0, 1]}},
    }
    assert not accepts(nx.complete_graph(3), {"kind": "sum", "parts": [part, part]}, 4)


@pytest.mark.parametrize("kind", ["list tree", "branching tree"])
def test_a_tree_is_judged_alike_with_a_step_dropped_or_its_weights_changed(kind):
    weighing, rejected = 2 if kind == "list tree" else 0, {"dropped": 0, "changed": 0}
    for graph, chi, proof in specimens(kind):
        if proof["kind"] != kind:
            continue
        steps = steps_of(graph, proof)
        for at in random.Random(0).sample(range(len(steps)), min(len(steps), 8)):
            changes = {"dropped": []}
            if steps[at][0] == weighing:
                changes["changed"] = [[weighing, 1] + [0] * (len(steps[at]) - 2)]
            for name, change in changes.items():
                broken = with_steps(proof, steps[:at] + change + steps[at + 1 :])
                verdict = accepts(graph, broken, chi)
                assert not verdict or (kind, steps[at][0]) == ("list tree", weighing)
                rejected[name] += not verdict
    assert min(rejected.values()) >= 3


def test_a_list_tree_needs_every_branch_and_a_true_capacity():
    graph, chi, proof = specimens("list tree")[0]
    steps = steps_of(graph, proof)
    depths = np.cumsum([[-1, 1, 0][step[0]] for step in steps]).tolist()
    start = depths.index(1)
    assert not accepts(
        graph, with_steps(proof, steps[:start] + steps[depths.index(0, start) + 1 :]), chi
    )
    weighting = proof["weighting"] | {"capacity": proof["weighting"]["capacity"] - 1}
    assert not accepts(graph, proof | {"weighting": weighting}, chi)


def test_a_sat_proof_needs_its_lemmas_and_its_clique():
    graph, rejected = nx.mycielski_graph(5), 0
    proof = search("refutation", graph, 4)
    lemmas = plain.lemmas_in(inner(proof))

    def only(kept):
        numbers = [2 * abs(x) + (x < 0) for lemma in kept for x in (*lemma, 0)]
        changed = with_numbers(proof, "lemmas", lambda _: numbers)
        return with_numbers(changed, "last_uses", lambda _: [len(kept)] * len(kept))

    assert accepts(graph, only(lemmas), 5)
    for at in range(0, len(lemmas), len(lemmas) // 10):
        broken = only(lemmas[:at] + lemmas[at + 1 :])
        rejected += not accepts(graph, broken, 5)
    assert rejected >= 3
    assert not accepts(graph, only(lemmas[:-1]), 5)
    assert not accepts(graph, only([[]]), 5)
    assert not accepts(graph, with_numbers(proof, "last_uses", lambda uses: [0] * len(uses)), 5)
    for clique in (0, 3):
        assert not accepts(graph, proof | {"proof": inner(proof) | {"clique": clique}}, 5)


def test_the_checkers_formula_is_the_documented_one_and_loses_no_coloring():
    for number, graph in enumerate(truth.zoo(30, 10)):
        colors, clique = (
            max(2, truth.chromatic_number(graph)),
            1 + graph.has_edge(0, 1) * (number % 2),
        )
        packed = pack(formula.formula(truth.ours(graph), colors, clique).tolist(), 4)
        clauses = plain.lemmas_in({"lemmas": packed})
        documented = plain.coloring_formula(as_problem(truth.ours(graph)), colors, clique)
        assert sorted(map(sorted, clauses)) == sorted(map(sorted, documented))
        with truth.Solver(name="glucose4", bootstrap_with=clauses) as solver:
            assert solver.solve()


def test_a_trace_of_many_turns_is_trimmed_whole(monkeypatch):
    tune(monkeypatch, sat.SatTuning(first_conflicts=20, longest_turn=0))
    graph = nx.mycielski_graph(6)
    assert accepts(graph, search("refutation", graph, 5), 6)
