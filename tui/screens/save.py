"""Asking where to write a file."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual import on
from textual.app import ComposeResult

from cgcolor.data import printable
from cgcolor.tui.host import Host
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.screens.page import Dialog
from cgcolor.tui.screens.question import Question
from cgcolor.tui.widgets.fields import Field
from cgcolor.tui.widgets.prose import Prose


def ask_and_save(
    app: Host, what: str, stem: str, suffixes: Sequence[str], write: Callable[[Path], object]
) -> None:
    dialog = SaveDialog(f"Save the {what}", stem, suffixes)
    app.push_screen(dialog, partial(app.saver.start, what, write))


def dated(stem: str) -> str:
    return f"{stem}-{datetime.now():%Y%m%d-%H%M%S}"


class SaveDialog(Dialog[Path]):
    HELP = "Type a path, or accept the one offered. Nothing is overwritten without asking."
    BINDINGS: ClassVar[Keys] = [
        key("enter", "accept", "Save under this name", "Save", priority=True),
        key("tab", "next_format", "Switch to the next format", "Format"),
    ]

    def __init__(self, heading: str, stem: str, suffixes: Sequence[str]) -> None:
        super().__init__()
        self.HEADING, self._suffixes = heading, list(suffixes)
        self._field = Field(stem + suffixes[0])
        self._problem = Prose(classes="problem")

    def body(self) -> ComposeResult:
        yield self._field
        formats = f"The extension picks the format: {' '.join(self._suffixes)}"
        yield Prose(formats if self._suffixes[1:] else "The format is JSON.", classes="hint")
        yield self._problem

    @on(Field.Changed)
    def _clear_problem(self) -> None:
        self._problem.show("")

    def action_next_format(self) -> None:
        stem, suffix = os.path.splitext(self._field.value)
        place = self._suffixes.index(suffix) + 1 if suffix in self._suffixes else 0
        self._field.value = stem + self._suffixes[place % len(self._suffixes)]
        self._field.action_end()

    def action_accept(self) -> None:
        path = Path(os.path.expanduser(self._field.value.strip()))
        if problem := self._problem_with(path):
            self._problem.show(printable(problem))
        elif os.path.lexists(path):
            answers = {"y": "Overwrite it", "n": "Choose another name"}
            question = Question("Overwrite?", f"{path} exists already.", answers, safe="n")
            self.app.push_screen(question, lambda answer: self._overwrite(path, answer))
        else:
            self.dismiss(path)

    def _overwrite(self, path: Path, answer: str | None) -> None:
        if answer == "y":
            self.dismiss(path)

    def _problem_with(self, path: Path) -> str:
        if os.path.isdir(path):
            return "That is a folder. Add the name of a file."
        if path.suffix.lower() not in self._suffixes:
            return f"The name must end in {', '.join(self._suffixes)}."
        if not os.path.isdir(path.parent):
            return f"There is no folder {path.parent}."
        if not os.access(path.parent, os.W_OK):
            return f"You may not write in {path.parent.absolute()}."
        return ""
