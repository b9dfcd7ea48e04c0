"""A run in words, for `cgcolor solve`: while it goes, and when it ends."""

from __future__ import annotations

import sys
import time

from rich.text import Text

from cgcolor.data import printable
from cgcolor.solver.storage.run import Run
from cgcolor.tui.commands import output, progress
from cgcolor.tui.report import clashes, next_step, rules, verdict, why
from cgcolor.tui.report.arrangement import measures
from cgcolor.tui.report.document import core_figure
from cgcolor.tui.report.summary import known, known_with_source
from cgcolor.tui.report.text import duration
from cgcolor.tui.report.vocabulary import vocabulary

DRAWING_WIDTH = 78
MAX_CLASHES = 10  # the heaviest; a workbook has them all
MAX_NAMES = 200  # of a core; the JSON and a report have them all


def progress_text(run: Run, stopping: bool) -> str:
    if stopping:
        return f"Stopping (Ctrl+C again to leave at once)  {verdict.bracket(run)}"
    step = run.progress
    if step is not None and run.state == "compiling":
        what = f"{step.what} ({step.done + 1}/{step.total})"
        return f"{verdict.bracket(run)}   Loading {what}; the first use compiles".lstrip()
    if step is not None:
        return progress.download(step.what, step.done, step.total)
    if run.started_at is None:
        return f"Reading {run.name}"
    parts = [duration(time.time() - run.started_at), verdict.bracket(run)]
    if run.core_search:
        parts.append(why.progress(run))
    elif run.clashes:
        parts += [run.phase, clashes.progress(run.clashes)]
    elif run.arranged:
        parts += [run.phase, measures(run.arranged)]
    elif searches := verdict.searches(run):
        parts.append(verdict.search_progress(searches[-1]))
    else:
        iteration = f"iteration {run.iterations:,}" if run.iterations else run.phase
        parts += [verdict.fractional_bracket(run), iteration]
    return "   ".join(filter(None, parts))


def shortfall(run: Run) -> str:
    """What is left of a run without a result."""
    bounds = verdict.bracket(run)
    return f"{run.name}: {run.cause}; " + (f"proved so far: {bounds}" if bounds else "no bound yet")


def show_run(run: Run, stored: bool = False) -> None:
    """Print its result in a few sentences. A run that is `stored` can go on."""
    width = min(output.console(sys.stdout).width, DRAWING_WIDTH)
    output.show(
        Text.assemble((printable(run.name), "bold"), (f"  {verdict.size(run)}", "dim")),
        *([Text(f"Reading: {sentence}", "dim")] if (sentence := verdict.reading(run)) else []),
        Text(),
        verdict.headline(run),
        Text(verdict.verdict(run)),
        *(Text(words, "dim") for words in (verdict.sources(run), _rules(run), _work(run)) if words),
        *_clashes(run),
        *_explanation(run, width),
        *(_next_steps(run) if stored else []),
    )


def _work(run: Run) -> str:
    effort = verdict.effort(run) if run.iterations else duration(run.seconds)
    elsewhere = (words := known_with_source(known(run))) and f" Known χ: {words}."
    return f"It took {effort}.{elsewhere}"


def _rules(run: Run) -> str:
    return (words := rules.summary(run)) and f"Rules: {words}"


def _clashes(run: Run) -> list[Text]:
    say = vocabulary(run).say
    if clashes.is_offered(run):
        words = " finds the coloring that hurts least, within these colors."
        return [Text.assemble(("--fewest-clashes", "bold"), say(words))]
    if not (run.result and run.result.clashes and run.clashes):
        return []
    pairs = run.result.clashes.pairs
    lines = [f"Clash: {clashes.pair(each, run)}" for each in pairs[:MAX_CLASHES]]
    more = f"{len(pairs) - len(lines):,} more. " * (len(pairs) > len(lines))
    return [*map(Text, lines), Text(f"{more}--coloring FILE.xlsx lists them all.", "dim")]


def _next_steps(run: Run) -> list[Text]:
    commands = {"more": "cgcolor resume", "exact": "cgcolor resume --goal exact"}
    return [
        Text.assemble((commands[step], "bold"), f" {next_step.words(step, run)}.")
        for step in next_step.next_steps(run)
    ]


def _explanation(run: Run, width: int) -> list[Text]:
    if lines := why.facts(run, MAX_NAMES):
        drawing = core_figure(run, width) if sys.stdout.isatty() else []
        return [Text(), *map(Text, lines), *([Text(), *drawing] if drawing else [])]
    return [Text("--explain tells why.", "dim")] if why.is_refusal(run) else []
