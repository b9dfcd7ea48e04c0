"""The columns of a grid: a heading for each exam, and a mark where it is taken."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from cgcolor.data.formats.tables import cells, headings
from cgcolor.data.formats.tables.column import Column
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.table import TOTAL, is_number


def find_grid(columns: Sequence[Column]) -> list[int]:
    """From the first column of marks to the last, so that an odd cell between them is reported."""
    columns = [column for column in columns if not TOTAL.fullmatch(column.heading)]
    places = [at for at, column in enumerate(columns) if _is_mostly_marks(column)]
    styles = Counter(mark.lower() for at in places for mark in columns[at].counts)
    usual = {mark for mark, count in styles.items() if count > max(2, len(places) / 2)}
    for end in (0, -1):
        while usual and _is_flag(columns[places[end]], usual):
            del places[end]
    while places and _is_aside(columns[places[0]], columns[places[-1]]):
        del places[0]
    while places and _is_aside(columns[places[-1]], columns[places[0]]):
        del places[-1]
    span = columns[places[0] : places[-1] + 1] if places else []
    if span and _is_sum(span[-1], span[:-1]):
        del span[-1]
    span = [column for column in span if column.heading or column.counts]
    marked = [column for column in span if column.is_marks and any(column.values)]
    is_headed = len({bool(column.heading) for column in span}) == 1
    is_grid = is_headed and len(marked) > max(1, len(span) / 2) and any(c.counts for c in marked)
    return [column.index for column in span] if is_grid else []


def _is_mostly_marks(column: Column) -> bool:
    marks = sum(n for cell, n in Counter(column.values).items() if cells.is_mark(cell))
    return marks >= 0.6 * len(column.values) and bool(column.heading or column.counts)


def _is_flag(column: Column, usual_marks: set[str]) -> bool:
    """Such as Paid, with Yes or No in every row, beside columns of x."""
    marks = {mark.lower() for mark in column.counts}
    is_words = bool(marks) and not any(map(is_number, marks))
    return is_words and all(column.values) and marks.isdisjoint(usual_marks)


def _is_aside(column: Column, other_end: Column) -> bool:
    """Whether a column at an end tells about the row. An exam may be called LAT or Project."""
    if column.role is Role.UNKNOWN and not headings.is_count(column.heading):
        return False
    is_bare = len(headings.words(column.heading)) == 1
    if is_bare and column.role in (Role.EXAM, Role.STUDENT, Role.KEY, Role.NAME):
        return True
    is_other_style = bool(other_end.counts) and not column.counts.keys() & other_end.counts.keys()
    is_detail = column.role is Role.DETAIL and (len(set(column.values)) == 1 or is_other_style)
    return is_detail or not column.is_marks


def _is_sum(column: Column, others: Sequence[Column]) -> bool:
    rows = zip(*(other.values for other in others), strict=True)
    sums = [sum(cells.value_of(cell) or 0 for cell in row) for row in rows]
    return (
        len(others) > 1 and not column.is_marks and sums == list(map(cells.value_of, column.values))
    )
