"""The checks that a guessed reading must pass: does its graph explain the whole file?

Each check looks at the finished graph, and objects to what is left over or stands out.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from cgcolor.data.formats.building import is_whole
from cgcolor.data.formats.tables import column_options, headings
from cgcolor.data.formats.tables.cells import CONJUNCTION, inside_brackets
from cgcolor.data.formats.tables.column import bound_words, usual_pattern
from cgcolor.data.formats.tables.evidence import is_numbering
from cgcolor.data.formats.tables.filters import find_filter
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.plan import Form, Plan
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.table import is_number
from cgcolor.data.formats.tables.trial import Trial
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


def header_or_not(cause: str, line: int, choice: Choice, may_be_data: bool = True) -> Objection:
    """An objection that --header settles."""
    answers = (str(line), column_options.NO_HEADER)[: 1 + may_be_data]
    return Objection(cause, line, tuple(replace(choice, header=each) for each in answers))


def objection(trial: Trial, format: str | None, is_advice: bool) -> Objection | None:
    """The first objection to a reading. What is stated is obeyed, but advice gets every check."""
    choice = trial.choice
    is_stated = choice.ends or (choice.items and choice.groups) or format in ("matrix", "toronto")
    is_guess = is_advice or not (is_stated or (format == "adjacency" and not trial.graph.edges))
    is_open = is_advice or (is_guess and format not in ("edges", "adjacency"))
    is_top_open = is_open and choice.header is None and trial.table.header_line is None
    checks: list[Callable[[Trial], Iterator[Objection]]] = [
        partial(_counts, format=format),
        *[_first_row_counts, lambda t: unknown_header(t.sample, t.plan, choice)] * is_top_open,
        *[_no_edge, _lists, _headings] * is_guess,
        *[_lone_labels, _split_names, _closing_marks, _strays, _odd_rows, _two_kinds] * is_open,
        *[_two_groups] * (is_open and not is_advice),
        partial(_rows_that_do_not_count, is_open=is_open),
    ]
    return next((found for check in checks for found in check(trial)), None)


def _counts(trial: Trial, format: str | None) -> Iterator[Objection]:
    """Counts must match and must not pass for an edge, unless their line is a stated header."""
    declared, graph = trial.table.declared, trial.graph
    line, edge = max(declared.lines, default=0), declared.edge[:2]
    if line and trial.choice.header == str(line):
        return
    if trial.miscount and declared.counts[1:] and line and not (edge or trial.plan):
        yield header_or_not(trial.miscount, line, trial.choice, may_be_data=False)
    if trial.miscount:
        yield Objection(trial.miscount, line or None)
    if format == "edges" and len(set(edge)) > 1 and max(map(int, edge)) <= graph.vertices + 1:
        yield Objection("--format edges reads this line as an edge", line)
    ends = [trial.labels.index(end) for end in set(edge) if end in trial.labels]
    if ends[1:] and graph.degrees()[ends].all() and ends[1] not in graph.neighbors(ends[0]):
        yield header_or_not(f"{' '.join(edge)} may be counts, or an edge", line, trial.choice)


def _rows_that_do_not_count(trial: Trial, is_open: bool) -> Iterator[Objection]:
    """A column with a status such as Dropped, or with many zeros. Stated columns take every row."""
    sample, plan, choice = trial.sample, trial.plan, trial.choice
    if (
        sample
        and plan
        and not (plan.filter or choice.where)
        and (found := find_filter(sample, plan))
    ):
        answers = column_options.spelled_filter(sample, found.filter), column_options.EVERY_ROW
        name = sample.layout.name(found.filter.column)
        if is_open:
            ways = tuple(replace(choice, where=each) for each in answers)
            yield Objection(f"column {name} may say that some rows do not count", None, ways)
        trial.table.source.warn(f"every row is read, whatever column {name} says; see --where")


def _no_edge(trial: Trial) -> Iterator[Objection]:
    if not trial.graph.edges:
        yield Objection("no two exams would clash" if trial.graph.groups else "it has no edge")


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
    if not trial.sample or trial.sample.header:
        return
    (row, *rows), labels = trial.sample.layout.body, trial.labels
    words = row.filled[:2]
    is_lone = not words[1:] and all(other.cells[1:] for other in rows)
    if not all(map(is_whole, row.filled)) or row.filled[4:] or (trial.graph.groups and not is_lone):
        return
    degrees = {w: len(trial.graph.neighbors(labels.index(w))) for w in words if w in labels}
    new = {word for word in words if degrees.get(word, 0) < len(words)}  # in no other row
    count, others = int(words[0]), len(labels) - len(new)
    firsts = [int(other.filled[0]) for other in rows if is_whole(other.filled[0])]
    is_unsorted = len(firsts) > 4 and firsts == sorted(firsts) and count > firsts[0]
    is_counted = count == others and ((len(words) > 1 and is_unsorted) or words[0] in new)
    is_counted |= count == len(rows) and words[0] in new and not is_numbering(labels)
    is_far = min(map(int, words)) >= others - 1 and any(int(word) > others + 1 for word in new)
    is_far = is_far and is_numbering({*labels} - new)
    is_over_names = (
        bool(new) and bool(trial.text) and (is_lone or not any(map(is_whole, {*labels} - new)))
    )
    if is_over_names or ((is_far or is_counted) and len(rows) > 2):
        cause = f"{quoted(' '.join(row.filled))} may be counts, but the rows do not match them"
        yield header_or_not(
            cause, row.line, trial.choice, may_be_data=not (is_far or is_over_names)
        )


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
    return is_open or "': " in label or '": ' in label or label[-1] in ",;|" or label[0] in ",;|"


def _headings(trial: Trial) -> Iterator[Objection]:
    """A second header leaves its words as vertices that touch only each other."""
    graph, labels, degrees = trial.graph, trial.labels, trial.graph.degrees()
    header = trial.sample.header if trial.sample else []
    above = trial.plan.second.headings if trial.plan else ()
    names = {name.casefold() for name in header if len(name) > 2 and name not in above}
    for vertex in np.flatnonzero(degrees <= 1)[-_MAX_CHECKED_WORDS:].tolist():
        label = labels[vertex]
        is_word = graph.edges > 2 and (label.casefold() in names or _HEADER_WORD.fullmatch(label))
        beside = graph.neighbors(vertex)
        if is_word and all(degrees[v] == 1 and _may_head(labels[v]) for v in beside):
            yield Objection(f"the heading {quoted(label)} would be a vertex")


def _may_head(label: str) -> bool:
    return bool(_HEADER_WORD.fullmatch(label)) or headings.role(label) is not Role.UNKNOWN


def _lone_labels(trial: Trial) -> Iterator[Objection]:
    """A few labels may stand alone among edges. Many are prose, or rows that did not split."""
    if trial.sample and trial.plan and trial.plan.layout == "rows" and trial.table.spaced:
        rows = trial.sample.rows
        paired = {cell for row in rows if row.cells[1:] for cell in row.cells}
        alone = [row for row in rows if row.cells[0] not in paired and not is_number(row.cells[0])]
        if alone[1:] and trial.graph.listing and trial.two_sides:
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
    """A word with one edge at most, among vertices that are otherwise numbered."""
    graph, labels = trial.graph, trial.labels
    numbers = [label for label in labels if label.isdecimal()] if trial.text else []
    is_text = trial.sample and trial.table.header_line is None
    if not is_text or len(numbers) <= max(3, len(labels) / 3) or not is_numbering(numbers):
        return
    for label, degree in zip(labels, graph.degrees(), strict=True):
        if (degree < 2 or graph.groups) and not re.fullmatch(r"\d*[a-zA-Z']?", label):
            cause = f"{quoted(label)} would be a vertex among numbers"
            line = next((row.line for row in trial.table.rows() if label in row.cells), None)
            if line == trial.table.head[0].line and trial.choice.header is None:
                yield header_or_not(cause, line, trial.choice, may_be_data=False)
            yield Objection(cause, line)


def _odd_rows(trial: Trial) -> Iterator[Objection]:
    """Without a header, what follows an edge is as regular as a weight, and pairs are no lists."""
    sample, plan = trial.sample, trial.plan
    if not sample or not plan or sample.header or trial.table.source.hint:
        return
    widths = Counter(len(row.cells) for row in sample.rows if row.cells[1:])
    widest = max(widths, default=0)
    if plan.first.is_open or plan.second.is_open:
        is_odd = widest > 2 and widths[2] > 0.8 * widths.total() and not sample.columns[0].is_unique
        if sample.relation(plan.first, plan.second).repeats > 0.5:
            yield Objection("its lists repeat their labels")
    else:
        is_strict = trial.table.spaced if trial.text else widest > 3
        is_odd = len(widths) > 2 - is_strict and widest > max(plan.columns) + 1
    if is_odd and (plan.first.is_open or plan.second.is_open or not plan.is_memberships):
        row = next(row for row in sample.rows if len(row.cells) == widest)
        if row == trial.table.head[0] and widths[widest] == 1 and trial.choice.header is None:
            yield header_or_not(
                "this row is longer than the others", row.line, trial.choice, may_be_data=False
            )
        yield Objection("this row holds more than two labels", row.line)


def _two_kinds(trial: Trial) -> Iterator[Objection]:
    """Edges that only join one kind of label to another, such as a student to an exam."""
    if (sides := trial.two_sides) and len(set(map(usual_pattern, sides))) > 1:
        yield Objection("it would join two kinds of label, so it may hold memberships and no edges")


def _two_groups(trial: Trial) -> Iterator[Objection]:
    """Names that are each in many rows, but keep to their own side, may be students and exams."""
    sides = trial.two_sides
    is_one_series = trial.text and len({headings.stem(x) for side in sides for x in side}) == 1
    if sides and trial.graph.edges > max(map(len, sides)) and not is_one_series:
        yield Objection("no label is on both sides, so it may hold memberships and no edges")
