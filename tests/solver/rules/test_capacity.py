"""Each part of the solver for a capacity by itself, against the obvious way."""

import itertools
import threading

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from cgcolor.data.graph import Graph
from cgcolor.solver import Params, solve
from cgcolor.solver.capacity import knapsack
from cgcolor.solver.capacity.diving import dive
from cgcolor.solver.capacity.plan import CapacityPlan
from cgcolor.solver.capacity.problem import Packing
from cgcolor.solver.capacity.tree import decide_by_tree
from cgcolor.solver.certificate import Rejected, check_bound, fitting_sets
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.proof_data import encode
from cgcolor.solver.model.proofs import LowerBound, Proof
from cgcolor.solver.rules.decision import with_capacity
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Scheduler
from tests.solver.rules.problems import Case, tight


def in_a_task(work):
    done = []
    Scheduler(1, 0, threading.Event(), 0).run(lambda context: done.append(work(context)))
    return done[0]


def packing_of(case):
    sizes = np.array([case.sizes.get(v, 1) for v in case.graph], np.int64)
    return Packing.of(nx.to_numpy_array(case.graph, dtype=bool), sizes, case.capacity)


def fitting(case):
    stable = nx.enumerate_all_cliques(nx.complement(case.graph))
    return [each for each in stable if sum(case.sizes.get(v, 1) for v in each) <= case.capacity]


@pytest.mark.parametrize("cells", [20, 250_000])
def test_both_searches_find_the_heaviest_set_that_fits(cells, monkeypatch):
    monkeypatch.setattr(knapsack, "TUNING", knapsack.KnapsackTuning(table_cells=cells))
    monkeypatch.setattr(fitting_sets, "TABLE_CELLS", cells)
    for seed in range(60):
        draw = np.random.default_rng(seed)
        graph = nx.gnp_random_graph(70 if seed % 10 == 0 else 12, 0.75 - seed % 10 / 14, seed)
        sizes = draw.integers(0, 30, len(graph))
        case = Case(graph, {}, {}, dict(enumerate(sizes.tolist())), int(draw.integers(30, 120)))
        weights = sizes * draw.integers(0, 2) * 50 + draw.integers(1, 200, len(graph))
        sets = fitting(case)
        heaviest = max(int(weights[each].sum()) for each in sets)
        for threshold in (heaviest // 2, heaviest - 1, heaviest):
            search = knapsack.KnapsackSearch(packing_of(case), weights, threshold)
            found = in_a_task(lambda context, s=search: s.run(99, knapsack.UNLIMITED, context, ""))
            assert found.heaviest_at_most == heaviest
            assert all(np.flatnonzero(row).tolist() in sets for row in found.sets)
            assert (len(found.sets) > 0) == (threshold < heaviest)
        items = [fitting_sets.Item(int(weights[v]), case.sizes[v], set(graph[v])) for v in graph]
        assert fitting_sets.has_fitting_set(items, case.capacity, heaviest, lambda: None)
        assert not fitting_sets.has_fitting_set(items, case.capacity, heaviest + 1, lambda: None)


@pytest.mark.parametrize("method", ["standard", "fast", "scip", "paper"])
def test_column_generation_reaches_the_value_of_the_full_lp(method):
    masters, pricers = set(), set()
    for seed in range(0, 12, 3):
        case = tight(seed)
        packing, graph = packing_of(case), Graph.from_networkx(case.graph)
        problem, part = with_capacity(graph, packing.sizes, case.capacity, threading.RLock(), None)
        scheduler = Scheduler(1, 0, threading.Event(), 0)
        reporter = Reporter(part, scheduler, None, None)
        scheduler.run(CapacityPlan(problem, Params(method=method).resolved(), reporter).relax)
        covers = np.array([[v in each for each in fitting(case)] for v in case.graph], float)
        value = linprog(np.ones(covers.shape[1]), -covers, -np.ones(len(covers))).fun
        assert value - 1e-4 < part.fraction_lower <= value + 1e-9 < part.fraction_upper + 1e-7
        assert not part.weighting.in_floats
        masters, pricers = masters | set(reporter.by_master), pricers | set(reporter.by_pricer)
    assert (masters == {"CVXPY"}, "SCIP" in pricers) == (method != "fast",) * 2


def gapped():
    """The LP of each falls short of its colors."""
    yield Case(nx.mycielski_graph(4), {}, {}, {}, 4)
    sizes = dict(enumerate([5, 4, 6, 3, 5, 4, 6, 3, 5, 4, 2]))
    yield Case(nx.mycielski_graph(4), {}, {}, sizes, 25)


def test_the_tree_alone_decides_and_its_proofs_hold():
    longest = 0
    for case in itertools.chain(gapped(), map(tight, range(0, 60, 3))):
        packing, fewest = packing_of(case), case.fewest()
        no, yes = (
            in_a_task(lambda c, p=packing, k=k: decide_by_tree(p, Columns.none(), k, c, print))
            for k in (fewest - 1, fewest)
        )
        assert case.keeps(dict(enumerate((yes + 1).tolist()))) and yes.max() < fewest
        assert isinstance(no, Proof)
        check_bound(case.ruled, encode(LowerBound(fewest, "", no)))
        longest = max(longest, len(no.steps))
    assert longest > 2


def test_a_tree_that_was_tampered_with_is_rejected():
    case = next(gapped())
    tree = in_a_task(lambda c: decide_by_tree(packing_of(case), Columns.none(), 3, c, print))
    sound = encode(LowerBound(4, "", tree))
    steps = sound["proof"]["steps"]
    leaf = next(step for step in steps if step["weights"])
    for changes in ({"steps": steps[:-1]}, {"steps": [leaf]}, {"colors": 4}, {"colors": 2}):
        with pytest.raises(Rejected):
            check_bound(case.ruled, sound | {"proof": sound["proof"] | changes})
    with pytest.raises(Rejected, match="capacity"):
        check_bound(Graph.from_networkx(case.graph), sound)


def triplets(count, seed):
    """Every color must be filled to the last unit, by three items."""
    draw, sizes = np.random.default_rng(seed), []
    for _ in range(count):
        first = int(draw.integers(380, 490))
        second = int(draw.integers(250, (1000 - first) // 2))
        sizes += [first, second, 1000 - first - second]
    graph = nx.gnp_random_graph(3 * count, 0.2, seed)
    graph.remove_edges_from([(u, v) for u, v in graph.edges if u // 3 == v // 3])
    return Case(graph, {}, {}, dict(enumerate(sizes)), 1000)


def test_a_dive_finds_a_perfect_packing():
    case = triplets(10, 1)
    colors = in_a_task(lambda context: dive(packing_of(case), Columns.none(), 10, context))
    assert case.keeps(dict(enumerate((colors + 1).tolist()))) and colors.max() == 9


def test_a_perfect_packing_with_fixed_colors():
    case = triplets(10, 2)
    case.allowed = {0: {10}, 4: {3}, 8: {1, 2}}
    result = solve(case.graph, Params(goal="exact", method="fast", threads=1), rules=case.rules)
    assert (result.status, result.loads) == ("optimal", [1000] * 10) and case.keeps(result.coloring)
