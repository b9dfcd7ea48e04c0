"""The plans that fit what the user has stated, the likeliest first."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from cgcolor.data.formats.tables import statement
from cgcolor.data.formats.tables.candidates import Candidates
from cgcolor.data.formats.tables.plan import Form, Plan
from cgcolor.data.formats.tables.runs import rest_of_row
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.scoring import DECISIVE, edge_points, membership_points
from cgcolor.data.reading import Choice

# A guess needs this many points, and this lead over any plan that gives another graph.
EDGES_POINTS, MEMBERSHIPS_POINTS, STATED_POINTS, LEAD = 3.0, 5.0, -1.0, 2.0
_OFFERED_WITHIN = 8.0  # points of the best


@dataclass(frozen=True)
class Ranking:
    sample: Sample
    plans: list[tuple[float, Plan]]
    is_stated: bool  # that the table holds edges, or memberships

    @property
    def points(self) -> float:
        return self.plans[0][0] if self.plans else -2 * DECISIVE

    @property
    def is_likely(self) -> bool:
        if not self.plans:
            return False
        if not self.plans[0][1].is_memberships:
            return self.is_stated or self.points >= EDGES_POINTS
        return self.points >= (STATED_POINTS if self.is_stated else MEMBERSHIPS_POINTS)

    @cached_property
    def is_contested(self) -> bool:
        return len(list(islice(self.distinct(LEAD), 2))) > 1

    @property
    def winner(self) -> Plan | None:
        return self.plans[0][1] if self.is_likely and not self.is_contested else None

    def distinct(self, within: float = _OFFERED_WITHIN) -> Iterator[Plan]:
        """The best plan for each graph."""
        close = [plan for points, plan in self.plans if points > self.points - within]
        yield from close[:1]
        seen = {_outline(self.sample, plan) for plan in close[:1] if close[1:]}
        for plan in close[1:]:
            if (outline := _outline(self.sample, plan)) not in seen:
                seen.add(outline)
                yield plan


def _outline(sample: Sample, plan: Plan) -> Hashable:
    """What two plans share when their graphs differ only in their labels."""
    relation = sample.relation(plan.first, plan.second)
    neighbors = defaultdict(set)
    for first, second in relation.pairs:
        neighbors[first].add(second)
        if not plan.is_memberships:
            neighbors[second].add(first)
    if plan.is_memberships:
        groups, neighbors = set(map(frozenset, neighbors.values())), defaultdict(set)
        for group in groups:
            for exam in group:
                neighbors[exam] |= group
    return frozenset(Counter(len(others - {v}) for v, others in neighbors.items()).items())


def rank(sample: Sample, format: str | None, choice: Choice) -> Ranking:
    found = Candidates(sample)
    groups, items = (
        statement.side_of(sample, text) if text else None for text in (choice.groups, choice.items)
    )
    if choice.ends or (groups and items):
        stated = statement.checked(sample, True, groups, items) if groups and items else None
        return Ranking(
            sample, [(DECISIVE, stated or statement.ends_of(sample, choice.ends or ""))], True
        )
    is_memberships = format == "memberships" or choice.names_columns
    scored: list[tuple[float, Plan]] = []
    if is_memberships or format is None:
        plans = dict.fromkeys(found.memberships(groups, items))
        bonus = DECISIVE / 2 * choice.names_columns
        scored += [(membership_points(found, p, is_memberships) + bonus, p) for p in plans]
    if not is_memberships:
        plans = dict.fromkeys(_edge_plans(found, format))
        scored += [(edge_points(found, plan, format == "edges"), plan) for plan in plans]
    scored.sort(key=lambda each: -each[0])
    return Ranking(sample, scored, is_memberships or format is not None)


def _edge_plans(found: Candidates, format: str | None) -> Iterator[Plan]:
    sample, first = found.sample, found.sample.layout.columns[0]
    plans = list(found.edges())
    if format == "edges":
        plans = [plan for plan in plans if plan.second.form is Form.CELL]
        yield from plans or [sample.plan(False, sample.cell(first), sample.cell(first + 1))]
    elif format == "adjacency":
        has_lists = any(side.separator for side in found.cells[2:])
        if has_lists or len(sample.header) > first + 2:
            yield from (plan for plan in plans if not plan.second.is_single)
        if not has_lists:
            rest = sample.spread(rest_of_row(sample, first), is_open=True)
            yield sample.plan(False, sample.cell(first), rest)
    else:
        yield from plans
