"""A description of a graph that has not been loaded yet."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal

from cgcolor.data.reading import Choice


@dataclass(frozen=True)
class Known:
    """Values from outside this run. They are for display, and never reach the solver."""

    lower: int
    upper: int
    source: str
    fractional: float | None = None


@dataclass(frozen=True)
class Instance:
    """What a list shows of a graph, and all that `load` needs. It pickles, and fits in JSON."""

    name: str  # printable; "FILE#3" for one graph of many
    kind: Literal["built-in", "catalog", "file"]
    family: str = "file"
    vertices: int | None = None  # None where only reading the file would tell
    edges: int | None = None
    known: Known | None = None
    on_disk: bool = True  # False where `load` would download it
    path: str | None = None  # absolute; None for standard input and for a built-in graph
    index: int | None = None  # which graph of the file, from 1
    format: str | None = None  # None to detect it
    complement: bool = False
    # Standard input, or one graph6 line, as Latin-1. With it, `load` needs no file.
    content: str | None = field(default=None, repr=False)
    line: int | None = None  # the line of the file that `content` is
    choice: Choice = field(default_factory=Choice)  # of a table's sheet and columns

    @property
    def density(self) -> float | None:
        if self.vertices is None or self.edges is None:
            return None
        pairs = self.vertices * (self.vertices - 1) // 2
        return self.edges / pairs if pairs else 0.0

    @property
    def word(self) -> str:
        """What `resolve` takes to find this instance again, from any folder."""
        if self.kind != "file":
            return self.name
        return (self.path or "-") + (f"#{self.index}" if self.index else "")

    def to_json(self) -> dict[str, Any]:
        stored = asdict(self)
        if self.choice == Choice():
            del stored["choice"]  # so that stored instances compare equal across releases
        return stored

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Instance:
        """The inverse of `to_json`. Keys that a later release added are passed over."""
        values = _fields_of(cls, stored)
        if values.get("known"):
            values["known"] = Known(**_fields_of(Known, values["known"]))
        values["choice"] = Choice(**_fields_of(Choice, values.get("choice") or {}))
        return cls(**values)


def _fields_of(kind: type, stored: Mapping[str, Any]) -> dict[str, Any]:
    return {each.name: stored[each.name] for each in fields(kind) if each.name in stored}
