"""A question that one key answers."""

from __future__ import annotations

from rich.text import Text
from textual import events
from textual.app import ComposeResult

from cgcolor.data import printable
from cgcolor.tui.screens.page import Dialog
from cgcolor.tui.widgets.prose import Prose


class Question(Dialog[str]):
    """`answers` maps each key to what it does. Enter takes the highlighted one, at first `safe`."""

    def __init__(self, heading: str, question: str, answers: dict[str, str], safe: str) -> None:
        super().__init__()
        self.HEADING, self._question, self._answers = heading, question, answers
        self._highlighted = safe

    def body(self) -> ComposeResult:
        yield Prose(printable(self._question))
        yield Prose(self._menu(), id="answers")

    def _menu(self) -> Text:
        return Text("\n").join(
            Text.assemble(
                "› " if letter == self._highlighted else "  ",
                (letter, "bold blue"),
                (f"  {meaning}", "bold" if letter == self._highlighted else ""),
            )
            for letter, meaning in self._answers.items()
        )

    def on_key(self, event: events.Key) -> None:
        letters = list(self._answers)
        if event.key.lower() in (*letters, "enter"):
            event.stop()
            self.dismiss(self._highlighted if event.key == "enter" else event.key.lower())
        elif step := {"down": 1, "j": 1, "tab": 1, "up": -1, "k": -1}.get(event.key):
            self._highlighted = letters[(letters.index(self._highlighted) + step) % len(letters)]
            self.query_one("#answers", Prose).show(self._menu())
