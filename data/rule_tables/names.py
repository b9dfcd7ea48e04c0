"""Finding the vertex or the slot that a cell means, however it was typed."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cached_property
from typing import TYPE_CHECKING

from cgcolor.data.derived import JOIN, REPEAT
from cgcolor.data.safety import quoted

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

_WHOLE = re.compile(r"0*([0-9]{1,18})(?:[.,]0{1,2})?")  # as a spreadsheet may show it
NEAR = 0.75  # in difflib's measure: a slip of the hand, and not another word


def whole_number(text: str) -> int | None:
    """The number in a cell such as 7, 007 or 7.0; else None."""
    match = _WHOLE.fullmatch(text)
    return int(match[1]) if match else None


def loosely(text: str) -> str:
    """Without what typing or a spreadsheet changes: case, spacing and leading zeros."""
    plain = " ".join(unicodedata.normalize("NFKC", text).casefold().removeprefix("'").split())
    number = whole_number(plain)
    return plain if number is None else str(number)


class Names:
    """A name is found as written, or else loosely where that leaves no doubt."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._exact = {name: place for place, name in enumerate(names)}

    def find(self, text: str) -> int | None:
        place = self._exact.get(text)
        return self._loose.get(loosely(text)) if place is None else place

    def is_near(self, text: str) -> bool:
        return bool(get_close_matches(loosely(text), self._loose, 1, NEAR))

    def nearest(self, text: str) -> str:
        """The end of a sentence about a name that was not found."""
        spelled = {loosely(name): name for name in self._names}
        close = get_close_matches(loosely(text[:200]), spelled, 1, 0.0)
        return f"; the nearest is {quoted(spelled[close[0]])}" if close else ""

    @cached_property
    def _loose(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for place, name in enumerate(map(loosely, self._names)):
            found[name] = None if name in found else place
        return found


class Labels(Names):
    """A graph's labels. An edge is found by its ends, in either order."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph.label_texts())
        self.are_edges = graph.origin is not None and graph.origin.problem == "edges"
        self.has_repeats = graph.origin is not None and graph.origin.graph.listing is not None
        self._noun = "edge" if self.are_edges else "vertex" if graph.groups is None else "exam"

    def find(self, text: str) -> int | None:
        place, ends = super().find(text), [end.strip() for end in text.split(JOIN)]
        if place is not None or not self.are_edges or len(ends) != 2:
            return place
        first, second = ends
        bare, mark, number = second.rpartition(REPEAT)
        ways = (first, second), (second, first), (bare, first + mark + number)
        found = map(super().find, map(JOIN.join, ways))
        return next((each for each in found if each is not None), None)

    def unknown(self, text: str) -> str:
        return f"no {self._noun} is called {quoted(text)}{self.nearest(text)}"
