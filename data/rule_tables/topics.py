"""What a sheet or a column is about, so that one file can hold several kinds of rule."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.headings import words
from cgcolor.data.formats.tables.opening import open_tables
from cgcolor.data.formats.tables.table import Sheet, Table
from cgcolor.data.safety import quoted

Topic = Literal["forbidden", "allowed", "sizes", "demands", "together", "slots", "coloring"]

# The first that fits counts: "Not allowed" forbids, and "Fixed slots" names no slots.
_WORDS: dict[Topic, set[str]] = {
    "forbidden": {"forbidden", "unavailable", "not", "excluded", "blocked", "disallowed", "avoid"},
    "allowed": {"allowed", "available", "fixed", "pinned", "permitted"},
    "sizes": {"size", "seat", "headcount"},
    "demands": {"demand"},
    "together": {"together"},
    "slots": {"slot", "timeslot", "period", "session"},
    "coloring": {"coloring", "colouring", "timetable"},
}


def topic_of(title: str) -> Topic | None:
    """What the title of a sheet or a column says that it holds."""
    found = {word.removesuffix("s") for word in words(title)}
    return next((topic for topic, its in _WORDS.items() if found & its), None)


def table_about(topic: Topic, source: Source, may_be: Callable[[Table], bool]) -> Table:
    """Of several sheets, the one with such a title, or else the only one that `may_be` it."""
    tables = open_tables(source)
    sheets = [each for each in tables if isinstance(each, Sheet) and each.is_visible and each.head]
    if len(sheets) < 2 or (sheets[0].is_saved_coloring and topic == "coloring"):
        return sheets[0] if sheets else tables[0]
    if sheets[0].is_saved_coloring:  # its loads would pass for rules about numbered vertices
        sheets = [sheet for sheet in sheets if sheet.title != "Loads"]
    titled = [sheet for sheet in sheets if topic_of(sheet.title) == topic]
    untitled = [sheet for sheet in sheets if topic_of(sheet.title) is None]
    likely = list(filter(may_be, titled)) or titled or list(filter(may_be, untitled))
    likely = likely or [sheet for sheet in sheets if sheet.is_saved_coloring and topic != "slots"]
    if len(likely) == 1:
        return likely[0]
    titles = ", ".join(quoted(sheet.title) for sheet in (likely or sheets)[:12])
    example = f"{source.name}#{(likely or sheets)[0].title}"
    advice = f'name one, as in {example}, or call just one of them "{topic.title()}"'
    raise source.error(f"it has the sheets {titles}; {advice}")
