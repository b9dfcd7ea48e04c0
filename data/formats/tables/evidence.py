"""Facts about one reading of a table's sample. The rules of `rules` are tests on these facts."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import cached_property

from cgcolor.data.formats.building import numbered
from cgcolor.data.formats.tables import headings, matrix, vocabulary
from cgcolor.data.formats.tables.candidates import Candidates
from cgcolor.data.formats.tables.column import most, overlap, usual_pattern
from cgcolor.data.formats.tables.counts import EDGES, counted_by
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.matrix_shape import Shape, is_square
from cgcolor.data.formats.tables.plan import Form, Plan, Side
from cgcolor.data.formats.tables.sample import MAX_COLUMNS, Sample
from cgcolor.data.formats.tables.table import TOTAL, Table, is_number

TELLING_ROWS = 6  # in fewer rows, any pattern may be chance
_NEARLY_ONE = 1.25  # pairs for each label, where one label nearly determines the other

# How well a heading fits the students and the exams, from -3 (not at all) to 3.
_HEADING_FIT = {
    Role.STUDENT: (3, -3),
    Role.STAFF: (2, -2),
    Role.EXAM: (-3, 3),
    Role.MAYBE_EXAM: (-1, 2),
    Role.MAYBE_GROUP: (1, 0),
    Role.DETAIL: (-3, -3),
    Role.KEY: (1, 0),
    Role.NAME: (1, -1),
    Role.UNKNOWN: (0, 0),
}
_PERSON = re.compile(r"\S+@\S+|(?:s|st|stu|student)[ _-]?\d+|[a-z]{0,3}\d{6,}[a-z]?", re.IGNORECASE)
_COURSE = re.compile(r"[A-Z]{2,6}[ _-]?\d{2,4}[A-Z]?|(?i:exam|course|module)[ _-]?\w+")
_GRADE = re.compile(r"[A-F][+*-]?|\d{1,3}(?:[.,]\d+)?%?")


class Matrix:
    """Facts about reading a table as an adjacency matrix of this shape."""

    def __init__(self, table: Table, shape: Shape) -> None:
        rows = [row for row in table.head[shape.top :] if not TOTAL.fullmatch(row.filled[0])]
        size, names, column = shape.size, shape.names or [], shape.name_column
        # The rows of a grid stand for other things than its columns do.
        is_grid = len(rows) > size or (table.is_short and len(rows) < size - 1)
        if names and column is not None:
            is_grid = {row.cell(column) for row in rows}.isdisjoint(names)
        is_grid = is_grid and (bool(names) or column is not None)
        is_full = is_square(table, shape)
        has_ends = column is None and len(names) < 6 and headings.end_columns(names)
        is_like = shape.is_convincing and not is_grid and (is_full or not has_ends)
        self.is_convincing = is_like and not matrix.is_lopsided(table, shape)
        self.is_square = is_like or (size > 3 and not names and is_full)


class _Links:
    """Facts about the pairs that a plan finds. `is_stated`: the user named this kind of table."""

    def __init__(self, found: Candidates, plan: Plan, is_stated: bool) -> None:
        self.found, self.sample, self.plan, self.is_stated = found, found.sample, plan, is_stated
        self.relation = relation = self.sample.relation(plan.first, plan.second)
        self.pairs, self.firsts, self.seconds = relation.pairs, relation.firsts, relation.seconds
        self.shared = overlap(self.firsts, self.seconds)
        self.hint = self.sample.table.source.hint
        self.has_choice = len(self.sample.columns) > 2
        self.sides = SideFacts(found, plan, 0), SideFacts(found, plan, 1)

    def leaves_labels(self, side: Side) -> bool:
        """Whether a column is left out that seems to hold more of the labels of this side."""
        sample, plan = self.sample, self.plan
        if any(plan.columns & set(run) and set(run) - plan.columns for run in self.found.runs):
            return True
        own = self.seconds if side == plan.second else self.firsts
        labels = own if plan.is_memberships else self.firsts + self.seconds
        code = pattern if (pattern := usual_pattern(labels)) not in (None, "a") else ""
        keys = [s.side for s in self.sides if s.columns and s.side.is_single]
        keys = [key for key in keys if not sample[key.columns[0]].is_unique]
        return any(
            not any(sample.relation(key, sample.cell(column.index)).is_function for key in keys)
            for column in self.found.columns
            if column.index not in plan.columns and len(column.counts) > 1
            if not column.is_numeric and column.role is not Role.DETAIL
            if overlap(column.counts, labels) > 0.5
            or (not sample.header and usual_pattern(column.counts) == code)
        )


class Edges(_Links):
    """Facts about reading two sides as the ends of edges."""

    def __init__(self, found: Candidates, plan: Plan, is_stated: bool) -> None:
        super().__init__(found, plan, is_stated)
        sample, pairs, firsts, seconds = self.sample, self.pairs, self.firsts, self.seconds
        self.ends = [side.first for side in self.sides if side.columns]
        places = tuple(end.index for end in self.ends)
        self.is_single, self.by_rows = plan.second.is_single, plan.first.form is Form.ROW
        self.is_spread = plan.second.form is Form.SPREAD and not self.by_rows
        self.is_named = places in found.named_ends and self.is_single
        named = (headings.holds(end.heading, vocabulary.NEIGHBORS) for end in self.ends)
        lists_edges = not self.is_single and counted_by(self.ends[-1].heading) == EDGES
        self.names_neighbors = sum(named) == 1 or lists_edges
        self.comes_first = sorted(places) == [c.index for c in sample.columns[: len(places)]]
        self.is_bare = not sample.is_headed and all(c.is_numeric for c in sample.columns)
        self.are_numbers = most(is_number, firsts) and most(is_number, seconds)
        self.patterns = usual_pattern(firsts), usual_pattern(seconds)
        self.look_alike = self.patterns[0] == self.patterns[1] or self.shared > 0
        self.is_two_sided = not self.shared and not self.is_named and len(pairs) > 2
        is_dense = len(pairs) >= max(TELLING_ROWS, _NEARLY_ONE * max(len(firsts), len(seconds)))
        self.is_dense = is_dense and not is_numbering({*firsts, *seconds})
        self.loops = sum(a == b for a, b in pairs)
        self.is_mutual = sample.is_mutual(plan.first, plan.second)
        self.has_row_each = not self.by_rows and self.ends[0].is_unique

    @property
    def is_closed(self) -> bool:
        """Whether the lists name only labels that head a row. Numbers could do so by chance."""
        heads, pairs = self.ends[0].counts, self.pairs
        if self.is_single or self.loops or not self.has_row_each or len(heads) < 4:
            return False
        is_one_way = len({(len(a), a) < (len(b), b) for a, b in pairs}) == 1
        is_mostly_mutual = sum((b, a) in pairs for a, b in pairs) > 0.6 * len(pairs)
        is_no_chance = is_one_way or is_mostly_mutual or not self.are_numbers
        has_all = self.seconds.keys() <= heads.keys() or not self.sample.table.is_short
        return is_no_chance and has_all and self.shared > 0

    @property
    def are_two_numberings(self) -> bool:
        """Students and exams that both count from 1: one side stops early."""
        if self.is_named or not self.are_numbers:
            return False
        few, many = sorted((self.firsts, self.seconds), key=len)
        if self.loops and len(many) > 2 * len(few) > 2:
            return True
        counts_up = all(
            any(set(side) == set(numbered(len(side), start)) for start in (0, 1))
            for side in (few, many)
        )
        is_unordered = counts_up and len({int(a) < int(b) for a, b in self.pairs if a != b}) > 1
        is_long = len(self.pairs) >= 2 * TELLING_ROWS
        return is_unordered and is_long and len(many) > (1.25 if self.loops else 2) * len(few)

    @property
    def numbers_rows(self) -> bool:
        is_chain = len(self.seconds) > 0.9 * len(self.pairs)
        is_telling = self.has_choice and len(self.sample.rows) >= TELLING_ROWS and self.shared > 0
        return self.is_single and is_telling and self.ends[0].counts_up and not is_chain

    @property
    def has_finer_ends(self) -> bool:
        """Whether two other columns tell apart what these merge, as codes do with namesakes."""
        sample, plan = self.sample, self.plan
        others = [s for s in self.found.cells if s.is_single and s.columns[0] not in plan.columns]
        if len(others) < 2 or not self.is_single:
            return False
        tails, heads = (
            [side for side in others if sample.relation(side, end).is_function]
            for end in (plan.first, plan.second)
        )
        return any(
            overlap(rival.firsts, rival.seconds) > 0.5
            and rival.is_many_to_many
            and len({*rival.firsts, *rival.seconds}) > len({*self.firsts, *self.seconds})
            for rival in (sample.relation(a, b) for a in tails for b in heads if a != b)
        )


def is_numbering(labels: Collection[str]) -> bool:
    """Whether these are the numbers up to some n, with few gaps."""
    return all(label.isdecimal() and int(label[:20]) <= 2 * len(labels) for label in labels)


class Memberships(_Links):
    """Facts about reading the first side as students, and the second as their exams."""

    def __init__(self, found: Candidates, plan: Plan, is_stated: bool) -> None:
        super().__init__(found, plan, is_stated)
        sample, first, second = self.sample, plan.first, plan.second
        students, exams = len(self.firsts), len(self.seconds)
        is_telling = students + exams >= 2 * TELLING_ROWS
        self.students_per_exam = students / exams if is_telling else 1
        self.are_numbers = self.shared > 0 and most(is_number, self.seconds)
        self.listing = first if second.is_single and not first.is_single else second
        key = self.sides[self.listing is first]
        is_keyed = plan.layout == "lists" and key.columns and key.first.is_unique
        self.is_keyed = is_keyed and is_telling and not (self.shared or sample.is_headed)
        self.uses_marks = bool(set(sample.grid) & plan.columns)
        has_exams_above = plan.layout == "grid" and second.form is Form.HEADINGS
        self.is_tall_grid = has_exams_above and students > exams and self.sides[1].label_fit >= 0
        others = [c for c in sample.columns if c.index not in plan.columns and not c.is_quantity]
        by_rows = first.form is Form.ROW
        self.leaves_names = by_rows and any(column.role is not Role.DETAIL for column in others)
        is_above = by_rows or plan.is_rosters
        self.is_whole = not is_above and len(plan.columns) >= len(sample.columns)
        is_left = second.form is Form.HEADINGS if is_above else first.columns <= second.columns
        self.is_customary = (is_stated or self.hint == "toronto") and is_left
        self.is_whole_rows = plan == found.whole_rows
        self.is_one_kind = self.is_whole_rows and _is_one_kind(sample)
        widths = {len(row.cells) for row in sample.rows} if self.is_one_kind else set()
        is_padded = len(widths) > 2 and all(re.fullmatch(r"\d{4}", exam) for exam in self.seconds)
        is_padded = is_padded and any(exam.startswith("00") for exam in self.seconds)
        self.is_toronto = is_padded and not sample.columns[0].is_unique
        self.has_many_groups = len(widths) > 3 and students > 2 * exams
        is_groups = len(widths) > 1 and max(widths) > 2
        self.is_declared = is_groups and bool(sample.table.declared.covering(self.seconds))

    @cached_property
    def are_rosters(self) -> bool:
        """Columns of one kind of label, each filled from the top and of its own length."""
        columns = self.sample.columns
        is_packed = all(all(c.values[: c.counts.total()]) and c.is_unique for c in columns)
        is_one_kind = usual_pattern(label for column in columns for label in column.counts)
        names = {headings.unnumbered(column.heading) or column.heading for column in columns}
        lengths = {column.counts.total() for column in columns}
        return is_packed and bool(is_one_kind) and len(lengths) > 1 and len(names) > 1


def _is_one_kind(sample: Sample) -> bool:
    """Whether the first label of a row could stand in any other place."""
    first = sample.columns[0]
    others = {cell for row in sample.rows for cell in row.filled[1:]}
    is_shared = overlap(first.counts, others) > 0
    if len(sample.rows) < TELLING_ROWS or not others:
        return is_shared or not others or usual_pattern(first.counts) == usual_pattern(others)
    is_pairs = all(len(row.cells) == 2 for row in sample.rows)
    if first.counts_up or (is_pairs and any(len({*row.cells}) == 1 for row in sample.rows)):
        return False
    return is_shared or (not is_pairs and usual_pattern(first.counts) == usual_pattern(others))


class SideFacts:
    """Facts about one side of a plan: `at` is 0 for the students, and 1 for the exams."""

    def __init__(self, found: Candidates, plan: Plan, at: int) -> None:
        self.found, self.sample, self.plan, self.at = found, found.sample, plan, at
        self.side, self.other = (plan.first, plan.second)[:: 1 - 2 * at]
        sample, form = self.sample, self.side.form
        self.has_choice = len(sample.columns) > 2
        self.columns = [] if form is Form.HEADINGS else [sample[i] for i in self.side.columns[:2]]
        self.first = sample[self.side.columns[0] if self.side.columns else sample.width]
        self.plain = sample.cell(self.first.index) if form is Form.CELL else self.side
        self.is_unsure_list = self.side.separator != self.plain.separator
        self.heading_fit = max((_HEADING_FIT[c.role][at] for c in self.columns), default=0)
        self.is_odd_key = form is Form.KEY and not _is_natural_key(sample, self.side)
        self.is_id = not self.is_odd_key and any(headings.is_key(c.heading) for c in self.columns)
        self.is_spread = form is Form.SPREAD and not plan.is_rosters
        self.is_run = list(self.side.columns) in found.runs or plan == found.whole_rows
        self.is_unmarked_grid = form is Form.HEADINGS and not (sample.grid or plan.is_rosters)

    @cached_property
    def label_fit(self) -> int:
        """1 where students look like people or exams like courses, and -1 where it is reversed."""
        relation = self.sample.relation(self.plan.first, self.plan.second)
        labels = (relation.firsts, relation.seconds)[self.at] if self.side.columns else ()
        personal = most(_PERSON.fullmatch, labels) or -int(most(_COURSE.fullmatch, labels))
        return -personal if self.at else personal

    def follows_student(self, side: Side) -> bool:
        """Whether the student determines a part of the side. A degree is no part of an exam."""
        parts = map(self.sample.cell, side.columns if self.at else ())
        return any(self.sample.relation(self.other, part).is_function for part in parts)

    @cached_property
    def rivals(self) -> list[Side]:
        """Other sides that could stand in its place."""
        sample, found = self.sample, self.found
        if not self.columns or not self.plain.is_single:
            return []
        return [
            rival
            for rival in (*found.cells, *(k for k in found.keys if _is_natural_key(sample, k)))
            if rival.is_single and rival.columns != self.side.columns
            if set(rival.columns).isdisjoint(self.other.columns)
            if not sample[rival.columns[0]].is_quantity and not self.follows_student(rival)
            if any(_HEADING_FIT[sample[index].role][self.at] > -2 for index in rival.columns)
            if sample.relation(rival, self.other).is_many_to_many
        ]

    def _is_name(self, side: Side) -> bool:
        return all(headings.is_name(self.sample[index].heading) for index in side.columns)

    def _nearly_determines(self, one: Side, other: Side) -> bool:
        relation = self.sample.relation(one, other)
        return len(relation.pairs) <= _NEARLY_ONE * len(relation.firsts)

    def is_outranked_by(self, rival: Side) -> bool:
        """Whether the rival has finer labels, or is the id that goes with these names."""
        sample, side = self.sample, self.plain
        onto, back = sample.relation(rival, side), sample.relation(side, rival)
        is_own_name = side.form is Form.CELL and self.is_id and self._is_name(rival)
        if onto.is_function and not back.is_function and not is_own_name:
            return True
        has_id = self._is_name(side) and headings.is_key(sample[rival.columns[0]].heading)
        return has_id and self._nearly_determines(rival, side)

    def is_split_by(self, rival: Side) -> bool:
        """Whether one label stands for several students or exams, to judge by the rival."""
        is_own = self.sample[rival.columns[0]].role is (Role.STUDENT, Role.EXAM)[self.at]
        is_own |= self._is_name(rival) and not self.at
        is_near = self._nearly_determines
        return is_own and not (is_near(rival, self.plain) or is_near(self.plain, rival))

    @property
    def has_unlike_columns(self) -> bool:
        """Whether, with no headings to join them, its first two columns have nothing in common."""
        is_telling = len(self.sample.rows) >= 2 * TELLING_ROWS and not self.sample.is_headed
        return is_telling and not overlap(self.first.counts, self.columns[-1].counts)

    @property
    def has_labels_above(self) -> bool:
        """Whether the headings are things in their own right, and no series like Exam 1, Exam 2."""
        names = list(map(self.sample.layout.heading, self.side.columns))
        return self.is_run and all(names) and len(set(map(headings.unnumbered, names))) > 1

    @cached_property
    def are_entries(self) -> bool:
        """Grades, or the heading again, scattered over a grid. A list would be packed left."""
        columns = [self.sample[index] for index in self.side.columns[:MAX_COLUMNS]]
        rows = zip(*([value in c.counts for value in c.values] for c in columns), strict=True)
        scattered = sum(list(row) != sorted(row, reverse=True) for row in rows)
        are_grades = all(
            most(_GRADE.fullmatch, c.counts) or set(c.counts) <= {c.heading} for c in columns
        )
        is_open = sum(c.is_sparse for c in columns) > max(2, len(columns) / 2)
        return are_grades and is_open and scattered > len(self.sample.rows) / 3


def _is_natural_key(sample: Sample, side: Side) -> bool:
    """Subject and number, or first and last name."""
    one, other = (sample[index] for index in side.columns[:2])
    if all(headings.is_name(column.heading) for column in (one, other)):
        return one.role is other.role or Role.NAME in (one.role, other.role)
    pairs = len(sample.relation(sample.cell(one.index), sample.cell(other.index)).pairs)
    is_titled = min(len(one.counts), len(other.counts)) > 2 * pairs / 3 and pairs >= TELLING_ROWS
    if (is_titled or headings.is_name(other.heading)) and headings.is_key(one.heading):
        return False  # a code, and its title
    is_numbered = most(re.compile(r"\d{1,4}[A-Z]?").fullmatch, other.counts)
    is_subject = one.role is Role.EXAM or one.is_department
    if other.role is Role.UNKNOWN:
        return is_subject and other.is_course_number
    is_number_of_it = is_numbered and other.role in (Role.KEY, Role.EXAM)
    return is_subject and (is_number_of_it or one.role is other.role)
