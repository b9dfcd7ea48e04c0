"""Cube and conquer: many small parts give the answer and the proof of a whole search."""

import os
import random
import time

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver import Params, solve
from cgcolor.solver.certificate import list_tree, parallel
from cgcolor.solver.exact import conquer, evidence, sat_parts
from cgcolor.solver.exact.branch_price import BranchingSearch
from cgcolor.solver.exact.conquer import Conquest
from cgcolor.solver.exact.enumeration_parts import EnumerationSearch, EnumerationTuning
from cgcolor.solver.exact.method import OutOfRoom
from cgcolor.solver.exact.part_tree import PartTree
from cgcolor.solver.exact.parts import Outcome, Part, SplittableSearch
from cgcolor.solver.exact.sat import SatTuning
from cgcolor.solver.exact.spool import Spool
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proof_data import encode
from tests.solver import truth
from tests.solver.checkers import both_accept, pack
from tests.solver.replacing import tune
from tests.solver.searches import by_branching, by_cubes, by_enumeration, ignore, split_often

MYCIELSKI = nx.mycielski_graph(5)


@pytest.fixture
def settled(monkeypatch):
    """The outcomes of all parts."""
    split_often(monkeypatch)
    tune(monkeypatch, sat_parts.CubeTuning(ways=2))
    outcomes, settle = [], Conquest.settle
    monkeypatch.setattr(
        Conquest, "settle", lambda *given: (outcomes.append(given[2]), settle(*given))
    )
    return outcomes


def answer(decide, colors, threads=1):
    return truth.in_task(lambda context: decide(colors, context, ignore, True), threads)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("method", [by_enumeration, by_branching, by_cubes])
def test_parts_decide_what_is_true_and_make_one_proof(method, threads, settled):
    graphs = [MYCIELSKI, *(nx.gnp_random_graph(30, 0.5, seed + threads) for seed in range(3))]
    for graph in graphs:
        chi, decide = truth.chromatic_number(graph), method(ours := truth.ours(graph))
        assert both_accept(ours, encode(answer(decide, chi - 1, threads)), chi)
        truth.assert_proper(graph, answer(decide, chi, threads), chi)
    assert len(settled) > 3 * len(graphs)


def test_further_threads_of_branch_and_price_use_processes(monkeypatch):
    split_often(monkeypatch, send_after=0)
    sent, send, work = [], conquer.in_process, BranchingSearch.work
    monkeypatch.setattr(conquer, "in_process", lambda *given: sent.append(send(*given)) or sent[-1])
    monkeypatch.setattr(BranchingSearch, "work", lambda *given: time.sleep(0.01) or work(*given))
    ours = truth.ours(MYCIELSKI)
    assert both_accept(ours, encode(answer(by_branching(ours), 4, threads=2)), 5)
    assert sent and all(sent)


def test_a_cube_that_runs_long_is_split_again(settled, monkeypatch):
    tune(monkeypatch, sat_parts.CubeTuning(ways=2, patience=0.0302, loads=0))
    tune(monkeypatch, SatTuning(first_conflicts=5))
    ours = truth.ours(MYCIELSKI)
    assert both_accept(ours, encode(answer(by_cubes(ours), 4)), 5)
    assert sum(len(outcome.pieces) > 1 for outcome in settled) > 1


def test_a_part_that_fills_its_room_is_split(settled, monkeypatch):
    tune(monkeypatch, conquer.PartTuning(part_seconds=100, least_budget=100))
    tune(monkeypatch, EnumerationTuning(list_copies=2, spare_room=0))
    ours = truth.ours(nx.mycielski_graph(6))
    assert both_accept(ours, encode(answer(by_enumeration(ours), 5)), 6) and len(settled) > 1


def test_a_basis_that_has_broken_down_is_replaced(monkeypatch):
    """Rounding can ruin the simplex's basis. The tree below would then go unpruned."""
    ours, nodes = truth.ours(nx.gnp_random_graph(70, 0.5, 3)), []
    chi, decide = solve(ours, Params(goal="exact", method="fast")).upper_bound, by_enumeration(ours)

    def ruined(search):
        listed = np.arange(len(search._list.bits))
        return search._part([], np.random.default_rng(0).choice(listed, 70, False), listed)

    def counted(context):
        nodes.append(0)
        with context.for_work(5):
            return decide(chi - 1, context, lambda more, _: nodes.append(nodes.pop() + more), True)

    truth.in_task(counted)
    monkeypatch.setattr(EnumerationSearch, "root", ruined)
    assert both_accept(ours, encode(truth.in_task(counted)), chi)
    assert 0 < nodes[1] < 5 * nodes[0]


def test_a_split_hands_out_no_parts_that_are_done_in_a_moment():
    class Halving(SplittableSearch):
        """A part is the number of slices that it needs. It leaves halves, quarters and so on."""

        name, root, unpacked, stitched = "halving", None, None, None

        def work(self, part, budget, context, count):
            if part.weight <= 64:
                context.spend(part.weight, self.name)
                return Outcome([f"{part.weight}".encode()])
            return Outcome([Part(b"", part.weight / 2**power) for power in range(1, 11)])

    search = Halving(None, 1, True)
    outcome = truth.in_task(lambda context: search.timed(Part(b"", 1024), 64, context, ignore))
    assert outcome.pieces[:4] == [Part(b"", weight) for weight in (512, 256, 128, 64)]
    assert outcome.pieces[4:] == [b"32.0", b"16.0", b"8.0", b"4.0", b"2.0", b"1.0"]
    assert outcome.work == 63


def test_each_thread_of_the_checker_finds_a_fault_in_its_share(settled, monkeypatch):
    monkeypatch.setattr(list_tree, "STEPS_FOR_THREADS", 0)
    monkeypatch.setattr(parallel, "available_cores", lambda: 3)
    proof = answer(by_enumeration(ours := truth.ours(MYCIELSKI)), 4)
    steps = np.frombuffer(proof.steps.data, f"<u{proof.steps.width}").tolist()
    verdicts = []
    for place in np.flatnonzero(np.array(steps) > 100)[:: len(steps) // 150]:
        changed = [*steps[:place], 60_000, *steps[place + 1 :]]
        verdicts.append(both_accept(ours, encode(proof) | {"steps": pack(changed, 2)}, 5))
    assert verdicts.count(False) > 10


def test_a_deflated_proof_is_smaller_and_holds(monkeypatch):
    decide = by_enumeration(ours := truth.ours(MYCIELSKI))
    whole = answer(decide, 4)
    monkeypatch.setattr(evidence, "DEFLATED_FROM", 0)
    node = encode(proof := answer(decide, 4))
    assert proof.steps.deflated and len(proof.steps.data) < len(whole.steps.data)
    assert both_accept(ours, node, 5)
    assert not both_accept(ours, node | {"steps": node["steps"] | {"data": "AAAA"}}, 5)


def test_a_search_keeps_to_the_threads_that_the_memory_holds(monkeypatch):
    monkeypatch.setattr(conquer, "available_memory", lambda: 1000)
    with pytest.raises(OutOfRoom):
        answer(by_branching(truth.ours(MYCIELSKI)), 4)


@pytest.mark.parametrize(
    "outcome",
    [
        Outcome(coloring=np.zeros(23, np.int32)),
        Outcome(coloring=np.arange(23, dtype=np.int32)),
        Outcome([Part(b"junk")]),
        Outcome([Part.of([0, 99, 1])]),
        Outcome(work=float("nan")),
    ],
)
def test_a_workers_outcome_is_checked(outcome):
    def task(context):
        search = sat_parts.CubeSearch(Problem(truth.ours(MYCIELSKI)), 4, False, context)
        conquest = Conquest(search, context, ignore)
        with pytest.raises(ValueError):
            conquest.settle_remote(conquest.take()[0][0], outcome)
        return conquest.over

    assert not truth.in_task(task)


def test_no_bound_rests_on_a_workers_false_proof(settled, monkeypatch):
    """The first part comes back as if closed, though the graph has a coloring."""
    search, lies = Conquest._search, [Outcome([b"\0\0"])]

    def with_a_lie(conquest, cluster):
        if lies:
            conquest.settle_remote(conquest.take()[0][0], lies.pop())
        search(conquest, cluster)

    decide = by_enumeration(truth.ours(MYCIELSKI))
    monkeypatch.setattr(Conquest, "_search", with_a_lie)
    truth.assert_proper(MYCIELSKI, answer(decide, 5), 5)
    assert not lies


def test_two_searches_may_share_a_spool(tmp_path):
    first, second = (Spool(True, 1000, tmp_path / "steps") for _ in range(2))
    spans = first.write(b"one"), second.write(b"other"), first.write(b"two")
    assert [first.read(span) for span in spans] == [b"one", b"other", b"two"]
    first.write(os.urandom(1000))
    assert (first.on, second.on) == (False, True)
    for spool in (first, second):
        spool.close(keep=False)


def grow(tree, children, budget):
    """Settle parts of a made-up tree, whose data is their work, until so many are done."""
    for _ in range(budget):
        if node := tree.take():
            work = int(node.data)
            cuts = sorted(children.sample(range(1, work - 1), 7)) if work > 20 else []
            sizes = np.diff([0, *cuts, work - 1]) if cuts else []
            parts = [Part(b"%d" % size, size * children.uniform(0.5, 2)) for size in sizes]
            tree.settle(node, 1 if parts else work, parts)


def test_a_small_sample_estimates_a_large_tree():
    ratios = []
    for seed in range(20):
        tree = PartTree(Part(b"%d" % 10**9), np.random.default_rng(seed))
        assert tree.work_left is None
        grow(tree, random.Random(seed), 300)
        ratios.append(tree.work_left / 10**9)
    assert sum(1 / 3 < ratio < 3 for ratio in ratios) >= 16


def test_a_stored_tree_does_each_part_once():
    rng, children = np.random.default_rng(0), random.Random(0)
    tree = PartTree(Part(b"5000"), rng)
    while not tree.root.ended:
        tree.take()  # as if its worker were lost
        tree = PartTree.restored(tree.state(), rng)
        grow(tree, children, 40)
    assert tree.work == tree.root.work == 5000


def test_a_run_that_is_cut_off_has_an_outlook():
    graph, seen = nx.gnp_random_graph(100, 0.5, 4), []

    class Stop:
        is_set = staticmethod(lambda: len(seen) > 1)

    def listen(event):
        if getattr(event, "core_seconds_left", None):
            seen.append(event)

    params = Params(goal="exact", method="fast", threads=1, time_limit=0)
    result = solve(graph, params, listen, stop=Stop)
    assert result.outlook.colors == result.lower_bound and 0 < result.outlook.done < 1
    assert result.to_json()["outlook"]["core_seconds_left"] > 0
    assert solve(MYCIELSKI, params).to_json()["outlook"] is None
