"""The user's own words for a graph and its colors, such as exams and slots, for enrollments."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cgcolor.tui.report.text import count

if TYPE_CHECKING:
    from cgcolor.data import Reading
    from cgcolor.solver.storage.run import Run


@dataclass(frozen=True)
class Vocabulary:
    """Write a sentence about graphs, and `say` it. Put users' names in only afterward."""

    phrases: Mapping[str, str]

    def say(self, sentence: str) -> str:
        if not self.phrases:
            return sentence
        longest_first = "|".join(sorted(self.phrases, key=len, reverse=True))
        # What follows a hyphen is an option, such as --colors.
        return re.sub(rf"(?i)(?<![\w-])(?:{longest_first})\b", self._replace, sentence)

    def count(self, number: int, noun: str, plural: str = "") -> str:
        return self.say(count(number, noun, plural))

    def _replace(self, found: re.Match[str]) -> str:
        phrase = self.phrases[found[0].lower()]
        return phrase.capitalize() if found[0][0].isupper() else phrase


GRAPHS = Vocabulary({})
EXAMS = Vocabulary(
    {
        "a vertex": "an exam",
        "vertex": "exam",
        "vertices": "exams",
        "an edge": "a clash",
        "edge": "clash",
        "edges": "clashes",
        "are neighbors": "share a student",
        "color class": "slot",
        "color classes": "slots",
        "class": "slot",
        "classes": "slots",
        "color": "slot",
        "colors": "slots",
        "coloring": "timetable",
        "the graph needs": "the exams need",
    }
)
EDGES = Vocabulary(
    {
        "a vertex": "an edge",
        "vertex": "edge",
        "vertices": "edges",
        "edge": "pair that meets",
        "edges": "pairs that meet",
        "clash": "meet",
        "clash with each other": "meet each other",
        "the graph needs": "the edges need",
    }
)
DISTANCE_2 = Vocabulary(
    {
        "edge": "pair within two steps",
        "edges": "pairs within two steps",
        "clash": "are within two steps",
        "all clash with each other": "are all within two steps of each other",
    }
)
_OF_PROBLEMS = {"edges": EDGES, "distance-2": DISTANCE_2}


def of_reading(reading: Reading | None) -> Vocabulary:
    return EXAMS if reading and reading.is_memberships else GRAPHS


def vocabulary(run: Run) -> Vocabulary:
    """In the complement of enrollments, neighbors do not clash, so its colors are no slots."""
    plain = GRAPHS if run.job.instance.complement else of_reading(run.reading)
    return _OF_PROBLEMS.get(run.params.problem, plain)
