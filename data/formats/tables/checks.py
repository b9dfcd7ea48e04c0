"""The checks that a guessed reading must pass: does its graph explain the whole file?

Each check looks at the finished graph, and objects to what is left over or stands out.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cgcolor.data.formats.building import is_whole
from cgcolor.data.formats.tables import column_options, headings
from cgcolor.data.formats.tables.cells import CONJUNCTION, inside_brackets
from cgcolor.data.formats.tables.column import bound_words, overlap, usual_pattern
from cgcolor.data.formats.tables.evidence import is_numbering
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.plan import Form, Plan
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.table import Table, is_number
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Choice
from cgcolor.data.safety import quoted

_SUSPECT = re.compile(r"^.*[ ,;|\t\[\]{}()].*$", re.MULTILINE)
_BETWEEN_LABELS = rf"{CONJUNCTION.pattern}|\s*[,;|\t]\s*"
_MARKED = re.compile(r"^(?:[-=>#:]+|[\"'(\[{]+.*|.*[.:;,\"')\]}])$", re.MULTILINE)
_MARKS = ".:;,\"'()[]{}"
_MAX_SUSPECTS = 5000
_MAX_CHECKED_WORDS = 2000
_HEADER_WORD = re.compile(
    r"(?:student|exam|course|module|subject|source|target|node|vertex|neighbou?r|name)s?"
    r"(?:[ _]?(?:id|no|code|name|number))?|from|totals?|id|unnamed: \d+|(?:edges|vertices):?",
    re.IGNORECASE,
)


class Objection(NamedTuple):
    """Why a reading is not taken, and the statements by which the user could settle the point."""

    cause: str
    line: int | None = None
    answers: tuple[Choice, ...] = ()


@dataclass
class Trial:
    """A reading that was carried out on the whole table. A matrix has no sample and no plan."""

    table: Table
    choice: Choice
    graph: Graph
    sample: Sample | None = None
    plan: Plan | None = None

    @cached_property
    def labels(self) -> list[str]:
        return list(map(str, self.graph.labels))

    @cached_property
    def text(self) -> str:
        """The labels, a line each, or nothing where all are whole numbers."""
        text = "\n".join(self.labels)
        return "" if re.fullmatch(r"[0-9\n]*+", text) else text


def header_or_not(cause: str, line: int, choice: Choice, may_be_data: bool = True) -> Objection:
    """An objection that --header settles."""
    answers = (str(line), column_options.NO_HEADER)[: 1 + may_be_data]
    return Objection(cause, line, tuple(replace(choice, header=each) for each in answers))


def objection(trial: Trial, is_format_stated: bool, is_advice: bool) -> Objection | None:
    """The first objection to a reading. A stated format or header settles some."""
    is_open = is_advice or not is_format_stated
    is_top_open = trial.choice.header is None and trial.table.header_line is None
    checks: list[Callable[[Trial], Iterator[Objection]]] = [
        *[_first_row_counts] * (is_open and is_top_open),
        *[_first_row_heads] * is_open,
        _no_edge,
        _lists,
        _headings,
        *[_lone_labels, _split_names, _closing_marks, _strays, _odd_rows, _two_kinds] * is_open,
        *[_two_groups] * (is_open and not is_advice),
    ]
    return next((found for check in checks for found in check(trial)), None)


def _no_edge(trial: Trial) -> Iterator[Objection]:
    if not trial.graph.edges:
        yield Objection("no two exams would clash" if trial.graph.groups else "it has no edge")


def _first_row_heads(trial: Trial) -> Iterator[Objection]:
    return unknown_header(trial.sample, trial.plan, trial.choice)


def unknown_header(sample: Sample | None, plan: Plan | None, choice: Choice) -> Iterator[Objection]:
    """A header in words that we do not know: its labels occur nowhere else, unlike most rows'."""
    if not sample or not plan or sample.header or plan.first.form is Form.ROW:
        return
    if choice.header is not None or sample.table.header_line is not None:
        return
    first, *rows = map(list.__add__, sample.labels(plan.first), sample.labels(plan.second))
    counts = Counter(label for row in (first, *rows) for label in set(row))
    if len(rows) < 2 or len(first) < 2 or any(counts[label] > 1 for label in first):
        return
    stems = {headings.stem(label) for row in rows[:200] for label in row}
    is_words = not any(
        is_number(label)
        or (len(label) == 1 and label.isascii())
        or (label[-1].isdigit() and headings.stem(label) in stems)
        for label in first
    )
    alone = sum(all(counts[label] == 1 for label in row) for row in rows if len(row) > 1)
    is_rare = len(rows) > 2 and alone < sum(len(row) > 1 for row in rows) / 4
    if "/".join(first).lower() in ("u/v", "i/j", "x/y") or (is_words and is_rare):
        row = sample.layout.body[0]
        cause = f"{quoted(', '.join(row.filled))} may be a header, or data"
        yield header_or_not(cause, row.line, choice)


def _first_row_counts(trial: Trial) -> Iterator[Objection]:
    """A first row of numbers that nearly count the graph, and are out of place as an edge."""
    sample, graph = trial.sample, trial.graph
    if not sample or sample.header or len(sample.rows) < 4:
        return
    row, *rows = sample.layout.body
    if graph.groups and (row.cells[1:] or not all(other.cells[1:] for other in rows)):
        return
    words = row.filled[:2]
    if not all(map(is_whole, row.filled)) or len(row.filled) > 4:
        return
    degrees = {w: len(graph.neighbors(trial.labels.index(w))) for w in words if w in trial.labels}
    new = [word for word in words if degrees.get(word, 0) < len(words)]
    others = graph.vertices - len(new)
    is_far = any(int(word) > others + 1 for word in new) and is_numbering({*trial.labels} - {*new})
    firsts = [int(r.filled[0]) for r in rows if is_whole(r.filled[0])]
    is_unsorted = len(firsts) > 4 and firsts == sorted(firsts) and int(words[0]) > firsts[0]
    is_new = words[0] in new and "0" in trial.labels and max(firsts, default=0) < int(words[0])
    is_counted = int(words[0]) == len(rows) and words[0] in new and not is_numbering(trial.labels)
    is_counted |= int(words[0]) == others and (is_unsorted or is_new or not rows[0].cells[1:])
    is_far |= bool(new) and not words[1:] and not all(map(str.isdecimal, trial.labels))
    is_far &= min(map(int, words)) >= others - 1 or not words[1:]
    if is_far or (is_counted and (new or words[1:])):
        cause = (
            f"{quoted(' '.join(row.filled))} may be counts, but they do not match the rows below"
        )
        yield header_or_not(cause, row.line, trial.choice, may_be_data=not is_far)


def _lists(trial: Trial) -> Iterator[Objection]:
    """Labels that are lists of labels, or pieces of a list."""
    labels, suspects = trial.labels, _SUSPECT.findall(trial.text)[:_MAX_SUSPECTS]
    known = set(labels if suspects else ())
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
            yield Objection(f"the label {quoted(found[0])} would be {what}")


def _lists_others(label: str, separator: str, known: set[str]) -> bool:
    inside = inside_brackets(label)
    parts = [part.strip("'\"") for part in re.split(separator, inside or label)]
    return (len(parts) > 1 or bool(inside)) and all(part in known for part in parts)


def _is_torn(label: str) -> bool:
    is_open = any(label.count(a) != label.count(b) for a, b in ("[]", "{}", "()"))
    return is_open or label[-1] in ",;|" or label[0] in ",;|"


def _headings(trial: Trial) -> Iterator[Objection]:
    """A second header leaves its words as vertices that touch only each other."""
    graph, labels, degrees = trial.graph, trial.labels, trial.graph.degrees()
    header = (
        {*trial.sample.header} - {*trial.plan.second.headings}
        if trial.sample and trial.plan
        else ()
    )
    names = {name.casefold() for name in header if len(name) > 2}
    for vertex in np.flatnonzero(degrees <= 1)[-_MAX_CHECKED_WORDS:].tolist():
        label = labels[vertex]
        is_word = graph.edges > 2 and (label.casefold() in names or _HEADER_WORD.fullmatch(label))
        if is_word and all(
            degrees[v] == 1 and _may_head(labels[v]) for v in graph.neighbors(vertex)
        ):
            yield Objection(f"the heading {quoted(label)} would be a vertex")


def _may_head(label: str) -> bool:
    return bool(_HEADER_WORD.fullmatch(label)) or headings.role(label) is not Role.UNKNOWN


def _lone_labels(trial: Trial) -> Iterator[Objection]:
    """A few labels may stand alone among edges. Many are prose, or rows that did not split."""
    if trial.sample and trial.plan and trial.plan.layout == "rows" and trial.table.spaced:
        rows = trial.sample.rows
        paired = {cell for row in rows if row.cells[1:] for cell in row.cells}
        alone = [row for row in rows if row.cells[0] not in paired and not is_number(row.cells[0])]
        if alone[1:] and trial.graph.listing and _two_sides(trial):
            yield Objection("its rows may be names of two words under titles; put each in quotes")
        alone += trial.sample.layout.skipped
        if len(alone) > max(2, len(rows) / 2):
            yield Objection("its rows do not hold two labels each", alone[0].line)


def _split_names(trial: Trial) -> Iterator[Objection]:
    """Two words that only ever come together, as New and York do, are one label."""
    if trial.sample and trial.plan and trial.table.spaced and trial.plan.layout == "lists":
        rows = [
            [cell for cell in row.cells if cell.isalpha() and cell[1:]] for row in trial.sample.rows
        ]
        if trial.table.source.hint is None and (pair := bound_words(rows)):
            yield Objection(f"{quoted(' '.join(pair))} may be one label; if so, put it in quotes")


def _closing_marks(trial: Trial) -> Iterator[Objection]:
    """Punctuation that was taken for a label, or for a part of one."""
    marked = _MARKED.findall(trial.text)[:_MAX_SUSPECTS]
    known = set(trial.labels if marked else ())
    for label in marked:
        if (bare := label.strip(_MARKS)) in known - {label} and label != bare + "'" * label.count(
            "'"
        ):
            yield Objection(f"{quoted(label)} and {quoted(bare)} differ only by a mark")
        elif not bare.strip("-=>#") and sum(map(str.isalnum, known)) > 0.7 * len(known):
            yield Objection(f"the mark {quoted(label)} would be a vertex")


def _strays(trial: Trial) -> Iterator[Objection]:
    """A word that stands in one row only, among vertices that are otherwise numbered."""
    numbers = [label for label in trial.labels if label.isdecimal()] if trial.text else []
    if len(numbers) > max(3, len(trial.labels) / 3) and is_numbering(numbers) and trial.plan:
        words = {label for label in trial.labels if not re.fullmatch(r"\d*[a-zA-Z']?", label)}
        lines = {
            word: [r.line for r in trial.table.rows() if word in r.cells]
            for word in sorted(words)[:3]
        }
        for word in (word for word in lines if len(lines[word]) < 2):
            yield Objection(
                f"{quoted(word)} would be a vertex among numbers", min(lines[word], default=None)
            )


def _odd_rows(trial: Trial) -> Iterator[Objection]:
    """Without a header, what follows an edge is as regular as a weight, and pairs are no lists."""
    sample, plan = trial.sample, trial.plan
    if not sample or not plan or sample.header or trial.table.source.hint:
        return
    widths = Counter(len(row.cells) for row in sample.rows if row.cells[1:])
    widest = max(widths, default=0)
    if plan.first.is_open or plan.second.is_open:
        is_odd = widest > 2 and widths[2] > 0.8 * widths.total() and not sample.columns[0].is_unique
    else:
        is_uneven = len(widths) > (1 if trial.table.spaced and (trial.text or widest > 3) else 2)
        is_odd = is_uneven and widest > max(plan.columns) + 1 and not plan.is_memberships
    if is_odd:
        line = next(row.line for row in sample.rows if len(row.cells) == widest)
        yield Objection("this row holds more than two labels", line)


def _two_kinds(trial: Trial) -> Iterator[Objection]:
    """Edges that only join one kind of label to another, such as a student to an exam."""
    if (sides := _two_sides(trial)) and len(set(map(usual_pattern, sides))) > 1:
        yield Objection("it would join two kinds of label, so it may hold memberships and no edges")


def _two_groups(trial: Trial) -> Iterator[Objection]:
    """Names that are each in many rows, but keep to their own side, may be students and exams."""
    sides = _two_sides(trial)
    is_one_series = trial.text and len({headings.stem(x) for side in sides for x in side}) == 1
    if sides and trial.graph.edges > max(map(len, sides)) and not is_one_series:
        yield Objection("no label is on both sides, so it may hold memberships and no edges")


def _two_sides(trial: Trial) -> tuple[Collection[str], ...]:
    """The labels at either end, if none is at both, and no heading says that these are ends."""
    sample, plan = trial.sample, trial.plan
    if (
        not sample
        or not plan
        or plan.is_memberships
        or trial.graph.edges + bool(trial.graph.listing) < 3
    ):
        return ()
    relation = sample.relation(plan.first, plan.second)
    if overlap(relation.firsts, relation.seconds) or headings.end_columns(sample.header):
        return ()
    rows = list(plan.links(trial.table.rows(sample.layout.body[0].line)))
    tails, heads = ({label for row in rows for label in row[end]} for end in (1, 2))  # type: ignore[attr-defined]
    is_apart = tails.isdisjoint(heads) and not is_numbering(trial.labels)
    return (sorted(tails), sorted(heads)) if is_apart else ()
