"""Decide how to read a table: rank its readings, try the best, and ask where doubt remains.

A reading is taken only if it leads the ranking and passes the checks on the whole table. Otherwise
the user gets a question, whose answers have each been tried in the same way.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from cgcolor.data.errors import InputError
from cgcolor.data.formats.tables import (
    blocks,
    checks,
    column_options,
    describing,
    edges,
    lists,
    matrix,
    memberships,
)
from cgcolor.data.formats.tables.checks import Objection, Trial
from cgcolor.data.formats.tables.filters import find_filter
from cgcolor.data.formats.tables.framing import framings
from cgcolor.data.formats.tables.ranking import Candidate, Ranking, rank
from cgcolor.data.formats.tables.table import Table
from cgcolor.data.reading import Choice, DoubtError, Suggestion, Weighed

MAX_SUGGESTIONS = 4
_MAX_TRIED = 6  # candidates for one question; each is a pass over the file
_OFFERED_WITHIN = 4.0  # points of the best
_OFFERED_FROM = -1.5  # points; below that, more speaks against a reading than for it

Options = tuple[str | None, Choice]  # the format, and the other options


class _Outcome(NamedTuple):
    ranking: Ranking
    trial: Trial | None
    objection: Objection | None


def infer(table: Table, format: str | None, choice: Choice) -> Trial:
    """The one reading that explains the table. Raises DoubtError, or InputError at a fault."""
    outcome = _decide(table, format, choice, is_advice=False)
    if outcome.trial and not outcome.objection:
        return outcome.trial
    assert outcome.objection
    ways = tuple(islice(tried(table, _answers(outcome, format, choice)), MAX_SUGGESTIONS))
    raise DoubtError.asking(
        table.source.name, outcome.objection.cause, ways, outcome.objection.line
    )


def _decide(table: Table, format: str | None, choice: Choice, is_advice: bool) -> _Outcome:
    """The first framing whose best reading stands. Else the outcome that is best asked about."""
    source, outcomes, faults = table.source, [], []
    warnings = list(source.warnings)
    for framed in framings(table, choice):
        source.warnings = list(warnings)
        try:
            outcome = _weigh(rank(framed, format, choice), format, choice, is_advice)
        except InputError as fault:
            faults.append(fault)
            continue
        source.weighed += () if is_advice else _weighed(outcome)
        if not outcome.objection:
            return outcome
        if outcome.objection.answers:
            outcomes.insert(0, outcome)
            break
        if not faults and not framed.declared.edge:
            outcomes.append(outcome)
            is_miscounted = outcome.objection.line in framed.declared.lines
            if not is_miscounted and all(len(row.cells) > 1 for row in framed.head):
                break  # the lines above cannot be rows
    source.warnings = warnings
    if not outcomes:
        raise faults[-1]
    return outcomes[0]


def _weigh(ranking: Ranking, format: str | None, choice: Choice, is_advice: bool) -> _Outcome:
    table, winner = ranking.table, ranking.winner
    if not winner or (not format and any(c.shape for c in ranking.candidates if c is not winner)):
        cause = (
            "it can be read in more than one way" if ranking.is_likely else "its layout is unclear"
        )
        if not any(row.filled[1:] for row in table.head):
            cause = "its rows do not hold two labels each"
        best = next((each.plan for each in ranking.candidates), None)
        return _Outcome(
            ranking,
            None,
            next(checks.unknown_header(ranking.sample, best, choice), Objection(cause)),
        )
    trial, rows = _carry_out(ranking, winner, choice)
    as_read = trial.graph
    trial.graph, miscount = table.declared.applied(as_read, rows)
    is_guess = not (
        choice.ends or (choice.items and choice.groups) or format in ("matrix", "toronto")
    )
    found = _of_declarations(replace(trial, graph=as_read), miscount, format)
    if not found and (is_advice or (is_guess and (as_read.edges or format != "adjacency"))):
        found = checks.objection(trial, format in ("edges", "adjacency"), is_advice)
    found = found or _of_filter(trial, may_ask=is_advice or is_guess)
    return _Outcome(ranking, trial, found)


def _carry_out(ranking: Ranking, candidate: Candidate, choice: Choice) -> tuple[Trial, set[int]]:
    """Read the whole table. The numbers are those of its rows and pairs, for a count to match."""
    table, sample, plan = ranking.table, ranking.sample, candidate.plan
    if not plan or not sample:
        graph = matrix.read(table, candidate.shape) if candidate.shape else blocks.read(table)
        assert graph
        return Trial(table, choice, graph), {graph.vertices} if candidate.shape else set()
    if choice.where is not None:
        plan = replace(plan, filter=column_options.filter_of(sample, choice.where))
    elif (found := find_filter(sample, plan)) and found.is_sure:
        plan = replace(plan, filter=found.filter)
    lists.warn_of_layout(table.source, sample.layout, plan)
    graph, pairs = (memberships if plan.is_memberships else edges).read(table, sample.layout, plan)
    if not graph.vertices:
        raise table.source.error(
            "no row is left to read" if plan.filter else "its columns are empty"
        )
    rows = len(sample.layout.body) if table.is_short else pairs
    return Trial(table, choice, graph, sample, plan), {
        pairs,
        rows,
        len(graph.groups or ()) or pairs,
    }


def _of_declarations(trial: Trial, miscount: str | None, format: str | None) -> Objection | None:
    """Counts must match and must not pass for an edge, unless their line is a stated header."""
    declared, graph = trial.table.declared, trial.graph
    line = declared.lines[-1] if declared.lines else None
    if trial.choice.header == str(line):
        return None
    if miscount and line and declared.counts[1:] and not (declared.edge or trial.plan):
        return checks.header_or_not(miscount, line, trial.choice, may_be_data=False)
    if miscount:
        return Objection(miscount, line)
    ends = [trial.labels.index(end) for end in declared.edge[:2] if end in trial.labels]
    if (
        line
        and format == "edges"
        and declared.edge
        and max(map(int, declared.edge[:2])) <= graph.vertices + 1
        and len(set(declared.edge)) > 1
    ):
        return Objection("--format edges reads this line as an edge", line)
    if line and len(set(ends)) == 2 and ends[1] not in graph.neighbors(ends[0]):
        return checks.header_or_not(
            f"{' '.join(declared.edge)} may be counts, or an edge", line, trial.choice
        )
    return None


def _of_filter(trial: Trial, may_ask: bool) -> Objection | None:
    sample, plan, choice = trial.sample, trial.plan, trial.choice
    if (
        not sample
        or not plan
        or plan.filter
        or choice.where
        or not (found := find_filter(sample, plan))
    ):
        return None
    where = column_options.spelled_filter(sample, found.filter)
    cause = f"column {sample.layout.name(found.filter.column)} may say that some rows do not count"
    if may_ask:
        answers = (replace(choice, where=each) for each in (where, column_options.EVERY_ROW))
        return Objection(cause, None, tuple(answers))
    sample.table.source.warn(f"every row is read; {Choice(where=where).options()} leaves some out")
    return None


def tried(table: Table, ways: list[Options]) -> Iterator[Suggestion]:
    """Those ways whose reading passes the checks, each with another graph.

    A way that raises a question of its own is replaced by the answers to that.
    """
    pending, done, graphs = list(ways), set(), set()
    while pending and len(done) < 2 * _MAX_TRIED:
        if (way := pending.pop(0)) in done:
            continue
        done.add(way)
        with suppress(InputError):
            outcome = _decide(table, *way, is_advice=True)
            if outcome.objection:
                pending[:0] = _answers(outcome, *way)[
                    : 1 if way[1].header == column_options.NO_HEADER else 3
                ]
            elif outcome.trial and (graph := outcome.trial.graph.fingerprint()) not in graphs:
                graphs.add(graph)
                yield Suggestion(*way, describing.meaning_of(outcome.trial))


def _answers(outcome: _Outcome, format: str | None, choice: Choice) -> list[Options]:
    """The formats and choices that might settle an objection, the likeliest first."""
    ranking = outcome.ranking
    if outcome.objection and outcome.objection.answers:
        return [(format, answer) for answer in outcome.objection.answers]
    close = ranking.distinct(_OFFERED_WITHIN * (2 if outcome.trial else 1))
    offered = [*islice((c for c in close if c.plan and c.points >= _OFFERED_FROM), _MAX_TRIED)]
    offered += [each for each in ranking.candidates if each.shape]
    return [_options(ranking, each, choice) for each in sorted(offered, key=lambda c: -c.points)]


def _options(ranking: Ranking, candidate: Candidate, choice: Choice) -> Options:
    if not ranking.sample or not candidate.plan:
        return "matrix" if candidate.shape else "adjacency", choice
    stated = column_options.choice_of(ranking.sample, candidate.plan, choice)
    if not ranking.sample.header and not choice.names_columns:
        if stated.ends == "1,2-":
            return "adjacency", choice
        if (stated.groups, stated.items) == (column_options.EACH_ROW, "1-"):
            return "toronto", choice
    return None, stated


def _weighed(outcome: _Outcome) -> Iterator[Weighed]:
    """What `inspect --why` shows of one ranking."""
    ranking, lines = outcome.ranking, outcome.ranking.table.declared.lines
    verdict = outcome.objection.cause if outcome.objection else "taken"
    for candidate in ranking.candidates[:MAX_SUGGESTIONS]:
        format, choice = _options(ranking, candidate, Choice(sheet=ranking.table.stated_sheet))
        framing = f" (below the declarations that end in line {lines[-1]})" if lines else ""
        yield Weighed(
            choice.options(format) + framing, candidate.points, tuple(candidate.findings), verdict
        )
        verdict = ""
