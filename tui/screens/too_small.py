"""The message that covers the app while the terminal is too small for it."""

from __future__ import annotations

from typing import ClassVar

from textual.app import ComposeResult
from textual.geometry import Size
from textual.screen import ModalScreen

from cgcolor.tui.keys import Keys, key
from cgcolor.tui.widgets.prose import Prose

SMALLEST = Size(64, 18)


def is_too_small(size: Size) -> bool:
    return size.width < SMALLEST.width or size.height < SMALLEST.height


class TooSmall(ModalScreen[None]):
    BINDINGS: ClassVar[Keys] = [key("q,ctrl+c", "app.quit", "Quit")]

    def compose(self) -> ComposeResult:
        yield Prose()

    def on_resize(self) -> None:
        width, height = self.app.size
        self.query_one(Prose).show(
            f"The terminal is too small: {width}x{height}.\n"
            f"cgcolor needs {SMALLEST.width}x{SMALLEST.height}.\nRuns go on. q quits."
        )
        if self.is_active and not is_too_small(self.app.size):
            self.dismiss()

    def on_screen_resume(self) -> None:
        self.on_resize()
