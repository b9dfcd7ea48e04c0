"""The one ranking: every reading that fits what the user has stated, by the points of `rules`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from cgcolor.data.formats.tables import blocks, column_options, evidence, rules
from cgcolor.data.formats.tables.candidates import Candidates
from cgcolor.data.formats.tables.layout import TableLayout, headed_by
from cgcolor.data.formats.tables.matrix_shape import Shape, find_shape
from cgcolor.data.formats.tables.plan import Plan
from cgcolor.data.formats.tables.rules import CERTAIN, Finding, findings
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.table import Table
from cgcolor.data.reading import Choice

# A guess needs this many points, and this lead over any reading that gives another graph.
EDGES_POINTS, MEMBERSHIPS_POINTS, STATED_POINTS, LEAD = 3.0, 5.0, -1.0, 2.0
_STATED = Finding(CERTAIN, "the options say so")
_COUNTED_BLOCKS = Finding(CERTAIN, "each vertex is followed by as many rows as it declares")
_HOPELESS = 2 * rules.STRONG  # points behind, which more rows do not make up
_SECOND_LOOK_ROWS, _RUN = 4_000, 500
_LAST_LOOK_ROWS = 30_000  # ranking them all takes seconds, so only if the first two looks disagree


@dataclass(frozen=True)
class Candidate:
    """One reading: a plan of columns, the shape of a matrix, or with neither, counted blocks."""

    findings: list[Finding] = field(compare=False)
    plan: Plan | None = None
    shape: Shape | None = None

    @property
    def points(self) -> float:
        return sum(finding.points for finding in self.findings)


@dataclass(frozen=True)
class Ranking:
    """The candidates, the likeliest first. There is no sample where none of them has columns."""

    table: Table
    candidates: list[Candidate]
    is_stated: bool = False  # that the table holds edges, or memberships
    sample: Sample | None = None

    @property
    def points(self) -> float:
        return self.candidates[0].points if self.candidates else -CERTAIN

    @property
    def is_likely(self) -> bool:
        """Whether the first candidate has the points that a guess needs."""
        plan = self.candidates[0].plan if self.candidates else None
        if plan and plan.is_memberships:
            return self.points >= (STATED_POINTS if self.is_stated else MEMBERSHIPS_POINTS)
        return self.points >= EDGES_POINTS or (self.is_stated and plan is not None)

    @property
    def winner(self) -> Candidate | None:
        is_clear = self.is_likely and len(list(islice(self.distinct(LEAD), 2))) == 1
        return self.candidates[0] if is_clear else None

    def distinct(self, within: float) -> Iterator[Candidate]:
        """The best candidate for each graph, among those within so many points of the first."""
        close = [each for each in self.candidates if each.points > self.points - within]
        seen = set()
        for each in close:
            outline = close[1:] and self.sample and each.plan and _outline(self.sample, each.plan)
            if not outline or outline not in seen:
                seen.add(outline or None)
                yield each


def _outline(sample: Sample, plan: Plan) -> Hashable:
    """What two plans share when their graphs differ only in their labels: the degrees."""
    neighbors = defaultdict(set)
    for first, second in sample.relation(plan.first, plan.second).pairs:
        neighbors[first].add(second)
        if not plan.is_memberships:
            neighbors[second].add(first)
    if plan.is_memberships:
        groups, neighbors = set(map(frozenset, neighbors.values())), defaultdict(set)
        for group in groups:
            for exam in group:
                neighbors[exam] |= group
    return frozenset(Counter(len(others - {v}) for v, others in neighbors.items()).items())


def rank(table: Table, format: str | None, choice: Choice) -> Ranking:
    """Rank the readings of a table. The top of a sorted table can mislead, so unless it has just
    two clear columns, a long one is ranked again on rows from all over."""
    wholes = [] if choice.names_columns else list(_without_columns(table, format))
    if wholes and wholes[0].points >= CERTAIN:
        return Ranking(table, wholes)  # no plan could catch up, and a matrix has many columns
    layout = _layout(table, format, choice)

    hopeless: set[Plan | None] = set()  # after the first look

    def ranked(sample: Sample) -> Ranking:
        candidates = [*wholes, *_plans(sample, format, choice, hopeless)]
        candidates.sort(key=lambda each: -each.points)
        return Ranking(table, candidates, format is not None or choice.names_columns, sample)

    ranking = ranked(Sample(table, layout, layout.body))
    plan = (winner := ranking.winner) and winner.plan
    is_plain = plan and (not plan.is_memberships or (plan.first.is_plain and plan.second.is_plain))
    if table.is_short or format == "toronto" or (is_plain and not (layout.header or [])[2:]):
        return ranking
    if winner:
        hopeless |= {c.plan for c in ranking.candidates if c.points < winner.points - _HOPELESS}
    rows = list(islice(table.rows(layout.body[0].line), _LAST_LOOK_ROWS))
    largest = Sample(table, layout, rows)
    if winner and len(rows) > 2 * _SECOND_LOOK_ROWS:
        # Runs of rows, since a blank may mean "as above".
        runs = range(0, len(rows), len(rows) * _RUN // _SECOND_LOOK_ROWS)
        second = ranked(Sample(table, layout, [r for at in runs for r in rows[at : at + _RUN]]))
        if second.winner == winner:
            return Ranking(table, second.candidates, second.is_stated, largest)
    return ranked(largest)


def _layout(table: Table, format: str | None, choice: Choice) -> TableLayout:
    layout = column_options.stated_layout(table, choice)
    if format == "toronto" and not all(c.isdecimal() for row in layout.body for c in row.filled):
        layout = layout if choice.header else headed_by(table, 0)
    if not layout.body:
        raise table.source.error("it has a header and no rows of data")
    return layout


def _without_columns(table: Table, format: str | None) -> Iterator[Candidate]:
    if format in (None, "adjacency") and blocks.read(table):
        yield Candidate([_COUNTED_BLOCKS])
    elif format in (None, "matrix") and (shape := find_shape(table)):
        found = findings(rules.MATRIX, evidence.Matrix(table, shape))
        if format or (table.source.hint == "matrix" and found):
            found.append(_STATED)
        if found and (format or table.source.hint not in ("adjacency", "toronto")):
            yield Candidate(found, shape=shape)
    elif format == "matrix":
        raise table.source.error("it is no matrix: its rows must hold numbers or marks")


def _plans(
    sample: Sample, format: str | None, choice: Choice, hopeless: set[Plan | None]
) -> Iterator[Candidate]:
    found, side_of = Candidates(sample), column_options.side_of
    groups, items = (side_of(sample, t) if t else None for t in (choice.groups, choice.items))
    if choice.ends:
        yield Candidate([_STATED], column_options.ends_of(sample, choice.ends))
    elif groups and items:
        yield Candidate([_STATED], column_options.checked(sample, True, groups, items))
    elif format == "toronto":
        yield Candidate([_STATED], found.whole_rows)
    else:
        plans = [] if format == "memberships" or groups or items else [*found.edges(format)]
        if format in (None, "memberships"):
            plans = [*found.memberships(groups, items), *plans]
            plans += () if groups or items else found.groups_by_row(format)
        for plan in dict.fromkeys(each for each in plans if each not in hopeless):
            held = rules.of_plan(found, plan, format, choice.names_columns)
            yield Candidate(held, plan)
