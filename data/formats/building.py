"""What every reader needs: numbers, a store for edges, and the words for what is left out."""

from __future__ import annotations

import html
import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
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
TIMES = "times are ignored: every edge that ever exists counts"
BLANK_LINES = re.compile(r"\s*\n")
_ENTITY = re.compile(r"&#?\w{1,10};")


def is_whole(word: str) -> bool:
    """Whether a word is a whole number in ASCII digits, and short enough to convert."""
    return word.isascii() and word.isdigit() and len(word) <= 30


def whole(source: Source, word: str, what: str, line: int | None) -> int:
    """The value of a whole number, or an error that names `what` it should be."""
    if not is_whole(word):
        raise source.error(f"{what} must be a whole number, not {quoted(word)}", line)
    return int(word)


def is_number(word: str) -> bool:
    """Whether Python reads the word as a float."""
    try:
        float(word)
    except ValueError:
        return False
    return True


def note_weight(source: Source, word: str) -> None:
    """Many programs give every edge the weight 1, which is worth no warning."""
    if word != "1" and is_number(word) and float(word) != 1:
        source.warn(EDGE_WEIGHTS)


def unescaped(text: str) -> str:
    """The text with character references such as &#233; replaced."""
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)


def numbered(vertices: int, first: int = 1) -> list[str]:
    """The labels of vertices that go by their numbers."""
    return list(map(str, range(first, first + vertices)))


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


def scan(text: str, run: re.Pattern[str], position: int = 0) -> Iterator[tuple[int, str, bool]]:
    """Yield (line number, text, is a run): runs of plain lines whole, other lines one by one.

    A reader converts a run at once with numpy, and looks closely at the rest. Blank lines go.
    """
    line = text.count("\n", 0, position) + 1
    while position < len(text):
        if match := run.match(text, position):
            yield line, match[0], True
            end = match.end()
        elif match := BLANK_LINES.match(text, position):
            end = match.end()
        else:
            end = text.index("\n", position) + 1
            yield line, text[position:end].strip(), False
        line += text.count("\n", position, end)
        position = end


def lines(text: str) -> Iterator[tuple[int, str]]:
    """Every line with its number, blank ones too, without a list of them all."""
    return enumerate((match[1] for match in re.finditer(r"(.*)\n", text)), 1)


def best_labels(source: Source, ids: list[str], names: dict[str, str]) -> list[str]:
    """The names that a file gives its nodes, if they tell all of them apart, else the ids."""
    labels = [names.get(each) or each for each in ids]
    if len(set(labels)) == len(labels):
        return labels
    source.warn("some nodes share a label, so vertices go by their ids")
    return ids


def is_mutual(graph: Graph, tails: NDArray[np.intc], heads: NDArray[np.intc]) -> bool:
    """Whether the arcs that made `graph` hold each of its edges in both directions."""
    arcs = np.sort((tails.astype(np.int64) << 32 | heads)[tails != heads])
    return len(arcs) - int((arcs[1:] == arcs[:-1]).sum()) == 2 * graph.edges


def mutual_graph(builder: Builder) -> Graph:
    """The graph of lists that should name each edge at both ends."""
    graph = builder.graph()
    if not is_mutual(graph, *builder.arrays()):
        builder.source.warn(f"some neighbors are not mutual: {DIRECTION}")
    return graph


def pattern_graph(
    source: Source, labels: Sequence[str], rows: NDArray[np.intc], columns: NDArray[np.intc]
) -> Graph:
    """The graph of a square matrix's entries. The diagonal is no edge, and a triangle will do."""
    above, below = rows < columns, rows > columns
    graph = Graph.from_edges(labels, rows[above | below], columns[above | below])
    if above.any() and below.any() and min(above.sum(), below.sum()) < graph.edges:
        source.warn(f"the matrix is not symmetric: {DIRECTION}")
    return graph
