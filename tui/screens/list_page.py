"""A page that lists runs, and leads from them to their details and comparisons."""

from __future__ import annotations

from functools import partial
from typing import ClassVar

from textual.widget import Widget

from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.session import Session
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report.text import count
from cgcolor.tui.screens.question import Question
from cgcolor.tui.screens.runs_page import RunsPage
from cgcolor.tui.widgets.summary_view import SummaryView

MAX_COMPARED = 6


class ListPage(RunsPage):
    BINDINGS: ClassVar[Keys] = [
        key("d", "detail", "See the run in detail", "Detail"),
        key("z", "zoom", "Give the whole screen to this pane, or take it back", "Zoom"),
    ]

    def __init__(self, summary: SummaryView) -> None:
        super().__init__()
        self.summary = summary

    @property
    def run(self) -> Run | None:
        return self.summary.grid.current

    @property
    def marked(self) -> list[Run]:
        return list(self.summary.grid.marks.values())

    @property
    def shown(self) -> list[Run]:
        return list(self.summary.grid.rows)

    @property
    def pressing(self) -> tuple[str, ...]:
        """The keys that the state of the runs calls for, which lead the footer."""
        compare = ("Compare", "Save") if len(self.marked) > 1 else ()
        remove = ("Remove",) if self.run and self.run.state == "failed" else ()
        return (*compare, *remove, "Go on", "Stop", "More time")

    @property
    def footer_order(self) -> tuple[str, ...]:
        return (
            *self.pressing,
            "Filter",
            "Save",
            "Detail",
            "LP",
            "Why",
            "Compare",
            "Remove",
            "Commands",
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "detail":
            return self.run is not None or None
        if action == "remove":
            return (self.run is not None and isinstance(self.store, Session)) or None
        return super().check_action(action, parameters)

    def action_detail(self) -> None:
        from cgcolor.tui.screens.detail import DetailPage

        if self.store and self.run:
            self.app.push_screen(DetailPage(self.store, self.run))

    def action_compare(self) -> None:
        from cgcolor.tui.screens.compare import ComparePage

        if 2 <= len(self.marked) <= MAX_COMPARED:
            self.app.push_screen(ComparePage(self.marked))
        else:
            self.notify(f"Mark 2 to {MAX_COMPARED} runs with Space, then press v.")

    def action_remove(self) -> None:
        """It asks only where something would be lost."""
        runs = self.chosen
        if not all(run.finished for run in runs):
            self.notify("A run that is going or queued cannot be removed. x stops it.")
        elif any(run.lower_bound is not None or run.upper_bound is not None for run in runs):
            what = runs[0].name if len(runs) == 1 else count(len(runs), "run")
            words = f"The bounds and the log of {what} will be gone for good."
            question = Question("Remove?", words, {"y": "Remove", "n": "Keep"}, safe="n")
            self.app.push_screen(question, partial(self._remove, runs))
        else:
            self._remove(runs, "y")

    def _remove(self, runs: list[Run], answer: str | None) -> None:
        if answer != "y":
            return
        try:
            for run in runs:
                if isinstance(session := self.store_of(run), Session):
                    session.remove(run)
        except JobError as error:
            self.notify(str(error), severity="error")
        self.summary.grid.clear_marks()
        self.tick()

    def action_zoom(self) -> None:
        if self.maximized:
            self.minimize()
        elif self.focused:
            pane = next(node for node in self.focused.ancestors_with_self if node.has_class("pane"))
            assert isinstance(pane, Widget)
            self.maximized = pane  # `maximize` refuses a pane that cannot itself take the focus

    def unzoom(self) -> None:
        if self.maximized:
            self.minimize()
