"""What the names above a table's columns say about it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from enum import Enum, auto
from functools import cache, lru_cache
from itertools import combinations

from cgcolor.data.formats.tables import vocabulary

_ORDINAL = re.compile(r"\d+|[a-h]|[xy]|[ij]|[uv]|one|two|three|first|second|third|st|nd|rd|th")
_ENDING = re.compile(
    r"(?:e?s|e?n|u)?(?:id|no|nr|num|code|name|number|nummer|numero|kod|kode|koodi|titel|naam)?"
)
_MAX_WORDS = 5  # more are a sentence, and no heading


class Role(Enum):
    """What a heading says that its column holds."""

    STUDENT = auto()
    STAFF = auto()
    EXAM = auto()
    MAYBE_EXAM = auto()
    MAYBE_GROUP = auto()
    DETAIL = auto()
    KEY = auto()  # "ID", of no one in particular
    NAME = auto()
    UNKNOWN = auto()


# The first that a heading holds decides: "Exam date" is a detail, and "Course leader" is staff.
_ROLES = (
    (vocabulary.DETAILS, Role.DETAIL),
    (vocabulary.STAFF, Role.STAFF),
    (vocabulary.MAYBE_GROUPS, Role.MAYBE_GROUP),
    (vocabulary.STUDENTS, Role.STUDENT),
    (vocabulary.MAYBE_EXAMS, Role.MAYBE_EXAM),
    (vocabulary.EXAMS, Role.EXAM),
    (vocabulary.NAMES, Role.NAME),
    (vocabulary.KEYS, Role.KEY),
)


def words(cell: str) -> list[str]:
    """ "FromNodeId" and "from_node_id" both give from, node, id."""
    bare = cell[:200]
    if not bare.isascii():
        parts = unicodedata.normalize("NFKD", bare.replace("ı", "i").replace("ł", "l"))
        bare = "".join(c for c in parts if not unicodedata.category(c).startswith("M"))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare)
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def stem(cell: str) -> str:
    """The first word, which labels of one kind tend to share. All single letters are one kind."""
    first = next(iter(words(cell)), "")
    return "0" if first.isdigit() else "a" if len(cell) == 1 else first


@cache
def _entries(listed: str) -> list[str]:
    return ["".join(words(entry)) for entry in listed.split()]


@lru_cache(maxsize=4096)
def holds(cell: str, listed: str) -> bool:
    """Whether a heading has a word of the list. Other scripts than Latin may join their words."""
    name = words(cell)
    forms = {*name, *map(str.__add__, name, name[1:])}
    return len(name) <= _MAX_WORDS and any(
        _is_form_of(form, entry) if entry.isascii() else entry in form
        for entry in _entries(listed)
        for form in forms
    )


def _is_form_of(word: str, entry: str) -> bool:
    if len(entry) < 3 or not word.startswith(entry):
        return word == entry
    return _ENDING.fullmatch(word, len(entry)) is not None


def role(cell: str) -> Role:
    """The role of a heading, by the words of `vocabulary`."""
    return next((role for listed, role in _ROLES if holds(cell, listed)), Role.UNKNOWN)


def is_key(cell: str) -> bool:
    """Whether a heading names an id or a code."""
    is_joined = re.search(r"...(?:id|no|nr|code|nummer|numero|kod)$", "".join(words(cell)))
    return not is_name(cell) and (holds(cell, vocabulary.KEYS) or bool(is_joined))


def is_name(cell: str) -> bool:
    """Whether a heading names a name or a title."""
    is_joined = re.search(r"(?<!user)(?:name|titel|naam)$", "".join(words(cell)))
    return holds(cell, vocabulary.NAMES) or bool(is_joined)


def is_count(cell: str) -> bool:
    """ "Students", "No. of exams" and "n_shared" count, if they stand over numbers."""
    name = words(cell)
    is_plural = bool(name) and name[-1].endswith("s") and not name[-1].endswith(("ss", "rs"))
    is_of_people = is_plural and role(cell) is Role.STUDENT
    return is_of_people or holds(cell, vocabulary.COUNTS) or (is_plural and "of" in name)


def is_generic(cell: str) -> bool:
    """A name that a program gave for lack of one, such as V1 or Column 3."""
    return bool(
        re.fullmatch(r"(?:[a-z]|col|column|field|var|unnamed:)[ _.]?\d+", cell, re.IGNORECASE)
    )


def is_heading(cell: str) -> bool:
    """Whether a cell holds a word that usually heads a column of labels."""
    others = (vocabulary.OTHER_HEADINGS, vocabulary.NEIGHBORS)
    is_known = role(cell) not in (Role.UNKNOWN, Role.DETAIL) or "weight" in words(cell)
    return is_known or any(holds(cell, listed) for listed in others)


def names_memberships(cells: list[str]) -> bool:
    """Whether a row of headings names both people and exams."""
    roles = set(map(role, cells[:200]))
    has_people = bool(roles & {Role.STUDENT, Role.STAFF})
    return has_people and bool(roles & {Role.EXAM, Role.MAYBE_EXAM})


def end_columns(cells: list[str]) -> tuple[int, int] | None:
    """The first two columns that are named as the ends of an edge."""
    return next(end_pairs(cells), None)


def end_pairs(cells: list[str]) -> Iterator[tuple[int, int]]:
    """Each two columns that are named as the ends of an edge, such as Exam 1 and Exam 2."""
    names = [words(cell) for cell in cells[:40]]
    for pair in vocabulary.ENDS.split():
        first, second = (_columns_named(names, end) for end in pair.split("/"))
        yield from ((a, b) for a in first for b in second if first[a] == second[b] and a != b)
    for a, b in combinations(range(len(names)), 2):
        differing = [pair for pair in zip(names[a], names[b], strict=False) if len(set(pair)) == 2]
        if len(names[a]) == len(names[b]) and len(differing) == 1:
            ends = sorted(differing[0])
            is_ordinal = ends in (["1", "2"], ["0", "1"], ["one", "two"])
            is_lettered = "/".join(ends) in vocabulary.LETTER_ENDS.split()
            is_pair = len(names[a]) > 1 and not (is_generic(cells[a]) and sum(map(bool, cells)) > 2)
            if is_lettered or (is_ordinal and is_pair):
                yield (a, b) if differing[0][0] == ends[0] else (b, a)


def _columns_named(names: list[list[str]], end: str) -> dict[int, str]:
    """For each column whose name starts or ends with `end`, the rest of that name."""
    found = {}
    for column, name in enumerate(names):
        joined = "".join(name)
        if name and end in (name[0], name[-1]):
            found[column] = "".join(name[1:] if end == name[0] else name[:-1])
        elif len(end) > 1 and re.fullmatch(f"{end}(node|vertex)?(id)?", joined):
            found[column] = joined.removeprefix(end)
    return found


def unnumbered(cell: str) -> str:
    """What Exam 1, Exam 2 and so on have in common."""
    name = words(cell)
    kept = [word for word in name if not _ORDINAL.fullmatch(word)]
    return " ".join(kept or (word for word in name[:1] if name[1:] and word.isalpha()))
