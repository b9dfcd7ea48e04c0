"""The iteration log on the screen."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rich.text import Text
from textual.strip import Strip

from cgcolor.solver.events import Iteration
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report.log import NO_LP, log_columns, log_row
from cgcolor.tui.widgets.grid import Grid
from cgcolor.tui.widgets.prose import reworded

MEASURED_ROWS = 40


class LogView(Grid[Any]):
    """Follows the run only while the cursor is on the last line."""

    HELP = (
        "The run that the summary highlights. The log has a line an iteration, and one for each "
        "better bound. It follows the run while you are at its end. The screen keeps its latest "
        "lines, and a saved report has them all."
    )

    def __init__(self) -> None:
        super().__init__(NO_LP)
        self._run: Run | None = None
        self._count = 0

    def follow(self, run: Run) -> None:
        if run is self._run and run.log_count == self._count:
            return
        at_end = run is not self._run or self.cursor >= len(self.rows) - 1
        self._run, self._count = run, run.log_count
        entries, self.columns = list(run.log), log_columns(run.curve)
        self.show(entries, entries[-1] if at_end and entries else None)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in ("sort", "reverse")

    def _measured_rows(self) -> Sequence[Any]:
        """Widths only grow with the run, so the ends of its curve and of the log tell them."""
        latest = [entry for entry in self.rows[-MEASURED_ROWS:] if isinstance(entry, Iteration)]
        return latest + (self._run.curve[:1] + self._run.curve[-1:] if self._run else [])

    def _line(self, y: int) -> Strip:
        """With room for one line, the latest entry says more than the header."""
        is_squeezed = self.size.height == 1 and self.rows
        return self._row_line(self.cursor) if is_squeezed else super()._line(y)

    def _row_line(self, index: int) -> Strip:
        row = log_row(self.rows[index])
        line = reworded(self, row) if isinstance(row, Text) else self._fit.line(row)
        line.truncate(self.scrollable_content_region.width - 2, overflow="ellipsis")
        if index == self.cursor and self.has_focus:
            return self._strip(Text(f"› {line.plain}"), "grid--cursor")
        return self._strip(Text("  ") + line, None)
