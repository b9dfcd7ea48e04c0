"""A pane that holds a list, and the filter that narrows it."""

from __future__ import annotations

from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import ClassVar, Generic, TypeVar

from textual import on
from textual.app import ComposeResult
from textual.containers import Vertical

from cgcolor.data import printable
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report.text import count
from cgcolor.tui.widgets.fields import Field
from cgcolor.tui.widgets.grid import Grid
from cgcolor.tui.widgets.prose import set_titles

Row = TypeVar("Row")


def matches(wanted: str, texts: Sequence[str]) -> bool:
    """Whether each word is part of some text, or is a shell pattern for the whole of one."""
    folded = [text.casefold() for text in texts]
    return all(
        any(word in text or fnmatchcase(text, word) for text in folded)
        for word in wanted.casefold().split()
    )


class FilterPane(Vertical, Generic[Row]):
    """Enter accepts a filter, and only the next Enter acts on a row."""

    NOUN = ""  # for the count in the border
    BINDINGS: ClassVar[Keys] = [
        key("slash", "filter", "Filter this list, by words or a pattern like gcol[1-5]", "Filter"),
        key("enter,tab", "leave_filter(0)", "Accept the filter", "Accept", priority=True),
        key("down", "leave_filter(1)", "From the filter to the list, downward"),
        key("up", "leave_filter(-1)", "From the filter to the list, upward"),
        key("escape", "clear", "Leave the filter, then clear it, then clear the marks"),
    ]

    def __init__(self, title: str, grid: Grid[Row], placeholder: str) -> None:
        super().__init__(classes="pane")
        self.grid = grid
        self.filter = Field(placeholder=placeholder, select_on_focus=False)
        self.filter.display = False
        self._title = title
        self._all: Sequence[Row] = ()

    def texts(self, row: Row) -> Sequence[str]:
        """What a filter looks at."""
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        yield self.filter
        yield self.grid

    def show(self, rows: Sequence[Row], at: Row | None = None) -> None:
        self._all = rows
        self.grid.show(self._matching(), at)
        self.describe()

    def _matching(self) -> Sequence[Row]:
        if not (wanted := self.filter.value.strip()):
            return self._all
        return self.ranked([row for row in self._all if matches(wanted, self.texts(row))], wanted)

    def ranked(self, rows: list[Row], wanted: str) -> list[Row]:
        return rows

    def on_grid_moved(self) -> None:
        self.describe()

    def describe(self) -> None:
        shown, total, marked = len(self.grid.rows), len(self._all), len(self.grid.marks)
        counts = count(total, self.NOUN) if self.NOUN else f"{total:,}"
        counts = counts if shown == total else f"{shown:,} of {counts}"
        wanted = printable(self.filter.value)
        title = f"{self._title} /{wanted}" if wanted and not self.filter.display else self._title
        set_titles(self, title, f"{marked:,} marked · {counts}" if marked else counts)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        typing = self.screen.focused is self.filter
        if action == "clear":
            return typing or bool(self.filter.value or self.grid.marks)
        return action != "leave_filter" or typing

    @on(Field.Changed)
    def _narrow(self) -> None:
        rows = self._matching()
        self.grid.show(rows, rows[0] if rows and self.filter.value else None)
        self.grid.action_move(0)

    def clear_filter(self) -> None:
        with self.prevent(Field.Changed):
            self.filter.value, self.filter.display = "", False
        self.show(self._all)

    def action_filter(self) -> None:
        self.filter.display, self.filter.value = True, ""
        self.screen.set_focus(self.filter)

    def action_leave_filter(self, step: int) -> None:
        self.screen.set_focus(self.grid)
        self.filter.display = False
        self.grid.action_move(step)

    def action_clear(self) -> None:
        if self.screen.focused is not self.filter:
            if not self.filter.value:
                self.grid.clear_marks()
            self.filter.value = ""
        self.action_leave_filter(0)
