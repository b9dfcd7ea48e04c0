"""The whole report, as Rich renderables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from rich.console import RenderableType
from rich.rule import Rule
from rich.text import Text

from cgcolor.data import printable
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report import provenance, rules, verdict, why
from cgcolor.tui.report.curves import convergence_plot, sparklines, time_bars
from cgcolor.tui.report.log import log_table
from cgcolor.tui.report.summary import LEGEND, known, known_with_source, summary_table
from cgcolor.tui.report.text import count

TITLE = "cgcolor report"
PLOT_HEIGHT = 16
# A batch can hold 100,000 runs. Each has its row in the summary, and this many a section.
MAX_SECTIONS = 200


def document(
    runs: Sequence[Run], width: int, log_limit: int | None, commands: Sequence[str] = ()
) -> Iterator[RenderableType]:
    """`commands` are those of the batch that the runs belong to."""
    yield Text.assemble((TITLE, "bold blue"), f"  {count(len(runs), 'run')}\n")
    yield summary_table(runs)
    for paragraph in preface(runs, commands):
        yield Text(f"\n{paragraph}", "dim")
    for run in runs[:MAX_SECTIONS]:
        yield Text()
        yield Rule(Text(heading(run), "bold"), style="blue", align="left")
        yield verdict.headline(run)
        yield from map(Text, facts(run))
        yield from figures(run, width, log_limit)


def preface(runs: Sequence[Run], commands: Sequence[str]) -> list[str]:
    paragraphs = [LEGEND, *provenance.of_runs(runs, commands)]
    if len(runs) > MAX_SECTIONS:
        paragraphs.append(f"Only the first {MAX_SECTIONS} runs are shown in detail.")
    return paragraphs


def heading(run: Run) -> str:
    return f"{run.number}. {printable(run.name)}"


def facts(run: Run, max_names: int | None = None) -> list[str]:
    labeled = [
        ("Graph", verdict.size(run)),
        ("Reading", verdict.reading(run)),
        ("Rules", rules.summary(run)),
        ("Bounds", verdict.sources(run)),
        ("Known χ", known_with_source(known(run))),
        ("Work", verdict.effort(run) if run.lower_bound is not None else ""),
        ("Iterations by master", verdict.tally(run.by_master)),
        ("Iterations by pricer", verdict.tally(run.by_pricer)),
        ("Parameters", verdict.parameters(run.params)),
        ("Command", provenance.command(run)),
        *(("Warning", printable(warning)) for warning in run.warnings),
    ]
    lines = [
        verdict.verdict(run),
        *why.facts(run, max_names),
        *(f"{label}: {words}" for label, words in labeled if words),
    ]
    return [line for line in lines if line]


def core_figure(run: Run, width: int) -> list[Text]:
    if not why.explained(run):
        return []
    from cgcolor.tui.report.core_picture import core_drawing  # which needs NumPy

    return core_drawing(run, width)


def figures(run: Run, width: int, log_limit: int | None) -> Iterator[RenderableType]:
    """The core, the sparklines, the plot, where the time went, and the log."""
    plot = convergence_plot(run, PLOT_HEIGHT).lines(width) if run.curve else []
    for lines in (core_figure(run, width), sparklines(run, width), plot, time_bars(run, width)):
        if lines:
            yield Text()
            yield from lines
    if entries := list(islice(run.whole_log(), log_limit)):
        yield Text()
        yield log_table(entries)
    if log_limit is not None and run.log_count > log_limit:
        yield Text(f"{count(run.log_count - log_limit, 'more line')} in a .txt report.", "dim")
