"""Each vertex's dual as a bar."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import ClassVar

from rich.text import Text

from cgcolor.solver.watching import LpSnapshot
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report.lp import dual_bars
from cgcolor.tui.widgets.figure import Figure
from cgcolor.tui.widgets.prose import set_titles


class DualBars(Figure, can_focus=True):
    """It draws one page at a time, since an LP may have thousands of rows."""

    BINDINGS: ClassVar[Keys] = [
        key("down,j,pagedown", "page(1)", "Next page"),
        key("up,k,pageup", "page(-1)", "Previous page"),
    ]
    _first = _a_page = _rows = 0

    def show_lp(self, lp: LpSnapshot, labels: Sequence[str], lit: Collection[int]) -> None:
        def paint(width: int, height: int) -> list[Text]:
            lines, self._a_page = dual_bars(lp, labels, lit, (width, height), self._first)
            last = min(self._first + self._a_page, self._rows)
            span = f"{self._first + 1:,}–{last:,} of {self._rows:,}; Tab, then ↓ for more"
            set_titles(self, "Duals", span if self._first or last < self._rows else "")
            return lines

        self._rows = len(lp.vertices)
        self._first = self._first if self._first < self._rows else 0
        self.show(paint)

    def action_page(self, step: int) -> None:
        if (first := self._first + step * self._a_page) < self._rows:
            self._first = max(first, 0)
            self.on_resize()
