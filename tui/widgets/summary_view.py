"""The summary table on the screen."""

from __future__ import annotations

from typing import ClassVar

from textual.geometry import Size

from cgcolor.solver.storage.run import Run
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report.summary import COLUMNS, LEGEND
from cgcolor.tui.report.text import count
from cgcolor.tui.widgets.grid import MarkGrid
from cgcolor.tui.widgets.prose import set_titles


class SummaryView(MarkGrid[Run]):
    HELP = f"A row a run. {LEGEND}"
    BINDINGS: ClassVar[Keys] = [
        key("enter", "screen.detail", "See the run in detail", "Detail"),
        key("space", "mark", "Mark or unmark, to compare", "Mark"),
        key("v", "screen.compare", "Compare the marked runs", "Compare"),
    ]

    def __init__(self, title: str = "Summary") -> None:
        super().__init__(COLUMNS, empty="No runs yet.")
        self.add_class("pane")
        self._title = title

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.rows) + 1

    def repaint(self) -> None:
        super().repaint()
        marked = f"{len(self.marks):,} marked · " if self.marks else ""
        set_titles(self, self._title, marked + count(len(self.rows), "run"))
