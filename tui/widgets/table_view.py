"""The first rows of a user's table, under each column's role."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from rich.cells import cell_len
from rich.text import Text
from textual.widget import Widget

from cgcolor.data import printable

ROLE_NAMES = {"items": "EXAMS", "groups": "STUDENTS", "ends": "END"}
ROLE_STYLES = {"items": "green", "groups": "cyan", "ends": "magenta"}
NARROWEST, WIDEST, GAP = 4, 20, 2


class TableView(Widget):
    def __init__(self) -> None:
        super().__init__()
        self.cursor = 0
        self._first = 0  # the leftmost column that is shown
        self._reach = 0  # a column right of the cursor that is shown too, if there is room
        self._lines: list[Sequence[str]] = []
        self._roles: Mapping[int, str] = {}
        self._count = 0

    def show(
        self, header: Sequence[str], rows: Sequence[Sequence[str]], roles: Mapping[int, str]
    ) -> None:
        self._count = max(map(len, (header, *rows)))
        columns = range(self._count)
        names = [(header[c] if c < len(header) else "") or f"({c + 1})" for c in columns]
        titles = [ROLE_NAMES.get(roles.get(column, ""), "-") for column in columns]
        self._lines, self._roles = [titles, names, *rows], roles
        self.move(0)

    def point_at(self, columns: Sequence[int]) -> None:
        """Put the cursor on the first of these columns, and scroll to show as many as fit."""
        self.cursor, self._first = columns[0] if columns else 0, 0
        self.move(0)
        self._reach = max(columns, default=0)

    def move(self, step: int) -> None:
        self._reach = 0
        self.cursor = max(0, min(self.cursor + step, self._count - 1))
        self.refresh()

    def _cell(self, line: Sequence[str], column: int) -> str:
        return printable(line[column][: 4 * WIDEST]) if column < len(line) else ""

    def _width(self, column: int) -> int:
        widest = max(cell_len(self._cell(line, column)) for line in self._lines)
        return max(NARROWEST, min(widest, WIDEST))

    def _shown(self) -> dict[int, int]:
        """The width of each column that fits, the highlighted one among them."""
        self._first = min(self._first, self.cursor)
        while True:
            widths: dict[int, int] = {}
            room = self.size.width - GAP
            for column in range(self._first, self._count):
                if (room := room - (width := self._width(column)) - GAP) < -GAP and widths:
                    break
                widths[column] = width
            if max(self.cursor, self._reach) in widths or self._first == self.cursor:
                return widths
            self._first += 1

    def render(self) -> Text:
        widths = self._shown()
        lines = []
        for at, line in enumerate(self._lines[: self.size.height]):
            text = Text("‹" if at == 0 and self._first else " ", no_wrap=True)
            for column, width in widths.items():
                style = ROLE_STYLES.get(self._roles.get(column, ""), "dim")
                if at < 2:
                    style += " bold reverse" if column == self.cursor else " bold"
                cell = Text(self._cell(line, column), style + " underline" * (at == 1))
                cell.truncate(width, overflow="ellipsis", pad=True)
                text.append_text(cell).append(" " * GAP)
            text.right_crop(GAP)
            lines.append(text.append("›" * (at == 0 and self._count - 1 not in widths)))
        return Text("\n", no_wrap=True).join(lines)
