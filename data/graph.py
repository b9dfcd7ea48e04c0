"""A simple undirected graph: labels, and sorted neighbor lists in CSR arrays."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cgcolor.data.reading import Reading
from cgcolor.data.rules import Rules

if TYPE_CHECKING:
    import networkx as nx

    from cgcolor.data.derived import Origin


@dataclass(frozen=True, eq=False)
class Groups:
    """Who takes what. Student s takes the vertices `indices[indptr[s]:indptr[s + 1]]`, sorted."""

    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    names: Sequence[str] = ()  # of the students, where the file has them

    def __len__(self) -> int:
        return len(self.indptr) - 1

    def members(self, group: int) -> NDArray[np.int32]:
        return self.indices[self.indptr[group] : self.indptr[group + 1]]


class Listing(NamedTuple):
    """A graph's edges as they were given, with their repeats and directions but no loops."""

    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    at_both_ends: bool = False  # as in lists of neighbors, where uv and vu are one edge


@dataclass(frozen=True, eq=False)
class Graph:
    """Vertex v is `labels[v]`, and its neighbors are `indices[indptr[v]:indptr[v + 1]]`."""

    labels: Sequence[Hashable]
    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    name: str = ""
    warnings: tuple[str, ...] = ()
    reading: Reading | None = None  # None for a graph that a program handed over
    groups: Groups | None = None  # the memberships, where the edges are their clashes
    rules: Rules | None = None  # fitted to these labels; None where the user gave none
    origin: Origin | None = None  # where it stands for another graph's edges, or its distances
    listing: Listing | None = None  # only where some pair of vertices was given twice

    @classmethod
    def from_edges(
        cls,
        labels: Sequence[Hashable],
        tails: ArrayLike,
        heads: ArrayLike,
        name: str = "",
        warnings: Sequence[str] = (),
    ) -> Graph:
        """Build from vertex numbers. Repeats stay only in `listing`; loops go with a warning."""
        count = len(labels)
        tail, head = np.asarray(tails, np.int64), np.asarray(heads, np.int64)
        loop = tail == head
        if loop.any():
            warnings = (*warnings, _loop_warning(labels, np.unique(tail[loop])))
            tail, head = tail[~loop], head[~loop]
        arcs = np.concatenate([tail << 32 | head, head << 32 | tail])
        arcs.sort()
        if len(arcs):
            arcs = arcs[np.concatenate([[True], arcs[1:] != arcs[:-1]])]
        indptr = np.searchsorted(arcs, np.arange(count + 1, dtype=np.int64) << 32)
        graph = cls(labels, indptr.astype(np.int64), arcs.astype(np.int32), name, tuple(warnings))
        if graph.edges == len(tail):
            return graph
        return replace(graph, listing=Listing(tail.astype(np.int32), head.astype(np.int32)))

    def listed_at_both_ends(self) -> Graph:
        """The same graph, for a source in which uv and vu are one edge and not two."""
        return replace(self, listing=self.listing and self.listing._replace(at_both_ends=True))

    @classmethod
    def from_networkx(cls, graph: nx.Graph) -> Graph:
        labels = list(graph)
        number = {label: v for v, label in enumerate(labels)}
        if graph.is_directed() or graph.is_multigraph():
            ends = np.fromiter((number[end] for edge in graph.edges() for end in edge), np.int64)
            return cls.from_edges(labels, ends[0::2], ends[1::2], str(graph.name))
        rows = dict(graph.adjacency())  # they take half as long to read as `edges` does
        tails = np.repeat([number[label] for label in rows], [len(row) for row in rows.values()])
        heads = np.fromiter(map(number.__getitem__, chain.from_iterable(rows.values())), np.int64)
        once = np.flatnonzero(tails <= heads)
        return cls.from_edges(labels, tails[once], heads[once], str(graph.name))

    def to_networkx(self) -> nx.Graph:
        import networkx as nx

        graph = nx.Graph(name=self.name)
        graph.add_nodes_from(self.labels)
        tails, heads = self.edge_arrays()
        graph.add_edges_from(
            (self.labels[u], self.labels[v])
            for u, v in zip(tails.tolist(), heads.tolist(), strict=True)
        )
        return graph

    @property
    def vertices(self) -> int:
        return len(self.indptr) - 1

    @property
    def edges(self) -> int:
        return len(self.indices) // 2

    @property
    def is_ruled(self) -> bool:
        """Whether it has rules that rule out some coloring."""
        return self.rules is not None and self.rules.binding

    @property
    def density(self) -> float:
        pairs = self.vertices * (self.vertices - 1) // 2
        return self.edges / pairs if pairs else 0.0

    def degrees(self) -> NDArray[np.int64]:
        return np.diff(self.indptr)

    def neighbors(self, vertex: int) -> NDArray[np.int32]:
        return self.indices[self.indptr[vertex] : self.indptr[vertex + 1]]

    def edge_arrays(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Each edge once, as (lower ends, higher ends), sorted."""
        tails = np.repeat(np.arange(self.vertices, dtype=np.int32), self.degrees())
        forward = tails < self.indices
        return tails[forward], self.indices[forward]

    def label_texts(self) -> list[str]:
        """Distinct text for each label: `str`, unless that confuses two, as with 1 and "1"."""
        texts = [str(label) for label in self.labels]
        if len(set(texts)) == len(texts):
            return texts
        return [f"{v}:{text}" for v, text in enumerate(texts)]

    def with_rules(self, rules: Rules | None) -> Graph:
        """With exactly these rules. Raises ValueError if they name a label that it lacks."""
        return replace(self, rules=rules and rules.fitted(self))

    def complement(self) -> Graph:
        """The complement. The caller checks first that it has room for the edges."""
        count = self.vertices
        indptr = np.concatenate([[0], np.cumsum(count - 1 - self.degrees())]).astype(np.int64)
        indices = np.empty(indptr[-1], np.int32)
        for v in range(count):
            apart = np.ones(count, np.bool_)
            apart[self.neighbors(v)] = apart[v] = False
            indices[indptr[v] : indptr[v + 1]] = np.flatnonzero(apart)
        reading = self.reading and replace(
            self.reading,
            sentence=f"the complement of {self.reading.sentence}",
            is_memberships=False,
        )
        return replace(
            self, indptr=indptr, indices=indices, reading=reading, groups=None, listing=None
        )

    def fingerprint(self) -> str:
        """SHA-256 of the labels, edges, problem and rules, in whatever order they came."""
        texts = self.label_texts()
        order = sorted(range(self.vertices), key=texts.__getitem__)
        rank = np.empty(self.vertices, np.int64)
        rank[order] = np.arange(self.vertices)
        first, second = (rank[ends] for ends in self.edge_arrays())
        pairs = np.sort(np.minimum(first, second) << 32 | np.maximum(first, second))
        digest = hashlib.sha256(json.dumps([texts[v] for v in order]).encode())
        digest.update(pairs.astype("<i8").tobytes())
        if self.origin is not None:
            digest.update(self.origin.problem.encode())
        if self.rules is not None and self.rules.binding:
            digest.update(self.rules.canonical_text([self.labels[v] for v in order]).encode())
        return digest.hexdigest()


def _loop_warning(labels: Sequence[Hashable], looped: NDArray[np.int64]) -> str:
    first = labels[int(looped[0])]
    if len(looped) == 1:
        return f"dropped a loop at vertex {first}"
    return f"dropped loops at {len(looped):,} vertices, the first at {first}"
