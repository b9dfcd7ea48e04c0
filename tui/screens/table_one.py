"""The paper's Table I, filling in as its runs end."""

from __future__ import annotations

from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll

from cgcolor.data import printable
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.run import Run
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report import reproduction, table_one, verdict
from cgcolor.tui.report.saving import REPORT_SUFFIXES, save_table_one
from cgcolor.tui.report.text import duration
from cgcolor.tui.screens.page import Page
from cgcolor.tui.screens.save import ask_and_save, dated
from cgcolor.tui.widgets.prose import Prose, set_titles, wording


class TableOnePage(Page):
    HELP = (
        "Each graph has three runs: the paper's method for the paper's number of iterations, a "
        "proof of χ_f, and a proof of χ. They go on if you leave this page, and the summary lists "
        "them. Columns are the first columns, and the value is that of the last master."
    )
    DEFAULT_CSS = """
    TableOnePage .pane { height: 1fr; padding: 0 0 0 1; }
    TableOnePage Prose { margin-bottom: 1; max-width: 100; }
    TableOnePage Prose:last-child { margin-bottom: 0; }
    """
    BINDINGS: ClassVar[Keys] = [
        key("x", "stop", "Stop the runs of this table", "Stop"),
        key("s", "save", "Save the table, with the report of its runs", "Save"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._table, self._news = Prose(), Prose()

    def body(self) -> ComposeResult:
        with VerticalScroll(classes="pane") as pane:
            set_titles(pane, table_one.TITLE)
            yield self._table
            yield self._news
            yield Prose("\n\n".join(table_one.WHY_THEY_DIFFER))

    def on_mount(self) -> None:
        self.title_bar.show("Reproduce Table I")
        self.tick()

    def tick(self) -> None:
        rows = reproduction.rows(self.cgcolor.workspace.runs)
        self._table.show(Text("\n").join(table_one.lines(rows, wording(self))))
        self._news.show(_news(self.cgcolor.workspace.runs))

    def action_stop(self) -> None:
        workspace = self.cgcolor.workspace
        try:
            if workspace.session:
                workspace.stop(workspace.session, reproduction.own_runs(workspace.unfinished))
        except JobError as error:
            self.notify(str(error), severity="error")

    def action_save(self) -> None:
        write = partial(save_table_one, runs=self.cgcolor.workspace.runs)
        ask_and_save(self.cgcolor, "table", dated("table-1"), REPORT_SUFFIXES, write)


def _news(everything: list[Run]) -> Text:
    runs = reproduction.own_runs(everything)
    if going := [run for run in runs if not run.finished]:
        now = next((run for run in going if run.active), going[0])
        ended = f"{len(runs) - len(going)} of {len(runs)} runs have ended"
        parts = [now.name, verdict.bracket(now) or now.state, duration(now.seconds)]
        return Text(f"{ended}. Now: {', '.join(parts if now.seconds else parts[:2])}.", "cyan")
    if failed := [run for run in runs if run.state == "failed"]:
        return Text(printable(failed[0].cause), "red")
    if all(row.complete for row in reproduction.rows(runs)):
        return Text("All runs have ended.", "green")
    if impostor := next(filter(reproduction.is_impostor, everything), None):
        return Text(printable(f"{impostor.job.instance.path} is not the paper's graph."), "red")
    return Text("Stopped. To go on, press Esc and then T.", "yellow")
