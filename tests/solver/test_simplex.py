"""The dense simplex, against SciPy's."""

import numpy as np
import pytest
from scipy.optimize import linprog

from cgcolor.solver.lp import dense_simplex
from cgcolor.solver.lp.master import DenseMaster
from cgcolor.solver.model.columns import Columns
from tests.solver import truth
from tests.solver.replacing import tune


def random_columns(random, vertices, count):
    """Of one size or of many; the first are far more degenerate, and some come twice."""
    rows = random.random((count, vertices)) < random.uniform(0.05, 0.5)
    if random.random() < 0.5:
        rows = random.random((count, vertices)).argsort(1) < random.integers(1, 4)
    return Columns.of_rows(rows[random.integers(0, count, count)])


def grow_and_compare(context, vertices, rounds):
    random = context.random
    demands = random.integers(1, random.choice([2, 20]), vertices)
    master = DenseMaster(demands, Columns.of_coloring(np.arange(vertices) // 2), context.tuning)
    master.add(random_columns(random, vertices, vertices))
    if random.random() < 0.7:
        master.start_at(
            random.random(min(vertices, len(master.columns))) * random.choice([0.01, 0.3, 5])
        )
    for _ in range(rounds):
        solution = master.solve(context)
        covers = solution.columns.rows(vertices).T.astype(float)
        best = linprog(np.ones(covers.shape[1]), A_ub=-covers, b_ub=-demands).fun
        assert solution.value == pytest.approx(best, rel=1e-7)
        assert solution.duals @ demands == pytest.approx(best, rel=1e-7)
        assert (solution.duals @ covers).max() < 1 + 1e-8
        assert solution.duals.min() > -1e-8
        master.add(random_columns(random, vertices, vertices + 40))
    return master


@pytest.mark.parametrize("vertices", [1, 2, 7, 33, 90])
def test_each_master_is_optimal_as_columns_come_and_go(vertices):
    for seed in range(6):
        master = truth.in_task(lambda context: grow_and_compare(context, vertices, 6), seed=seed)
        assert master.name == "dense simplex"


def test_stale_columns_retire():
    vertices, rounds = 90, 6
    master = truth.in_task(lambda context: grow_and_compare(context, vertices, rounds))
    assert len(master.columns) < rounds * (vertices + 40)  # fewer than the rounds alone added


def test_a_spoiled_inverse_is_built_again(monkeypatch):
    plain = dense_simplex.DenseSimplex.add

    def spoiling(simplex, columns):
        plain(simplex, columns)
        if simplex._basis:
            simplex._basis.inverse[:] += np.random.default_rng(0).normal(0, 1e-3, (33, 33))

    monkeypatch.setattr(dense_simplex.DenseSimplex, "add", spoiling)
    assert truth.in_task(lambda context: grow_and_compare(context, 33, 5)).name == "dense simplex"


def test_highs_takes_over_after_a_failure(monkeypatch):
    tune(monkeypatch, dense_simplex.DenseSimplexTuning(max_error=-1))
    assert truth.in_task(lambda context: grow_and_compare(context, 33, 5)).name == "HiGHS"
