"""Refusals, with the options that settle them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import statement
from cgcolor.data.formats.tables.describing import meaning_of
from cgcolor.data.formats.tables.plan import Plan
from cgcolor.data.formats.tables.ranking import Ranking
from cgcolor.data.formats.tables.runs import is_name_of_row, rest_of_row
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.reading import Choice, DoubtError, Suggestion

MAX_SUGGESTIONS = 4
_OTHERWISE = "name its columns with --items and --groups, or with --ends"


def doubt(
    source: Source, cause: str, ways: Iterable[Suggestion] = (), line: int | None = None
) -> DoubtError:
    suggestions = tuple(islice(dict.fromkeys(ways), MAX_SUGGESTIONS))
    advice = "; ".join(f"{way.choice.options(way.format)} {way.meaning}" for way in suggestions)
    error = DoubtError(source.name, f"{cause}: {advice or _OTHERWISE}", line)
    error.question, error.suggestions = cause, suggestions
    return error


def suggestion(sample: Sample, plan: Plan, stated: Choice) -> Suggestion:
    return Suggestion(None, statement.choice_of(sample, plan, stated), meaning_of(sample, plan))


def ways(ranking: Ranking, stated: Choice) -> Iterator[Suggestion]:
    """The likeliest plans that give any edge."""
    for plan in ranking.distinct():
        relation = ranking.sample.relation(plan.first, plan.second)
        if relation.pairs and not (plan.is_memberships and relation.is_function):
            yield suggestion(ranking.sample, plan, stated)


def ways_for_uneven_rows(sample: Sample, stated: Choice) -> list[Suggestion]:
    """Nothing in a table of bare rows tells these apart."""
    first = sample.columns[0].index
    start = rest_of_row(sample, first)[0]
    key, rest = str(first + 1), f"{start + 1}-"
    exams = f"{start + 1 + is_name_of_row(sample, start)}-"
    return [
        Suggestion("adjacency", stated, "reads a vertex and its neighbors"),
        Suggestion("toronto", stated, "makes all in a row clash"),
        Suggestion(None, replace(stated, items=exams, groups=key), "reads a student and the exams"),
        Suggestion(None, replace(stated, items=key, groups=rest), "reads an exam and its students"),
    ]
