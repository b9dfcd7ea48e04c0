"""Decide how to read a table: rank its readings, try the best, and ask where doubt remains.

A reading is taken only if it leads the ranking and passes the checks on the whole table. Otherwise
the user gets a question, whose answers have each been tried in the same way.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from cgcolor.data.errors import InputError
from cgcolor.data.formats.tables import checks, column_options, descriptions
from cgcolor.data.formats.tables.checks import Objection
from cgcolor.data.formats.tables.framing import framings
from cgcolor.data.formats.tables.ranking import Candidate, Ranking, rank
from cgcolor.data.formats.tables.table import Table
from cgcolor.data.formats.tables.trial import Trial, carry_out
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
    cause, line, _ = outcome.objection
    raise DoubtError.asking(table.source.name, cause, ways, line)


def _decide(table: Table, format: str | None, choice: Choice, is_advice: bool) -> _Outcome:
    """The first framing whose best reading stands. Else the outcome that is best asked about."""
    source, outcomes, faults = table.source, list[_Outcome](), []
    warnings = list(source.warnings)
    for framed in [table] if format == "toronto" else framings(table, choice):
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
    winner, candidates = ranking.winner, ranking.candidates
    if winner and (format or not any(each.shape for each in candidates if each is not winner)):
        trial = carry_out(ranking, winner, choice)
        return _Outcome(ranking, trial, checks.objection(trial, format, is_advice))
    cause = "it can be read in more than one way" if ranking.is_likely else "its layout is unclear"
    if not any(row.filled[1:] for row in ranking.table.head):
        cause = "its rows do not hold two labels each"
    of_header = checks.unknown_header(
        ranking.sample, candidates[0].plan if candidates else None, choice
    )
    return _Outcome(ranking, None, next(of_header, Objection(cause)))


def tried(table: Table, ways: list[Options]) -> Iterator[Suggestion]:
    """Those ways whose reading passes the checks, each with another graph.

    A way that raises a question of its own is replaced by the answers to that.
    """
    pending, done, graphs = list(ways), set[Options](), set[str]()
    while pending and len(done) < 2 * _MAX_TRIED:
        if (way := pending.pop(0)) in done:
            continue
        done.add(way)
        with suppress(InputError):
            outcome = _decide(table, *way, is_advice=True)
            if outcome.objection:
                kept = 1 if way[1].header == column_options.NO_HEADER else 3
                pending[:0] = _answers(outcome, *way)[:kept]
            elif outcome.trial and (graph := outcome.trial.graph.fingerprint()) not in graphs:
                graphs.add(graph)
                yield Suggestion(*way, descriptions.meaning_of(outcome.trial))


def _answers(outcome: _Outcome, format: str | None, choice: Choice) -> list[Options]:
    """The formats and choices that might settle an objection, the likeliest first."""
    ranking = outcome.ranking
    if outcome.objection and outcome.objection.answers:
        return [(format, answer) for answer in outcome.objection.answers]
    close = ranking.distinct(
        _OFFERED_WITHIN * (2 if outcome.trial and outcome.trial.two_sides else 1)
    )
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
        options = choice.options(format) + framing
        yield Weighed(options, candidate.points, tuple(candidate.findings), verdict)
        verdict = ""
