"""What every reader needs: numbers, a store for edges, and the words for what is left out."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cgcolor.data import limits
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

DIRECTION = "edge directions are ignored"
EDGE_WEIGHTS = "edge weights are ignored"
VERTEX_WEIGHTS = "vertex weights are ignored"


def is_whole(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= 30


def whole(source: Source, word: str, what: str, line: int | None) -> int:
    if not is_whole(word):
        raise source.error(f"{what} must be a whole number, not {quoted(word)}", line)
    return int(word)


def numbered(vertices: int, first: int = 1) -> list[str]:
    return list(map(str, range(first, first + vertices)))


def warn_cut_off(source: Source, promised: int, found: int, what: str = "edges") -> None:
    source.warn(
        f"the header promises {promised:,} {what}, but the file has {found:,}: it may be cut off"
    )


class Builder:
    """Edges in four bytes an end, with the limits checked as they arrive."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.number: dict[str, int] = defaultdict(count().__next__)  # a new label takes the next
        self.ends = array("i")

    @property
    def listed(self) -> int:
        return len(self.ends) // 2

    def add_vertices(self, labels: Iterable[str]) -> list[int]:
        vertices = list(map(self.number.__getitem__, labels))
        self.check()
        return vertices

    def add_labeled(self, ends: Iterable[str]) -> None:
        """Add edges given as tail, head, tail, head, and so on."""
        self.ends.extend(map(self.number.__getitem__, ends))
        self.check()

    def add_edges(self, tails: ArrayLike, heads: ArrayLike) -> None:
        pairs = np.stack(
            np.broadcast_arrays(tails, heads), axis=-1, dtype=np.intc, casting="unsafe"
        )
        self.ends.frombytes(pairs.tobytes())
        self.check()

    def check(self) -> None:
        if len(self.number) > limits.VERTICES:
            raise self.source.error(f"it has more vertices than the limit of {limits.VERTICES:,}")
        if len(self.ends) > 4 * limits.EDGES:
            limits.check_listed(self.source.name, self.listed)

    def arrays(self) -> tuple[NDArray[np.intc], NDArray[np.intc]]:
        ends = np.frombuffer(self.ends, np.intc)
        return ends[0::2], ends[1::2]

    def graph(self, labels: Sequence[str] | None = None) -> Graph:
        labels = list(self.number) if labels is None else labels
        return Graph.from_edges(labels, *self.arrays())
