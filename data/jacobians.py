"""The graph whose coloring compresses a sparse Jacobian."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cgcolor.data.errors import InputError

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


def column_graph(matrix: Any) -> Graph:
    """The graph in which a matrix's columns, from 0, are adjacent when they share a row.

    `matrix` is a SciPy sparse matrix or a NumPy array of any shape. As with the format
    `mtx-columns`, an entry that is stored as 0 is part of the pattern. Raises ValueError.
    """
    from scipy import sparse

    from cgcolor.data.formats.clash_graphs import clash_graph
    from cgcolor.data.formats.source import Source

    entries = sparse.coo_array(matrix)
    if entries.ndim != 2:
        raise ValueError(f"a matrix has rows and columns, but this has the shape {entries.shape}")
    try:
        graph = clash_graph(Source(b""), [""] * entries.shape[1], entries.row, entries.col)
    except InputError as error:
        raise ValueError(f"the matrix is too large: {error.cause}") from None
    return replace(graph, labels=list(range(graph.vertices)))
