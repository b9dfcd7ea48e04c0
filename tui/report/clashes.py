"""Too few slots in words: how many are lacking, and what the timetable with clashes costs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from cgcolor.data import printable
from cgcolor.solver.events import Clashing
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report.text import count
from cgcolor.tui.report.vocabulary import EXAMS, vocabulary


def shortage(run: Run) -> str:
    """Such as `28 slots are needed, and 20 are named`; empty unless the named slots are too few."""
    named, needed = len(run.rules.slots) if run.rules else 0, run.lower_bound or 0
    if run.infeasible or not 0 < named < needed:
        return ""
    words = f"{needed:,} slots are needed, and {named:,} {'is' if named == 1 else 'are'} named"
    return words if run.optimal else f"At least {words}"


def headline(run: Run) -> str:
    """The answer to the question asked, where that is not χ; else empty."""
    if not (found := run.clashes):
        return shortage(run)
    return f"In {vocabulary(run).count(run.params.colors or 0, 'color')}, {harm(found)}"


def harm(found: Clashing) -> str:
    """Such as `3 students have a clash`."""
    if not found.students:
        return count(found.cost, "clash", "clashes")
    return f"{students(found.students)} {'has' if found.students == 1 else 'have'} a clash"


def progress(found: Clashing) -> str:
    """Such as `clashes cost 40, at least 12`."""
    return f"clashes cost {found.cost:,}, at least {found.lower:,}"


def students(number: int) -> str:
    return count(number, "student") if number else "no student"


def pair(clash: Sequence[Any], run: Run) -> str:
    """Such as `Algebra and Botany share 1 student.`, from two labels and a weight."""
    first, second, weight = clash
    shared = f" share {students(weight)}" if vocabulary(run) is EXAMS else ""
    return printable(f"{first} and {second}{shared}.")


def outcome(run: Run) -> str:
    """What the clashes cost, and how much of that is proved to be needed. Safe for any screen."""
    say = vocabulary(run).say
    if run.result and run.result.no_assignment:
        ours, quote, name = run.result.no_assignment.partition('"')
        asked = count(run.params.colors or 0, "color")
        return say(f"There is no coloring in {asked} to offer, even with clashes: {ours}") + (
            f"{quote}{printable(name)}."
        )
    if not (found := run.clashes):
        return ""
    unit = ", 1 for each pair of a student's exams at once" if found.students else ""
    words = f"This is no proper coloring: its clashes cost {found.cost:,}{unit}."
    if found.cost == found.lower:
        return say(f"{words} That is the best possible.")
    best = f"That is the best found{'' if run.finished else ' so far'}"
    return say(f"{words} {best}, and no coloring costs less than {found.lower:,}.")


def is_offered(run: Run) -> bool:
    """Whether the slots are too few, and the fewest clashes have not been asked for."""
    is_refused = run.result is not None and run.result.colorable is False and not run.infeasible
    has_demands = run.rules is not None and run.rules.has_demands
    return (is_refused or bool(shortage(run))) and not run.params.fewest_clashes and not has_demands
