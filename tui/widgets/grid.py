"""A table that draws only the rows in sight, and of those only the ones that changed.

Textual's DataTable measures every row that it is given, and repaints whole. A file can hold
100,000 graphs, and a repaint crosses the user's link.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report.columns import Column, ColumnFit
from cgcolor.tui.widgets.prose import wording

Row = TypeVar("Row")
GUTTER = 2


class Grid(ScrollView, Generic[Row], can_focus=True):
    """Rows under a header, with a cursor, marks and sorting."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {"grid--header", "grid--cursor", "grid--empty"}
    BINDINGS: ClassVar[Keys] = [
        key("down,j", "move(1)", "Down"),
        key("up,k", "move(-1)", "Up"),
        key("pagedown", "page(1)", "Page down"),
        key("pageup", "page(-1)", "Page up"),
        key("home,g", "jump(0)", "First"),
        key("end,G", "jump(-1)", "Last"),
        key("right", "shift(1)", "Later columns"),
        key("left", "shift(-1)", "Earlier columns"),
        key("greater_than_sign", "sort(1)", "Sort by the next column"),
        key("less_than_sign", "sort(-1)", "Sort by the previous column"),
        key("minus", "reverse", "Reverse the order"),
    ]

    @dataclass
    class Moved(Message):
        """The user moved the cursor or changed the marks."""

        grid: Grid[Any]

        @property
        def control(self) -> Grid[Any]:
            return self.grid

    def __init__(
        self,
        columns: Sequence[Column[Row]],
        identify: Callable[[Row], Hashable] = id,
        *,
        empty: str = "",
        id: str | None = None,
    ) -> None:
        super().__init__(id=id)
        self.columns, self.identify, self.empty = columns, identify, empty
        self.rows: Sequence[Row] = ()
        self.marks: dict[Hashable, Row] = {}
        self.cursor = 0
        self._given: Sequence[Row] = ()
        self._sorted_by: Column[Row] | None = None
        self._reversed = False
        self._skipped = 0  # columns after the first that the user has scrolled past
        self._fit: ColumnFit[Row] = ColumnFit([], [])
        self._painted: dict[int, Strip] = {}

    @property
    def current(self) -> Row | None:
        return self.rows[self.cursor] if self.rows else None

    @property
    def chosen(self) -> list[Row]:
        """The marked rows, else the one under the cursor."""
        return list(self.marks.values()) or list(self.rows[self.cursor : self.cursor + 1])

    @property
    def page(self) -> int:
        return max(self.size.height - 1, 1)

    @property
    def room(self) -> int:
        """For the columns. The last cell is for the sign that more of them follow."""
        return self.scrollable_content_region.width - GUTTER - 1

    def show(self, rows: Sequence[Row], at: Row | None = None) -> None:
        """Replace the rows. The cursor goes to `at`, or stays on its row if that is still there."""
        anchor = self.current if at is None else at
        self._given, self.rows = rows, self._in_order(rows)
        self._lay_out()
        before, self.cursor = self.cursor, self._index(anchor)
        if at is not None or self.cursor != before:
            self._reveal_cursor()
        self.repaint()

    def repaint(self) -> None:
        for y in range(self.size.height):
            if self._painted.get(y) != self._line(y):
                self.refresh(Region(0, y, self.size.width, 1))

    def render_line(self, y: int) -> Strip:
        self._painted[y] = line = self._line(y)
        return line

    def on_resize(self) -> None:
        self._lay_out()
        self._reveal_cursor()
        self.refresh()

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) is None:
            return
        if offset.y == 0:
            column = self._fit.column_at(offset.x - GUTTER)
            self._sort(column, column is self._sorted_by and not self._reversed)
        elif (index := self.scroll_offset.y + offset.y - 1) < len(self.rows):
            self.move_to(index)
            if event.chain == 2:
                self.app.simulate_key("enter")

    def move_to(self, index: int) -> None:
        self.cursor = max(min(index, len(self.rows) - 1), 0)
        self._reveal_cursor()
        self.repaint()
        self.post_message(self.Moved(self))

    def action_move(self, step: int) -> None:
        self.move_to(self.cursor + step)

    def action_page(self, step: int) -> None:
        self.action_move(step * self.page)

    def action_jump(self, end: int) -> None:
        self.move_to(len(self.rows) if end else 0)

    def action_shift(self, step: int) -> None:
        if step < 0 or self._has_more_columns():
            self._skipped = max(self._skipped + step, 0)
            self.show(self._given)

    def _has_more_columns(self) -> bool:
        return self._skipped + len(self._fit.columns) < len(self.columns)

    def action_mark(self) -> None:
        if (row := self.current) is not None and self.marks.pop(self.identify(row), None) is None:
            self.marks[self.identify(row)] = row
        self.move_to(self.cursor)

    def action_mark_all(self) -> None:
        shown = {self.identify(row): row for row in self.rows}
        if shown.keys() <= self.marks.keys():
            self.marks = {each: row for each, row in self.marks.items() if each not in shown}
        else:
            self.marks |= shown
        self.move_to(self.cursor)

    def clear_marks(self) -> None:
        self.marks = {}
        self.move_to(self.cursor)

    def action_sort(self, step: int) -> None:
        choices = [None, *(column for column in self._fit.columns if column.order)]
        index = choices.index(self._sorted_by) if self._sorted_by in choices else 0
        self._sort(choices[(index + step) % len(choices)], False)

    def action_reverse(self) -> None:
        self._sort(self._sorted_by, not self._reversed)

    def _sort(self, column: Column[Row] | None, reverse: bool) -> None:
        self._sorted_by, self._reversed = column, reverse
        self.show(self._given)
        self.move_to(0)

    def _in_order(self, rows: Sequence[Row]) -> Sequence[Row]:
        if self._sorted_by and self._sorted_by.order:
            return self._sorted_by.sort(rows, self._reversed)
        return rows[::-1] if self._reversed else rows

    def _index(self, anchor: Row | None) -> int:
        if anchor is None or not self.rows:
            return 0
        near, wanted = min(self.cursor, len(self.rows) - 1), self.identify(anchor)
        if self.identify(self.rows[near]) == wanted:
            return near
        return next((i for i, row in enumerate(self.rows) if self.identify(row) == wanted), near)

    def _lay_out(self) -> None:
        columns = [self.columns[0], *self.columns[1 + self._skipped :]]
        self._fit = ColumnFit.fit(columns, self._measured_rows(), self.room, wording(self))
        self.virtual_size = Size(0, len(self.rows) + 1)

    def _measured_rows(self) -> Sequence[Row]:
        return self.rows

    def _reveal_cursor(self) -> None:
        top = min(max(self.scroll_offset.y, self.cursor - self.page + 1), self.cursor)
        self._scroll_rows(top)

    def _scroll_rows(self, top: int) -> None:
        top = max(min(top, len(self.rows) - self.page), 0)
        if top != self.scroll_offset.y:
            self.scroll_to(y=top, animate=False, force=True, immediate=True)

    def _line(self, y: int) -> Strip:
        index = self.scroll_offset.y + y - 1
        if y == 0:
            header = self._fit.header(self._sorted_by, "▼" if self._reversed else "▲")
            header = Text("← " if self._skipped else "  ") + header
            if self._has_more_columns():
                header.truncate(self.scrollable_content_region.width - 1, pad=True)
                header.append("→")
            return self._strip(header, "grid--header")
        if index < len(self.rows):
            return self._row_line(index)
        empty = self.empty if y == 1 and not self.rows else ""
        return self._strip(Text(" " * GUTTER + wording(self)(empty)), "grid--empty")

    def _row_line(self, index: int) -> Strip:
        row, here = self.rows[index], index == self.cursor
        gutter = ("›" if here else " ") + ("●" if self.identify(row) in self.marks else " ")
        line = Text(gutter) + self._fit.line(row)
        if here and self.has_focus:
            line = Text(line.plain)  # the cursor's own colors stay readable on it
        return self._strip(line, "grid--cursor" if here else None)

    def _strip(self, line: Text, component: str | None) -> Strip:
        style: Style = self.get_component_rich_style(component) if component else self.rich_style
        segments = Segment.apply_style(line.render(self.app.console), style)
        return Strip(segments).adjust_cell_length(self.size.width, style).simplify()


class MarkGrid(Grid[Row]):
    """A grid whose rows can be marked."""

    BINDINGS: ClassVar[Keys] = [
        key("space", "mark", "Mark or unmark"),
        key("a", "mark_all", "Mark all shown"),
    ]
