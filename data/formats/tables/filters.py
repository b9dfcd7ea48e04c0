"""Columns that say whether a row counts: 0 shared students, or the status Dropped."""

from __future__ import annotations

import re
from typing import NamedTuple

from cgcolor.data.formats.tables import cells, headings, vocabulary
from cgcolor.data.formats.tables.column import Column
from cgcolor.data.formats.tables.evidence import TELLING_ROWS
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.plan import Filter, Plan
from cgcolor.data.formats.tables.sample import Sample

_ENDED = re.compile(
    r"drop(?:ped)?|withdraw[nl]?(?:al)?|cancell?ed|wait ?list(?:ed)?|inactive|deregistered|exempt"
    r"|unenroll?ed|not (?:enrolled|registered)|abgemeldet|storniert|baja|anulad[ao]|annul[eé]e?",
    re.IGNORECASE,
)


class Found(NamedTuple):
    """A filter that a table suggests. Unless it is sure, the user is asked."""

    filter: Filter
    is_sure: bool


def find_filter(sample: Sample, plan: Plan) -> Found | None:
    """The filter that a column outside the plan suggests, if any does."""
    if plan.layout != "rows":
        return None
    others = [column for column in sample.columns if column.index not in plan.columns]
    found = [each for column in others if (each := _filter_of(sample, plan, column))]
    return max(found, key=lambda each: each.is_sure, default=None)


def _filter_of(sample: Sample, plan: Plan, column: Column) -> Found | None:
    if any(map(_ENDED.fullmatch, column.counts)):
        kept = tuple(value for value in column.counts if not _ENDED.fullmatch(value))
        return Found(Filter(column.index, kept), False) if 0 < len(kept) < 6 else None
    if any(cells.value_of(value) is None for value in column.counts):
        return None
    zeros = sum(cells.value_of(value) == 0 for value in column.values)
    is_spelled = any(cells.value_of(value) == 0 for value in column.counts)
    if zeros == len(column.values) or not zeros or column.counts_up:
        return None
    is_full = _lists_every_pair(sample, plan)
    is_named = headings.holds(column.heading, vocabulary.PRESENCE)
    is_count = not plan.is_memberships and headings.is_count(column.heading)
    is_only = len(sample.columns) == 3
    if is_named and (is_spelled or column.is_marks) and not column.is_quantity:
        return Found(Filter(column.index), True)
    if (is_full and column.is_marks and is_only) or (is_count and is_spelled and is_only):
        return Found(Filter(column.index), True)
    is_vague = column.role is Role.UNKNOWN or not plan.is_memberships
    is_frequent = is_spelled and zeros >= max(2, len(column.values) / 4)
    if is_full or (is_frequent and is_vague and is_only and not plan.is_memberships):
        return Found(Filter(column.index), False)
    return Found(Filter(column.index), False) if is_named and is_spelled else None


def _lists_every_pair(sample: Sample, plan: Plan) -> bool:
    relation = sample.relation(plan.first, plan.second)
    if len(relation.pairs) < TELLING_ROWS:
        return False
    if plan.is_memberships:
        return len(relation.pairs) >= (len(relation.firsts) - 0.5) * len(relation.seconds)
    count = len({*relation.firsts, *relation.seconds})
    return (
        len({frozenset(pair) for pair in relation.pairs if len(set(pair)) == 2})
        == count * (count - 1) // 2
    )
