"""The graph in which two members clash when they share a group, as exams share a student."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cgcolor.data import limits
from cgcolor.data.formats.building import Builder
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph, Groups

_PAIRS_AT_ONCE = 2_000_000
_MAX_REPEATS = 50


def clash_graph(
    source: Source,
    labels: Sequence[str],
    groups: NDArray[np.intc],
    members: NDArray[np.intc],
    names: Sequence[str] = (),
) -> Graph:
    """Member `members[i]` is in group `groups[i]`. Edges are counted before they are kept."""
    shape = int(groups.max(initial=0)) + 1, len(labels)
    table = sparse.csr_array((np.ones(len(groups), np.bool_), (groups, members)), shape=shape)
    sizes = np.diff(table.indptr).astype(np.int64)
    pairs = sizes * (sizes - 1) // 2
    too_many = f"its clashes would make more edges than the limit of {limits.EDGES:,}"
    if pairs.max() > limits.EDGES:
        raise source.error(f"{too_many}: {sizes.max():,} vertices all clash")
    if pairs.sum() > _MAX_REPEATS * limits.EDGES:
        cause = f"its clashes list {pairs.sum():,} edges, counting repeats"
        raise source.error(f"{cause}, over the limit of {_MAX_REPEATS * limits.EDGES:,}")
    if pairs.sum() > limits.EDGES:
        edges = 0
        for tails, _ in _clashes(table, sizes):
            if (edges := edges + len(tails)) > limits.EDGES:
                raise source.error(too_many)
    builder = Builder(source)
    for tails, heads in _clashes(table, sizes):
        builder.add_edges(tails, heads)
    taken = Groups(table.indptr.astype(np.int64), table.indices.astype(np.int32), names)
    return replace(builder.graph(labels), groups=taken if len(groups) else None)


def _clashes(
    table: sparse.csr_array, sizes: NDArray[np.int64]
) -> Iterator[tuple[NDArray[np.intc], NDArray[np.intc]]]:
    """Each edge once, for a slice of the members at a time, so that memory stays bounded."""
    by_member = table.T.tocsr()
    work = np.cumsum(by_member @ sizes)
    start = 0
    while start < len(work):
        stop = int(np.searchsorted(work, work[start] + _PAIRS_AT_ONCE, side="right"))
        met = (by_member[start:stop] @ table).tocoo()
        forward = met.row + start < met.col
        yield met.row[forward] + start, met.col[forward]
        start = stop
