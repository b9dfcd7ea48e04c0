"""Edge coloring and distance-2 coloring, each as the vertex coloring of a derived graph."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from cgcolor.data import limits
from cgcolor.data.errors import InputError

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

ProblemName = Literal["vertices", "edges", "distance-2"]

JOIN = "--"  # between the two ends in an edge's label
_PATHS_AT_ONCE = 4_000_000  # of two steps; bounds the memory spent before the limit is noticed
_NAMES = {"vertices": "{}", "edges": "edges of {}", "distance-2": "{} at distance 2"}


@dataclass(frozen=True, eq=False)
class Origin:
    """The user's graph behind a derived one. For `edges`, vertex e is its `edge_arrays()[e]`."""

    problem: ProblemName
    graph: Graph


def derived_name(name: str, problem: ProblemName) -> str:
    return _NAMES[problem].format(name or "the graph") if problem != "vertices" else name


def derive(graph: Graph, problem: ProblemName) -> Graph:
    """The graph whose vertex colorings answer `problem`, or raise InputError if it is too large.

    A graph that was derived already is not derived twice.
    """
    if problem == "vertices" or (graph.origin and graph.origin.problem == problem):
        return graph
    if problem == "edges" and graph.rules is not None:
        raise InputError(graph.name, "its rules are for vertices; give them for its edges instead")
    build, meaning = _BUILDERS[problem]
    name = derived_name(graph.name, problem)
    derived = build(graph, name)
    reading = graph.reading and replace(
        graph.reading,
        sentence=f"{graph.reading.sentence}; {meaning}",
        is_memberships=graph.reading.is_memberships and derived.groups is not None,
    )
    return replace(derived, name=name, reading=reading, origin=Origin(problem, graph))


def _line_graph(graph: Graph, name: str) -> Graph:
    import numpy as np
    from scipy import sparse

    degrees = graph.degrees()
    _check(name, graph.edges, limits.VERTICES, "edges to color")
    _check(name, int((degrees * (degrees - 1) // 2).sum()), limits.EDGES, "pairs of edges meet")
    ends = np.column_stack(graph.edge_arrays()).ravel()
    starts = np.arange(0, len(ends) + 1, 2, dtype=np.int32)
    shape = (graph.edges, graph.vertices)
    incidence = sparse.csr_array((np.ones(len(ends), np.bool_), ends, starts), shape)
    meets = incidence @ incidence.T
    meets.setdiag(False)
    meets.eliminate_zeros()
    meets.sort_indices()
    indptr, indices = meets.indptr.astype(np.int64), meets.indices.astype(np.int32, copy=False)
    return type(graph)(edge_labels(graph), indptr, indices, warnings=graph.warnings)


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


def edge_labels(graph: Graph) -> list[str]:
    """`U--V`, with the ends in an order that does not depend on the file's."""
    texts = graph.label_texts()
    keys = [(0, len(text), text) if text.isdecimal() else (1, 0, text) for text in texts]
    tails, heads = (ends.tolist() for ends in graph.edge_arrays())
    pairs = [(u, v) if keys[u] < keys[v] else (v, u) for u, v in zip(tails, heads, strict=True)]
    labels = [texts[u] + JOIN + texts[v] for u, v in pairs]
    if len(set(labels)) == len(labels):
        return labels
    quoted = [json.dumps(text, ensure_ascii=False) for text in texts]  # some hold dashes
    return [quoted[u] + JOIN + quoted[v] for u, v in pairs]


_BUILDERS: dict[str, tuple[Callable[[Graph, str], Graph], str]] = {
    "edges": (_line_graph, "each edge is colored, once however often it is listed"),
    "distance-2": (_square, "vertices with a common neighbor clash too"),
}
