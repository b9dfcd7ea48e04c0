"""What a column's heading and cells say about it, before anything is read from it."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from itertools import islice, pairwise

from cgcolor.data.formats.tables import cells, headings, vocabulary
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.table import is_number

_GLANCE = 200  # labels that show what kind a column's labels are
_MOST = 0.8
_WHEN = re.compile(
    r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d\d){1,2}|\d\d?[ -]\w{3,9}[ -]\d{2,4}"
    r"|\d\d?:\d\d)(?:[ T:,-].*|[ap]m)?",
    re.IGNORECASE,
)
_MEASURE = re.compile(r"[-+−]?\d*[.,]\d+(?:[eE][-+]?\d+)?%?")


def share(test: Callable[[str], object], labels: Iterable[str]) -> float:
    """The fraction of the first labels that pass a test."""
    glance = list(islice(labels, _GLANCE))
    return sum(bool(test(label)) for label in glance) / max(len(glance), 1)


def most(test: Callable[[str], object], labels: Iterable[str]) -> bool:
    """Whether most of the first labels pass a test."""
    return share(test, labels) >= _MOST


def overlap(one: Collection[str], other: Collection[str]) -> float:
    """The share of the fewer labels that the others have too."""
    few, many = sorted((one, other), key=len)
    return sum(label in many for label in few) / max(len(few), 1)


def usual_pattern(labels: Iterable[str]) -> str | None:
    """The pattern of letters and digits that most of the labels have, if there is one."""
    patterns = Counter(map(cells.pattern, islice(labels, _GLANCE)))
    usual = patterns.most_common(1)
    return usual[0][0] if usual and usual[0][1] >= _MOST * patterns.total() else None


class Column:
    """One column of a sample. `counts` holds its labels, without blanks and missing values."""

    def __init__(self, index: int, heading: str, values: list[str]) -> None:
        self.index, self.heading, self.values = index, heading, values
        self.counts = Counter(values)
        for nothing in ("", *cells.MISSING, *cells.DITTO):
            del self.counts[nothing]

    @cached_property
    def role(self) -> Role:
        is_count = self.is_numeric and headings.is_count(self.heading)
        is_count = is_count and not most(re.compile(r"\d{6,}").fullmatch, self.counts)
        return Role.DETAIL if is_count else headings.role(self.heading)

    @cached_property
    def is_numeric(self) -> bool:
        return share(is_number, self.counts) == 1

    @cached_property
    def is_quantity(self) -> bool:
        """Dates, times and fractions, which are hardly ever labels."""
        has_fractions = self.is_numeric and not self.has_idle_points
        return most(_WHEN.fullmatch, self.counts) or (
            has_fractions and share(_MEASURE.fullmatch, self.counts) > 1 - _MOST
        )

    @cached_property
    def has_idle_points(self) -> bool:
        is_whole = share(re.compile(r"\d+(?:\.0)?").fullmatch, self.counts) == 1
        return is_whole and any(label.endswith(".0") for label in self.counts)

    @cached_property
    def is_marks(self) -> bool:
        return all(map(cells.is_mark, self.counts))

    @property
    def is_sparse(self) -> bool:
        return 0 < self.counts.total() < _MOST * len(self.values)

    @cached_property
    def is_department(self) -> bool:
        """The MATH of MATH 101."""
        is_code = most(re.compile("[A-Z]{2,5}").fullmatch, self.counts)
        return headings.holds(self.heading, vocabulary.DEPARTMENTS) or (
            is_code and self.role in (Role.UNKNOWN, Role.DETAIL)
        )

    @cached_property
    def is_course_number(self) -> bool:
        return most(re.compile(r"[1-9]\d{2,3}[A-Z]?").fullmatch, self.counts)

    @property
    def is_unique(self) -> bool:
        return len(self.counts) == self.counts.total()

    @cached_property
    def counts_up(self) -> bool:
        first = self.values[0]
        if not (first.isdecimal() and len(first) < 10):
            return False
        return all(value == str(number) for number, value in enumerate(self.values, int(first)))

    @cached_property
    def has_gaps_to_fill(self) -> bool:
        """Whether a label stands once for a block of rows, as in merged cells."""
        if any(value in cells.DITTO for value in self.values[1:]):
            return True
        blanks = self.values.count("")
        repeats = sum(above == value != "" for above, value in pairwise(self.values))
        is_sparse = blanks >= max(2, len(self.values) / 10) and repeats <= blanks / 10
        is_resumed = any(below and not above for above, below in pairwise(self.values))
        return (
            bool(self.values[0])
            and is_resumed
            and is_sparse
            and len(self.counts) >= self.counts.total() / 2
        )

    @cached_property
    def missing(self) -> frozenset[str]:
        """NA is Namibia among other codes of two capitals. To a GIS, feature -1 is the outside."""
        if "-1" in self.counts and "fid" in headings.words(self.heading):
            return cells.MISSING | {"-1"}
        has_codes = most(re.compile("[A-Z]{2}").fullmatch, self.counts)
        return cells.MISSING - {"NA"} if has_codes else cells.MISSING

    @cached_property
    def possible_separator(self) -> str:
        found = (s for s in cells.SEPARATORS[:6] if any(s in label for label in self.counts))
        return next(found, "")

    def list_separator(self, elsewhere: Collection[str]) -> str:
        """What parts the lists in its cells, if it has lists. `elsewhere` are other labels."""
        labels = list(islice(self.counts, 10 * _GLANCE))
        if self.is_quantity or most(elsewhere.__contains__, labels):
            return self._stray_separator(labels, elsewhere)
        if most(lambda label: cells.inside_brackets(label) is not None, labels):
            return next(
                (s for s in ",; " if any(s in label for label in labels)), "," * (len(labels) > 2)
            )
        if _are_joined_by_and(labels, elsewhere):
            return cells.AND
        text = "".join(labels)
        present = (separator for separator in cells.SEPARATORS if separator in text)
        return next((s for s in present if _are_lists(labels, s, elsewhere)), "")

    def _stray_separator(self, labels: list[str], elsewhere: Collection[str]) -> str:
        """Among labels that other columns know, a few cells may still list several of them."""
        separator = self.possible_separator
        lists = [label for label in labels if separator in label and label not in elsewhere]
        if not separator or not lists or self.is_quantity:
            return ""
        known = all(part in elsewhere for label in lists for part in cells.parts(label, separator))
        return separator if known else ""


def _are_joined_by_and(labels: list[str], elsewhere: Collection[str]) -> bool:
    """Whether what "and" joins also stands alone, or in other company. Not so "Art and Design"."""
    pieces = {piece.strip() for label in labels for piece in re.split("[,;](?! and )", label)}
    joined = [cells.parts(p, cells.AND) for p in pieces if cells.CONJUNCTION.search(p)]
    counts = Counter(part for piece in pieces for part in cells.parts(piece, cells.AND))
    free = sum(all(counts[p] > 1 or p in elsewhere for p in parts) for parts in joined)
    is_named = any(piece in elsewhere for piece in pieces if cells.CONJUNCTION.search(piece))
    return free >= max(2, 0.6 * len(joined)) and not is_named


def bound_words(lists: list[list[str]]) -> tuple[str, str] | None:
    """Two words that only ever come together, as in Linear Algebra."""
    counts = Counter(word for words in lists for word in words)
    pairs = Counter(pair for words in lists for pair in pairwise(words))
    return next(
        (p for p, count in pairs.items() if 1 < count == counts[p[0]] == counts[p[1]]), None
    )


def _are_lists(labels: list[str], separator: str, elsewhere: Collection[str]) -> bool:
    """The parts of a list turn up in other places too. Those of "Lee, Ann" keep to their own."""
    lists = [cells.parts(label, separator) for label in labels]
    places = defaultdict(set)
    for parts in lists:
        for place, part in enumerate(parts):
            places[part].add(place if len(parts) > 1 else -1)
    long = [parts for parts in lists if len(parts) > 1]
    listed = [part for parts in long for part in parts]
    if not listed:
        return False
    known = sum(part in elsewhere for part in listed) / len(listed)
    moving = sum(len(places[part]) > 1 for part in listed) / len(listed)
    is_common = len(long) >= len(lists) / 2
    lengths = set(map(len, lists))
    are_codes = usual_pattern(listed) not in (None, "a")
    if separator in " /+":  # which are at home in names too
        is_mixed = moving > 0.5 and len(lists) >= len(places) / 2 and len(lengths) > 1
        is_mixed = is_mixed and (separator != " " or are_codes or not bound_words(lists))
        return (known > _MOST and (is_common or len(long) > 2)) or (
            is_common and (is_mixed or (are_codes and moving > 0.25))
        )
    is_ragged = is_common and len(lengths) > 2
    return known > 0.6 or moving > 0.5 or is_ragged or (are_codes and (moving > 0 or is_common))
