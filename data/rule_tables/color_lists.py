"""Colors for each vertex: a table of `label,colors`, or the `f` lines of a DIMACS file."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

from cgcolor.data.formats.source import Source
from cgcolor.data.rule_tables.dimacs_lines import dimacs_entries, is_dimacs
from cgcolor.data.rule_tables.entries import Entries, Entry, Subject
from cgcolor.data.rule_tables.names import Labels, Names, whole_number
from cgcolor.data.rule_tables.topics import Topic
from cgcolor.data.rules import MAX_COLOR
from cgcolor.data.safety import printable, quoted

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

HEADINGS = frozenset(
    {"color", "colour", "slot", "timeslot", "period", "allowed", "forbidden", "fixed", "list"}
    | {"available", "unavailable", "when", "farbe", "farben", "couleur", "colore", "franja"}
    | {"pinned", "permitted", "not", "excluded", "blocked", "disallowed", "avoid"}
)
_GAP = re.compile(r"[\s,;|\[\]{}]+")
_RANGE = re.compile(r"([0-9]{1,9})(?:-|–|\.\.)([0-9]{1,9})")
_NO_RULE = {"-", "–", "—"}


class Palette:
    """Reads colors by the slots' names or by their numbers."""

    def __init__(self, slots: Sequence[str], aliases: Sequence[str] = ()) -> None:
        """`aliases` has a second name for every slot, or for none."""
        names = [*slots, *(aliases if set(aliases).isdisjoint(slots) else ())]
        self._slots, self._count = Names(names), len(slots)
        self._by_words = Names([" ".join(_words(name)) for name in names])
        self._longest = max((len(_words(name)) for name in names), default=0)
        # Where a slot is called 9, the number 2 could be a slip as well as the second slot.
        self._counts = all(whole_number(name) in (None, c) for c, name in enumerate(slots, 1))

    def colors(self, text: str) -> set[int]:
        """Raises ValueError, with the cause."""
        if (place := self._slots.find(text)) is not None:
            return {place % self._count + 1}
        rest, found = [text] if whole_number(text) else _words(text), set()
        while rest:
            for length in range(min(self._longest, len(rest)), 0, -1):
                if (place := self._by_words.find(" ".join(rest[:length]))) is not None:
                    found.add(place % self._count + 1)
                    break
            else:
                length = 1
                found.update(self._numbers(rest))
            del rest[:length]
        return found

    def understands(self, text: str) -> bool:
        try:
            return bool(self.colors(text))
        except ValueError:
            return False

    def _numbers(self, rest: list[str]) -> range:
        span = _RANGE.fullmatch(rest[0])
        first, last = map(whole_number, span.groups() if span else (rest[0], rest[0]))
        if first is None or last is None or not self._counts:
            name = " ".join(rest[: self._longest or None])
            advice = self._slots.nearest(name) or "; a color is a number, unless --slots names it"
            raise ValueError(f"no slot is called {quoted(name)}{advice}")
        if not 1 <= first <= last <= MAX_COLOR:
            raise ValueError(f"{quoted(rest[0])} is no color: they count from 1 to {MAX_COLOR:,}")
        return range(first, last + 1)


def read_color_lists(
    path: str, topic: Topic, graph: Graph, palette: Palette, warnings: list[str]
) -> dict[Hashable, set[int]]:
    """Each label's colors. Several rows add up, and a row without colors is no rule."""
    source, labels = Source.from_path(path), Labels(graph)
    notes: list[str] = []
    entries: Iterable[Entry]
    if is_dimacs(source, labels, "f"):
        entries, palette = dimacs_entries(source, labels, "f"), Palette(())
    else:
        table = Entries(source, labels, Subject(topic, HEADINGS, palette.understands))
        entries, notes = table, table.notes
    lists: dict[Hashable, set[int]] = {}
    for line, vertex, cells in entries:
        try:
            if colors := _colors_in(cells, palette):
                lists.setdefault(graph.labels[vertex], set()).update(colors)
        except ValueError as error:
            raise source.error(str(error), line) from None
    if not lists:
        notes.append("it holds no rule")
    warnings += [printable(f"{source.name}: {note}") for note in notes]
    return lists


def _colors_in(cells: list[str], palette: Palette) -> set[int]:
    """Cell by cell, unless the separator has cut a slot's name in two."""
    cells = [cell for cell in cells if cell not in _NO_RULE]
    try:
        return palette.colors(" ".join(cells)) if len(cells) > 1 else _each(cells, palette)
    except ValueError:
        if all(map(palette.understands, cells)):
            return _each(cells, palette)
        raise


def _each(cells: list[str], palette: Palette) -> set[int]:
    return set().union(*map(palette.colors, cells))


def _words(text: str) -> list[str]:
    return [word for word in _GAP.split(text) if word]
