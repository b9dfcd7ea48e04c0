"""Balance and spread in words. They are called best found, unless a bound proves them best."""

from __future__ import annotations

from cgcolor.solver.events import Arranged
from cgcolor.solver.result import Result
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report.clashes import shortage, students


def measures(step: Arranged) -> str:
    """Such as `loads 410–520, spread cost 10.0341`."""
    loads = "–".join(f"{load:,}" for load in sorted({step.lightest, step.heaviest}))
    cost = "" if step.spread_cost is None else f", spread cost {step.spread_cost:.4f}"
    days = "" if step.same_day is None else f", {step.same_day:,} on the same day"
    return f"loads {loads}{days}{cost}"


def arrangement(run: Run) -> str:
    """The students' days, and a sentence for each of balance and spread that was asked for."""
    if run.result is None:
        return f"Best found so far: {measures(run.arranged)}." if run.arranged else ""
    if run.clashes:  # the other measures are those of the proper coloring
        return _days(run.result)
    days = "" if shortage(run) else _days(run.result)
    return " ".join(filter(None, [days, _measured(run.result)]))


def _days(result: Result) -> str:
    crowded, in_a_row = result.same_day_students, result.back_to_back_students or 0
    if crowded is None:
        return ""
    words = (
        f"{students(crowded).capitalize()} {'have' if crowded > 1 else 'has'} two exams on one day"
    )
    if not crowded:
        return f"{words}."
    return f"{words}, and {students(in_a_row)} sit{'s' * (in_a_row < 2)} two back to back."


def _measured(result: Result) -> str:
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
