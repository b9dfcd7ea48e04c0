"""A run that goes on keeps what it had, and ends where a whole run would."""

import shutil

import networkx as nx
import pytest

from cgcolor.solver.storage.history import open_store
from tests.released.test_release import BOUND, EXACT, RELEASE
from tests.solver import truth
from tests.solver.resuming.support import (
    after,
    assert_never_weaker,
    begin,
    certified,
    file_of,
    go_on,
    notes_of,
    records_of,
)


@pytest.mark.parametrize("goal", ["bound", "exact"])
def test_cut_anywhere_it_stays_true_and_never_shows_less(goal, tmp_path):
    for number, graph in enumerate(truth.zoo(12, 22, seed=5)):
        fraction, chi = truth.fractional_chromatic_number(graph), truth.chromatic_number(graph)
        kinds = ("Iteration", "LowerBound", "Phase")
        work = begin(file_of(graph, tmp_path), after(1 + number % 5, *kinds), goal=goal)
        for stop_when in (after(1 + number % 3, "Phase"), after(2, "Iteration"), None):
            before, work = work.result, go_on(work.session.folder, stop_when)
            result = work.result
            assert before.lower_bound <= result.lower_bound <= chi <= result.upper_bound
            assert result.fractional.lower - 1e-9 <= fraction <= result.fractional.upper + 1e-9
            assert result.seconds.total > before.seconds.total
        assert_never_weaker(records_of(work))
        assert result.status == "optimal" if goal == "exact" else result.fractional.converged
        assert certified(work.session.folder).upper_bound == result.upper_bound
        assert not result.warnings and not any("failed" in note for note in notes_of(work))


@pytest.mark.parametrize(("method", "vertices"), [("fast", 70), ("standard", 32), ("paper", 20)])
def test_an_iteration_at_a_time_it_converges_about_as_soon(method, vertices, tmp_path):
    """Without its pool, each stretch would begin where the first did."""
    path = file_of(nx.gnp_random_graph(vertices, 0.5, 4), tmp_path)
    whole = begin(path, method=method).result
    work = begin(path, method=method, max_iterations=max(1, whole.iterations // 6))
    for _ in range(15):
        if not work.result.fractional.converged:
            work = go_on(work.session.folder)
    assert work.record.stretches > 2 and work.result.fractional.converged
    assert work.result.fractional.lower == pytest.approx(whole.fractional.lower, abs=1e-4)


def test_the_parts_of_a_graph_keep_their_pools(tmp_path):
    first, second = (nx.gnp_random_graph(40, 0.5, seed) for seed in (1, 4))
    graph = nx.full_join(first, second, rename=("a", "b"))
    nx.add_path(graph, ["a0", "tail", "end"])
    work = begin(file_of(graph, tmp_path))
    again = go_on(work.session.folder).result
    assert work.result.iterations == again.iterations > 0
    assert again.fractional == work.result.fractional


def test_after_the_lp_it_goes_straight_on_to_close_the_gap():
    work = begin("mycielski-5")
    assert (work.result.lower_bound, work.result.upper_bound) == (4, 5)
    closed = go_on(work.session.folder, goal="exact", record_proof=True)
    assert (closed.result.status, closed.result.iterations) == ("optimal", work.result.iterations)
    assert closed.result.seconds.bound == work.result.seconds.bound
    assert certified(work.session.folder).lower_bound == 5


def test_it_goes_on_after_its_file_has_gone(tmp_path):
    work = begin(path := file_of(nx.mycielski_graph(4), tmp_path), max_iterations=1)
    path.unlink()
    assert go_on(work.session.folder, goal="exact").result.lower_bound == 4


@pytest.mark.parametrize(("stored", "chi"), [(BOUND, 8), (EXACT, 5), (RELEASE / "batch", 4)])
@pytest.mark.parametrize("lines", [None, -3])
def test_runs_of_the_first_release_go_on_from_their_journals(stored, chi, lines, tmp_path):
    folder = shutil.copytree(stored, tmp_path / stored.name)
    for path in folder.glob("0*.jsonl"):
        path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:lines]))
    before = open_store(folder).runs[-1]
    cut = go_on(folder, after(1, "Phase"))
    assert (cut.result.lower_bound, cut.record.colors) == (before.lower_bound, before.colors)
    assert cut.result.fractional.upper <= before.fractional.upper
    work = go_on(cut.session.folder, goal="exact", max_iterations=None)
    assert (work.result.lower_bound, work.result.upper_bound) == (chi, chi)
    assert_never_weaker(records_of(work))
