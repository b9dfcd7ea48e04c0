"""Ways for a test to change what a run does: its inner numbers, and its strategies."""

from cgcolor.solver.portfolio import portfolio
from cgcolor.solver.tuning import Tuning


def tune(monkeypatch, values):
    """Every run takes this instance for its class of tuned numbers."""
    usual = Tuning.__getitem__
    monkeypatch.setattr(
        Tuning,
        "__getitem__",
        lambda self, kind: values if kind is type(values) else usual(self, kind),
    )


def only_where(monkeypatch, may_run):
    """A strategy runs only if `may_run(strategy, job)`."""

    def narrowed(strategy):
        return strategy._replace(
            handles=lambda job: strategy.handles(job) and may_run(strategy, job)
        )

    monkeypatch.setattr(portfolio, "STRATEGIES", tuple(map(narrowed, portfolio.STRATEGIES)))
