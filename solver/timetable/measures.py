"""Balance and spread: what each measures, and how low it could possibly be."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cgcolor.data.graph import Graph
from cgcolor.data.head_counts import shared_students, students_of

REACH = 5  # two exams further apart cost nothing
PENALTIES = np.array([0, 16, 8, 4, 2, 1, 0], np.int64)  # Carter's, by the distance between slots


@dataclass(frozen=True, eq=False)
class Spread:
    """How close each student's exams lie: on one day, and by Carter, Laporte and Lee (1996).

    Without enrollments, each edge counts as one student with two exams.
    """

    shared: sparse.csr_array  # the students that two exams share
    exams_taken: NDArray[np.int64]  # how many students take 0, 1, 2 … exams

    @classmethod
    def of(cls, graph: Graph) -> Spread:
        return cls(
            shared_students(graph), np.bincount(np.diff(students_of(graph).indptr), minlength=1)
        )

    def cost(self, colors: NDArray[np.int32]) -> float:
        """Carter's measure, which is the mean over the students."""
        return self.total(colors) / max(1, int(self.exams_taken.sum()))

    def total(self, colors: NDArray[np.int32]) -> int:
        """The cost over all students."""
        apart = np.repeat(colors, np.diff(self.shared.indptr)) - colors[self.shared.indices]
        return int(PENALTIES.take(np.abs(apart), mode="clip") @ self.shared.data) // 2

    def same_day(self, days: NDArray[np.int32]) -> int:
        """The pairs of one student's exams on one day, where exam v is on `days[v]`."""
        same = np.repeat(days, np.diff(self.shared.indptr)) == days[self.shared.indices]
        return int(self.shared.data[same].sum()) // 2

    def least_same_day(self, days: NDArray[np.int32]) -> int:
        """`same_day` if each student could choose their own slots. Slot c is on `days[c]`."""
        # The second exam on a day adds one pair, the third two, and so on.
        added = sorted(earlier for slots in np.bincount(days) for earlier in range(slots))
        pairs = np.cumsum([0, *added]).take(np.arange(len(self.exams_taken)), mode="clip")
        return int(pairs @ self.exams_taken)

    def least_total(self, slots: int) -> int:
        """The cost if each student could choose the slots of their own exams."""
        most = len(self.exams_taken) - 1
        recent = np.arange(1 << REACH)  # bit d − 1: there is an exam d slots back
        added = sum((recent >> (d - 1) & 1) * PENALTIES[d] for d in range(1, REACH + 1))
        cost = np.full((1 << REACH, most + 1), np.inf)  # by recent exams, and exams so far
        cost[0, 0] = 0
        for _ in range(min(slots, most * (REACH + 1))):
            # The two halves differ only in the exam that now falls out of reach.
            free = np.minimum(*np.split(cost, 2))
            busy = np.minimum(*np.split(cost + np.reshape(added, (-1, 1)), 2))
            cost[0::2], cost[1::2, 1:], cost[1::2, 0] = free, busy[:, :-1], np.inf
        occurs = self.exams_taken > 0
        return int(cost.min(0)[occurs] @ self.exams_taken[occurs])


def unevenness(loads: Sequence[int]) -> int:
    """The sum of the squares, which is least where the variance is."""
    return sum(load * load for load in loads)


def evenest_loads(sizes: Sequence[int], slots: int) -> list[int]:
    """No coloring's loads are more even than these.

    A vertex that is larger than the mean of the rest stands alone. The rest is shared out as if
    it could be cut into pieces of the sizes' greatest common divisor.
    """
    if not slots:
        return []
    ordered, rest, alone = sorted(sizes, reverse=True), sum(sizes), 0
    while alone < len(ordered) and ordered[alone] * (slots - alone) > rest:
        rest -= ordered[alone]
        alone += 1
    piece = math.gcd(*ordered) or 1
    each, extra = divmod(rest // piece, slots - alone)
    return ordered[:alone] + [(each + (slot < extra)) * piece for slot in range(slots - alone)]
