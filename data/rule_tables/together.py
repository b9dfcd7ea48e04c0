"""A table in which each row names vertices that must share a color."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import TYPE_CHECKING

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.headings import is_heading, words
from cgcolor.data.formats.tables.table import Row
from cgcolor.data.rule_tables.names import Labels
from cgcolor.data.rule_tables.topics import table_about
from cgcolor.data.rules import Rules
from cgcolor.data.safety import printable, quoted

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

_HEADINGS = frozenset({"together", "with", "cross", "label", "first", "second", "same"})
_MARK = re.compile(r"\s*[,;|\t]\s*")


def with_groups(path: str, graph: Graph, rules: Rules, warnings: list[str]) -> Rules:
    """`rules` with the table's groups. Raises InputError, and warns of a group that cannot be."""
    source, labels = Source.from_path(path), Labels(graph)
    rows = list(table_about("together", source, lambda _: True).rows())
    while rows and _is_header(rows[0], labels):
        del rows[0]
    groups = {row.line: [graph.labels[v] for v in _vertices(row, source, labels)] for row in rows}
    for line, group in groups.items():
        if len(set(group)) < 2:
            raise source.error(f"the row names only {quoted(str(group[0]))}; it takes two", line)
    if not groups:
        warnings.append(printable(f"{source.name}: it holds no rule"))
    rules = replace(rules, together=[*rules.together, *groups.values()])
    last_line = {label: line for line, group in groups.items() for label in group}
    place = {label: v for v, label in enumerate(graph.labels)}
    for joined in rules.together:
        line = max(last_line.get(label, 0) for label in joined)
        if line and (cause := next(_obstacles(joined, place, graph, rules), None)):
            warnings.append(str(source.error(f"it cannot be kept, since {cause}", line)))
    return rules


def _is_header(row: Row, labels: Labels) -> bool:
    """A title or headings, and not labels with a slip in them."""
    if any(labels.find(cell) is not None for cell in row.filled):
        return False
    return any(is_heading(cell) or _HEADINGS.intersection(words(cell)) for cell in row.filled)


def _vertices(row: Row, source: Source, labels: Labels) -> Iterator[int]:
    for cell in row.filled:
        for name in filter(None, _MARK.split(cell)) if labels.find(cell) is None else [cell]:
            if (vertex := labels.find(name)) is None:
                raise source.error(labels.unknown(name), row.line)
            yield vertex


def _obstacles(
    group: Sequence[Hashable], place: dict[Hashable, int], graph: Graph, rules: Rules
) -> Iterator[str]:
    """What keeps these vertices from sharing a color, whatever the others do."""
    names = " and ".join(quoted(str(label)) for label in group)
    for first, second in combinations(group, 2):
        if place[second] in graph.neighbors(place[first]):
            why = "are adjacent" if graph.groups is None else "share a student"
            yield f"{quoted(str(first))} and {quoted(str(second))} {why}"
    if (size := sum(map(rules.size, group))) > (rules.capacity or math.inf):
        yield f"{names} take {size:,} seats, and no slot has more than {rules.capacity:,}"
    colors = range(1, rules.last_named + 2)
    if not any(all(rules.permits(label, color) for label in group) for color in colors):
        yield f"{names} have no allowed slot in common"
