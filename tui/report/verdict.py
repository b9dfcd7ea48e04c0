"""What a run has proved, and why it stopped, in plain words."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping

from rich.text import Text

from cgcolor.data import printable
from cgcolor.data.unused import caveat
from cgcolor.solver.events import Search
from cgcolor.solver.params import OPTIONS, Params
from cgcolor.solver.result import Fractional
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report import clashes, outlook, rules
from cgcolor.tui.report.arrangement import arrangement
from cgcolor.tui.report.text import NOTHING, count, down, duration, up, whole
from cgcolor.tui.report.vocabulary import GRAPHS, Vocabulary, vocabulary

STOP_REASONS = {
    "converged": "Column generation converged, so the LP can prove no more.",
    "bounds_met": "The run ended when the bounds met.",
    "decided": "The run ended as soon as it had that answer.",
    "time_limit": "The run reached its time limit.",
    "iteration_limit": "The run reached its iteration limit.",
    "stopped": "The run was stopped on request, and keeps its bounds.",
}
# An interval this narrow, as a share of a number with so few places, is shown as that number.
SETTLED, ROUND_PLACES = 3e-6, 2
SEARCH_UNITS = {"SAT": "conflict", "SAT in parts": "conflict", "local search": "move"}
STATE_STYLES = {"queued": "dim", "failed": "bold red", "interrupted": "red"}


def bracket(run: Run) -> str:
    """Such as `14 ≤ χ ≤ 15`; empty before the first bound."""
    if run.progress and run.progress.bounds:
        return _between(run.progress.bounds[0], "χ", run.progress.bounds[1])
    return rules.INFEASIBLE if run.infeasible else _between(run.lower_bound, "χ", run.upper_bound)


def proved_span(run: Run) -> str:
    """`bracket` for a table's cell."""
    return rules.INFEASIBLE if run.infeasible else span(run.lower_bound, run.upper_bound)


def fractional_bracket(run: Run) -> str:
    """Such as `13.3718 ≤ χ_f ≤ 13.3719`; empty before the first bound."""
    if run.fractional is None or run.infeasible:
        return ""
    if settled := _settled(run.fractional):
        return f"χ_f {settled}"
    return _between(down(run.fractional.lower), "χ_f", up(run.fractional.upper))


def fractional_span(run: Run) -> str:
    """`fractional_bracket` for a table's cell."""
    if run.fractional is None or run.infeasible:
        return NOTHING
    interval = span(down(run.fractional.lower), up(run.fractional.upper))
    return _settled(run.fractional).removeprefix("= ") or interval


def nearly(run: Run) -> str:
    """Such as `≈ 25`, where the proved bound itself would read 24.9999; else empty."""
    settled = _settled(run.fractional) if run.fractional else ""
    return settled if settled.startswith("≈") else ""


def _settled(fractional: Fractional) -> str:
    """`= 2.5` where that is proved, and `≈ 25` where only the tolerance keeps the ends from it."""
    lower, upper = fractional.lower, fractional.upper
    if down(lower) == up(upper):
        return f"= {_short(down(lower))}"
    near = round(upper, ROUND_PLACES)
    is_settled = max(abs(near - lower), abs(upper - near)) <= SETTLED * near
    return f"≈ {_short(f'{near:.{ROUND_PLACES}f}')}" if is_settled else ""


def _short(number: str) -> str:
    return number.rstrip("0").removesuffix(".")


def _between(lower: object, name: str, upper: object) -> str:
    if lower is None:
        return "" if upper is None else f"{name} ≤ {upper}"
    if upper is None:
        return f"{name} ≥ {lower}"
    return f"{name} = {lower}" if lower == upper else f"{lower} ≤ {name} ≤ {upper}"


def headline(run: Run) -> Text:
    """Both brackets on a line, unless the slots at hand are too few."""
    if answer := clashes.headline(run):
        return Text(answer, "bold magenta")
    style = "bold green" if run.optimal else "bold magenta" if run.infeasible else "bold blue"
    parts = [Text(bracket(run), style), Text(fractional_bracket(run))]
    return Text("    ").join(part for part in parts if part)


def state(run: Run) -> Text:
    """A word or two: the stop reason, once there is one."""
    if run.paused_at:
        return Text("paused", "bold yellow")
    if run.result is None:
        return Text(run.state, STATE_STYLES.get(run.state, "cyan"))
    reason = run.result.stop_reason
    if reason == "decided" and run.result.colorable is not None:
        answer, style = ("yes", "green") if run.result.colorable else ("no", "magenta")
        return Text(f"{goal(run.params)} {answer}", style)
    if reason == "decided" and run.infeasible:
        return Text("rules fit? no", "magenta")
    cut_short = reason in ("time_limit", "iteration_limit", "stopped")
    return Text(reason.replace("_", " "), "yellow" if cut_short else "green")


def verdict(run: Run) -> str:
    """A few sentences: what is proved, what of the file that leaves out, and why the run ended."""
    say = vocabulary(run).say
    if run.infeasible:
        sentences = [say(_answer(run)), rules.no_coloring(run), caveat(run.warnings)]
        return " ".join(filter(None, [*sentences, clashes.outcome(run)]))
    claims = [*map(say, [_answer(run), proved(run)]), clashes.outcome(run)]
    rest = map(say, [rules.none_found(run), _why(run), outlook.sentence(run), arrangement(run)])
    return " ".join(filter(None, [_trouble(run), *claims, caveat(run.warnings), *rest]))


def proved(run: Run) -> str:
    lower, upper = run.lower_bound, run.upper_bound
    needs = "with these rules, the graph needs" if rules.is_ruled(run) else "the graph needs"
    if upper is not None and run.optimal:
        standing = "Proved" if clashes.headline(run) else "Optimal"
        return f"{standing}: {needs} exactly {count(upper, 'color')}."
    claims = []
    if lower is not None:
        claims.append(f"{needs} at least {count(lower, 'color')}")
    if upper is not None:
        claims.append(f"{count(upper, 'color')} will do" if lower is None else f"{upper:,} will do")
    return f"Proved{'' if run.finished else ' so far'}: {', and '.join(claims)}." if claims else ""


def _trouble(run: Run) -> str:
    if run.state not in ("failed", "interrupted"):
        return ""
    return f"{run.state.capitalize()}: {printable(run.cause).rstrip('.')}."


def _answer(run: Run) -> str:
    if run.params.colors is None or run.result is None:
        return ""
    asked = f"{count(run.params.colors, 'color')} {'is' if run.params.colors == 1 else 'are'}"
    if run.result.colorable is None:
        return f"It is still open whether {asked} enough."
    return f"Yes, {asked} enough." if run.result.colorable else f"No, {asked} not enough."


def _why(run: Run) -> str:
    if run.result is not None:
        if run.params.fewest_clashes and run.result.stop_reason == "decided":
            return ""  # it went on to lessen the clashes
        if run.optimal and run.result.stop_reason == "converged":
            return ""  # nothing is left to prove
        if run.arranged and run.result.stop_reason in ("bounds_met", "decided"):
            return ""  # it went on to balance or spread
        return STOP_REASONS.get(run.result.stop_reason, "")
    return {
        "queued": "Waiting for the worker.",
        "loading": "Getting the graph.",
        "compiling": "Loading the solver. Its first use compiles it, which takes some seconds.",
    }.get(run.state, "")


def sources(run: Run) -> str:
    """The method behind each bound."""
    if run.infeasible:
        return ""
    sides = (("≥", run.lower_bound, run.lower_method), ("≤", run.upper_bound, run.upper_method))
    return " · ".join(
        f"χ {sign} {value} by {printable(method)}" for sign, value, method in sides if method
    )


def narrowing(run: Run) -> list[str]:
    """Each bracket that the run has held, such as `9–17`, in order."""
    held = dict.fromkeys((each.lower, each.upper) for each in run.brackets)
    return [span(lower, upper) for lower, upper in held if None not in (lower, upper)]


def span(lower: object, upper: object) -> str:
    if lower is None:
        return NOTHING if upper is None else f"≤ {upper}"
    if upper is None:
        return f"≥ {lower}"
    return str(lower) if lower == upper else f"{lower}–{upper}"


def searches(run: Run) -> list[Search]:
    """The last is the one that is nearest its end, or else the latest to report."""
    return sorted(run.searches.values(), key=lambda each: -(each.core_seconds_left or math.inf))


def search_progress(search: Search, terms: Vocabulary = GRAPHS) -> str:
    """The share of the tree is the search's own estimate, and is left out where it has none."""
    words = f"{printable(search.method)}, {terms.count(search.colors, 'color')}: "
    words += count(search.nodes, SEARCH_UNITS.get(search.method, "node"))
    if search.done is not None and search.core_seconds_left is not None:
        words += f", {outlook.share_and_time(search.done, search.core_seconds_left)}"
    elif search.done is not None:  # as earlier releases stored it
        left = 1 - search.done
        words += ", over 99% left" if 0.99 < left < 1 else f", about {left:.0%} left"
    return words


def reading(run: Run) -> str:
    """How the run's file was read."""
    is_file = run.job.instance.kind == "file"
    return printable(run.reading.sentence) if run.reading and is_file else ""


def size(run: Run) -> str:
    if run.vertices is None or run.edges is None:
        return ""
    terms = vocabulary(run)
    return f"{terms.count(run.vertices, 'vertex', 'vertices')}, {terms.count(run.edges, 'edge')}"


def goal(params: Params) -> str:
    return params.goal if params.colors is None else f"{params.colors} enough?"


def limit(params: Params) -> str:
    return f"{params.time_limit:g} s" if params.time_limit else "none"


def settings(params: Params) -> str:
    """The method, the goal, the time limit, and whatever else is not the default."""
    words = [
        params.method,
        f"goal {params.goal}" if params.colors is None else f"are {params.colors} enough?",
        limit(params) if params.time_limit else "no time limit",
        *(
            _option(name, os.path.basename(value) if OPTIONS[name].file else value)
            for name, value in params.chosen().items()
            if name not in ("method", "goal", "colors", "time_limit")
        ),
    ]
    return printable(" · ".join(words))


def _option(name: str, value: object) -> str:
    words = name.replace("_", " ")
    return words if value is True else f"{words} {value}"


def parameters(params: Params) -> str:
    """Every parameter that has a value."""
    values = {
        "method": params.method,
        "goal": params.goal,
        "colors": params.colors,
        "time limit": limit(params),
        "iteration limit": params.max_iterations,
        "columns": params.columns,
        "first columns": params.initial,
        "ε": params.tolerance,
        "seed": params.seed,
        "threads": params.threads,
    }
    renamed = ("time_limit", "max_iterations", "initial", "tolerance")
    values |= {name: value for name, value in params.chosen().items() if name not in renamed}
    return printable(", ".join(_option(*each) for each in values.items() if each[1] is not None))


def effort(run: Run) -> str:
    parts = [count(run.iterations, "iteration"), duration(run.seconds)]
    if run.result and run.result.nodes:
        parts.insert(1, f"{whole(run.result.nodes)} nodes")
    return ", ".join(parts)


def tally(iterations: Mapping[str, int]) -> str:
    """Such as `local search 24, SCIP 1`."""
    return ", ".join(f"{printable(name)} {number:,}" for name, number in iterations.items())
