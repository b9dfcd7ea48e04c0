"""Edge coloring and distance-2 coloring, each as the vertex coloring of a derived graph."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING, Literal

from cgcolor.data import limits
from cgcolor.data.errors import InputError
from cgcolor.data.reading import counted
from cgcolor.data.unused import REPEATS_MERGED

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from cgcolor.data.graph import Graph

    Ends = NDArray[np.int32]

ProblemName = Literal["vertices", "edges", "distance-2"]

JOIN = "--"  # between the two ends in an edge's label
REPEAT = "#"  # before the number of a parallel edge
# Formats that may name an edge at each of its ends, as do tables of lists and matrices.
_AT_BOTH_ENDS = ("adjacency", "matrix", "mtx", "metis", "gal", "gwt")
_PATHS_AT_ONCE = 4_000_000  # of two steps; bounds the memory spent before the limit is noticed
_NAMES = {"vertices": "{}", "edges": "edges of {}", "distance-2": "{} at distance 2"}


@dataclass(frozen=True, eq=False)
class Origin:
    """The user's graph behind a derived one. For `edges`, vertex e is edge e of `ends()`."""

    problem: ProblemName
    graph: Graph  # it has a `listing` only if parallel edges are colored

    def ends(self) -> tuple[Ends, Ends]:
        """The lower and the higher end of each edge, sorted, with parallel edges repeated."""
        listing = self.graph.listing
        return (listing.tails, listing.heads) if listing else self.graph.edge_arrays()

    def edge_labels(self) -> list[str]:
        """`U--V`, then `U--V#2` and so on. The ends' order does not depend on the file's."""
        texts = self.graph.label_texts()
        keys = [(0, len(text), text) if text.isdecimal() else (1, 0, text) for text in texts]
        tails, heads = (ends.tolist() for ends in self.ends())
        pairs = [(u, v) if keys[u] < keys[v] else (v, u) for u, v in zip(tails, heads, strict=True)]

        def labels(names: list[str]) -> list[str]:
            return [
                names[u] + JOIN + names[v] + (f"{REPEAT}{number}" if number > 1 else "")
                for (u, v), parallel in groupby(pairs)
                for number, _ in enumerate(parallel, 1)
            ]

        if len(set(plain := labels(texts))) == len(plain):
            return plain
        return labels([json.dumps(text, ensure_ascii=False) for text in texts])  # some hold dashes


def derived_name(name: str, problem: ProblemName) -> str:
    """What the graph of `problem` is called, such as "edges of league"."""
    return _NAMES[problem].format(name or "the graph") if problem != "vertices" else name


def derive(graph: Graph, problem: ProblemName, parallel_edges: bool = False) -> Graph:
    """The graph whose vertex colorings answer `problem`, or raise InputError if it is too large.

    With `parallel_edges`, each repeat of an edge is colored too. A graph that was derived already
    is not derived twice.
    """
    if problem == "vertices" or (graph.origin and graph.origin.problem == problem):
        return graph
    if problem == "edges" and graph.rules is not None:
        raise InputError(graph.name, "its rules are for vertices; give them for its edges instead")
    name = derived_name(graph.name, problem)
    if problem == "edges":
        origin = Origin(problem, _with_parallel_edges(graph, parallel_edges))
        derived = _line_graph(origin, name)
        meaning = "each edge is colored, once however often it is listed"
        if parallel_edges:
            meaning = f"{counted(derived.vertices, 'edge')} colored, counting repeats"
    else:
        origin = Origin(problem, replace(graph, listing=None))
        derived, meaning = _square(origin.graph, name), "vertices with a common neighbor clash too"
    reading = graph.reading and replace(
        graph.reading,
        sentence=f"{graph.reading.sentence}; {meaning}",
        is_memberships=graph.reading.is_memberships and derived.groups is not None,
    )
    return replace(derived, name=name, reading=reading, origin=origin)


def _with_parallel_edges(graph: Graph, wanted: bool) -> Graph:
    """The graph with the `listing` that `Origin` takes, and a warning if repeats are not wanted."""
    import numpy as np

    if (listing := graph.listing) is None:
        return graph
    tails, heads = listing.tails.astype(np.int64), listing.heads.astype(np.int64)
    pairs = np.minimum(tails, heads) << 32 | np.maximum(tails, heads)
    edge = np.unique(pairs, return_inverse=True)[1]  # in the order of `edge_arrays`
    up, down = (
        np.bincount(edge[way], minlength=graph.edges) for way in (tails < heads, tails > heads)
    )
    reading = graph.reading
    at_both_ends = listing.at_both_ends or (
        reading and (reading.layout not in ("", "rows") or reading.format in _AT_BOTH_ENDS)
    )
    counts = np.maximum(up, down) if at_both_ends else up + down
    if counts.max() == 1 or (not wanted and (up == 1).all() and (down == 1).all()):
        return replace(graph, listing=None)
    if not wanted:
        return replace(graph, listing=None, warnings=(*graph.warnings, REPEATS_MERGED))
    lower, higher = (np.repeat(ends, counts) for ends in graph.edge_arrays())
    return replace(graph, listing=type(listing)(lower, higher))


def _line_graph(origin: Origin, name: str) -> Graph:
    import numpy as np
    from scipy import sparse

    graph, ends = origin.graph, np.column_stack(origin.ends()).ravel()
    count, degrees = len(ends) // 2, np.bincount(ends)
    _check(name, count, limits.VERTICES, "edges to color")
    _check(name, int((degrees * (degrees - 1) // 2).sum()), limits.EDGES, "pairs of edges meet")
    starts = np.arange(0, len(ends) + 1, 2, dtype=np.int32)
    shape = (count, graph.vertices)
    incidence = sparse.csr_array((np.ones(len(ends), np.bool_), ends, starts), shape)
    meets = incidence @ incidence.T
    meets.setdiag(False)
    meets.eliminate_zeros()
    meets.sort_indices()
    indptr, indices = meets.indptr.astype(np.int64), meets.indices.astype(np.int32, copy=False)
    return type(graph)(origin.edge_labels(), indptr, indices, warnings=graph.warnings)


def _square(graph: Graph, name: str) -> Graph:
    import numpy as np
    from scipy import sparse

    count, degrees = graph.vertices, graph.degrees()
    what, largest = "or more pairs lie within distance 2", int(degrees.max(initial=0))
    _check(name, largest * (largest + 1) // 2, limits.EDGES, what)
    step = sparse.csr_array(
        (np.ones(len(graph.indices), np.bool_), graph.indices, graph.indptr), (count, count)
    ) + sparse.eye_array(count, dtype=np.bool_, format="csr")
    paths = np.cumsum(step @ (degrees + 1))
    starts = np.flatnonzero(np.diff(paths // _PATHS_AT_ONCE, prepend=-1)).tolist()
    sizes, blocks = np.zeros(count + 1, np.int64), [np.zeros(0, np.int32)]
    for start, end in zip(starts, [*starts[1:], count], strict=False):
        near = step[start:end] @ step
        near.sort_indices()
        own = np.repeat(np.arange(start, end), np.diff(near.indptr))
        blocks.append(near.indices[near.indices != own].astype(np.int32))
        sizes[start + 1 : end + 1] = np.diff(near.indptr) - 1
        _check(name, sum(map(len, blocks)) // 2, limits.EDGES, what)
    return replace(graph, indptr=np.cumsum(sizes), indices=np.concatenate(blocks))


def _check(name: str, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(name, f"too large: {count:,} {what}, and the limit is {limit:,}")
