"""Text on the screen: never markup, and spelled out where the terminal has only ASCII."""

from __future__ import annotations

from rich.text import Text
from textual.widget import Widget
from textual.widgets import Static

from cgcolor.tui.report.columns import Wording
from cgcolor.tui.report.text import spelled


def wording(widget: Widget) -> Wording:
    return spelled if widget.app.has_class("-ascii") else str


def reworded(widget: Widget, text: Text) -> Text:
    say = wording(widget)
    if say(text.plain) == text.plain:
        return text
    pieces = [(say(part.text), part.style or "") for part in text.render(widget.app.console)]
    return Text.assemble(*pieces, style=text.style, no_wrap=text.no_wrap, overflow=text.overflow)


def set_titles(widget: Widget, title: str, subtitle: str = "") -> None:
    """Title a border. Setting a title repaints the widget, so an unchanged one is left alone."""
    say = wording(widget)
    if getattr(widget, "_titles", None) != (title, subtitle):
        widget._titles = title, subtitle  # type: ignore[attr-defined]
        widget.border_title, widget.border_subtitle = Text(say(title)), Text(say(subtitle))


class Prose(Static):
    """Repaints only when its text changes."""

    def __init__(self, text: Text | str = "", *, id: str | None = None, classes: str = "") -> None:
        super().__init__(id=id, classes=classes, markup=False)
        self.text = Text(text) if isinstance(text, str) else text

    def on_mount(self) -> None:
        self.update(reworded(self, self.text))

    def show(self, text: Text | str) -> None:
        text = Text(text) if isinstance(text, str) else text
        if (text, text.style) != (self.text, self.text.style):
            self.text = text
            self.update(reworded(self, text), layout=self.styles.height is None or self._grows())

    def _grows(self) -> bool:
        return self.styles.height is not None and self.styles.height.is_auto
