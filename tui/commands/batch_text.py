"""A batch in words: its progress bar, and its summary."""

from __future__ import annotations

import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

from rich.text import Text

from cgcolor.solver.batch.inputs import Inputs
from cgcolor.solver.batch.runner import Tally
from cgcolor.solver.batch.study import Study
from cgcolor.solver.batch.summary import SHIFT_SECONDS, Setting, summarize
from cgcolor.solver.runtime.pool import Workers
from cgcolor.tui.commands import output
from cgcolor.tui.commands.progress import ProgressLine, bar
from cgcolor.tui.report.columns import Column, Listing
from cgcolor.tui.report.plot import STROKES, Series
from cgcolor.tui.report.study_plots import cactus
from cgcolor.tui.report.text import NOTHING, count, duration, whole

MAX_COMPLAINTS = 20
PLOT_WIDTH = 100


class BatchProgress(ProgressLine):
    def __init__(self, inputs: Inputs, settings: int, workers: Workers, log: bool) -> None:
        super().__init__(log)
        self._workers = workers
        self._total: int | None = None
        self._began = time.monotonic()
        self._complaints = 0
        if self.visible:
            threading.Thread(target=self._count, args=(inputs, settings), daemon=True).start()

    def update(self, tally: Tally) -> None:
        if not self.due:
            return
        done = f"{tally.ended - tally.failed:,} done, {tally.failed:,} failed"
        if self._total is not None:
            done = f"{bar(tally.ended, self._total)}  {done} of {self._total:,}"
        self.show(f"{done}  {self._outlook(tally)}")

    def complain(self, problem: str) -> None:
        self._complaints += 1
        self.clear()
        if self._complaints <= MAX_COMPLAINTS:
            output.complain(problem)
        elif self._complaints == MAX_COMPLAINTS + 1:
            output.complain("more runs failed; results.csv has each cause")

    def _count(self, inputs: Inputs, settings: int) -> None:
        graphs = inputs.count()
        self._total = None if graphs is None else graphs * settings

    def _outlook(self, tally: Tally) -> str:
        if not self._workers.size:
            return "waiting for a worker"
        if not tally.solved:
            return "starting; the first use compiles"
        spent = time.monotonic() - self._began
        if self._total is None:
            return f"{_roughly(spent)} so far"
        return f"about {_roughly(spent / tally.solved * max(self._total - tally.ended, 0))} left"


def _roughly(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 100 else duration(seconds)


def print_summary(
    study: Study, files: list[Path], tally: Tally, stopped: bool, as_json: bool
) -> None:
    """`files` are the tables that were written, results.csv first."""
    settings = summarize(study)
    if as_json:
        counts = {"solved": tally.solved, "failed": tally.failed, "skipped": tally.skipped}
        listed = [setting._asdict() for setting in settings]
        whole_batch = {"schema": 1, "results": str(files[0]), "stopped": stopped}
        output.print_json(whole_batch | counts | {"settings": listed})
        return
    if settings:
        legend = f"Time is the geometric mean, shifted by {SHIFT_SECONDS:g} s."
        output.show(Listing(COLUMNS, settings), Text(legend, "dim"), *_plot(study), Text())
    earlier = f", {tally.skipped:,} done earlier" if tally.skipped else ""
    output.say(f"{count(tally.solved, 'run')} solved, {tally.failed:,} failed{earlier}.")
    output.say(f"Results: {', '.join(map(str, files))}")
    if stopped:
        output.say("Stopped. The same command goes on from here.")


def _mean_time(seconds: float | None) -> str:
    return (
        f"{seconds * 1000:.1f} ms" if seconds is not None and seconds < 0.1 else duration(seconds)
    )


COLUMNS: list[Column[Setting]] = [
    Column("Setting", lambda each: each.label, left=True, flexible=True),
    Column("Runs", lambda each: whole(each.solved + each.failed)),
    Column("Closed", lambda each: whole(each.closed)),
    Column("Failed", lambda each: whole(each.failed)),
    Column("Mean gap", lambda each: NOTHING if each.mean_gap is None else f"{each.mean_gap:.2f}"),
    Column("Time", lambda each: _mean_time(each.mean_seconds)),
]


def _plot(study: Study) -> list[Text]:
    """The settings that closed the most, as many as have strokes of their own."""
    plot = cactus(study)
    if not plot.series:
        return []
    best = sorted(plot.series, key=lambda each: -each.points[-1][1])[: len(STROKES)]
    title = "Runs closed against time"
    if len(best) < len(plot.series):
        title += f", for the best {len(best)} settings"
    plot = replace(plot, series=[Series(each.label, each.points) for each in best])
    width = min(output.console(sys.stdout).width, PLOT_WIDTH)
    return [Text(), Text(title, "bold"), *plot.lines(width)]
