"""A table of `label,size`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable
from typing import TYPE_CHECKING

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.table import is_number
from cgcolor.data.reading import counted
from cgcolor.data.rule_tables.entries import Entries, Subject
from cgcolor.data.rule_tables.names import Labels, whole_number
from cgcolor.data.rules import MAX_SIZE
from cgcolor.data.safety import printable, quoted

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

HEADINGS = frozenset(
    {"size", "seat", "student", "candidate", "count", "headcount", "weight", "demand", "enrolled"}
    | {"enrollment", "enrolment", "participant", "attendee", "grosse", "taille", "tamano"}
)
_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]+)?[eE]\+?[0-9]{1,2}")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([,.'’\s])[0-9]{3}(?:\1[0-9]{3})*")


def read_sizes(path: str, graph: Graph, warnings: list[str]) -> dict[Hashable, int]:
    source, texts = Source.from_path(path), graph.label_texts()
    subject = Subject("sizes", HEADINGS, lambda cell: is_number(cell) or _size(cell) is not None)
    entries = Entries(source, Labels(graph), subject)
    sizes: dict[int, int] = {}
    for line, vertex, cells in entries:
        numbers = [cell for cell in cells if subject.understands(cell)] or cells
        if not numbers:
            continue
        if len(set(numbers)) > 1:
            raise source.error('the row has several numbers; head one column "size"', line)
        size = _size(numbers[0])
        if size is None or size > MAX_SIZE:
            cause = f"a size is a whole number from 0 to {MAX_SIZE:,}, not {quoted(numbers[0])}"
            raise source.error(cause + _advice(numbers[0]), line)
        if sizes.setdefault(vertex, size) != size:
            cause = (
                f"{quoted(texts[vertex])} has the size {sizes[vertex]:,} above, and {size:,} here"
            )
            raise source.error(cause, line)
    if not sizes:
        raise source.error("it holds no size; each row needs a label and a number")
    if missing := [text for vertex, text in enumerate(texts) if vertex not in sizes]:
        default = "1" if graph.groups is None else "their students"
        count = counted(len(missing), "vertex", "vertices")
        entries.notes.append(f"no size for {count}, such as {quoted(missing[0])}; taking {default}")
    warnings += [printable(f"{source.name}: {note}") for note in entries.notes]
    return {graph.labels[vertex]: size for vertex, size in sizes.items()}


def _size(cell: str) -> int | None:
    """1.200 may be a thousand times 1.2, so it is no size."""
    cell = unicodedata.normalize("NFKC", cell)
    if _EXPONENT.fullmatch(cell) and (value := float(cell.replace(",", "."))).is_integer():
        return int(value)
    grouped = _THOUSANDS.fullmatch(cell)
    if grouped and (grouped[1] != "." or cell.count(".") > 1):
        return int(re.sub(r"\D", "", cell))
    return whole_number(cell)


def _advice(cell: str) -> str:
    return "; write thousands without a point" if _THOUSANDS.fullmatch(cell) else ""
