"""The three formats of the International Timetabling Competition of 2007 (.tim, .exam, .ctt).

Each gives the graph of its clashes, and a warning that names the constraints that are left out.
Every count that a file declares is checked.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from cgcolor.data import limits
from cgcolor.data.formats.building import Builder, is_whole, lines, numbered, whole
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Reading, counted
from cgcolor.data.safety import quoted

_TIM = re.compile(
    r"\s*+(\d{1,7}) +(\d{1,7}) +(\d{1,7}) +(\d{1,7}) *\n(?:\s*+-?\d{1,9}+(?!\S))*+\s*+"
)
_TIM_PERIODS = 45
Section = list[tuple[int, list[str]]]  # the words of each line, with its number


def guess(source: Source) -> Graph | None:
    """A .tim file has no signature, but four counts at its top fix how many numbers follow."""
    match = _TIM.fullmatch(source.text)
    is_named = source.hint == "tim" and match
    is_column = match and re.match(r"\s*+(?:\d++ *+\n\s*+){8}", source.text[match.end(4) :][:200])
    return (
        read(source)
        if is_named or (is_column and len(source.text.split()) in _tim_sizes(match))
        else None
    )


def _tim_sizes(match: re.Match[str] | None) -> tuple[int, int]:
    """How many numbers a file has in the layout of 2002, and in that of 2007."""
    assert match
    events, rooms, features, students = map(int, match.groups())
    size = 4 + rooms + students * events + (rooms + events) * features
    return size, size + events * (_TIM_PERIODS + events)


def read(source: Source) -> Graph:
    """Post-enrollment course timetabling (.tim): events clash when they share a student."""
    if not (match := _TIM.fullmatch(source.text)):
        raise source.error(
            "it must count its events, rooms, features and students, and hold only numbers",
            1,
        )
    numbers, sizes = np.fromstring(source.text, np.intc, sep=" "), _tim_sizes(match)
    if len(numbers) not in sizes:
        raise source.error(
            f"its counts call for {sizes[0]:,} or {sizes[1]:,} numbers, not {len(numbers):,}",
            1,
        )
    events, rooms, _, students = numbers[:4].tolist()
    limits.check_size(source.name, events)
    attends = numbers[4 + rooms :][: students * events].reshape(students, events)
    later = ", the periods that an event may take, and the order of events" * (
        len(numbers) > sizes[0]
    )
    source.warn(
        f"left out: the rooms with their sizes and features{later}, and all soft constraints"
    )
    return _clashes(source, "tim", "event", numbered(events, 0), map(np.flatnonzero, attends))


def read_exam(source: Source) -> Graph:
    """Examination timetabling (.exam): exams clash when they share a student."""
    sections = _sections(source, r"\[(\w+)(?::\s*(\d+))?\]")
    takes: dict[int, list[int]] = {}
    for exam, (line, words) in enumerate(sections.get("exams", [])):
        for word in words[1:]:  # after the duration
            takes.setdefault(whole(source, word, "a student", line), []).append(exam)
    hard = len(sections.get("periodhardconstraints", []))
    source.warn(
        f"left out: durations, periods, rooms, {counted(hard, 'hard constraint')} on periods "
        "(AFTER, EXAM_COINCIDENCE and EXCLUSION), those on rooms, and all soft constraints"
    )
    return _clashes(
        source, "exam", "exam", numbered(len(sections.get("exams", [])), 0), takes.values()
    )


def read_ctt(source: Source) -> Graph:
    """Curriculum-based timetabling (.ctt): courses clash that share a curriculum or a teacher."""
    sections = _sections(source, r"([A-Z_]+)[:.]()")
    courses, curricula = sections.get("courses", []), sections.get("curricula", [])
    for name, count in re.findall(r"(?m)^(Courses|Rooms|Curricula): *(\d{1,9})\s*$", source.text):
        _check_count(source, name, int(count), sections.get(name.lower(), []))
    number: dict[str, int] = {}
    groups: dict[object, list[int]] = {}
    for line, words in courses:
        if len(words) < 3 or words[0] in number:
            raise source.error("a course needs a name of its own, a teacher and its lectures", line)
        groups.setdefault(words[1], []).append(number.setdefault(words[0], len(number)))
    for line, words in curricula:
        if words[1:2] != [str(len(words) - 2)]:
            raise source.error("a curriculum must list as many courses as it declares", line)
        for unknown in set(words[2:]) - number.keys():
            raise source.error(f"{quoted(unknown)} is not among the courses", line)
        groups[line] = [number[course] for course in words[2:]]
    lectures = sum(int(words[2]) for _, words in courses if is_whole(words[2]))
    source.warn(
        f"left out: the {lectures:,} lectures (each course gets one slot), rooms, "
        "the periods in which a course is unavailable, and all soft constraints"
    )
    graph = _clashes(
        source, "ctt", "course", list(number), groups.values(), "a curriculum or a teacher"
    )
    return replace(graph, groups=None)  # which are no students, and so give no exam its size


def _sections(source: Source, heading: str) -> dict[str, Section]:
    """The lines below each heading, whose two groups are its name and perhaps its count."""
    sections: dict[str, Section] = {}
    counts, rows = {}, Section()
    for line, text in lines(source.text):
        if match := re.fullmatch(heading, text.strip()):
            rows = sections.setdefault(match[1].lower(), [])
            counts[match[1]] = match[2]
        elif words := text.replace(",", " ").split():
            rows.append((line, words))
    for name, count in counts.items():
        if count:
            _check_count(
                source, name, whole(source, count, "a count", None), sections[name.lower()]
            )
    return sections


def _check_count(source: Source, name: str, count: int, rows: Section) -> None:
    if count != len(rows):
        raise source.error(f"it declares {count:,} {name.lower()}, but lists {len(rows):,}")


def _clashes(
    source: Source,
    format: str,
    noun: str,
    labels: list[str],
    groups: Iterable[Sequence[int] | np.ndarray],
    shared: str = "a student",
) -> Graph:
    from cgcolor.data.formats.clash_graphs import clash_graph  # scipy is slow to import

    if not labels:
        raise source.error(f"it lists no {noun}")
    pairs = Builder(source)
    for group, members in enumerate(groups):
        pairs.add_edges(group, members)
    graph = clash_graph(source, labels, *pairs.arrays())
    clashes = counted(graph.edges, "clash", "clashes")
    sentence = f"{counted(len(labels), noun)}, which clash when they share {shared}; {clashes}"
    return replace(graph, reading=Reading(format, sentence, is_memberships=format != "ctt"))
