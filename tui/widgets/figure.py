"""A picture that is drawn to the size of its widget."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rich.segment import Segment
from rich.text import Text
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from cgcolor.tui.report.plot import Drawn, LinePlot

Painter = Callable[[int, int], Sequence[Text]]


class Figure(Widget):
    """Only the lines that changed cross the link."""

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._painter: Painter = lambda width, height: []
        self._lines: Sequence[Text] = []

    def show(self, painter: Painter) -> None:
        """`painter(width, height)` returns the lines."""
        self._painter = painter
        self.on_resize()

    @property
    def plot(self) -> LinePlot | None:
        """The plot that it shows, if it is in sight and shows one."""
        return self._lines.plot if isinstance(self._lines, Drawn) and self.region else None

    def on_resize(self) -> None:
        width, height = self.size
        before, self._lines = self._lines, self._painter(width, height) if width and height else []
        for y in range(height):
            if before[y : y + 1] != self._lines[y : y + 1]:
                self.refresh(Region(0, y, width, 1))

    def render_line(self, y: int) -> Strip:
        line = self._lines[y] if y < len(self._lines) else Text()
        segments = Text.assemble(line).render(self.app.console)
        strip = Strip(Segment.apply_style(segments, self.rich_style))
        return strip.adjust_cell_length(self.size.width, self.rich_style).simplify()
