"""One-line controls."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from rich.text import Text
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Input

from cgcolor.tui.keys import Keys, key


class Field(Input):
    """Its cursor does not blink, so that an idle app sends nothing."""

    def __init__(self, value: str = "", placeholder: str = "", **options: Any) -> None:
        super().__init__(value, placeholder, compact=True, **options)
        self.cursor_blink = False


class Choice(Widget, can_focus=True):
    """One of a few words."""

    BINDINGS: ClassVar[Keys] = [
        key("right,space", "turn(1)", "Next choice", "Change"),
        key("left", "turn(-1)", "Previous choice"),
    ]

    @dataclass
    class Changed(Message):
        value: str

    def __init__(self, choices: Sequence[str], value: str, id: str) -> None:
        super().__init__(id=id)
        self.choices, self.value = choices, value

    def render(self) -> Text:
        return Text(f"‹ {self.value:^{max(self.size.width - 4, 0)}} ›")

    def on_click(self) -> None:
        self.action_turn(1)

    def action_turn(self, step: int) -> None:
        self.value = self.choices[(self.choices.index(self.value) + step) % len(self.choices)]
        self.refresh()
        self.post_message(self.Changed(self.value))
