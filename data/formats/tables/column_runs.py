"""Runs of columns that hold one list between them, as in Exam 1, Exam 2, Exam 3."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from cgcolor.data.formats.tables import headings, vocabulary
from cgcolor.data.formats.tables.cells import MISSING
from cgcolor.data.formats.tables.column import overlap, usual_pattern
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.table import Row


def find_runs(sample: Sample) -> list[list[int]]:
    """By their headings, by the lack of headings, and by the labels that they share."""
    found = [*_series(sample), *_unheaded(sample), *_alike(sample), _kinds_of_exams(sample)]
    runs = [run for run in found if len(run) > 1 and not set(run) <= set(sample.grid)]
    return [list(run) for run in dict.fromkeys(map(tuple, runs))]


def _series(sample: Sample) -> Iterator[list[int]]:
    by_name = defaultdict(list)
    for index in sample.layout.columns:
        heading = sample.layout.heading(index)
        if (name := headings.unnumbered(heading)) and sample.is_headed:
            by_name[name].append(index)
    for run in by_name.values():
        if headings.is_generic(sample.layout.heading(run[0])) and run[-1] - run[0] >= len(run):
            continue  # F1 and F2, with named columns between them
        is_last = len(run) > 1 and run[0] > 0 and run[-1] == len(sample.header) - 1
        yield run + list(range(run[-1] + 1, sample.width)) * is_last


def _kinds_of_exams(sample: Sample) -> list[int]:
    """In a row for each student, Core modules and Optional modules both hold exams."""
    if not sample.columns or not sample.columns[0].is_unique:
        return []
    return [
        column.index
        for column in sample.columns[1:]
        if not column.is_numeric and not column.is_marks
        if headings.holds("".join(headings.words(column.heading)[-1:]), vocabulary.EXAMS)
        if not headings.is_key(column.heading) and not headings.is_name(column.heading)
    ]


def _unheaded(sample: Sample) -> Iterator[list[int]]:
    """One heading over the rest of the row; or, with no header, all after the first label."""
    if sample.is_headed:
        if not any(len(sample.header) - 1 in run[1:] for run in _series(sample) if run[0]):
            yield list(range(len(sample.header) - 1, sample.width))
    elif _has_more_labels(sample):
        yield rest_of_row(sample, sample.columns[0].index)


def rest_of_row(sample: Sample, after: int) -> list[int]:
    """The columns to the right, without one that only counts the cells that follow it."""
    start = after + 1
    is_count = all(row.cell(start) == str(len(row.cells) - start - 1) for row in sample.rows)
    start += is_count and len(sample.rows) > 2
    return list(range(start, max(sample.width, start + 1)))


def is_name_of_row(sample: Sample, index: int) -> bool:
    """Whether a column is full of labels that stand nowhere else, as a name beside an id is."""
    own, following = sample[index], sample[index + 1]
    is_distinct = len(own.counts) > max(3, 0.9 * len(sample.rows))
    return is_distinct and not following.is_unique and not overlap(own.counts, following.counts)


def _alike(sample: Sample) -> Iterator[list[int]]:
    run: list[int] = []
    labels: set[str] = set()
    for column in sample.columns:
        is_idle = column.is_quantity or column.role is Role.DETAIL or column.is_numeric
        goes_on = bool(run) and not is_idle and overlap(labels, column.counts) >= 1 / 3
        if not (goes_on and not _is_copy(sample, run[-1], column.index)):
            yield from (run, run[1:])
            run, labels = [], set()
        if not is_idle:
            run.append(column.index)
            labels.update(column.counts)
    if run and run[-1] == sample.columns[-1].index and len(sample.layout.columns) > len(run) > 20:
        run += range(run[-1] + 1, sample.width)  # past the columns that are compared
    yield from (run, run[1:])


def _is_copy(sample: Sample, one: int, other: int) -> bool:
    pairs = [(a, b) for a, b in zip(sample[one].values, sample[other].values, strict=True) if b]
    return sum(a == b for a, b in pairs) > len(pairs) / 2


def _is_mutual(sample: Sample) -> bool:
    pairs = {(row.filled[0], label) for row in sample.rows for label in _labels(row)[1:]}
    return len(sample.rows) > 2 and all((b, a) in pairs for a, b in pairs)


def _labels(row: Row) -> list[str]:
    return [cell for cell in row.filled if cell not in MISSING]


def _has_more_labels(sample: Sample) -> bool:
    """Whether what follows two labels looks like more of them, and not like weights or notes."""
    if len(sample.columns) < 3:
        return False
    first, second, *others = sample.columns
    others = [column for column in others if column.counts]
    extras = [value for column in others for value in column.values if value in column.counts]
    if not extras:
        return False
    widths = {len(_labels(row)) for row in sample.rows} - {0, 1} or {2}
    known = sum(cell in first.counts or cell in second.counts for cell in extras) / len(extras)
    if any(column.is_numeric != second.is_numeric for column in others) and not sample.table.spaced:
        return False
    if all(column.is_numeric for column in others):
        is_uneven = len(widths) > 1 and all(map(str.isdecimal, extras))
        is_list = first.is_unique and known == 1 and (max(widths) > 3 or _is_mutual(sample))
        is_ragged = is_uneven and (known > 0.5 or len(widths) > 2 or not first.is_numeric)
        return is_list or is_ragged or max(widths) > 8
    if widths == {3} and overlap(first.counts, others[0].counts) > 0 == overlap(
        first.counts, second.counts
    ):
        return False  # the kind of the link stands between its ends
    if sample.table.spaced and (len(widths) > 1 or max(widths) > 4 or len(extras) < 2):
        return True
    is_same_kind = usual_pattern(extras) == usual_pattern(second.counts)
    return known > 0.5 or (first.is_unique and len(widths) > 1 and is_same_kind)
