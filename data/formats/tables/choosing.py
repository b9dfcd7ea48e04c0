"""Decide how to read a table. Where two readings are plausible, the user decides."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain, islice

import numpy as np

from cgcolor.data.errors import InputError
from cgcolor.data.formats.building import Builder
from cgcolor.data.formats.tables import doubts, edges, lists, memberships, statement
from cgcolor.data.formats.tables.describing import reading_of
from cgcolor.data.formats.tables.filters import find_filter
from cgcolor.data.formats.tables.layout import TableLayout, headed_by
from cgcolor.data.formats.tables.plan import Plan
from cgcolor.data.formats.tables.plausibility import absurdity, may_be_header
from cgcolor.data.formats.tables.ranking import Ranking, rank
from cgcolor.data.formats.tables.runs import find_runs
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.sizes import without_sizes
from cgcolor.data.formats.tables.table import Table, is_number
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Choice, DoubtError, Suggestion
from cgcolor.data.safety import quoted

_SECOND_LOOK_ROWS = 4_000
_RUN = 500
_LAST_LOOK_ROWS = 30_000  # ranking them all takes seconds, so only if the first two looks disagree


def ranked(table: Table, format: str | None, choice: Choice) -> Ranking:
    layout = statement.stated_layout(table, choice)
    if not layout.body:
        raise table.source.error("it has a header and no rows of data")
    if format in (None, "edges") and not (choice.items or choice.groups or choice.header):
        layout = without_sizes(table, layout, is_certain=format == "edges")
    return _ranked(table, layout, format, choice)


def _ranked(table: Table, layout: TableLayout, format: str | None, choice: Choice) -> Ranking:
    """The top of a sorted table can mislead, so all but two clear columns get a second look."""
    ranking = rank(Sample(table, layout, layout.body), format, choice)
    winner, is_long = ranking.winner, layout.body[-1].line < table.last_line - 1
    is_clear = winner and not (layout.header or [])[2:]
    if winner and winner.is_memberships:
        is_clear = is_clear and winner.first.is_plain and winner.second.is_plain
    if is_clear or not is_long:
        return ranking
    rows = list(islice(table.rows(layout.body[0].line), _LAST_LOOK_ROWS))
    largest = Sample(table, layout, rows)
    if winner and len(rows) > 2 * _SECOND_LOOK_ROWS:
        # Runs of rows from all over, since a blank may mean "as above".
        runs = range(0, len(rows), len(rows) * _RUN // _SECOND_LOOK_ROWS)
        spread = [row for start in runs for row in rows[start : start + _RUN]]
        second = rank(Sample(table, layout, spread), format, choice)
        if second.winner == winner:
            return replace(second, sample=largest)
    return rank(largest, format, choice)


def read_list(table: Table, format: str | None, choice: Choice) -> tuple[Graph, Plan]:
    """The graph of any table but a matrix, or DoubtError."""
    ranking = ranked(table, format, choice)
    source, sample, layout = table.source, ranking.sample, ranking.sample.layout
    is_guess = not (choice.ends or (choice.items and choice.groups))
    if format is None and is_guess:
        _refuse_if_no_table(sample)
    if choice.header is None and ranking.plans and may_be_header(sample, ranking.plans[0][1]):
        if format not in ("edges", "adjacency"):
            raise _header_doubt(ranking, format, choice)
        lists.warn_of_first_row(source, layout.body[0])
    if (plan := ranking.winner) is None:
        raise _column_doubt(ranking, format, choice)
    plan = _filtered(sample, plan, choice, may_ask=format is None and is_guess)
    lists.warn_of_layout(source, layout)
    lists.warn_of_columns(source, layout, plan)
    if plan.is_memberships:
        graph = memberships.read(table, layout, plan)
    else:
        builder = edges.read(table, layout, plan)
        if format is None and is_guess and not layout.header:
            _question_two_sides(builder, table, choice)
        graph = builder.graph()
    header = set(sample.header) - set(plan.second.headings)
    if is_guess and (graph.edges or format != "adjacency") and (why := absurdity(graph, header)):
        others = islice(doubts.ways(ranking, choice), bool(graph.edges), None)
        all_the_same = doubts.suggestion(sample, plan, choice)._replace(
            meaning="reads it so anyway"
        )
        raise doubts.doubt(source, why, [*islice(others, 2), all_the_same])
    if not graph.vertices:
        raise source.error("no row is left to read" if plan.filter else "its columns are empty")
    return replace(graph, reading=reading_of(sample, plan, graph)), plan


def _refuse_if_no_table(sample: Sample) -> None:
    rows = sample.rows
    paired = {cell for row in rows if len(row.filled) > 1 for cell in row.cells}
    alone = [row for row in rows if row.filled[0] not in paired and not is_number(row.filled[0])]
    is_prose = sample.table.spaced and len(alone) > max(2, len(rows) / 2)
    has_lists = len(sample.columns) < 2 and sample.cell(sample.layout.columns[0]).separator
    if (is_prose or (not paired and len(sample.columns) < 2)) and not has_lists:
        cause = "its rows do not hold two labels each, and it is in no known format"
        raise sample.table.source.error(cause)


def _header_doubt(ranking: Ranking, format: str | None, choice: Choice) -> DoubtError:
    table, first = ranking.sample.table, ranking.sample.layout.body[0]
    headed = _ranked(table, headed_by(table, first.line), format, choice)
    with_header = doubts.ways(headed, replace(choice, header=str(first.line)))
    without = doubts.ways(ranking, replace(choice, header=statement.NO_HEADER))
    ways = chain(islice(with_header, 1 if headed.winner else 3), islice(without, 1))
    cause = f"{quoted(', '.join(first.filled))} may be a header, or data"
    return doubts.doubt(table.source, cause, ways, first.line)


def _column_doubt(ranking: Ranking, format: str | None, choice: Choice) -> InputError:
    sample, source = ranking.sample, ranking.sample.table.source
    for index, heading in enumerate(sample.header):
        if sample[index].role.name == "EXAM" and not sample[index].counts:
            return source.error(f"column {quoted(heading)} names no exam")
    is_uneven = not sample.header and any(run[-1] == sample.width - 1 for run in find_runs(sample))
    if is_uneven and format is None and not choice.names_columns:
        line = next((row.line for row in sample.rows if len(row.filled) > 2), None)
        ways = doubts.ways_for_uneven_rows(sample, choice)
        return doubts.doubt(source, "its rows hold more than two labels", ways, line)
    cause = (
        "it can be read in more than one way" if ranking.is_likely else "its columns are unclear"
    )
    return doubts.doubt(source, cause, doubts.ways(ranking, choice))


def _filtered(sample: Sample, plan: Plan, choice: Choice, may_ask: bool) -> Plan:
    if choice.where is not None:
        return replace(plan, filter=statement.filter_of(sample, choice.where))
    found = find_filter(sample, plan)
    if found is None or found.is_sure:
        return replace(plan, filter=found.filter if found else None)
    where = statement.spelled_filter(sample, found.filter)
    cause = f"column {sample.layout.name(found.filter.column)} may say that some rows do not count"
    ways = [
        Suggestion(None, replace(choice, where=where), "leaves them out"),
        Suggestion(None, replace(choice, where=statement.EVERY_ROW), "keeps them"),
    ]
    if may_ask:
        raise doubts.doubt(sample.table.source, cause, ways)
    sample.table.source.warn(f"{cause}; {Choice(where=where).options()} leaves them out")
    return plan


def _question_two_sides(builder: Builder, table: Table, choice: Choice) -> None:
    tails, heads = builder.arrays()
    left, right = (np.bincount(ends, minlength=len(builder.number)) for ends in (tails, heads))
    if (left * right).any() or min(left.max(initial=0), right.max(initial=0)) < 2:
        return
    has_titles = np.count_nonzero(left + right == 0) > 1
    if table.spaced and has_titles and len(set(zip(tails, heads, strict=True))) < len(tails):
        cause = "its rows may be names of two words under titles; if so, put each name in quotes"
        raise doubts.doubt(table.source, cause, [Suggestion("edges", choice, "reads edges")])
    table.source.warn(
        "it is read as edges, but its two columns share no label; "
        "if they are student and exam, use --format memberships"
    )
