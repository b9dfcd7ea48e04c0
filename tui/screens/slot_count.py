"""Asking how many slots there are, for the timetable with the fewest clashes."""

from __future__ import annotations

from typing import ClassVar

from textual.app import ComposeResult

from cgcolor.data.rules import MAX_COLOR
from cgcolor.solver.storage.run import Run
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report.vocabulary import vocabulary
from cgcolor.tui.screens.page import Dialog
from cgcolor.tui.widgets.fields import Field
from cgcolor.tui.widgets.prose import Prose


class SlotCountDialog(Dialog[int]):
    HEADING = "Fewest clashes"
    HELP = (
        "The run goes on, and fits everything into this many colors with as few clashes as it "
        "can. It keeps all rules. You can save at any moment, and x stops the search."
    )
    BINDINGS: ClassVar[Keys] = [key("enter", "accept", "Start the search", "Start", priority=True)]

    def __init__(self, run: Run) -> None:
        super().__init__()
        known = run.params.colors or (run.rules and len(run.rules.slots))
        self._question = vocabulary(run).say("How many colors do you have?")
        self._field, self._problem = Field(str(known or ""), "a number"), Prose(classes="problem")

    def body(self) -> ComposeResult:
        yield from (Prose(self._question), self._field, self._problem)

    def action_accept(self) -> None:
        text = self._field.value.strip()
        if text.isdecimal() and 1 <= float(text) <= MAX_COLOR:
            self.dismiss(int(text))
        else:
            self._problem.show(f"Type a whole number from 1 to {MAX_COLOR:,}.")
