"""A batch as its summary table, above a plot that compares its settings."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from time import monotonic
from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.containers import Vertical

from cgcolor.data import InputError, printable
from cgcolor.solver.batch.source import study_of, traces_of
from cgcolor.solver.batch.study import Study
from cgcolor.solver.batch.traces import Change
from cgcolor.solver.storage.errors import cause_of
from cgcolor.solver.storage.store import Store
from cgcolor.tui.background import in_background
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report import study_plots
from cgcolor.tui.report.columns import Column
from cgcolor.tui.report.saving import SUMMARY_SUFFIXES, save_summary
from cgcolor.tui.report.study_table import Line, StudyTable
from cgcolor.tui.screens.page import SAVE_PLOT, Page
from cgcolor.tui.screens.save import ask_and_save, dated
from cgcolor.tui.screens.watch import StorePage, tally
from cgcolor.tui.widgets.figure import Figure
from cgcolor.tui.widgets.grid import GUTTER, Grid
from cgcolor.tui.widgets.prose import Prose, set_titles, wording

PLOTS = ("Bounds over time", "Runs closed against time", "Performance profile")
SECONDS_BETWEEN_READS = 1.0  # of a batch that is still running


class StudyGrid(Grid[Line]):
    """A grid that writes the labels of its groups of columns into `heading`, which is above it."""

    def __init__(self) -> None:
        first: Column[Line] = Column("Instance", lambda line: line.name)
        super().__init__([first], lambda line: (line.is_total, line.name), empty="Reading…")
        self.heading = Prose(classes="groups")

    def _lay_out(self) -> None:
        super()._lay_out()
        lines = (" " * GUTTER + line for line in self._fit.group_headings())
        self.heading.show(Text("\n".join(lines), "bold blue", no_wrap=True))


class StudyPage(Page):
    AUTO_FOCUS = "StudyGrid"
    BINDINGS: ClassVar[Keys] = [
        key("enter", "runs", "See each run, from this instance's first", "Runs"),
        key("b", "next_plot", "Bounds over time, runs closed, or performance profile", "Plot"),
        key("s", "save", "Save the table", "Save"),
        key("I", "save_plot", SAVE_PLOT, "Save plot"),
    ]

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store
        self._grid, self._plot = StudyGrid(), Figure("curves")
        self._study, self._kind = Study([]), 0
        self._traces: dict[str, list[Change]] | str = {}  # or why there are none
        self._revisions: int | None = None
        self._next_read = 0.0

    def body(self) -> ComposeResult:
        with Vertical(classes="pane", id="study") as pane:
            set_titles(pane, "Summary", "† cut off  ‡ failed  ? explains")
            yield self._grid.heading
            yield self._grid
        yield self._plot.add_class("pane")

    def on_mount(self) -> None:
        self.tick()

    def tick(self) -> None:
        revisions = sum(run.revision for run in self.store.runs)
        if revisions != self._revisions and monotonic() >= self._next_read:
            self._revisions, self._next_read = revisions, float("inf")
            self.title_bar.show(f"Batch {printable(self.store.name)}", tally(self.store.runs))
            self.run_worker(self._read())

    async def _read(self) -> None:
        began = monotonic()
        try:
            study = await in_background(partial(study_of, self.store))
            table = await in_background(partial(StudyTable, study))
            self._study, self._grid.columns = study, table.columns
            self.HELP = table.legend  # type: ignore[misc]  # the marks that this table uses
            self._grid.show(table.lines)
            self._traces = await in_background(partial(traces_of, self.store))
        except (InputError, OSError) as error:
            self._traces = printable(cause_of(error))
        self._next_read = monotonic() + max(SECONDS_BETWEEN_READS, 3 * (monotonic() - began))
        self._draw()

    def _instance(self) -> str | None:
        line = self._grid.current
        return None if line is None or line.is_total else line.name

    @on(Grid.Moved)
    def _draw(self) -> None:
        subject = f" · {printable(self._instance())}" if not self._kind and self._instance() else ""
        set_titles(self._plot, PLOTS[self._kind] + subject)
        self._plot.show(self._lines)

    def _lines(self, width: int, height: int) -> list[Text]:
        if self._kind:
            plot = (study_plots.cactus if self._kind == 1 else study_plots.profile)(self._study)
        elif isinstance(self._traces, str):
            return list(Text(self._traces, "dim").wrap(self.app.console, width))
        elif name := self._instance():
            plot = study_plots.bounds(self._study, name, self._traces)
        else:
            return [Text("Move to an instance to see its bounds.", "dim")]
        return replace(plot, height=height).lines(width, wording(self))

    def action_next_plot(self) -> None:
        self._kind = (self._kind + 1) % len(PLOTS)
        self._draw()

    def action_runs(self) -> None:
        groups = self._study.groups.get(self._instance() or "", {}).values()
        names = {group.outcomes[0].instance for group in groups}
        first = next((run for run in self.store.runs if run.name in names), None)
        self.app.push_screen(StorePage(self.store, first))

    def action_save(self) -> None:
        write = partial(save_summary, store=self.store)
        ask_and_save(self.cgcolor, "table", dated("summary"), SUMMARY_SUFFIXES, write)
