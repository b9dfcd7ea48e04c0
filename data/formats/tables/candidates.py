"""Every way to read a table that is worth scoring."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations, pairwise, product

from cgcolor.data.formats.tables import headings
from cgcolor.data.formats.tables.column import Column
from cgcolor.data.formats.tables.column_runs import find_runs, is_name_of_row, rest_of_row
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.plan import Form, Plan, Side
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.table import TOTAL
from cgcolor.data.formats.tables.vocabulary import NEIGHBORS

ROW = Side(Form.ROW)
_ABOUT_THE_ROW = Role.DETAIL, Role.NAME, Role.STUDENT, Role.KEY
_MANY_CELLS = 10_000  # above this, an export with clear headings is spared its idle columns
_MAX_SINGLES = 14  # each is paired with each, so a wide export keeps its likeliest columns


class Candidates:
    """The sides that a sample's columns offer, and the plans that pair them."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.runs = find_runs(sample)
        self.named_ends = list(headings.end_pairs(sample.header))

    @cached_property
    def columns(self) -> list[Column]:
        """Those that may hold labels."""
        sample = self.sample
        named = {index for pair in self.named_ends for index in pair}
        named |= {c.index for c in sample.columns if headings.holds(c.heading, NEIGHBORS)}
        inner = {index for run in (*self.runs, sample.grid) for index in run[2:]}

        def unlikelihood(column: Column) -> tuple[bool, bool]:
            is_idle = column.is_quantity or column.role is Role.DETAIL or len(column.counts) < 2
            return is_idle, column.role is Role.UNKNOWN and column.index not in named

        outer = [c for c in sample.columns if c.counts and (c.index not in inner - named)]
        if len(outer) * len(sample.rows) > _MANY_CELLS and headings.names_memberships(
            sample.header
        ):
            outer = [
                c for c in outer if not unlikelihood(c)[0] or c.role in (Role.STUDENT, Role.EXAM)
            ]
        kept = sorted(outer, key=unlikelihood)[:_MAX_SINGLES]
        return sorted(kept, key=lambda column: column.index)

    @cached_property
    def cells(self) -> list[Side]:
        return [self.sample.cell(column.index) for column in self.columns]

    @cached_property
    def keys(self) -> list[Side]:
        """Neighboring columns, neither of which determines the other."""
        sample = self.sample
        in_runs = {index for run in (*self.runs, sample.grid) for index in run}
        usable = [
            column.index
            for column in self.columns
            if not column.is_quantity and column.role is not Role.DETAIL
            if column.index not in in_runs and sample.cell(column.index).is_single
        ]
        pairs = {*pairwise(usable)} | {
            (a, b)
            for a, b in combinations(usable, 2)
            if sample[a].role is sample[b].role is not Role.UNKNOWN
        }
        pairs = {p for p in pairs if sample.relation(*map(sample.cell, p)).is_many_to_many}
        pairs |= {
            (subject.index, number.index)
            for pair in pairwise(sample.columns)
            for subject, number in (pair, pair[::-1])
            if subject.is_department and number.index in usable and number.is_course_number
            if not sample.relation(
                sample.cell(number.index), sample.cell(subject.index)
            ).is_function
        }
        return [sample.key(pair) for pair in sorted(pairs) if len(sample.columns) > 2]

    @cached_property
    def lists(self) -> list[Side]:
        """The sides that give several labels in a row, other than cells that are surely lists."""
        sample = self.sample
        unsure = [
            replace(side, separator=column.possible_separator)
            for column, side in zip(self.columns, self.cells, strict=True)
            if column.possible_separator and not side.separator and not column.is_quantity
        ]
        grid = [sample.above(sample.grid)] if sample.grid else []
        return [*map(sample.spread, self.runs), *grid, *unsure]

    @cached_property
    def whole_rows(self) -> Plan:
        """Each row is a student, and all that it holds are exams."""
        return Plan(True, ROW, Side(Form.SPREAD, tuple(range(self.sample.width)), is_open=True))

    def edges(self, format: str | None) -> Iterator[Plan]:
        """The plans for edges or adjacency lists, as far as they fit a stated format."""
        sample, first = self.sample, self.sample.layout.columns[0]
        plans = list(self._pairs())
        has_lists = any(side.separator for side in self.cells[2:])
        if format == "edges":
            plans = [plan for plan in plans if plan.second.form is Form.CELL]
            yield from plans or [sample.plan(False, sample.cell(first), sample.cell(first + 1))]
            return
        if format is None:
            yield from plans
        elif has_lists or len(sample.header) > first + 2:
            yield from (plan for plan in plans if not plan.second.is_single)
        if not has_lists and (format or sample.table.source.hint == "adjacency"):
            rest = sample.spread(rest_of_row(sample, first), is_open=True)
            yield sample.plan(False, sample.cell(first), rest)
        yield from self._lists_without_heads()

    def _lists_without_heads(self) -> Iterator[Plan]:
        """Row i lists the neighbors of vertex i. They are then mutual, or all come later."""
        sample = self.sample
        has_heads = any(
            c.is_unique and c.is_numeric and not c.is_quantity for c in sample.columns[:1]
        )
        sides = [s for s in self.cells if s.separator and not (has_heads and s.columns[0])]
        if sample.width > 2 and not sample.header:
            start = max((c.index for c in sample.columns[:4] if c.is_quantity), default=-1)
            sides.append(sample.spread(rest_of_row(sample, start), is_open=True))
        for side in sides:
            if all(label.isdecimal() for labels in sample.labels(side)[:9] for label in labels):
                rows = sample.row_numbers(side)
                pairs = sample.relation(rows, side).pairs
                is_forward = all(
                    b.isdecimal() and int(a) < int(b[:9]) <= len(sample.rows) + 2 for a, b in pairs
                )
                if is_forward or (sample.is_mutual(rows, side) and all(a != b for a, b in pairs)):
                    yield Plan(False, rows, side)

    def _pairs(self) -> Iterator[Plan]:
        sample = self.sample
        for one, other in combinations(self.cells, 2):
            is_swapped = (other.columns[0], one.columns[0]) in self.named_ends or one.separator
            yield sample.plan(False, *((other, one) if is_swapped else (one, other)))
        for one, other in product(self.cells, self.lists):
            is_apart = one.columns[0] not in other.columns
            if one.is_single and is_apart and other.form is not Form.HEADINGS:
                yield sample.plan(False, one, other)

    def memberships(self, groups: Side | None = None, items: Side | None = None) -> Iterator[Plan]:
        sample = self.sample
        sides = [*self.cells, *self.keys, *self.lists]
        stated = groups or items
        if stated and stated.is_single and (rest := self._rest(stated)):
            sides += rest
        for first, second in product(
            [groups] if groups else [*sides, ROW], [items] if items else sides
        ):
            is_apart = set(first.columns).isdisjoint(second.columns)
            is_anonymous = first is ROW and second.is_single
            if is_apart and not is_anonymous and (first.is_single or second.is_single):
                yield sample.plan(True, first, second)
        if not stated:
            yield from self._rosters()
            for side in self.cells[:3]:
                if sample[side.columns[0]].is_unique:
                    for after in self._rest(side):
                        yield from (sample.plan(True, side, after), sample.plan(True, after, side))

    def groups_by_row(self, format: str | None) -> list[Plan]:
        """`whole_rows`, where the extension suggests it, or bare rows leave it open."""
        is_open = format is None and self.sample.width > 2 and not self.sample.header
        return [self.whole_rows] * (is_open or self.sample.table.source.hint == "toronto")

    def _rest(self, side: Side) -> list[Side]:
        """All that follows a side, as labels, and as a grid with any entries, such as grades."""
        sample = self.sample
        if not side.columns:
            return []
        rest = [
            index
            for index in rest_of_row(sample, max(side.columns))
            if not TOTAL.fullmatch(sample.layout.heading(index))
            if sample[index].role not in _ABOUT_THE_ROW or sample[index].is_sparse
        ]
        if len(rest) < 2 or sample.grid:
            return []
        is_headed = all(map(sample.layout.heading, rest))
        if rest[2:] and not sample.header and is_name_of_row(sample, rest[0]):
            return [sample.spread(rest[1:]), sample.spread(rest)]
        return [sample.spread(rest), *([sample.above(rest)] if is_headed else [])]

    def _rosters(self) -> Iterator[Plan]:
        """A column for each exam, with its students below."""
        sample = self.sample
        indexes = sample.layout.columns
        if len(indexes) > 2 and all(map(sample.layout.heading, indexes)) and not sample.grid:
            above, below = sample.above(indexes), sample.spread(indexes)
            yield from (Plan(True, below, above), Plan(True, above, below))
