"""Each part of the solver for a capacity by itself, against the obvious way."""

import itertools
import threading

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from cgcolor.data.graph import Graph
from cgcolor.solver import Params, Rules, solve
from cgcolor.solver.certificate import Rejected, check_bound, fitting_sets
from cgcolor.solver.exact.branch_price import decide_by_branching
from cgcolor.solver.lp.diving import Dive
from cgcolor.solver.lp.root import Relaxation
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proof_data import encode
from cgcolor.solver.model.proofs import LowerBound, Proof
from cgcolor.solver.pricing.knapsack import KnapsackSearch, KnapsackTuning
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Allotment
from tests.solver.checkers import both_accept
from tests.solver.replacing import tune
from tests.solver.rules.problems import Case, tight
from tests.solver.truth import in_task as in_a_task


def relaxed(case, method, context):
    part = Bounds(Problem.of(case.ruled), threading.RLock())
    reporter, params = Reporter(part, context.scheduler, None, None), Params(method=method)
    relaxation = Relaxation(part, params.resolved(), reporter, Allotment(), Allotment())
    relaxation.solve(context)
    return relaxation, reporter


def by_tree(case, colors):
    problem = Problem.of(case.ruled)
    return in_a_task(lambda c: decide_by_branching(problem, Columns.none(), colors, c, print, True))


def fitting(case):
    stable = nx.enumerate_all_cliques(nx.complement(case.graph))
    return [each for each in stable if sum(case.sizes.get(v, 1) for v in each) <= case.capacity]


@pytest.mark.parametrize("cells", [20, 250_000])
def test_both_searches_find_the_heaviest_set_that_fits(cells, monkeypatch):
    tune(monkeypatch, KnapsackTuning(table_cells=cells))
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
            question = (Problem.of(case.ruled), weights, threshold, 99)
            found = in_a_task(lambda c, q=question: KnapsackSearch(*q, c.tuning).run(c, np.inf))
            assert found.heaviest_at_most == heaviest
            assert all(
                np.flatnonzero(row).tolist() in sets for row in found.columns.rows(len(graph))
            )
            assert (len(found.columns) > 0) == (threshold < heaviest)
        items = [fitting_sets.Item(int(weights[v]), case.sizes[v], set(graph[v])) for v in graph]
        assert fitting_sets.has_fitting_set(items, case.capacity, heaviest, lambda: None)
        assert not fitting_sets.has_fitting_set(items, case.capacity, heaviest + 1, lambda: None)


@pytest.mark.parametrize("method", ["standard", "fast", "scip", "paper"])
def test_column_generation_reaches_the_value_of_the_full_lp(method):
    masters, pricers = set(), set()
    for seed in range(0, 12, 3):
        case = tight(seed)
        _, reporter = in_a_task(lambda context, case=case: relaxed(case, method, context))
        part = reporter.whole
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
        fewest = case.fewest()
        no, yes = by_tree(case, fewest - 1), by_tree(case, fewest)
        assert case.keeps(dict(enumerate((yes + 1).tolist()))) and yes.max() < fewest
        assert isinstance(no, Proof) and both_accept(case.ruled, encode(no), fewest)
        assert not both_accept(case.ruled, encode(no), fewest + 1)
        longest = max(longest, len(no.steps.data) // no.steps.width - len(case.graph))
    assert longest > 2


def test_a_tree_under_a_capacity_proves_nothing_without_it():
    case = next(gapped())
    with pytest.raises(Rejected, match="capacity"):
        check_bound(Graph.from_networkx(case.graph), encode(LowerBound(4, "", by_tree(case, 3))))


def test_first_fit_takes_the_first_color_with_room():
    for seed in range(20):
        draw = np.random.default_rng(seed)
        graph = nx.gnp_random_graph(60, seed / 40, seed)
        case = Case(graph, {}, {0: {1}}, dict(enumerate(draw.integers(0, 20, 60).tolist())), 25)
        order, expected = draw.permutation(60).astype(np.int32), {}
        for v in order.tolist():
            expected[v] = next(c for c in itertools.count(1) if case.fits(v, c, expected))
        assert dict(enumerate(Problem.of(case.ruled).completed([], order) + 1)) == expected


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

    def dive(context):
        relaxation, reporter = relaxed(case, "fast", context)
        assert reporter.whole.upper > 10
        Dive(reporter.whole, context, 10).run(relaxation.latest)
        return reporter.whole.colors

    colors = in_a_task(dive)
    assert case.keeps(dict(enumerate((colors + 1).tolist()))) and colors.max() == 9


def test_bin_packing_has_no_edges_at_all():
    sizes = dict(enumerate([6, 6, 6, 5, 5, 4, 3]))
    result = solve(nx.empty_graph(7), Params(threads=1), rules=Rules(sizes=sizes, capacity=9))
    assert result.lower_bound == result.upper_bound == 5  # no two of the first five fit together


def test_a_perfect_packing_with_fixed_colors():
    case = triplets(10, 2)
    case.allowed = {0: {10}, 4: {3}, 8: {1, 2}}
    result = solve(case.graph, Params(goal="exact", method="fast", threads=1), rules=case.rules)
    assert (result.status, result.loads) == ("optimal", [1000] * 10) and case.keeps(result.coloring)
