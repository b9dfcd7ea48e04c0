"""Runs side by side, with their curves on one plot."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult

from cgcolor.solver.storage.run import Run
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report import comparison
from cgcolor.tui.report.columns import Column, ColumnFit
from cgcolor.tui.report.saving import REPORT_SUFFIXES, save_comparison
from cgcolor.tui.screens.page import SAVE_PLOT, Page
from cgcolor.tui.screens.save import ask_and_save, dated
from cgcolor.tui.widgets.figure import Figure
from cgcolor.tui.widgets.prose import set_titles, wording

LEAST_OTHER_ROWS = 18  # the bars, the borders, two headers and a plot that can be read


class ComparePage(Page):
    HELP = (
        "Each run has a letter, which names its curves. The RMP value falls toward χ_f from "
        "above, and the proved bound rises toward it from below. Where curves lie on each other, "
        "their strokes take turns. The table gives the time at which each run reached a bound."
    )
    BINDINGS: ClassVar[Keys] = [
        key("b", "plot('bracket')", "Plot the bounds on χ itself, or those on χ_f", "Plot χ"),
        key("l", "plot('gap')", "Plot the gap on a log scale, or the curves", "Log gap"),
        key("i", "switch_axis", "Plot by iteration or by time", "Iter/time"),
        key("s", "save", "Save the comparison", "Save"),
        key("I", "save_plot", SAVE_PLOT, "Save plot"),
    ]

    def __init__(self, runs: Sequence[Run]) -> None:
        super().__init__()
        self._runs, self._by_time = runs, True
        self._subject: comparison.Subject = "fractional"
        self._cards, self._plot = Figure("cards"), Figure("curves")
        self._drawn: object = None

    def body(self) -> ComposeResult:
        yield self._cards.add_class("pane")
        yield self._plot.add_class("pane")

    def on_mount(self) -> None:
        self.title_bar.show("Compare")
        set_titles(self._cards, "Runs")
        self.tick()

    def tick(self) -> None:
        wanted = self._by_time, self._subject, [run.revision for run in self._runs]
        if wanted != self._drawn:
            self._drawn = wanted
            set_titles(self._plot, comparison.TITLES[self._subject])
            self._cards.show(self._table)
            self._plot.show(self._curves)

    def _curves(self, width: int, height: int) -> list[Text]:
        return comparison.plot(self._runs, self._subject, height, self._by_time).lines(width)

    def _table(self, width: int, _height: int) -> list[Text]:
        """What does not fit beside the runs follows below them, if the plot can spare the room."""
        name, *rest = comparison.outcome_columns(self._runs)
        milestones = comparison.milestone_columns(self._runs)
        fits = [self._fit([name, *rest, *milestones], width)]
        if len(fits[0].columns) <= len(rest) + len(milestones):
            fits = [self._fit([name, *rest], width), self._fit([name, *milestones], width)]
            if 2 * len(self._runs) + LEAST_OTHER_ROWS > self.size.height:
                fits = [self._fit([name, rest[0], *milestones, *rest[1:]], width)]
        self._cards.styles.height = len(fits) * (len(self._runs) + 1) + 2
        tables = [[Text(fit.header().plain, "bold"), *map(fit.line, self._runs)] for fit in fits]
        return [line for table in tables for line in table]

    def _fit(self, columns: list[Column[Run]], width: int) -> ColumnFit[Run]:
        return ColumnFit.fit(columns, self._runs, width, wording(self))

    def action_switch_axis(self) -> None:
        self._by_time = not self._by_time
        self.tick()

    def action_plot(self, subject: comparison.Subject) -> None:
        self._subject = "fractional" if subject == self._subject else subject
        self.tick()

    def action_save(self) -> None:
        write = partial(save_comparison, runs=self._runs)
        ask_and_save(self.cgcolor, "comparison", dated("comparison"), REPORT_SUFFIXES, write)
