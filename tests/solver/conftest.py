import pytest

from cgcolor.solver.exact.small_graphs import BacktrackingTuning
from tests.solver.replacing import tune


@pytest.fixture(autouse=True)
def without_backtracking(monkeypatch):
    """It would settle the small graphs on which these tests try the other methods."""
    tune(monkeypatch, BacktrackingTuning(most_steps=0))
