"""The rows of a table that says something about each vertex, under any titles and headings."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from cgcolor.data.derived import JOIN, REPEAT
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.headings import is_heading, words
from cgcolor.data.formats.tables.table import MAX_TITLE_ROWS, TOTAL, Row, Table
from cgcolor.data.rule_tables.names import Labels
from cgcolor.data.rule_tables.topics import Topic, table_about, topic_of
from cgcolor.data.safety import quoted

_FIRST_MARK = re.compile(r"\s*[,;|:=\t]\s*")
_SAMPLE_ROWS = 200
_OPPOSITE = {"allowed": "forbidden", "forbidden": "allowed", "sizes": "demands"}


class Entry(NamedTuple):
    """One row of a table, which is about one vertex."""

    line: int
    vertex: int
    cells: list[str]  # what the row says of it; none is empty


@dataclass(frozen=True)
class Subject:
    """What a table is about, such as sizes."""

    topic: Topic
    headings: Collection[str]  # words that head its columns
    understands: Callable[[str], bool]  # whether a cell is one of its values

    def heads(self, cell: str) -> bool:
        found = {word.removesuffix("s") for word in words(cell)}
        return not found.isdisjoint(self.headings) and not self.understands(cell)


class Entries:
    """Raises InputError for a row that names no vertex. What it passes over, it warns of."""

    def __init__(self, source: Source, labels: Labels, subject: Subject) -> None:
        self._source, self._labels, self._subject = source, labels, subject
        table = table_about(subject.topic, source, self._has_entries)
        self._spaced = table.spaced
        self._rows = [self._parted(row) for row in table.rows()]
        if labels.are_edges and self._has_two_ends():
            self._rows = [_with_ends_joined(row) for row in self._rows]
            if labels.has_repeats and subject.topic == "coloring":
                self._number_repeats()
        self.table_warnings, self.notes = table.warnings, list(table.warnings)
        self._header = self._rows.pop(0) if table.is_saved_coloring else self._take_header()
        self._key = 1 if table.is_saved_coloring else self._key_column()
        self._columns = self._value_columns()

    def __iter__(self) -> Iterator[Entry]:
        for row in self._rows:
            if self._header and row.cells == self._header.cells:
                continue
            label, cells = row.cell(self._key), self._values(row)
            vertex = self._labels.find(label)
            if vertex is not None:
                yield Entry(row.line, vertex, cells)
            elif self._is_footer(row):
                self._pass_over(row)
            elif not TOTAL.fullmatch(row.filled[0]):
                cause = self._labels.unknown(label) if label else "the row has no label"
                raise self._source.error(cause, row.line)

    def _parted(self, row: Row) -> Row:
        """In `a: 1 2` or `a,1;2`, the mark after the label is not the table's separator."""
        first = row.cells[0]
        if not _FIRST_MARK.search(first) or self._labels.find(first) is not None:
            return row
        parts = _FIRST_MARK.split(first, maxsplit=1)
        is_label = self._labels.find(parts[0]) is not None or self._subject.heads(parts[1])
        return Row(row.line, [*filter(None, parts), *row.cells[1:]]) if is_label else row

    def _has_two_ends(self) -> bool:
        """Whether an edge is written in two cells, as in `u,v,color`."""
        joined = map(_with_ends_joined, self._rows[:_SAMPLE_ROWS])
        return any(row.cells[1:] and self._labels.find(row.cells[0]) is not None for row in joined)

    def _number_repeats(self) -> None:
        """Further rows with the same two ends color the further parallel edges."""
        seen = Counter[int | None]()
        for row in self._rows:
            seen[edge := self._labels.find(row.cells[0])] += 1
            if edge is not None and self._labels.find(
                text := f"{row.cells[0]}{REPEAT}{seen[edge]}"
            ):
                row.cells[0] = text

    def _has_entries(self, table: Table) -> bool:
        return any(map(self._is_entry, table.head[:_SAMPLE_ROWS]))

    def _is_entry(self, row: Row) -> bool:
        """Whether it names a vertex and a value for it."""
        named = [c for c, cell in enumerate(row.cells) if self._labels.find(cell) is not None]
        valued = [c for c, cell in enumerate(row.cells) if cell and self._subject.understands(cell)]
        return any(key != value for key in named for value in valued)

    def _take_header(self) -> Row | None:
        """Remove the header and the titles above it. A row that may be a slip stays."""
        header = None
        for place, row in enumerate(self._rows[:MAX_TITLE_ROWS]):
            if self._is_entry(row):
                break
            if self._is_header(row):
                header = place
        if header is not None:
            found, self._rows = self._rows[header], self._rows[header + 1 :]
            return found
        while len(self._rows) > 1 and self._is_remark(self._rows[0]):
            self._pass_over(self._rows.pop(0))
        return None

    def _is_header(self, row: Row) -> bool:
        named = [cell for cell in row.filled if self._labels.find(cell) is not None]
        if any(map(is_heading, row.filled)):
            named = [cell for cell in named if not self._subject.heads(cell)]
        if len(row.filled) < 2 or not all(map(is_heading, named)):
            return False
        understood = any(map(self._subject.understands, row.filled))
        return not understood and any(map(self._subject.heads, row.filled))

    def _is_remark(self, row: Row) -> bool:
        """Words that are neither a label, nor close to one, nor followed by a value."""
        first, *rest = row.filled
        if self._labels.find(first) is not None or self._labels.is_near(first):
            return False
        return not any(map(self._subject.understands, rest))

    def _is_footer(self, row: Row) -> bool:
        is_last = row is self._rows[-1] and row is not self._rows[0]
        is_text = len(row.filled) == 1 and not self._subject.understands(row.filled[0])
        return is_last and is_text and self._is_remark(row)

    def _pass_over(self, row: Row) -> None:
        self.notes.append(f"line {row.line}, {quoted(' '.join(row.filled))}, is taken for no rule")

    def _key_column(self) -> int:
        """The column with the most labels. Without a header it is the first, if that has any."""
        sample = self._rows[:_SAMPLE_ROWS]
        used = sorted({c for row in sample for c, cell in enumerate(row.cells) if cell})

        def labels_in(column: int) -> int:
            return sum(self._labels.find(row.cell(column)) is not None for row in sample)

        if not (header := self._header):
            filled = [c for c in used if not all(self._holds_value(row, c) for row in sample)]
            first = used[0] if used else 0
            return first if labels_in(first) else next(filter(labels_in, filled), first)
        headed = [c for c in used if header.cell(c)]
        free = [c for c in headed if not self._subject.heads(header.cell(c))] or used
        return max(free, key=lambda c: (labels_in(c), is_heading(header.cell(c))), default=0)

    def _holds_value(self, row: Row, column: int) -> bool:
        return not row.cell(column) or self._subject.understands(row.cell(column))

    def _value_columns(self) -> set[int] | None:
        """Those that the header names, and any beyond it. None for all but the labels'."""
        if not self._header or self._spaced:
            return None
        named = {c for c, cell in enumerate(self._header.cells) if self._subject.heads(cell)}
        opposite = {c for c in named if self._is_opposite(self._header.cell(c))}
        if opposite and opposite == named and self._subject.topic != "sizes":
            heading, topic = quoted(self._header.cell(min(named))), self._subject.topic
            self.notes.append(f"the column {heading} is read as {topic} colors")
        named = named - opposite or named
        if len(self._header.cells) - 1 in named:
            named |= set(range(max(named), max((len(row.cells) for row in self._rows), default=0)))
        return named

    def _is_opposite(self, heading: str) -> bool:
        return topic_of(heading) == _OPPOSITE.get(self._subject.topic, "")

    def _values(self, row: Row) -> list[str]:
        return [
            cell
            for column, cell in enumerate(row.cells)
            if cell and column != self._key and (self._columns is None or column in self._columns)
        ]


def _with_ends_joined(row: Row) -> Row:
    return Row(row.line, [JOIN.join(row.cells[:2]), *row.cells[2:]])
