"""What a Python program may contribute to column generation."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

NodeSets = Iterable[Iterable[Hashable]]
UserPricer = Callable[[dict[Hashable, float]], NodeSets | None]


@dataclass(frozen=True)
class Steering:
    """A steered run has no reductions and no approximate master.

    So there is one LP, with a row for each of the user's nodes, and its duals are exact.
    """

    pricer: UserPricer | None
    start_columns: list[list[int]]  # checked, and by vertex number
