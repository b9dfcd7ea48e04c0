"""The one check on every graph that was guessed from a table: is the result absurd?"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection

import numpy as np

from cgcolor.data.formats.tables import headings
from cgcolor.data.formats.tables.cells import CONJUNCTION, inside_brackets
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.plan import Form, Plan
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.table import is_number
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

_SUSPECT = re.compile(r"^.*[ ,;|\t\[\]{}()].*$", re.MULTILINE)
_BETWEEN_LABELS = rf"{CONJUNCTION.pattern}|\s*[,;|\t]\s*"
_MAX_SUSPECTS = 5000
_MAX_CHECKED_WORDS = 2000
_HEADER_WORD = re.compile(
    r"(?:student|exam|course|module|subject|source|target|node|vertex|neighbou?r|name)s?"
    r"(?:[ _]?(?:id|no|code|name|number))?|from|totals?|id|unnamed: \d+",
    re.IGNORECASE,
)


def absurdity(graph: Graph, header: Collection[str] = ()) -> str | None:
    """Why no user can have meant this graph, if that is so."""
    if not graph.edges:
        return "no two exams would clash" if graph.groups else "it would have no edge at all"
    labels = list(map(str, graph.labels))
    return _unsplit(labels) or _header_word(graph, labels, header)


def may_be_header(sample: Sample, plan: Plan) -> bool:
    """Whether the first row could be a header in words that we do not know.

    Its labels then occur nowhere else, and that is seldom so with the other rows.
    """
    first, *rows = map(list.__add__, sample.labels(plan.first), sample.labels(plan.second))
    if sample.header or len(rows) < 2 or len(first) < 2 or plan.first.form is Form.ROW:
        return False
    counts = Counter(label for row in (first, *rows) for label in set(row))
    stems = {headings.stem(label) for row in rows[:200] for label in row}
    is_letters = "/".join(first).lower() in ("u/v", "i/j", "x/y")
    is_words = not any(
        is_number(label)
        or (len(label) == 1 and label.isascii())
        or (label[-1].isdigit() and headings.stem(label) in stems)
        for label in first
    )
    if not (is_letters or is_words) or any(counts[label] > 1 for label in first):
        return False
    alone = sum(all(counts[label] == 1 for label in row) for row in rows if len(row) > 1)
    return is_letters or (len(rows) > 2 and alone < sum(len(row) > 1 for row in rows) / 4)


def _unsplit(labels: list[str]) -> str | None:
    """Labels that are lists of labels, or pieces of a list."""
    text = "\n".join(labels)
    if not any(mark in text for mark in " ,;|\t[]{}()"):
        return None
    known, suspects = set(labels), _SUSPECT.findall(text)[:_MAX_SUSPECTS]
    lists = [label for label in suspects if _lists_others(label, _BETWEEN_LABELS, known)]
    spaced = [label for label in suspects if _lists_others(label, " +", known)]
    crowded = [label for label in suspects if len(re.findall("[;|\t]|,(?! )", label)) > 1]
    torn = [label for label in suspects if _is_torn(label)]
    for found, least, what in (
        (lists, 1, "a list of others"),
        (spaced, max(3, len(labels) / 4), "a list of others"),
        (crowded, max(2, len(labels) / 4), "several cells"),
        (torn, max(2, min(len(labels), _MAX_SUSPECTS) / 10), "a piece of a list"),
    ):
        if len(found) >= least:
            return f"the label {quoted(found[0])} would be {what}"
    return None


def _lists_others(label: str, separator: str, known: set[str]) -> bool:
    inside = inside_brackets(label)
    parts = [part.strip("'\"") for part in re.split(separator, inside or label)]
    return (len(parts) > 1 or bool(inside)) and all(part in known for part in parts)


def _is_torn(label: str) -> bool:
    is_open = any(label.count(a) != label.count(b) for a, b in ("[]", "{}", "()"))
    return is_open or label[-1] in ",;|" or label[0] in ",;|"


def _header_word(graph: Graph, labels: list[str], header: Collection[str]) -> str | None:
    """A second header leaves its words as vertices that touch only each other."""
    degrees = graph.degrees()
    names = {name.casefold() for name in header if len(name) > 2}

    def is_word(vertex: int) -> bool:
        label = labels[vertex]
        return label.casefold() in names or bool(_HEADER_WORD.fullmatch(label))

    for vertex in np.flatnonzero(degrees <= 1)[-_MAX_CHECKED_WORDS:].tolist():
        beside = graph.neighbors(vertex).tolist()
        is_apart = all(degrees[v] == 1 and _may_head(labels[v]) for v in beside)
        if graph.edges > 2 and is_word(vertex) and is_apart:
            return f"the heading {quoted(labels[vertex])} would be a vertex"
    return None


def _may_head(label: str) -> bool:
    return bool(_HEADER_WORD.fullmatch(label)) or headings.role(label) is not Role.UNKNOWN
