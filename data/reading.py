"""How a file was taken for a graph: what the user stated, and what came of it."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any, NamedTuple

from cgcolor.data.errors import InputError

# For each field of Choice, the placeholder and the help of its option.
TABLE_OPTIONS = {
    "items": ("COLUMNS", "In memberships, what is colored: a name, a number from 1, A+B or 3-9."),
    "groups": ("COLUMNS", "In memberships, who takes them."),
    "ends": ("A,B", "In a table of edges, the two columns."),
    "sheet": ("NAME", "A workbook's sheet by name or number, or all."),
    "header": ("LINE", "The line of a table's header, or none."),
    "where": ("COLUMN[=A,B]", "Only the rows with these values, or else not 0 or no; or all."),
}
_NO_WAY = (
    "no option gives a reading that explains the whole file. These layouts work: the header "
    '"source,target" and then an edge a row, as in "Art,Math"; or the header "student,exam" and '
    'then rows such as "Ann,Art"'
)


@dataclass(frozen=True)
class Choice:
    """What the user states about a table, as the options spell it. The reader finds the rest.

    Each field is the text of the option of its name, as in `Choice(items="Course", sheet="all")`.
    """

    items: str | None = None
    groups: str | None = None
    ends: str | None = None
    sheet: str | None = None
    header: str | None = None
    where: str | None = None

    @property
    def names_columns(self) -> bool:
        return any((self.items, self.groups, self.ends))

    def options(self, format: str | None = None) -> str:
        """As they are typed on a command line."""
        stated = {"format": format, **asdict(self)}
        return " ".join(f"--{name} {_typed(value)}" for name, value in stated.items() if value)


class Suggestion(NamedTuple):
    """One way to read a table that is in doubt."""

    format: str | None
    choice: Choice
    meaning: str


class DoubtError(InputError):
    """A table that the reader will not guess at. Each suggestion settles it, best first."""

    question: str = ""  # the cause without the advice
    suggestions: tuple[Suggestion, ...] = ()

    @classmethod
    def asking(
        cls, file: str, question: str, ways: Sequence[Suggestion], line: int | None = None
    ) -> DoubtError:
        """The error whose text offers these ways, or else shows a layout that works."""
        advice = "; ".join(f"{way.choice.options(way.format)} {way.meaning}" for way in ways)
        error = cls(file, f"{question}: {advice or _NO_WAY}", line)
        error.question, error.suggestions = question, tuple(ways)
        return error


class Weighed(NamedTuple):
    """A reading of a table that was ranked, with the rules that hold for it and their points."""

    options: str  # that would state it
    points: float
    rules: tuple[tuple[float, str], ...]
    verdict: str  # on the first of a ranking: "taken", or why it was not


@dataclass(frozen=True)
class Reading:
    """The format, layout, sheets and columns behind a graph, and one sentence that says so."""

    format: str  # a name that --format takes, or "built-in"
    sentence: str
    layout: str = ""  # of a table: "rows", "lists", "grid" or "matrix"
    sheets: tuple[str, ...] = ()
    items: tuple[str, ...] = ()  # columns go by their headings, or else by their numbers
    groups: tuple[str, ...] = ()
    ends: tuple[str, ...] = ()
    where: str = ""  # which rows count, as --where spells it
    is_memberships: bool = False  # the vertices are exams, and so the colors are slots

    @classmethod
    def plain(cls, format: str, how: str, vertices: int, edges: int) -> Reading:
        """For a format that leaves nothing to choose."""
        sizes = f"{counted(vertices, 'vertex', 'vertices')} and {counted(edges, 'edge')}"
        return cls(format, f"{sizes}, {how}")

    def to_json(self) -> dict[str, Any]:
        return {key: _as(list, value) for key, value in asdict(self).items()}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any] | None) -> Reading | None:
        """None for a record from before readings were kept. Later keys are passed over."""
        if not stored:
            return None
        known = (each.name for each in fields(cls) if each.name in stored)
        return cls(**{key: _as(tuple, stored[key]) for key in known})


def counted(count: int, one: str, many: str = "") -> str:
    """A number with its noun, as in "1 edge" or "1,200 edges"."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def _typed(value: str) -> str:
    return value if re.fullmatch(r"[\w+,.:=-]+", value) else shlex.quote(value)


def _as(kind: type, value: Any) -> Any:
    return kind(value) if isinstance(value, list | tuple) else value
