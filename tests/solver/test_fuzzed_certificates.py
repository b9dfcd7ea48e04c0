"""Our own certificates, changed at random: the checker never crashes, and accepts nothing false."""

import copy
import functools
import json
import os
import random
import tracemalloc

import networkx as nx
import numpy as np
import pytest

from cgcolor.data import Rules
from cgcolor.solver import Params, solve
from cgcolor.solver.certificate import Malformed, Rejected, checker, make_certificate, plain, verify
from cgcolor.solver.exact.list_coloring import decide_lists
from cgcolor.solver.load_constraints import with_rules
from cgcolor.solver.model.proof_data import encode
from tests.solver import truth
from tests.solver.checkers import pack
from tests.solver.test_recorded_proofs import SEARCHES, ignore, search
from tests.solver.test_rejected_proofs import UMBRELLA, vectors

ROUNDS = int(os.environ.get("CGCOLOR_FUZZ_ROUNDS", 100))
JUNK = [None, True, -1, 0, 1, 2, 1000, 2**31, 2**62 - 1, 2**64, 0.5, "", "x", [], [0], [[]], {}]
GROTZSCH, PENTAGON = nx.mycielski_graph(4), nx.cycle_graph(5)
TWO_COLORS = dict.fromkeys(PENTAGON, frozenset({1, 2}))

# A graph and its rules. Without the edge 0–1, each needs fewer colors.
CASES = {
    "clique": (nx.complete_graph(4), None),
    "weights": (nx.cycle_graph(7), None),
    "sum": (nx.full_join(PENTAGON, nx.cycle_graph(range(5, 10))), None),
    "tower": (nx.mycielski_graph(6), None),
    "forced": (nx.path_graph(2), Rules(allowed={0: {1}}, forbidden={1: {2}})),
    "palette": (PENTAGON, Rules(forbidden={v: {1} for v in PENTAGON})),
    "no coloring": (PENTAGON, Rules(allowed=TWO_COLORS)),
    "capacity": (nx.star_graph(5), Rules(capacity=2)),
    "double cover": (PENTAGON, None),
    "theta": (PENTAGON, None),
    "fitting tree": (PENTAGON, Rules(capacity=3)),
    "list refutation": (PENTAGON, Rules(forbidden={v: {1} for v in PENTAGON})),
    **dict.fromkeys(SEARCHES, (GROTZSCH, None)),
}


def certified(graph, rules):
    params = Params(goal="exact", method="fast", threads=1, record_proof=True)
    ours = with_rules(truth.ours(graph), params, rules)
    return ours, json.loads(json.dumps(make_certificate(ours, solve(ours, params))))


def proof_of_kind(kind, graph, colors):
    """For the kinds that a run on so small a graph never needs."""
    if kind == "double cover":
        return {"kind": kind, "cliques": [list(edge) for edge in graph.edges]}
    if kind == "theta":
        return {"kind": kind} | vectors(*UMBRELLA)
    if kind == "fitting tree":
        leaves = [{"vertices": list(graph), "weights": [1] * len(graph)} for _ in range(2)]
        return {"kind": kind, "colors": 2, "steps": [{"vertices": [0, 2], "weights": []}, *leaves]}
    if kind == "list refutation":
        choices = truth.ours(graph), np.tile([False, True, True], (len(graph), 1))
        return encode(truth.in_task(lambda context: decide_lists(*choices, True, context, ignore)))
    return search(kind, graph, colors) if kind in SEARCHES else None


@functools.cache
def false_certificate(name):
    """A certificate that holds but for its proof, which was made for a graph with an edge more."""
    graph, rules = CASES[name]
    ours, sound = certified(graph, rules)
    sound["proof"] = proof_of_kind(name, graph, sound["lower_bound"] - 1) or sound["proof"]
    assert verify(ours, sound).unchecked is verify(ours, sound, plain=True).unchecked is None
    thinner, its_own = certified(nx.restricted_view(graph, [], [(0, 1)]), rules)
    assert its_own["upper_bound"] < (sound["upper_bound"] or 99)
    claim = {key: sound[key] for key in ("lower_bound", "proof", "infeasible") if key in sound}
    return (ours, sound), (thinner, its_own | claim | {"upper_bound": 99}), its_own["upper_bound"]


def places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 6)):
            yield value, key
            yield from places(value[key])


def changed_numbers(numbers, rng, limit):
    at, length = rng.randrange(len(numbers) + 1), rng.choice([1, 1, 2, 12])
    new = rng.choice(
        [[], [rng.choice([0, 1, 2, rng.randrange(64), limit])], numbers[at:][:length] * 2]
    )
    return numbers[:at] + new + numbers[at + length * rng.randrange(2) :]


def is_packed(value):
    try:
        return value["width"] in (1, 2, 4, 8) and bool(plain.unpack(value))
    except (ValueError, TypeError, KeyError):
        return False


def mutate(certificate, rng):
    proof = certificate.get("proof")
    holder, key = rng.choice(list(places(proof)) * 8 + list(places(certificate)))
    packed = [(h, k) for h, k in places(proof) if is_packed(h[k])]
    if packed and rng.random() < 0.6:
        holder, key = rng.choice(packed)
        numbers, width = plain.unpack(holder[key]), holder[key]["width"]
        holder[key] = pack(changed_numbers(numbers, rng, 256**width - 1), width)
    elif (dice := rng.random()) < 0.1:
        del holder[key]
    elif dice < 0.35:
        holder[key] = copy.deepcopy(rng.choice(JUNK))
    elif type(holder[key]) is int:
        holder[key] += rng.choice([-2, -1, 1, 2])
    elif isinstance(holder[key], list):
        holder[key] = copy.deepcopy(changed_numbers(holder[key], rng, 2**62 - 1))
    elif key == "kind":
        holder[key] = rng.choice(list(checker.CHECKS))
    else:
        other, its_key = rng.choice(list(places(certificate)))
        holder[key] = copy.deepcopy(other[its_key])


@pytest.mark.parametrize("is_plain", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_a_changed_certificate_is_refused_or_true(name, is_plain):
    (ours, sound), (thinner, false), needed = false_certificate(name)
    with pytest.raises(Rejected):
        verify(thinner, false, plain=is_plain)
    rng, endings = random.Random(name), set()
    for graph, original, chi in [
        (ours, sound, sound["upper_bound"]),
        (thinner, false, needed),
    ] * ROUNDS:
        certificate = copy.deepcopy(original)
        for _ in range(rng.choice([1, 1, 2, 4])):
            mutate(certificate, rng)
        try:
            verdict = verify(graph, certificate, plain=is_plain)
        except (Malformed, Rejected) as refusal:
            endings.add(type(refusal))
            continue
        if chi is None:
            assert verdict.upper_bound is None
        else:
            assert not verdict.infeasible
            assert verdict.lower_bound <= chi <= (verdict.upper_bound or chi)
    assert endings == {Malformed, Rejected}


def test_proofs_that_are_nested_too_deeply_are_refused():
    (ours, sound), *_ = false_certificate("clique")
    proof = sound["proof"]
    for _ in range(5000):
        proof = {"kind": "subgraph", "vertices": [0, 1, 2, 3], "proof": proof}
    with pytest.raises(Malformed, match="nested"):
        verify(ours, sound | {"proof": proof})


def test_a_deep_tree_takes_little_memory():
    (ours, sound), *_ = false_certificate("fitting tree")
    deep = sound["proof"] | {"steps": sound["proof"]["steps"][:1] * 5000}
    tracemalloc.start()
    try:
        with pytest.raises(Rejected, match="open"):
            verify(ours, sound | {"proof": deep})
        assert tracemalloc.get_traced_memory()[1] < 10_000_000
    finally:
        tracemalloc.stop()


def test_weights_on_too_many_vertices_are_refused_but_for_a_cycle(monkeypatch):
    monkeypatch.setattr("cgcolor.solver.certificate.stable_sets.MAX_MATRIX", 20)
    weights = {"kind": "weights", "vertices": list(range(301)), "weights": [1] * 301}
    cycle, bound = truth.ours(nx.cycle_graph(301)), {"colors": 3, "proof": weights}
    assert checker.check_bound(cycle, bound)
    with pytest.raises(Rejected):
        checker.check_bound(truth.ours(nx.path_graph(301)), bound)
    with pytest.raises(Malformed, match="too many"):
        checker.check_bound(truth.ours(nx.random_regular_graph(4, 301, 1)), bound)
