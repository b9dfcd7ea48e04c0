"""A timetable in people: who shares two exams, who has a clash, and who has a crowded day."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from cgcolor.data.graph import Graph, Groups


class Clash(NamedTuple):
    """Two adjacent vertices, and the weight of their edge."""

    u: int
    v: int
    weight: int


class DayCounts(NamedTuple):
    """How crowded the students' days are."""

    same_day: int  # pairs of one student's exams
    same_day_students: int
    back_to_back_students: int  # with exams in two slots in a row of one day


def students_of(graph: Graph) -> Groups:
    """The enrollments. Without any, each edge counts as one student with two exams."""
    if graph.groups is not None:
        return graph.groups
    ends = np.column_stack(graph.edge_arrays()).ravel()
    return Groups(np.arange(0, len(ends) + 1, 2), ends)


def shared_students(graph: Graph) -> sparse.csr_array:
    """For each two vertices, the students who take both."""
    if graph.groups is None:
        return _adjacency(graph)
    takes = _takes(graph.groups, np.arange(graph.vertices), graph.vertices)
    shared = sparse.triu(takes.T @ takes, 1)
    return sparse.csr_array(shared + shared.T)


def edge_weights(graph: Graph) -> sparse.csr_array:
    """A symmetric matrix in which an edge weighs its shared students, or else 1."""
    shared = shared_students(graph)
    return shared if shared.nnz == len(graph.indices) else shared.maximum(_adjacency(graph))


def clashes_of(graph: Graph, colors: ArrayLike) -> list[Clash]:
    """The edges whose ends have the same color, the heaviest first. Color 0 stands for none."""
    colors, (tails, heads) = np.asarray(colors), graph.edge_arrays()
    clashing = (colors[tails] == colors[heads]) & (colors[tails] != 0)
    if not clashing.any():
        return []
    tails, heads = tails[clashing], heads[clashing]
    found = map(Clash, tails.tolist(), heads.tolist(), edge_weights(graph)[tails, heads].tolist())
    return sorted(found, key=lambda clash: -clash.weight)


def clash_partners(clashes: Sequence[Clash], labels: Sequence[str]) -> list[str]:
    """For each vertex, the labels that it clashes with, as one text. Empty without a clash."""
    partners: list[list[str]] = [[] for _ in labels if clashes]
    for u, v, _ in clashes:
        partners[u].append(labels[v])
        partners[v].append(labels[u])
    return ["; ".join(each) for each in partners]


def students_with_clashes(groups: Groups, colors: ArrayLike) -> Iterator[tuple[int, list[int]]]:
    """A student's number with exams that they sit at once, for each slot in which that happens."""
    colors = np.asarray(colors)
    kinds, numbers = np.unique(colors, return_inverse=True)
    crowded = _takes(groups, numbers, len(kinds)) > 1
    for student in np.flatnonzero(np.diff(crowded.indptr)).tolist():
        by_color = defaultdict(list)
        for exam in groups.members(student).tolist():
            by_color[colors[exam]].append(exam)
        yield from ((student, exams) for color, exams in by_color.items() if color and exams[1:])


def day_numbers(days: Sequence[str], slots: int) -> NDArray[np.int32]:
    """The day of each slot, from 0. A slot beyond `days` has a day to itself."""
    number: dict[object, int] = {}
    named = [*days[:slots], *range(len(days), slots)]
    return np.array([number.setdefault(day, len(number)) for day in named], np.int32)


def day_counts(graph: Graph, days: Sequence[str], colors: ArrayLike) -> DayCounts:
    """`colors` count from 1, and `days` has the day of each."""
    students, slot = students_of(graph), np.asarray(colors, np.int64) - 1
    slots = int(slot.max(initial=0)) + 1
    day, by_slot = day_numbers(days, slots), _takes(students, slot, slots)
    by_day = _takes(students, day[slot], slots)
    followed = np.flatnonzero(day[:-1] == day[1:])
    in_a_row = by_slot[:, followed].multiply(by_slot[:, followed + 1])
    pairs = int((by_day.data.astype(np.int64) * (by_day.data - 1) // 2).sum())
    return DayCounts(pairs, *(len(np.unique(each.nonzero()[0])) for each in (by_day > 1, in_a_row)))


def _takes(groups: Groups, column: NDArray[np.integer], columns: int) -> sparse.csr_array:
    """How many exams each student has in each column, where exam v counts in `column[v]`."""
    entries = (np.ones(len(groups.indices), np.int32), column[groups.indices], groups.indptr.copy())
    takes = sparse.csr_array(entries, (len(groups), columns))
    takes.sum_duplicates()
    return takes


def _adjacency(graph: Graph) -> sparse.csr_array:
    arcs = (np.ones(len(graph.indices), np.int32), graph.indices, graph.indptr)
    return sparse.csr_array(arcs, (graph.vertices, graph.vertices))
