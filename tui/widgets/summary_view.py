"""The summary table on the screen."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from textual.geometry import Size

from cgcolor.solver.storage.run import Run
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report import verdict
from cgcolor.tui.report.summary import COLUMNS, LEGEND, SETTING_COLUMNS, TALLY_COLUMNS, of_use
from cgcolor.tui.widgets.filtering import FilterPane
from cgcolor.tui.widgets.grid import MarkGrid


class RunGrid(MarkGrid[Run]):
    BINDINGS: ClassVar[Keys] = [
        key("enter", "screen.detail", "See the run in detail", "Detail"),
        key("space", "mark", "Mark or unmark, to compare, save or remove", "Mark"),
        key("v", "screen.compare", "Compare the marked runs", "Compare"),
        key("D,delete", "screen.remove", "Remove the marked runs, else this one", "Remove"),
    ]

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return max(len(self.rows), 1) + 1


class SummaryView(FilterPane[Run]):
    HELP = f"A row a run. {LEGEND}"
    NOUN = "run"

    def __init__(self, title: str = "Summary") -> None:
        extras = (replace(column, extra=True) for column in (*SETTING_COLUMNS, *TALLY_COLUMNS))
        self._columns = [*COLUMNS, *extras]
        super().__init__(title, RunGrid(self._columns), "Filter by name, method, goal or state")

    def show(self, rows: Sequence[Run], at: Run | None = None) -> None:
        self.grid.columns = of_use(self._columns, rows)
        super().show(rows, at)

    def describe(self) -> None:
        wanted = "No run matches. Esc clears the filter, and Esc again leaves the runs."
        self.grid.empty = wanted if self.filter.value else "No run to show."
        self.grid.repaint()
        super().describe()

    def texts(self, row: Run) -> Sequence[str]:
        return row.name, row.params.method, row.params.goal, verdict.state(row).plain
