"""From colors as people write them to numbers.

Two spellings of a color are one color, and a placeholder is none. Either mistake would let a
coloring with a clash pass for a proper one.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from cgcolor.data.formats.tables.cells import FAULTS, MISSING, UNSAVED
from cgcolor.data.rule_tables.names import Names, loosely
from cgcolor.data.rules import Rules
from cgcolor.data.safety import quoted

_PUNCTUATION = re.compile(r"[\s.,:/_?!#<>()\[\]–—-]")
_PLACEHOLDERS = frozenset(
    _PUNCTUATION.sub("", word.casefold())
    for word in (
        *(*MISSING, *FAULTS, UNSAVED, "NaT", "inf", "#NV", "undefined", "missing", "blank"),
        *("TBD", "TBA", "TBC", "to do", "pending", "unknown", "empty", "no slot", "no color"),
        *("unassigned", "unscheduled", "unplaced", "unallocated", "uncolored", "uncoloured"),
        *(f"not {word}" for word in ("assigned", "scheduled", "placed", "set", "available")),
        *(f"to be {word}" for word in ("decided", "determined", "announced", "confirmed")),
    )
)
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,30}[.,]?[0-9]{0,30}|\.[0-9]{1,30})(?:e[-+][0-9]{1,2})?")
_WORD = re.compile(r"#\w+|[^\W\d_]+|\d+|[^\w\s.,:/-]|-$")
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SHORT_DAYS = {day[:length]: day for day in _DAYS for length in range(3, len(day))}


def _identity(color: str) -> Decimal | tuple[str, ...] | None:
    """What all spellings of a color share: 1 and 1.0, or "Mon 9:00" and "monday, 09:00".

    It is a Decimal for a number, and None for a placeholder such as TBD, #N/A or -1.
    """
    text = loosely(color).replace("−", "-")
    if _NUMBER.fullmatch(text):
        number = Decimal(text.replace(",", "."))
        return None if number < 0 else number
    if _PUNCTUATION.sub("", text) in _PLACEHOLDERS:
        return None
    words = _WORD.findall(re.sub(r"(?::00)+\b", "", text))
    return tuple(_SHORT_DAYS.get(word, word).lstrip("0") for word in words)


class ColorNames:
    """Reads the colors of one coloring. A name that `rules` give to a slot always means it."""

    def __init__(self, rules: Rules | None) -> None:
        self._rules = rules or Rules()
        self._slots = Names(self._rules.slots)
        self._known: dict[str, Any] = {}

    def identity(self, color: str) -> Any:
        """A value that is equal for two spellings of one color, and None for a placeholder."""
        if color not in self._known:
            place = self._slots.find(color)
            self._known[color] = _identity(color) if place is None else Decimal(place + 1)
        return self._known[color]

    def numbers(self, colors: Sequence[Any], strict: bool = False) -> list[int]:
        """Each color's number from 1, or 0 for a placeholder. Raises ValueError.

        Names are numbered as they come, unless rules tell the colors apart. Numbers that count from
        0 are raised by one. But 0 is a placeholder beside names, and if `strict`, wherever a rule
        names a color: raising the numbers there could hide a broken rule.
        """
        texts = list(map(str, colors))
        given = {text: each for text in texts if (each := self.identity(text)) is not None}
        has_names = any(not isinstance(_identity(text), Decimal) for text in given)
        if has_names or (strict and self._rules.names_colors):
            given = {text: each for text, each in given.items() if each != 0}
        numerals = [text for text, each in given.items() if isinstance(each, Decimal)]
        words = [text for text, each in given.items() if not isinstance(each, Decimal)]
        odd = words or [text for text in numerals if given[text] != int(given[text])]
        if odd and (self._rules.names_colors or self._rules.slots):
            raise ValueError(f"no slot is called {quoted(odd[0])}{self._slots.nearest(odd[0])}")
        if words and numerals:
            both = f"{quoted(numerals[0])} and {quoted(words[0])}"
            raise ValueError(
                f"its colors are both numbers and words, such as {both}, so two may mean the same; "
                "write them all in one way, or name them with --slots"
            )
        places = {each: place for place, each in enumerate(dict.fromkeys(given.values()), 1)}
        shift = 0 in places
        number = {text: places[each] if odd else int(each) + shift for text, each in given.items()}
        return [number.get(text, 0) for text in texts]
