"""What a column's heading and cells say about it, before anything is read from it."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from itertools import islice, pairwise

from cgcolor.data.formats.tables import cells, headings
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
    glance = list(islice(labels, _GLANCE))
    return sum(bool(test(label)) for label in glance) / max(len(glance), 1)


def most(test: Callable[[str], object], labels: Iterable[str]) -> bool:
    return share(test, labels) >= _MOST


def overlap(one: Collection[str], other: Collection[str]) -> float:
    """The share of the fewer labels that the others have too."""
    few, many = sorted((one, other), key=len)
    return sum(label in many for label in few) / max(len(few), 1)


def usual_pattern(labels: Iterable[str]) -> str | None:
    patterns = Counter(map(cells.pattern, islice(labels, _GLANCE)))
    usual = patterns.most_common(1)
    return usual[0][0] if usual and usual[0][1] >= _MOST * patterns.total() else None


class Column:
    def __init__(self, index: int, heading: str, values: list[str]) -> None:
        self.index, self.heading, self.values = index, heading, values
        self.counts = Counter(values)
        for nothing in ("", *cells.MISSING, *cells.DITTO):
            del self.counts[nothing]

    @cached_property
    def role(self) -> Role:
        is_count = self.is_numeric and headings.is_count(self.heading)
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
        return bool(self.values[0]) and is_sparse and len(self.counts) >= self.counts.total() / 2

    @cached_property
    def missing(self) -> frozenset[str]:
        """NA is Namibia among other codes of two capitals."""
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
        return (known > _MOST and (is_common or len(long) > 2)) or (
            is_common and (is_mixed or (are_codes and moving > 0.25))
        )
    is_ragged = is_common and len(lengths) > 2
    return known > 0.6 or moving > 0.5 or is_ragged or (are_codes and (moving > 0 or is_common))
