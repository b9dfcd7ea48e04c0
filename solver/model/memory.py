"""The states that the methods on one problem keep, so that a stopped run can be resumed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from cgcolor.solver.continuation import State
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import Columns

Describe = Callable[[], State | None]

DAMAGE = (LookupError, TypeError, ValueError, OverflowError)  # what reading a bad state raises


class Memory:
    """States by name. Whoever recalls one checks it, and does without it on any `DAMAGE`."""

    def __init__(self, stored: State | None = None, wanted: bool = False) -> None:
        self._states: State = dict(stored or {})
        self._live: dict[str, Describe] = {}
        self._wanted = wanted

    def recall(self, name: str) -> Any:
        return self._states.get(name)

    def keep(self, name: str, state: Any) -> None:
        self._states[name] = state

    @contextmanager
    def keeping(self, name: str, describe: Describe) -> Iterator[None]:
        """Another thread may call `describe` at any time in the block. Its last word stays."""
        self._live[name] = describe
        try:
            yield
        finally:
            self._states[name] = describe() if self._wanted else None
            del self._live[name]

    def snapshot(self) -> State:
        live = dict(self._live)
        states = self._states | {name: describe() for name, describe in live.items()}
        return {name: state for name, state in states.items() if state is not None}


def whole_numbers(stored: Any, dtype: DTypeLike, below: int, least: int = 0) -> NDArray[Any]:
    """A fresh vector that is safe to index with. Raises ValueError."""
    numbers = np.asarray(stored)
    if numbers.ndim != 1 or (len(numbers) and numbers.dtype.kind not in "iu"):
        raise ValueError("not a list of whole numbers")
    if len(numbers) and not least <= int(numbers.min()) <= int(numbers.max()) < below:
        raise ValueError("a number is out of range")
    return np.array(numbers, dtype)


def stable_sets(adjacency: Adjacency, starts: Any, members: Any) -> Columns:
    """Stored columns, each checked to be a stable set. Raises ValueError."""
    vertices = whole_numbers(members, np.uint16, adjacency.vertices)
    sizes = np.diff(whole_numbers(starts, np.int64, len(vertices) + 1))
    if sizes.sum() != len(vertices) or (sizes <= 0).any():
        raise ValueError("the columns do not add up")
    columns, matrix = Columns.of_sizes(sizes, vertices), adjacency.matrix
    for size in np.unique(sizes).tolist():
        sets = np.sort(columns.where(sizes == size).members.reshape(-1, size))
        clash = any(matrix[sets[:, :place], sets[:, place, None]].any() for place in range(size))
        if clash or (sets[:, 1:] == sets[:, :-1]).any():
            raise ValueError("a column is no stable set")
    return columns


def vertex_set(stored: Any, vertices: int) -> NDArray[np.int32]:
    """Stored vertex numbers, checked to be in range and distinct. Raises ValueError."""
    members = whole_numbers(stored, np.int32, vertices)
    if len(np.unique(members)) < len(members):
        raise ValueError("a vertex stands twice")
    return members
