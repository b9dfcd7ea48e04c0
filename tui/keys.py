"""Key bindings that describe themselves to the footer, the help and the command palette."""

from __future__ import annotations

from textual.binding import Binding, BindingType

Keys = list[BindingType]
OURS = "cgcolor"
# The actions that only get around in a table.
_MOVES = ("move", "page", "jump", "shift", "sort", "reverse", "leave_filter")


def is_move(action: str) -> bool:
    return action.partition("(")[0] in _MOVES


def key(keys: str, action: str, meaning: str, footer: str = "", priority: bool = False) -> Binding:
    """`meaning` is the line in the help. With `footer`, the key shows there under that word."""
    return Binding(
        keys, action, footer or meaning, bool(footer), priority=priority, tooltip=meaning, id=OURS
    )
