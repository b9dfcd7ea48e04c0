"""Balance and spread in words. They are called best found, unless a bound proves them best."""

from __future__ import annotations

from cgcolor.solver.events import Arranged
from cgcolor.solver.storage.run import Run


def measures(step: Arranged) -> str:
    """Such as `loads 410–520, spread cost 10.0341`."""
    loads = "–".join(f"{load:,}" for load in sorted({step.lightest, step.heaviest}))
    cost = "" if step.spread_cost is None else f", spread cost {step.spread_cost:.4f}"
    return f"loads {loads}{cost}"


def arrangement(run: Run) -> str:
    """A sentence for each of the two that was asked for."""
    result = run.result
    if result is None:
        return f"Best found so far: {measures(run.arranged)}." if run.arranged else ""
    if not result.loads or (result.balance_proved is None and result.spread_proved is None):
        return ""
    over = "" if len(result.loads) == result.upper_bound else f" over {len(result.loads):,} colors"
    lightest, heaviest = min(result.loads), max(result.loads)
    loads = f"{lightest:,} to {heaviest:,}" if lightest < heaviest else f"{lightest:,} each"
    sentences = []
    if result.balance_proved is not None:
        sentences.append(f"Loads{over}: {loads}, {_standing(result.balance_proved)}.")
    if result.spread_proved is not None:
        cost = f"{result.spread_cost:.4f}"
        sentences.append(f"Spread cost{over}: {cost}, {_standing(result.spread_proved)}.")
    return " ".join(sentences)


def _standing(proved: bool) -> str:
    return "proved best" if proved else "the best found"
