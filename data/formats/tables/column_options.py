"""Between the options that name columns and the sides of a plan, in both directions.

Course, 3       a column             2-5, 2-     a range, whose columns each hold a label
A+B             one key of two       A,B,C       likewise
Courses[;]      lists in its cells   header:2-9  the headings of these columns
Name[]          no lists in them
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from cgcolor.data.errors import InputError
from cgcolor.data.formats.decoding import tidy
from cgcolor.data.formats.tables.layout import TableLayout, find_layout, headed_by
from cgcolor.data.formats.tables.plan import Filter, Form, Plan, Side
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.table import MAX_TITLE_ROWS, Table
from cgcolor.data.reading import Choice
from cgcolor.data.safety import quoted

EVERY_ROW, NO_HEADER, EACH_ROW, ABOVE = "all", "none", "row", "header:"
_SEPARATOR = re.compile(r"(.+)\[(.?)\]", re.DOTALL)
_RANGE = re.compile(r"([0-9]{1,6})-([0-9]{0,6})")


def stated_layout(table: Table, choice: Choice) -> TableLayout:
    """A row that holds the name of a stated column is the header."""
    if table.header_line is not None or choice.header in [*map(str, table.declared.lines)]:
        return headed_by(table, table.header_line or 0)
    if choice.header is not None:
        line = "0" if choice.header.lower() == NO_HEADER else choice.header
        if not re.fullmatch("[0-9]{1,9}", line):
            raise table.source.error(f"--header takes the number of a line, or {NO_HEADER}")
        return headed_by(table, int(line))
    layout = find_layout(table)
    stated = [text for text in (choice.items, choice.groups, choice.ends) if text]
    names = {_folded(name) for text in stated for name in (text, *re.split("[,+]", text))}
    names = {name for name in names if not re.fullmatch(r"[\d-]*", name)} - {EACH_ROW}
    if names and names.isdisjoint(map(_folded, layout.header or ())):
        for row in table.head[:MAX_TITLE_ROWS]:
            if sum(_folded(cell) in names for cell in row.cells) >= min(
                2, len(stated) + bool(choice.ends), len(names)
            ):
                return headed_by(table, row.line)
    return layout


def _folded(name: str) -> str:
    return " ".join(tidy(name).casefold().split())


def _named(sample: Sample, name: str) -> list[int]:
    exact = [at for at, heading in enumerate(sample.header) if heading == name]
    return exact or [at for at, each in enumerate(sample.header) if _folded(each) == _folded(name)]


def _column(sample: Sample, name: str) -> int:
    name = name.strip()
    if re.fullmatch("[0-9]{1,6}", name) and 0 < int(name) <= sample.width:
        return int(name) - 1
    found = _named(sample, name) if name else []
    if len(found) > 1:
        numbers = " and ".join(str(at + 1) for at in found[:2])
        raise sample.table.source.error(f"columns {numbers} are both {quoted(name)}; give a number")
    if not found:
        raise _no_column(sample, name)
    return found[0]


def _no_column(sample: Sample, name: str) -> InputError:
    names = ", ".join(quoted(heading) for heading in sample.header[:12] if heading)
    known = f"{names}{' and more' * (len(sample.header) > 12)}, or " if names else ""
    cause = f"it has no column {quoted(name)}; its columns are {known}1 to {sample.width}"
    return sample.table.source.error(cause)


def split(sample: Sample, text: str, mark: str) -> list[str]:
    """Split at the mark, but not within a heading that holds it."""
    pieces, found = re.split(rf"{re.escape(mark)}(?!\])", text), []
    while pieces:
        ends = range(len(pieces), 1, -1)
        end = next((end for end in ends if _named(sample, mark.join(pieces[:end]))), 1)
        found.append(mark.join(pieces[:end]).strip())
        del pieces[:end]
    return found


def side_of(sample: Sample, text: str) -> Side:
    """The side that the text of --items or --groups names."""
    if text == EACH_ROW and not _named(sample, text):
        return Side(Form.ROW)
    if not _named(sample, text) and (match := _SEPARATOR.fullmatch(text)):
        return replace(side_of(sample, match[1]), separator=match[2])
    if len(parts := split(sample, text, "+")) > 1:
        return sample.key([_column(sample, part) for part in parts])
    indexes: list[int] = []
    for part in split(sample, text.removeprefix(ABOVE), ","):
        span = None if _named(sample, part) else _RANGE.fullmatch(part)
        first, last = (span[1], span[2] or str(sample.width)) if span else (part, part)
        ends = sorted((_column(sample, first), _column(sample, last)))
        indexes += range(ends[0], ends[1] + 1)
    indexes = list(dict.fromkeys(indexes))
    if text.startswith(ABOVE):
        return replace(sample.above(indexes), only_marks=False)
    if _are_marks(sample, indexes):
        return sample.above(indexes)
    is_open = text.endswith("-") and not _named(sample, text)
    return sample.spread(indexes, is_open) if indexes[1:] or is_open else sample.cell(indexes[0])


def _are_marks(sample: Sample, indexes: Sequence[int]) -> bool:
    marks = sum(sample[index].is_marks or index in sample.grid for index in indexes)
    return marks == len(indexes) > 1


def ends_of(sample: Sample, text: str) -> Plan:
    """The plan that the text of --ends names."""
    first, *others = split(sample, text, ",")
    if not others:
        raise sample.table.source.error("--ends takes two columns, as in --ends 1,2")
    tails, heads = side_of(sample, first), side_of(sample, ",".join(others))
    is_numbered = tails.form is Form.ROW and heads.columns
    return checked(sample, False, sample.row_numbers(heads) if is_numbered else tails, heads)


def checked(sample: Sample, is_memberships: bool, first: Side, second: Side) -> Plan:
    """The plan of two stated sides, or an error if they do not go together."""
    plan = sample.plan(is_memberships, first, second)
    if (both := set(first.columns) & set(second.columns)) and not plan.is_rosters:
        raise sample.table.source.error(f"column {sample.layout.name(min(both))} is named twice")
    if not second.columns:
        raise _no_column(sample, EACH_ROW)
    return plan


def filter_of(sample: Sample, text: str) -> Filter | None:
    """The filter that the text of --where names, or None for every row."""
    if text.lower() == EVERY_ROW and not _named(sample, text):
        return None
    name, is_valued, values = (text, "", "") if _named(sample, text) else text.partition("=")
    column = _column(sample, name)
    wanted = [tidy(values)] if values in sample[column].counts else tidy(values).split(",")
    return Filter(column, tuple(map(str.strip, wanted)) if is_valued else ())


def name_of(sample: Sample, index: int) -> str:
    """The heading, where that is safe to type; else the number."""
    heading = sample.layout.heading(index)
    is_safe = heading.isprintable() and not re.search(r"^[\d-]*$|^-|[,+=\[\]':;]", heading)
    is_safe = is_safe and len(heading) <= 30 and len(_named(sample, heading)) == 1
    return heading if is_safe else str(index + 1)


def spelled(sample: Sample, side: Side) -> str:
    """A side as an option names it: the inverse of `side_of`."""
    if side.form is Form.ROW:
        return EACH_ROW
    first, last = side.columns[0], side.columns[-1]
    names = [name_of(sample, index) for index in side.columns]
    if side.form is Form.CELL:
        is_usual = side.separator == sample.cell(first).separator
        return names[0] if is_usual else f"{names[0]}[{side.separator}]"
    if side.form is Form.KEY:
        return "+".join(names)
    is_range = side.columns == tuple(range(first, last + 1)) and (side.is_open or len(names) > 2)
    text = f"{first + 1}-{'' if side.is_open else last + 1}" if is_range else ",".join(names)
    return ABOVE * (side.form is Form.HEADINGS and not _are_marks(sample, side.columns)) + text


def spelled_filter(sample: Sample, kept: Filter) -> str:
    """A filter as --where names it."""
    return name_of(sample, kept.column) + "=" * bool(kept.values) + ",".join(kept.values)


def choice_of(sample: Sample, plan: Plan, stated: Choice) -> Choice:
    """What states the plan's columns in full."""
    first, second = spelled(sample, plan.first), spelled(sample, plan.second)
    if plan.is_memberships:
        return replace(stated, items=second, groups=first, ends=None)
    return replace(stated, items=None, groups=None, ends=f"{first},{second}")
