"""How likely a plan is what the user meant, in points: a point is about a factor of three.

Headings and data each give evidence, and neither decides alone. `choosing` compares the totals.
"""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator

from cgcolor.data.formats.building import numbered
from cgcolor.data.formats.tables import headings, vocabulary
from cgcolor.data.formats.tables.candidates import Candidates
from cgcolor.data.formats.tables.column import Column, most, overlap, usual_pattern
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.plan import Form, Plan, Side
from cgcolor.data.formats.tables.sample import MAX_COLUMNS, Relation, Sample
from cgcolor.data.formats.tables.table import is_number

HINT, SOME, STRONG, DECISIVE = 1.0, 2.5, 4.0, 7.0
TELLING_ROWS = 6  # in fewer rows, any pattern may be chance

# What a heading adds to a column as the students, and as the exams.
_ROLE_POINTS = {
    Role.STUDENT: (STRONG, -STRONG),
    Role.STAFF: (2 * HINT, -SOME),
    Role.EXAM: (-STRONG, STRONG),
    Role.MAYBE_EXAM: (-HINT, 2 * HINT),
    Role.MAYBE_GROUP: (HINT, 0),
    Role.DETAIL: (-STRONG, -STRONG),
    Role.KEY: (HINT, 0),
    Role.NAME: (HINT, -HINT),
    Role.UNKNOWN: (0, 0),
}
_PERSON = re.compile(r"\S+@\S+|(?:s|st|stu|student)[ _-]?\d+|[a-z]{0,3}\d{6,}[a-z]?", re.IGNORECASE)
_COURSE = re.compile(r"[A-Z]{2,6}[ _-]?\d{2,4}[A-Z]?|(?i:exam|course|module)[ _-]?\w+")
_GRADE = re.compile(r"[A-F][+*-]?|\d{1,3}(?:[.,]\d+)?%?")


def edge_points(found: Candidates, plan: Plan, is_stated: bool) -> float:
    """`is_stated`: the user said that the table lists edges, whatever else its rows hold."""
    sample, relation = found.sample, found.sample.relation(plan.first, plan.second)
    if not relation.pairs or (plan.columns < set(sample.grid)):
        return -2 * DECISIVE
    ends = plan.first.columns[0], plan.second.columns[0]
    is_named = ends in found.named_ends and plan.second.is_single
    names_neighbors = [headings.holds(sample[end].heading, vocabulary.NEIGHBORS) for end in ends]
    points = 6 * HINT if is_named else STRONG * (sum(names_neighbors) == 1)
    points += sum(_shared_labels(sample, plan, relation, is_named))
    points += sum(_form_of_edges(found, plan, relation))
    for side in (plan.first, plan.second):
        columns = _columns(sample, side)
        points -= DECISIVE * columns[0].is_quantity * (len(sample.columns) > 2)
        points -= SOME * (columns[0].role is Role.DETAIL and len(sample.columns) > 2)
        points -= STRONG * _is_unsure_list(sample, side)
    points -= 2 * STRONG * (not is_stated and _leaves_labels(found, plan, plan.second))
    points -= SOME * _has_finer_ends(found, plan, relation)
    return points - SOME * relation.repeats * (len(sample.columns) > 2)


def _shared_labels(
    sample: Sample, plan: Plan, relation: Relation, is_named: bool
) -> Iterator[float]:
    """The ends of edges are labels of one kind, and most occur at both ends."""
    firsts, seconds, pairs = relation.firsts, relation.seconds, relation.pairs
    shared = overlap(firsts, seconds)
    are_numbers = most(is_number, firsts) and most(is_number, seconds)
    yield (2 * HINT if are_numbers else STRONG) * min(1, 2 * shared)
    patterns = usual_pattern(firsts), usual_pattern(seconds)
    if patterns[0] == patterns[1] or shared:
        yield HINT
    elif all(patterns) and len(pairs) > 2 and not is_named:
        yield -SOME
    if not shared and not is_named and len(pairs) > 2:
        is_dense = len(pairs) >= max(TELLING_ROWS, 1.25 * max(len(firsts), len(seconds)))
        is_numbering = are_numbers and _is_numbering({*firsts, *seconds})
        yield -STRONG if is_dense and not is_numbering else -SOME * sample.is_headed
        yield -SOME * (not plan.second.is_single)
    loops = sum(a == b for a, b in pairs)
    mutual = sum((b, a) in pairs for a, b in pairs) - loops
    yield -DECISIVE * (are_numbers and not is_named and _are_two_numberings(relation, loops))
    if mutual > 2 and mutual >= 0.9 * (len(pairs) - loops):
        yield STRONG if plan.second.is_single else DECISIVE
    else:
        yield -DECISIVE * loops / len(pairs) * (len(sample.columns) > 2)


def _are_two_numberings(relation: Relation, loops: int) -> bool:
    """Students and exams that both count from 1: one side stops early."""
    few, many = sorted((relation.firsts, relation.seconds), key=len)
    if loops and len(many) > 2 * len(few) > 2:
        return True
    counts_up = all(
        any(set(side) == set(numbered(len(side), start)) for start in (0, 1))
        for side in (few, many)
    )
    is_unordered = counts_up and len({int(a) < int(b) for a, b in relation.pairs if a != b}) > 1
    is_long = len(relation.pairs) >= 2 * TELLING_ROWS
    return is_unordered and is_long and len(many) > (1.25 if loops else 2) * len(few)


def _is_numbering(labels: Collection[str]) -> bool:
    return all(label.isdecimal() and int(label[:20]) <= 2 * len(labels) for label in labels)


def _form_of_edges(found: Candidates, plan: Plan, relation: Relation) -> Iterator[float]:
    """By custom the ends come first. No column is left over that holds more of them."""
    sample = found.sample
    indexes = [column.index for column in sample.columns]
    first, second = sample[plan.first.columns[0]], sample[plan.second.columns[0]]
    if sorted((first.index, second.index)) == indexes[:2]:
        is_customary = len(indexes) == 2 or not sample.is_headed
        yield 3 * HINT if is_customary else HINT
        yield 2 * HINT * (not sample.is_headed and all(c.is_numeric for c in sample.columns))
    is_long = len(sample.rows) >= TELLING_ROWS
    if plan.second.is_single:
        is_numbered = first.counts_up and overlap(relation.firsts, relation.seconds) > 0
        is_chain = len(relation.seconds) > 0.9 * len(relation.pairs)
        yield -STRONG * (is_numbered and not is_chain and is_long and len(indexes) > 2)
        yield (
            -DECISIVE
            * any(len(c.counts) == 1 for c in (first, second))
            * _has_other_ends(sample, plan)
        )
    elif plan.second.form is Form.SPREAD:
        yield -2 * HINT if first.is_unique else -DECISIVE
        yield -STRONG * (not sample.is_headed)  # so is a row of exams, or a student and the exams


def _has_other_ends(sample: Sample, plan: Plan) -> bool:
    """A star has one label at an end, and so has a column that only names the kind of link."""
    others = [c for c in sample.columns if c.index not in plan.columns and len(c.counts) > 1]
    used = [sample[index] for index in plan.columns]
    return any(overlap(a.counts, b.counts) > 0 and not a.is_numeric for a in others for b in used)


def _leaves_labels(found: Candidates, plan: Plan, side: Side) -> bool:
    """Whether a column is left out that seems to hold more of the labels of this side."""
    sample = found.sample
    if any(plan.columns & set(run) and set(run) - plan.columns for run in found.runs):
        return True
    relation = sample.relation(plan.first, plan.second)
    own = relation.seconds if side == plan.second else relation.firsts
    labels = own if plan.is_memberships else relation.firsts + relation.seconds
    return any(
        overlap(column.counts, labels) > 0.5
        and not any(
            each.is_single
            and sample.relation(each, sample.cell(column.index)).is_function
            and not sample[each.columns[0]].is_unique
            for each in (plan.first, plan.second)
            if each.columns
        )
        for column in found.columns
        if column.index not in plan.columns and len(column.counts) > 1
        if not column.is_numeric and column.role is not Role.DETAIL
    )


def _has_finer_ends(found: Candidates, plan: Plan, relation: Relation) -> bool:
    """Whether two other columns tell apart what these merge, as codes do with namesakes."""
    sample = found.sample
    others = [
        side for side in found.cells if side.is_single and side.columns[0] not in plan.columns
    ]
    if len(others) < 2 or not plan.second.is_single:
        return False
    finer = [
        [side for side in others if sample.relation(side, end).is_function]
        for end in (plan.first, plan.second)
    ]
    labels = len({*relation.firsts, *relation.seconds})
    rivals = (sample.relation(a, b) for a in finer[0] for b in finer[1] if a != b)
    return any(
        overlap(rival.firsts, rival.seconds) > 0.5
        and rival.is_many_to_many
        and len({*rival.firsts, *rival.seconds}) > labels
        for rival in rivals
    )


def membership_points(found: Candidates, plan: Plan, is_stated: bool) -> float:
    """`is_stated`: the user said that the table holds memberships, and so customs count."""
    sample, relation = found.sample, found.sample.relation(plan.first, plan.second)
    if not relation.pairs:
        return -2 * DECISIVE
    points = sum(_form_of_memberships(found, plan, relation))
    sides = (plan.first, plan.second, relation.firsts), (plan.second, plan.first, relation.seconds)
    for at, (side, other, labels) in enumerate(sides):
        points += _heading_points(sample, side, at) + (1, -1)[at] * _personality(side, labels)
        points -= sum(_faults(found, side, other, at))
    sizes = len(relation.firsts), len(relation.seconds)
    if sum(sizes) >= 2 * TELLING_ROWS:  # there are more students than exams, as a rule
        points += HINT * max(-2, min(1, math.log2(sizes[0] / sizes[1])))
    return points + is_stated * _custom(sample, plan)


def _columns(sample: Sample, side: Side) -> list[Column]:
    return [sample[index] for index in side.columns[: 2 if side.form is Form.KEY else 1]]


def _heading_points(sample: Sample, side: Side, at: int) -> float:
    if side.form in (Form.ROW, Form.HEADINGS):
        return 0
    columns = [sample[index] for index in side.columns[:2]]
    points = max(_ROLE_POINTS[column.role][at] for column in columns)
    if side.form is Form.KEY and not _is_natural_key(sample, side):
        return points - SOME
    return points + HINT / 2 * any(headings.is_key(column.heading) for column in columns)


def _is_natural_key(sample: Sample, side: Side) -> bool:
    """Subject and number, or first and last name."""
    one, other = _columns(sample, side)
    if all(headings.is_name(column.heading) for column in (one, other)):
        return one.role is other.role or Role.NAME in (one.role, other.role)
    is_numbered = most(re.compile(r"\d{1,4}[A-Z]?").fullmatch, other.counts)
    is_subject = one.role is Role.EXAM or one.is_department
    if other.role is Role.UNKNOWN:
        return is_subject and other.is_course_number
    is_number_of_it = is_numbered and other.role in (Role.KEY, Role.EXAM)
    return is_subject and (is_number_of_it or one.role is other.role)


def _personality(side: Side, labels: Collection[str]) -> float:
    """Above 0 for labels like those of people, and below for those like courses."""
    if side.form is Form.ROW:
        return 0
    if most(_PERSON.fullmatch, labels):
        return 1.5 * HINT
    return -1.5 * HINT * most(_COURSE.fullmatch, labels)


def _is_unsure_list(sample: Sample, side: Side) -> bool:
    return side.form is Form.CELL and side.separator != sample.cell(side.columns[0]).separator


def _faults(found: Candidates, side: Side, other: Side, at: int) -> Iterator[float]:
    """What speaks against one side, given the other."""
    sample = found.sample
    if side.form in (Form.ROW, Form.HEADINGS):
        return
    columns = _columns(sample, side)
    yield DECISIVE * columns[0].is_quantity
    yield STRONG * _is_unsure_list(sample, side)
    yield STRONG * (side.is_single and len(sample.columns) > 2 and columns[0].is_marks)
    if _is_unsure_list(sample, side):
        side = sample.cell(side.columns[0])
    if not side.is_single:
        return
    if side.form is Form.KEY and at == 1:  # a student's degree is no part of an exam's name
        parts = map(sample.cell, side.columns)
        yield STRONG * any(sample.relation(other, part).is_function for part in parts)
    is_key = side.form is Form.CELL and headings.is_key(columns[0].heading)
    is_name = all(headings.is_name(column.heading) for column in columns)
    is_coarse = is_outranked = is_mixed = False
    for rival in _rivals(found, side, other, at):
        theirs = _columns(sample, rival)
        onto, back = sample.relation(rival, side), sample.relation(side, rival)
        rival_is_name = all(headings.is_name(column.heading) for column in theirs)
        is_near = len(onto.pairs) <= 1.25 * len(onto.firsts)
        is_coarse |= onto.is_function and not back.is_function and not (is_key and rival_is_name)
        is_outranked |= is_name and is_near and headings.is_key(theirs[0].heading)
        is_own = theirs[0].role is (Role.STUDENT, Role.EXAM)[at] or (rival_is_name and at == 0)
        is_mixed |= is_own and len(back.pairs) > 1.25 * len(back.firsts) and not is_near
    yield SOME * (is_coarse or is_outranked)
    yield SOME * is_mixed  # one label for several students, by their names


def _rivals(found: Candidates, side: Side, other: Side, at: int) -> Iterator[Side]:
    """Other sides that could stand in its place."""
    sample = found.sample
    natural = [key for key in found.keys if _is_natural_key(sample, key)]
    for rival in (*found.cells, *natural):
        columns = _columns(sample, rival)
        is_apart = set(rival.columns).isdisjoint(other.columns)
        is_idle = columns[0].is_quantity or all(_ROLE_POINTS[c.role][at] < -HINT for c in columns)
        if rival.columns == side.columns or not is_apart or not rival.is_single or is_idle:
            continue
        is_degree = at == 1 and any(
            sample.relation(other, sample.cell(index)).is_function for index in rival.columns
        )
        if not is_degree and sample.relation(rival, other).is_many_to_many:
            yield rival


def _form_of_memberships(found: Candidates, plan: Plan, relation: Relation) -> Iterator[float]:
    """Students take several exams, exams have several students, and each pair is listed once."""
    sample, is_long = found.sample, len(relation.pairs) >= TELLING_ROWS
    if relation.is_function:
        yield -DECISIVE
    if len(relation.pairs) == len(relation.seconds):
        yield -STRONG if is_long else -HINT
    yield -min(STRONG + HINT, 10 * relation.repeats)
    if shared := overlap(relation.firsts, relation.seconds):
        are_numbers = most(is_number, relation.seconds)
        yield -(HINT if are_numbers else DECISIVE) * min(1, 2 * shared)
    yield -DECISIVE * _leaves_labels(
        found,
        plan,
        plan.first if plan.second.is_single and not plan.first.is_single else plan.second,
    )
    if sample.grid and set(sample.grid) & plan.columns:
        yield 3 * HINT if plan.layout == "grid" else -DECISIVE
    if plan.layout == "grid" and plan.second.form is Form.HEADINGS:
        is_tall = len(relation.firsts) > len(relation.seconds)
        yield HINT * (is_tall and _personality(plan.second, relation.seconds) <= 0)
    if plan.is_rosters:
        yield 3 * HINT if _are_rosters(sample) else -DECISIVE
        return
    for side in (plan.first, plan.second):
        is_run = list(side.columns) in found.runs
        if side.form is Form.SPREAD:
            yield HINT if is_run else -STRONG
            yield -SOME * (is_run and _has_labels_above(sample, side))
        elif side.form is Form.HEADINGS and not sample.grid:
            if _are_entries(sample, side):
                yield 3 * HINT
            else:
                yield 0 if is_run and _has_labels_above(sample, side) else -DECISIVE
    if plan.first.form is Form.ROW:
        names = (c for c in sample.columns if c.index not in plan.columns and not c.is_quantity)
        yield -STRONG * any(column.role is not Role.DETAIL for column in names)


def _are_entries(sample: Sample, side: Side) -> bool:
    """Grades, or the heading again, scattered over a grid. A list would be packed left."""
    columns = [sample[index] for index in side.columns[:MAX_COLUMNS]]
    rows = zip(*([value in c.counts for value in c.values] for c in columns), strict=True)
    scattered = sum(list(row) != sorted(row, reverse=True) for row in rows)
    are_grades = all(
        most(_GRADE.fullmatch, c.counts) or set(c.counts) <= {c.heading} for c in columns
    )
    is_open = sum(c.is_sparse for c in columns) > max(2, len(columns) / 2)
    return are_grades and is_open and scattered > len(sample.rows) / 3


def _are_rosters(sample: Sample) -> bool:
    """Columns of one kind of label, each filled from the top and of its own length."""
    columns = sample.columns
    lengths = [column.counts.total() for column in columns]
    is_packed = all(
        all(c.values[:n]) and c.is_unique for c, n in zip(columns, lengths, strict=True)
    )
    is_one_kind = usual_pattern(label for column in columns for label in column.counts)
    names = {headings.unnumbered(column.heading) or column.heading for column in columns}
    return is_packed and bool(is_one_kind) and len(set(lengths)) > 1 and len(names) > 1


def _has_labels_above(sample: Sample, side: Side) -> bool:
    """Whether the headings are things in their own right, and no series such as Exam 1, Exam 2."""
    names = [sample.layout.heading(index) for index in side.columns]
    return all(names) and len(set(map(headings.unnumbered, names))) > 1


def _custom(sample: Sample, plan: Plan) -> float:
    """The student comes first, and in a grid the exams stand above."""
    if plan.first.form is Form.ROW:
        return HINT * (plan.layout == "grid")
    if plan.is_rosters:
        return HINT * (plan.second.form is Form.HEADINGS)
    if plan.first.columns > plan.second.columns:
        return 0
    is_whole = len(plan.columns) >= len(sample.columns)
    return 3 * HINT if is_whole else HINT
