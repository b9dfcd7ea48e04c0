"""The lines above and below every screen."""

from __future__ import annotations

from collections.abc import Iterator

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import ActiveBinding
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widgets import Input

from cgcolor.tui.keys import OURS
from cgcolor.tui.widgets.prose import Prose

KEY_NAMES = {
    "slash": "/",
    "question_mark": "?",
    "greater_than_sign": ">",
    "less_than_sign": "<",
    "minus": "-",
    "plus": "+",
    "colon": ":",
    "escape": "Esc",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    **{"up": "↑", "down": "↓", "left": "←", "right": "→"},
}
ALWAYS_SHOWN = ("Zoom", "Help", "Back", "Quit")


def key_name(key: str) -> str:
    return KEY_NAMES.get(key) or (key if len(key) == 1 else key.title())


def actions(screen: Screen[object]) -> Iterator[tuple[list[str], ActiveBinding]]:
    """Each action of ours that a key would reach now, with its keys, from the focus outward."""
    found: dict[tuple[object, str], tuple[list[str], ActiveBinding]] = {}
    for key, active in screen.active_bindings.items():
        typed = isinstance(screen.focused, Input) and key == "slash"
        if active.binding.id == OURS and not typed:
            keys, _ = found.setdefault((active.node, active.binding.action), ([], active))
            keys.append(key_name(key))
            keys.sort(key=lambda name: name.startswith("Ctrl"))
    return iter(found.values())


class TitleBar(Horizontal):
    def compose(self) -> ComposeResult:
        yield Prose("cgcolor", id="brand")
        yield Prose(id="subject")
        yield Prose(id="status")

    def show(self, subject: Text | str, status: Text | str = "") -> None:
        self.query_one("#subject", Prose).show(subject)
        self.query_one("#status", Prose).show(status)


class KeyBar(Prose):
    """As many of the keys as fit, and always the ways to help and out."""

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.on_resize())

    def on_resize(self) -> None:
        keys: dict[str, str] = {}
        omitted = getattr(self.screen, "footer_omits", ())
        for names, active in actions(self.screen):
            if active.binding.show and active.enabled and active.binding.description not in omitted:
                keys.setdefault(active.binding.description, names[0])
        last = [label for label in ALWAYS_SHOWN if label in keys]
        first = [label for label in keys if label not in last]
        order = getattr(self.screen, "footer_order", ())
        first.sort(key=lambda label: order.index(label) if label in order else -1)
        first.sort(key=lambda label: keys[label] != "Enter")
        while True:
            hints = [Text.assemble((keys[each], "bold blue"), f" {each}") for each in first + last]
            line = Text("  ").join(hints)
            if line.cell_len <= self.size.width or not first:
                return self.show(line)
            first.pop()
