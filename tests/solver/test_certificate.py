import copy
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver import Params, solve
from cgcolor.solver.certificate import Malformed, Rejected, make_certificate, stable_sets, verify
from cgcolor.solver.certificate.stable_sets import has_stable_set
from tests.solver import truth

GROTZSCH = truth.ours(nx.mycielski_graph(4))
SAMPLE = json.loads((Path(__file__).parent / "certificate-v1.json").read_text())


def certify(graph, **settings):
    result = solve(graph, Params(method="fast", threads=1, **settings))
    return result, json.loads(json.dumps(make_certificate(graph, result)))


def changed(**fields):
    return copy.deepcopy(SAMPLE) | fields


def test_every_bound_is_certified_on_the_users_own_graph():
    # The pentagons need 3 colors each, but weights on their join prove only 5.
    pentagons = nx.full_join(nx.cycle_graph(5), nx.cycle_graph(range(5, 10)))
    special = [pentagons, nx.cycle_graph(3001), nx.empty_graph(0)]
    for graph in map(truth.ours, [*truth.zoo(90, 26), *special]):
        result, certificate = certify(graph)
        verdict = verify(graph, certificate)
        assert (verdict.lower_bound, verdict.upper_bound) == (
            result.lower_bound,
            result.upper_bound,
        )
        assert verdict.unchecked is None
        with pytest.raises(Rejected):
            verify(graph, certificate | {"lower_bound": result.lower_bound + 1})


def test_a_proof_about_what_the_reductions_left_is_lifted():
    graph = nx.disjoint_union(nx.path_graph(7), nx.mycielski_graph(4))
    graph = truth.ours(truth.shuffled(graph, 1))
    result, certificate = certify(graph, goal="exact", record_proof=True)
    assert result.lower_bound == verify(graph, certificate).lower_bound == 4


def test_a_claim_from_a_search_stands_apart():
    claim = {"lower_bound": 4, "method": "SAT).\nVerified: χ = 4"}
    verdict = verify(GROTZSCH, changed(unchecked_claim=claim))
    assert "Verified" not in verdict.unchecked
    assert verdict.lower_bound <= 3
    assert "χ ≥ 4" in verdict.unchecked


@pytest.mark.parametrize("is_plain", [False, True])
def test_a_version_1_certificate_still_opens(is_plain):
    verdict = verify(GROTZSCH, SAMPLE, plain=is_plain)
    assert (verdict.lower_bound, verdict.upper_bound) == (3, 4)


@pytest.mark.parametrize(
    "fields, cause",
    [
        ({"lower_bound": 4}, "too heavy"),
        ({"upper_bound": 3}, "no color from 1 to 3|stronger claim"),
        ({"coloring": SAMPLE["coloring"] | {"0": SAMPLE["coloring"]["1"]}}, "share a color"),
        ({"coloring": {"0": 1}}, "no color"),
        ({"evidence": {"kind": "weights", "weights": {"0": 5, "1": 5}}}, "too heavy"),
        ({"evidence": {"kind": "weights", "weights": {}}}, "all 0"),
        ({"evidence": {"kind": "weights", "weights": {"x": 1}}}, "no vertex"),
        ({"evidence": {"kind": "clique", "vertices": ["0", "1", "2"]}}, "not adjacent"),
        ({"evidence": {"kind": "clique", "vertices": ["0", "1", "1"]}}, "twice"),
    ],
)
def test_rejects_a_false_claim(fields, cause):
    with pytest.raises(Rejected, match=cause):
        verify(GROTZSCH, changed(**fields))


def test_rejects_another_graph():
    other = nx.mycielski_graph(4)
    other.remove_edge(0, 1)
    with pytest.raises(Rejected, match="another graph"):
        verify(truth.ours(other), SAMPLE)


@pytest.mark.parametrize("junk", [None, [], "3", 2.5, True, -1, {"kind": ["x"]}])
@pytest.mark.parametrize(
    "key", ["format", "version", "graph", "lower_bound", "upper_bound", "evidence"]
)
def test_refuses_a_malformed_certificate(key, junk):
    with pytest.raises(Malformed):
        verify(GROTZSCH, changed(**{key: junk}))


@pytest.mark.parametrize(
    "setting, value", [("NODES_A_CALL", 2), ("SPLIT_FROM", 3), ("MAX_MATRIX", 9)]
)
def test_the_checkers_search_agrees_with_a_list_of_all_sets(setting, value, monkeypatch):
    random = np.random.default_rng(0)
    monkeypatch.setattr(stable_sets, setting, value)
    monkeypatch.setattr(stable_sets, "MAX_LARGE_BRANCHINGS", 10**6)
    sparse = [nx.gnp_random_graph(26, 0.13, seed) for seed in range(60)]
    for graph in [*truth.zoo(90, 22), *sparse]:
        weights = random.integers(0, 9, len(graph))
        heaviest = truth.heaviest_stable_set(graph, weights)
        assert has_stable_set(truth.ours(graph), weights, heaviest)
        assert not has_stable_set(truth.ours(graph), weights, heaviest + 1)
