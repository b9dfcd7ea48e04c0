"""The rows that a choice of columns rests on, and the sides that they offer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cgcolor.data.formats.tables import cells, headings
from cgcolor.data.formats.tables.column import Column, most
from cgcolor.data.formats.tables.grid import find_grid
from cgcolor.data.formats.tables.headings import holds
from cgcolor.data.formats.tables.layout import TableLayout
from cgcolor.data.formats.tables.lists import data_rows
from cgcolor.data.formats.tables.plan import Form, Plan, Side, filled_down
from cgcolor.data.formats.tables.table import Row, Table
from cgcolor.data.formats.tables.vocabulary import NEIGHBORS

MAX_COLUMNS = 40  # that are compared with each other; a grid or a list may have any number
_MAX_COMPARED_CELLS = 400_000
_FILLERS = {"0", "0.0", "-1", "-1.0", "-9", "-99", "-999", "-9999", "9999", "."}


@dataclass(frozen=True)
class Relation:
    """The pairs that a plan finds in the sample."""

    pairs: set[tuple[str, str]]
    listed: int  # with repeats

    @cached_property
    def firsts(self) -> Counter[str]:
        return Counter(first for first, _ in self.pairs)

    @cached_property
    def seconds(self) -> Counter[str]:
        return Counter(second for _, second in self.pairs)

    @property
    def repeats(self) -> float:
        return 1 - len(self.pairs) / self.listed if self.listed else 0.0

    @property
    def is_function(self) -> bool:
        """Whether the first label determines the second."""
        return len(self.pairs) == len(self.firsts)

    @property
    def is_many_to_many(self) -> bool:
        return len(self.pairs) > max(len(self.firsts), len(self.seconds))


def _without_copies(rows: Iterable[Row]) -> list[Row]:
    """Rows with blanks stay, since each may go on from another row above."""
    kept: dict[object, Row] = {}
    for row in rows:
        is_whole = all(row.cells) and cells.DITTO.isdisjoint(row.cells)
        kept.setdefault(tuple(row.cells) if is_whole else row.line, row)
    return list(kept.values())


class Sample:
    """Some rows of a table, with cached columns and the pairs that any two sides give."""

    def __init__(self, table: Table, layout: TableLayout, rows: list[Row]) -> None:
        self.table, self.layout, self.header = table, layout, layout.header or []
        self.rows = _without_copies(data_rows(layout, rows)) or list(rows)
        self.width = max(len(self.header), *(len(row.cells) for row in self.rows), 2)
        self._columns: dict[int, Column] = {}
        self._cells: dict[int, Side] = {}
        self._labels: dict[Side, list[list[str]]] = {}
        self._relations: dict[tuple[Side, Side], Relation] = {}
        if self.width * len(self.rows) > _MAX_COMPARED_CELLS:
            del self.rows[max(2, _MAX_COMPARED_CELLS // self.width) :]

    def __getitem__(self, index: int) -> Column:
        if index not in self._columns:
            values = [row[index] if index < len(row) else "" for _, row in self.rows]
            self._columns[index] = Column(index, self.layout.heading(index), values)
        return self._columns[index]

    @property
    def is_headed(self) -> bool:
        """By names that say anything."""
        return any(name and not headings.is_generic(name) for name in self.header)

    @cached_property
    def columns(self) -> list[Column]:
        """The first of those that hold anything."""
        inner = set(self.grid[2:])
        outer = [index for index in self.layout.columns if index not in inner]
        far = [i for i in outer[MAX_COLUMNS:200] if holds(self.layout.heading(i), NEIGHBORS)]
        found = (self[index] for index in outer[:MAX_COLUMNS] + far[:2])
        return [column for column in found if any(column.values)]

    def cell(self, index: int) -> Side:
        """The side of one column, with its lists and its blanks as its cells suggest."""
        if index not in self._cells:
            column = self[index]
            others = [other for other in self.columns if other is not column]
            elsewhere = {label for other in others for label in other.counts}
            is_leading = any(
                other.index > index and other.counts.total() > column.counts.total()
                for other in others
            )
            self._cells[index] = Side(
                Form.CELL,
                (index,),
                self._separator(column, elsewhere),
                fills_down=is_leading and column.has_gaps_to_fill,
                missing=column.missing,
                drops_point=column.has_idle_points
                and not most(elsewhere.__contains__, column.counts),
            )
        return self._cells[index]

    def _separator(self, column: Column, elsewhere: set[str]) -> str:
        if self.table.list_columns is not None:
            return "\n" * (column.index in self.table.list_columns)
        written = column.possible_separator if self.table.has_lists and column.index else ""
        return column.list_separator(elsewhere) or written

    def key(self, indexes: Sequence[int]) -> Side:
        fills_down = all(self.cell(index).fills_down for index in indexes)
        return Side(Form.KEY, tuple(indexes), fills_down=fills_down, missing=cells.MISSING - {"NA"})

    def spread(self, indexes: Sequence[int], is_open: bool = False) -> Side:
        is_open = is_open or (indexes[-1] == self.width - 1 and not self.header[indexes[-1] :])
        is_open = is_open and list(indexes) == list(range(indexes[0], indexes[-1] + 1))
        glance = [self[index] for index in indexes[:MAX_COLUMNS]]
        return Side(
            Form.SPREAD,
            tuple(indexes),
            next(filter(None, (self.cell(index).separator for index in indexes[:3])), ""),
            is_open,
            missing=glance[0].missing | self._padding(indexes),
            drops_point=any(column.has_idle_points for column in glance),
        )

    def _padding(self, indexes: Sequence[int]) -> set[str]:
        """What makes short rows as long as the others, and stands nowhere but at their ends."""
        rows = [list(filter(None, map(row.cell, indexes))) for row in self.rows]
        if len(indexes) < 2 or len(set(map(len, rows))) > 1:
            return set()
        return {
            filler
            for filler in _FILLERS - self.columns[0].counts.keys()
            if all(set(row[row.index(filler) :]) == {filler} for row in rows if filler in row)
        }

    def above(self, indexes: Sequence[int]) -> Side:
        names = (self.layout.heading(index) or str(index + 1) for index in indexes)
        only_marks = set(indexes) <= set(self.grid)
        return Side(Form.HEADINGS, tuple(indexes), headings=tuple(names), only_marks=only_marks)

    def labels(self, side: Side) -> list[list[str]]:
        if side not in self._labels:
            rows = filled_down(self.rows, list(side.columns)) if side.fills_down else self.rows
            self._labels[side] = list(map(side.labels, rows))
        return self._labels[side]

    def relation(self, first: Side, second: Side) -> Relation:
        if (first, second) not in self._relations:
            plan = Plan(True, first, second)
            if plan.is_rosters:
                pairs = [(a[0], b[0]) for _, a, b in plan.links(self.rows)]
            else:
                rows = zip(self.labels(first), self.labels(second), strict=True)
                pairs = [(a, b) for firsts, seconds in rows for a in firsts for b in seconds]
            self._relations[first, second] = Relation(set(pairs), len(pairs))
        return self._relations[first, second]

    def is_mutual(self, first: Side, second: Side) -> bool:
        """Whether nearly each pair is there both ways, as far as the sample could show it."""
        relation = self.relation(first, second)
        is_all = self.table.is_short or second.is_single
        pairs = [(a, b) for a, b in relation.pairs if a != b and (is_all or b in relation.firsts)]
        return sum((b, a) in relation.pairs for a, b in pairs) >= max(3, 0.9 * len(pairs))

    def row_numbers(self, neighbors: Side) -> Side:
        """The rows as vertices. They count from 0 or 1, whichever makes the lists mutual."""
        top = self.layout.body[0].line
        is_from_zero = any("0" in labels for labels in self.labels(neighbors))
        starts = (top - (not is_from_zero), top, top - 1, top - 2)  # an empty row has no neighbors
        sides = [Side(Form.ROW, line_of_zero=start) for start in starts]
        return next((side for side in sides if self.is_mutual(side, neighbors)), sides[0])

    def plan(self, is_memberships: bool, first: Side, second: Side) -> Plan:
        """Only the side at the left has blanks that mean "as above"."""
        if first.columns and second.columns:
            if first.columns < second.columns:
                second = replace(second, fills_down=False)
            else:
                first = replace(first, fills_down=False)
        return Plan(is_memberships, first, second)

    @cached_property
    def grid(self) -> list[int]:
        return find_grid([self[index] for index in self.layout.columns])
