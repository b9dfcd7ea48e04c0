"""A run's core in the user's words: why fewer colors cannot work."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from cgcolor.data import Rules, printable
from cgcolor.data.safety import natural_order
from cgcolor.solver.result import Result
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report.clashes import pair
from cgcolor.tui.report.text import count
from cgcolor.tui.report.vocabulary import Vocabulary, vocabulary

MAX_SPELLED_OUT = 3  # colors in a row; more are told by the first and the last


def explained(run: Run) -> Result | None:
    """The run's result, if that holds a core."""
    return run.result if run.result and run.result.core is not None else None


def is_refusal(run: Run) -> bool:
    """Whether the run said no: to a number of colors, or to the rules. And it can say why."""
    if run.rules is not None and run.rules.has_demands:
        return False
    return bool(run.result and (run.result.infeasible or run.result.colorable is False))


def question(run: Run) -> str:
    if run.result and run.result.infeasible:
        return "Why can the rules not be kept?"
    too_few = _refused(run) or (run.lower_bound or 0) - 1
    words = f"Why {'is' if too_few == 1 else 'are'} {count(too_few, 'color')} too few?"
    return vocabulary(run).say(words) if too_few > 0 else "Why?"


def sentence(run: Run) -> str:
    """Empty without a core."""
    if not (result := explained(run)):
        return ""
    size = len(result.core or ())
    if size == result.lower_bound and not (result.core_rules or result.infeasible):
        return vocabulary(run).say(_of_a_clique(size, _refused(run)))
    claim, spared = _too_few(result, _refused(run))
    if size == 1:
        words = f"This vertex {claim}."
    elif result.core_minimal:
        rest = "the other" if size == 2 else f"the other {size - 1:,}"
        words = f"These {size:,} vertices {claim}; without any one of them, {rest} {spared}."
    else:
        words = f"These {size:,} vertices {claim}."
    if not result.core_minimal:
        words += " The search was cut short, so this core is not yet minimal."
    return vocabulary(run).say(words)


def _refused(run: Run) -> int | None:
    """The number of colors that the user asked about, if the answer is no."""
    asked = run.params.colors
    return asked if asked is not None and asked < (run.lower_bound or 0) else None


def _of_a_clique(size: int, refused: int | None) -> str:
    if size < 2:
        return "Even one vertex needs a color." if size else "There is nothing to explain."
    words = f"These {size:,} vertices all clash with each other, so each needs its own color"
    return f"{words}." if refused is None else f"{words}, and {refused:,} cannot be enough."


def _too_few(result: Result, refused: int | None) -> tuple[str, str]:
    """What the core cannot do, and what the rest of it can."""
    rules = len(result.core_rules)
    under = f" under {'one rule' if rules == 1 else count(rules, 'rule')}" if rules else ""
    if result.infeasible:
        return f"cannot fit in any number of colors{under}", "can"
    most = result.lower_bound - 1
    if refused is None or refused == most:
        return f"cannot fit in {count(most, 'color')}{under}", "can"
    claim = f"cannot fit in {count(refused, 'color')}{under}, nor even in {most:,}"
    return claim, f"can fit in {most:,}"


def names(result: Result, limit: int | None = None) -> str:
    labels = sorted(map(printable, result.core or ()), key=natural_order)
    more = f", and {len(labels) - limit:,} more" if limit and len(labels) > limit else ""
    separator = "; " if any("," in label for label in labels) else ", "
    return separator.join(labels[:limit]) + more


def rules_at_fault(run: Run, limit: int | None = None) -> list[str]:
    """A sentence for each."""
    faults = run.result.core_rules if run.result else []
    rules, terms = run.rules or Rules(), vocabulary(run)
    lines = [printable(_rule(each, rules, terms)) for each in faults[:limit]]
    return lines + [f"And {len(faults) - len(lines):,} more."] * (len(faults) > len(lines))


def _rule(fault: dict[str, Any], rules: Rules, terms: Vocabulary) -> str:
    if fault["rule"] == "capacity":
        size = f"the core has {fault['size']:,} in all"
        return terms.say(f"No color holds more than {fault['capacity']:,}, and {size}.")
    if fault["rule"] == "together":
        return f"{' and '.join(fault['labels'])} {terms.say('must share a color')}."
    if fault["rule"] == "seats":
        return (
            f"The seats in {_either([fault['color']], rules, terms)} are only {fault['seats']:,}."
        )
    label, colors = fault["label"], fault["colors"]
    if not colors:
        return f"{label} {terms.say('is allowed no color')}."
    if fault["rule"] == "forbidden":
        return f"{label} may not have {_either(colors, rules, terms)}."
    verb = "is fixed to" if len(colors) == 1 else "must have"
    return f"{label} {verb} {_either(colors, rules, terms)}."


def _either(colors: Sequence[int], rules: Rules, terms: Vocabulary) -> str:
    """Such as `color 1, 3 to 7 or 9`, or by the slots' names."""
    items: list[str] = []
    for _, stretch in groupby(enumerate(colors), lambda pair: pair[1] - pair[0]):
        slots = [rules.slot(color) for _, color in stretch]
        items += slots if len(slots) <= MAX_SPELLED_OUT else [f"{slots[0]} to {slots[-1]}"]
    listed = " or ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
    return listed if colors[0] <= len(rules.slots) else f"{terms.say('color')} {listed}"


def facts(run: Run, limit: int | None = None) -> list[str]:
    """The sentence, the names and the rules, as lines of a report."""
    if not (result := explained(run)):
        return []
    core = [f"Core: {names(result, limit)}"] if result.core else []
    rules = [f"Rule: {each}" for each in rules_at_fault(run, limit)]
    return [sentence(run), *core, *rules, *lightest_clashes(run)]


def lightest_clashes(run: Run) -> list[str]:
    """A heading and a sentence for each; empty without enrollments."""
    lines = [f"• {pair(each, run)}" for each in (run.result.core_pairs if run.result else [])]
    return ["The lightest clashes, where moving a few students may save a slot:"] * bool(
        lines
    ) + lines


def progress(run: Run) -> str:
    """Empty unless a core is being sought."""
    if not (search := run.core_search) or not run.active:
        return ""
    size = count(search.vertices, "vertex", "vertices")
    return vocabulary(run).say(
        f"The core has {size} so far, and {search.necessary:,} of them are known to stay"
    )
