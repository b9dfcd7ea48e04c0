"""A page that lists runs, and leads from them to their details and comparisons."""

from __future__ import annotations

from typing import ClassVar

from cgcolor.tui.keys import Keys, key
from cgcolor.tui.screens.runs_page import RunsPage

MAX_COMPARED = 6


class ListPage(RunsPage):
    BINDINGS: ClassVar[Keys] = [key("d", "detail", "See the run in detail", "Detail")]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "detail":
            return self.run is not None or None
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
