"""What a file declares beside its rows: counts, which are checksums, and lists of its vertices."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cgcolor.data import limits
from cgcolor.data.formats.building import is_whole, numbered
from cgcolor.data.graph import Graph

VERTICES, EDGES, ANY = "vertices", "edges", ""
_COUNT_OF = "(?:n|nb|num|number|no|total|nombre|numero)(?:of|de)?"
_NAMES = (
    (VERTICES, "vertices|vertexes|nodes|sommets|noeuds|knoten|nodos", "v|vertex|node", "n|v"),
    (EDGES, "edges|arcs|links|arestas|aristas|aretes|kanten", "e|edge", "m|e"),
)


def counted_by(name: str) -> str | None:
    """VERTICES for a name such as n, nbV or num_nodes, EDGES likewise, or else None."""
    letters = re.sub(r"[\W_]", "", name.lower())
    for what, many, one, letter in _NAMES:
        if re.fullmatch(
            f"{letter}|{many}|{_COUNT_OF}(?:{many}|{one})|(?:{many}|{one})(?:count|num)", letters
        ):
            return what
    return None


@dataclass(frozen=True)
class Declared:
    """The declarations around a table's rows."""

    counts: tuple[tuple[str, int], ...] = ()  # each of VERTICES, of EDGES, or of ANY of the two
    labels: tuple[Sequence[str], ...] = ()  # lists that may name the vertices
    lines: tuple[int, ...] = ()  # above the rows
    edge: tuple[str, ...] = ()  # the last of these lines, if it has the form of a row

    def covering(self, labels: Collection[str]) -> Sequence[str]:
        """The shortest declared list that holds all these labels, if any does."""
        return min((each for each in self.labels if set(each) >= set(labels)), key=len, default=())

    def applied(self, graph: Graph, rows: Collection[int]) -> tuple[Graph, str | None]:
        """The graph with the declared vertices that no edge names, and the count that is off.

        `rows` are the numbers of rows and of pairs that were read.
        """
        sizes = {graph.edges, 2 * graph.edges, *rows}
        labels = list(map(str, graph.labels)) if self.counts or self.labels else []
        is_numbered = graph.groups and all(map(is_whole, labels))  # as any other list may be
        if not is_numbered and (listed := self.covering(labels)):
            graph, labels = _with_vertices(graph, listed), list(listed)
        vertices, edges, numbers = (
            [count for what, count in self.counts if what == kind]
            for kind in (VERTICES, EDGES, ANY)
        )
        if numbers[1:]:
            n, m = self._sizes_among(numbers, len(labels), sizes)
            vertices, edges = [*vertices, n], [*edges, *m]
        elif numbers:
            is_rows = numbers[0] in rows and not _numbering(labels, numbers[0], slack=1)
            (edges if is_rows and numbers[0] != len(labels) else vertices).append(numbers[0])
        has = f"this reading has {len(labels):,} vertices and {graph.edges:,} edges"
        for count in set(edges) - sizes:
            return graph, f"it declares the count {count:,}, but {has}"
        for count in vertices:
            everyone = _numbering(labels, count, slack=limits.VERTICES if edges else 2)
            is_exact = count == len(labels) and not (self.edge and is_whole(labels[0]))
            if not everyone and not is_exact:
                return graph, f"it declares the count {count:,}, but {has}"
            graph = _with_vertices(graph, everyone) if everyone else graph
        return graph, None

    def _sizes_among(
        self, numbers: list[int], vertices: int, sizes: set[int]
    ) -> tuple[int, list[int]]:
        """Of several bare numbers, that of the vertices, and that of the edges if it is there.

        Others are flags, or count the colors. Those are too few to be the edges of a cut-off file.
        """
        first, second, *more = numbers
        for n, m in (
            (first, second),
            (second, first),
            *((second, m) for m in more[: not self.edge]),
        ):
            if m in sizes and (n == vertices or (n == first and n > vertices)):
                return n, [m]
        if not self.edge and max(first, second) == vertices and min(first, second) < min(sizes):
            return vertices, []
        return first, [second]


def _numbering(labels: list[str], count: int, slack: int) -> list[str]:
    """The numbers of so many vertices, if the labels are among them and reach count / slack."""
    is_numbered = re.fullmatch(r"(?:(?:0|[1-9][0-9]{0,8}+)\n)++", "\n".join(labels) + "\n")
    if count > min(10 * len(labels), limits.VERTICES) or not is_numbered:
        return []
    first = int("0" not in labels)
    last = max(map(int, labels)) + 1 - first
    return numbered(count, first) if last <= count <= slack * (last + first * (slack > 1)) else []


def _with_vertices(graph: Graph, labels: Sequence[str]) -> Graph:
    if graph.groups:  # which refer to the vertices by their places
        labels = list(dict.fromkeys([*map(str, graph.labels), *labels]))
    place = dict(zip(labels, range(len(labels)), strict=True))
    moved = np.array([place[str(label)] for label in graph.labels], np.int64)
    tails, heads = graph.listing[:2] if graph.listing else graph.edge_arrays()
    wider = Graph.from_edges(labels, moved[tails], moved[heads])
    return replace(
        graph, labels=labels, indptr=wider.indptr, indices=wider.indices, listing=wider.listing
    )
