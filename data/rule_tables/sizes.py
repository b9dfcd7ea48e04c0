"""A number for each vertex: a table of `label,size` or `label,demand`, or DIMACS `n` lines."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.table import is_number
from cgcolor.data.reading import counted
from cgcolor.data.rule_tables.dimacs_lines import dimacs_entries, is_dimacs
from cgcolor.data.rule_tables.entries import Entries, Entry, Subject
from cgcolor.data.rule_tables.names import Labels, whole_number
from cgcolor.data.rules import MAX_DEMAND, MAX_SIZE
from cgcolor.data.safety import printable, quoted

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

HEADINGS = frozenset(
    {"size", "seat", "student", "candidate", "count", "headcount", "weight", "demand", "enrolled"}
    | {"enrollment", "enrolment", "participant", "attendee", "grosse", "taille", "tamano"}
)
DEMAND_HEADINGS = frozenset(
    {"demand", "color", "colour", "channel", "frequencie", "duration", "count", "weight", "need"}
)
_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]+)?[eE]\+?[0-9]{1,2}")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([,.'’\s])[0-9]{3}(?:\1[0-9]{3})*")


def read_sizes(path: str, graph: Graph, warnings: list[str]) -> dict[Hashable, int]:
    """Each label's size, from a table. Raises InputError."""
    source = Source.from_path(path)
    entries = Entries(source, Labels(graph), Subject("sizes", HEADINGS, _is_numeric))
    sizes = _read_numbers(source, graph, entries, "size", range(MAX_SIZE + 1))
    if missing := [str(label) for label in graph.labels if label not in sizes]:
        default = "1" if graph.groups is None else "their students"
        count = counted(len(missing), "vertex", "vertices")
        entries.notes.append(f"no size for {count}, such as {quoted(missing[0])}; taking {default}")
    warnings += _warnings(source, entries.notes)
    return sizes


def read_demands(path: str, graph: Graph, warnings: list[str]) -> dict[Hashable, int]:
    """How many colors each label needs, from a table or a DIMACS file. Raises InputError."""
    source, labels, notes = Source.from_path(path), Labels(graph), list[str]()
    entries: Iterable[Entry]
    if is_dimacs(source, labels, "n"):
        entries = list(dimacs_entries(source, labels, "n"))
        if not entries:
            raise source.error('it has no line "n VERTEX DEMAND"')
    else:
        entries = Entries(source, labels, Subject("demands", DEMAND_HEADINGS, _is_numeric))
        notes = entries.notes
    demands = _read_numbers(source, graph, entries, "demand", range(1, MAX_DEMAND + 1))
    if sum(demands.values()) > MAX_DEMAND:
        raise source.error(f"its demands add up to more than the limit of {MAX_DEMAND:,}")
    warnings += _warnings(source, notes)
    return demands


def _read_numbers(
    source: Source, graph: Graph, entries: Iterable[Entry], noun: str, valid: range
) -> dict[Hashable, int]:
    found: dict[Hashable, int] = {}
    for line, vertex, cells in entries:
        label, numbers = graph.labels[vertex], list(filter(_is_numeric, cells)) or cells
        if not numbers:
            continue
        if len(set(numbers)) > 1:
            raise source.error(f'the row has several numbers; head one column "{noun}"', line)
        number = parse_size(numbers[0])
        if number is None or number not in valid:
            cause = f"a {noun} is a whole number from {valid[0]} to {valid[-1]:,}"
            raise source.error(f"{cause}, not {quoted(numbers[0])}{_advice(numbers[0])}", line)
        if found.setdefault(label, number) != number:
            cause = f"has the {noun} {found[label]:,} above, and {number:,} here"
            raise source.error(f"{quoted(str(label))} {cause}", line)
    if not found:
        raise source.error(f"it holds no {noun}; each row needs a label and a number")
    return found


def _warnings(source: Source, notes: list[str]) -> list[str]:
    return [printable(f"{source.name}: {note}") for note in notes]


def _is_numeric(cell: str) -> bool:
    return is_number(cell) or parse_size(cell) is not None


def parse_size(cell: str) -> int | None:
    """The whole number in a cell, or None. 1.200 is in doubt, since it may be 1.2 or 1200."""
    cell = unicodedata.normalize("NFKC", cell)
    if _EXPONENT.fullmatch(cell) and (value := float(cell.replace(",", "."))).is_integer():
        return int(value)
    grouped = _THOUSANDS.fullmatch(cell)
    if grouped and (grouped[1] != "." or cell.count(".") > 1):
        return int(re.sub(r"\D", "", cell))
    return whole_number(cell)


def _advice(cell: str) -> str:
    return "; write thousands without a point" if _THOUSANDS.fullmatch(cell) else ""
