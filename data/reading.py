"""How a file was taken for a graph: what the user stated, and what came of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any


@dataclass(frozen=True)
class Choice:
    """What the user states about a table, as the options spell it. The reader finds the rest."""

    items: str | None = None
    groups: str | None = None
    ends: str | None = None
    sheet: str | None = None

    @property
    def names_columns(self) -> bool:
        return any((self.items, self.groups, self.ends))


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
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def _as(kind: type, value: Any) -> Any:
    return kind(value) if isinstance(value, list | tuple) else value
