"""Going on, and a start, with rules, a capacity, edges, distance 2 and balance."""

import random
from dataclasses import replace

import networkx as nx
import pytest

from cgcolor.data import write_coloring
from cgcolor.solver import Params, Rules, solve
from cgcolor.solver.exact import branch_price
from cgcolor.solver.portfolio import strategies
from cgcolor.solver.portfolio.shares import Shares
from cgcolor.solver.workers.foreground import Foreground
from tests.solver import truth
from tests.solver.replacing import only_where, tune
from tests.solver.resuming.support import (
    after,
    assert_never_weaker,
    begin,
    certified,
    file_of,
    finish,
    go_on,
    notes_of,
    records_of,
)
from tests.solver.rules.problems import tight
from tests.solver.workers.support import job

EXACT = {"goal": "exact", "record_proof": True}


def begin_ruled(graph, rules, folder, stop_when=None, **settings):
    ruled = replace(job(file_of(graph, folder), **settings), rules=rules)
    return finish(Foreground(ruled, keep=True), stop_when)


def assert_whole(work):
    assert_never_weaker(records_of(work))
    assert not work.result.warnings and not any("failed" in note for note in notes_of(work))


def test_with_rules_it_ends_at_the_truth_wherever_it_was_cut(tmp_path):
    for seed in range(9):
        case = tight(seed)
        fewest = case.fewest()
        work = begin_ruled(case.graph, case.rules, tmp_path, after(1 + seed % 4, "Phase"), **EXACT)
        work = go_on(go_on(work.session.folder, after(2, "Phase")).session.folder)
        assert work.result.upper_bound == fewest
        assert certified(work.session.folder).infeasible == (fewest is None)
        if fewest is not None:
            assert certified(work.session.folder).lower_bound == fewest
            assert case.keeps({int(v): color for v, color in work.result.coloring.items()})
        assert_whole(work)


@pytest.mark.parametrize(
    "rules", [Rules(forbidden={0: [1]}), Rules(capacity=7), Rules(demands={0: 2})]
)
def test_with_rules_it_keeps_its_pool(rules, tmp_path, monkeypatch):
    tune(monkeypatch, Shares(last_try=0, lists_start=1e9))
    graph = nx.gnp_random_graph(44, 0.5, 10)
    work = begin_ruled(graph, rules, tmp_path, max_iterations=3, initial="singletons")
    before = work.record.curve[-1]
    work = go_on(work.session.folder, max_iterations=1)
    assert work.record.curve[-1].columns >= before.columns + before.added > 44
    assert_whole(work)


@pytest.mark.parametrize(
    ("rules", "chi", "a_stretch"), [(Rules(capacity=4), 4, 3), (Rules(demands={0: 2}), 5, 20)]
)
def test_with_rules_its_tree_goes_on(rules, chi, a_stretch, tmp_path, monkeypatch):
    """No stretch is long enough for a tree that begins anew."""
    only_where(monkeypatch, lambda strategy, _: strategy.task is strategies.lp_and_trees)
    nodes, solve_node = [], branch_price.solve_node

    def counted(problem, columns, colors, context, **options):
        nodes.append(problem)
        if len(nodes) % a_stretch == 0:
            context.scheduler._stop.set()
        return solve_node(problem, columns, colors, context, **options)

    monkeypatch.setattr(branch_price, "solve_node", counted)
    graph = nx.mycielski_graph(chi)
    work = begin_ruled(graph, rules, tmp_path, **EXACT)
    for _ in range(20):
        if work.result.status == "optimal":
            break
        work = go_on(work.session.folder)
    assert len(nodes) > a_stretch
    assert certified(work.session.folder).lower_bound == work.result.upper_bound == chi
    assert_whole(work)


@pytest.mark.parametrize(
    ("problem", "derive"), [("edges", nx.line_graph), ("distance-2", lambda g: nx.power(g, 2))]
)
def test_a_derived_problem_goes_on_and_starts_from_a_file(problem, derive, tmp_path):
    graph = nx.petersen_graph() if problem == "edges" else nx.dodecahedral_graph()
    chi, path = truth.chromatic_number(derive(graph)), file_of(graph, tmp_path)
    work = begin(path, after(1, "Phase"), problem=problem)
    path.unlink()
    work = go_on(work.session.folder, **EXACT)
    assert work.result.upper_bound == certified(work.session.folder).lower_bound == chi
    assert_whole(work)
    write_coloring(start := tmp_path / "start.xlsx", work.graph, work.record.colors)
    again = begin(file_of(graph, tmp_path), problem=problem, start=start).result
    assert (again.coloring, again.upper_method) == (work.result.coloring, "start")


def test_a_coloring_arranged_in_more_colors_does_not_weaken_the_bound(tmp_path):
    graph = nx.gnp_random_graph(60, 0.5, 2)
    first = begin(file_of(graph, tmp_path), colors=11, balance=True)
    work = go_on(first.session.folder, colors=15)
    assert max(work.record.colors) == 15
    work.session.paths.checkpoint(1).unlink()
    work = go_on(work.session.folder)
    assert work.result.upper_bound == first.result.upper_bound == 11
    assert_never_weaker(records_of(work))


def test_with_rules_any_start_ends_at_the_truth():
    rng, params = random.Random(0), Params(method="fast", goal="exact", threads=1)
    for seed in range(9):
        case = tight(seed)
        start = {v: rng.randint(1, 5) for v in case.graph if rng.random() < 0.9}
        result = solve(case.graph, params, rules=case.rules, start=start)
        assert result.upper_bound == case.fewest()
        if result.coloring:
            kept = solve(case.graph, params, rules=case.rules, start=result.coloring)
            assert (kept.coloring, kept.warnings) == (result.coloring, [])
