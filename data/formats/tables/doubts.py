"""Refusals, with the options that settle them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import statement
from cgcolor.data.formats.tables.describing import meaning_of
from cgcolor.data.formats.tables.plan import Plan
from cgcolor.data.formats.tables.ranking import Ranking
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


def ways_for_uneven_rows(stated: Choice) -> list[Suggestion]:
    """Nothing in a table of bare rows tells these apart."""
    return [
        Suggestion("adjacency", stated, "reads a vertex and its neighbors"),
        Suggestion("toronto", stated, "makes all in a row clash"),
        Suggestion(None, Choice("2-", "1", sheet=stated.sheet), "reads a student and the exams"),
        Suggestion(None, Choice("1", "2-", sheet=stated.sheet), "reads an exam and its students"),
    ]
