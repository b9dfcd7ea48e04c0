"""From what a Python program holds to a graph. Where its meaning is in doubt, that is an error."""

from __future__ import annotations

import reprlib
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cgcolor.data.graph import Graph

_ACCEPTED = "a networkx graph, an adjacency matrix, a list of pairs or a dict of neighbors"
_BY_COLUMNS = (
    "to color columns that share a row, as for a Jacobian, pass cgcolor.column_graph(matrix)"
)
_PAIRS_OR_MATRIX = (
    "these 2 rows of 2 numbers could be two edges or an adjacency matrix; "
    "give a dict of neighbors or a matrix of 0 and 1"
)


def as_graph(value: Any) -> Graph:
    """A matrix's vertices are 0 to n − 1; all others keep their own values as labels.

    Raises TypeError for what is no graph at all, and ValueError for one that is bad or in doubt.
    """
    if isinstance(value, Graph):
        return value
    if _is_a(value, "networkx", "Graph"):
        return Graph.from_networkx(value)
    if _is_a(value, "scipy.sparse", "sparray") or _is_a(value, "scipy.sparse", "spmatrix"):
        return _from_sparse(value)
    if _is_a(value, "pandas", "DataFrame"):
        return _from_frame(value)
    if isinstance(value, np.ndarray):
        return _from_array(np.asarray(np.ma.filled(value, 0)))
    if isinstance(value, Mapping):
        return _from_neighbors(value)
    if isinstance(value, str | bytes) or hasattr(value, "__fspath__"):
        raise TypeError(f"expected {_ACCEPTED}; for a file or a name, pass load(resolve_one(...))")
    if not isinstance(value, Iterable):
        raise TypeError(f"expected {_ACCEPTED}, not {type(value).__name__}")
    return _from_rows(list(value))


def _is_a(value: object, module: str, name: str) -> bool:
    """A library that nobody has imported has made no value, so it need not be loaded to ask."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _from_array(array: NDArray[Any]) -> Graph:
    if array.ndim == 2 and array.shape[1] == 2 and _holds_labels(array):
        if len(array) == 2 and array.dtype.kind in "iu":
            raise ValueError(_PAIRS_OR_MATRIX)
        return _from_pairs(array.tolist())
    _require_square(array.shape)
    return _from_matrix(range(len(array)), array)


def _holds_labels(array: NDArray[Any]) -> bool:
    """Whether the entries are text, or whole numbers that do not just say yes or no."""
    return array.dtype.kind in "UO" or (array.dtype.kind in "iu" and bool((array > 1).any()))


def _require_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        cause = f"an adjacency matrix must be square, but this has the shape {shape}"
        raise ValueError(f"{cause}; for edges, pass a list of pairs; {_BY_COLUMNS}")


def _from_matrix(labels: Sequence[Hashable], array: NDArray[Any]) -> Graph:
    if array.dtype.kind not in "biufc":
        raise ValueError(f"an adjacency matrix must hold numbers, not {array.dtype}")
    rows, columns = np.nonzero(array)
    return _from_entries(labels, rows, columns, array[rows, columns], [])


def _from_sparse(matrix: Any) -> Graph:
    _require_square(matrix.shape)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    warnings = [] if entries.data.all() else ["entries that are stored as 0 are no edges"]
    entries.eliminate_zeros()
    return _from_entries(range(matrix.shape[0]), entries.row, entries.col, entries.data, warnings)


def _from_frame(frame: Any) -> Graph:
    labels = frame.index.tolist()
    if not len(labels) == len(set(labels)) == frame.shape[1] or set(labels) != set(frame.columns):
        raise ValueError(
            "a DataFrame must be an adjacency matrix, with the same labels on rows and columns; "
            "for edges, pass zip(frame[first], frame[second])"
        )
    return _from_matrix(labels, frame.loc[:, frame.index].to_numpy())


def _from_entries(
    labels: Sequence[Hashable],
    rows: NDArray[Any],
    columns: NDArray[Any],
    values: NDArray[Any],
    warnings: list[str],
) -> Graph:
    apart = rows != columns
    if (unclear := np.flatnonzero(apart & ~np.isfinite(values))).size:
        at = unclear[0]
        cause = f"the matrix has {values[at]} in row {rows[at]}, column {columns[at]}"
        raise ValueError(f"{cause}; write 0 for no edge, and 1 for an edge")
    if (values[apart] != 1).any():
        warnings.append("edge weights are ignored: every entry but 0 is an edge")
    above, below = int((rows < columns).sum()), int((rows > columns).sum())
    graph = Graph.from_edges(list(labels), rows, columns, warnings=warnings)
    is_triangle = not (above and below) and apart.all()  # which is one way to write a graph
    if min(above, below) < graph.edges and not is_triangle:
        warning = f"the matrix is not symmetric: edge directions are ignored; {_BY_COLUMNS}"
        graph = replace(graph, warnings=(warning, *graph.warnings))
    return graph.listed_at_both_ends()


def _from_rows(rows: list[Any]) -> Graph:
    """Pairs, or else a matrix that is written as lists and could be nothing else."""
    is_square = all(isinstance(row, list | np.ndarray) and len(row) == len(rows) for row in rows)
    if rows and is_square and all(isinstance(x, Number | np.bool_) for row in rows for x in row):
        array = np.array(rows)
        if len(rows) == 2 and (array == array.T).all() and not array.diagonal().any():
            return _from_array(array)
        is_simple = np.isin(array, (0, 1)).all() or (array == array.T).all()
        if len(rows) != 2 and is_simple and not array.diagonal().any():
            return _from_matrix(range(len(rows)), array)
    return _from_pairs(rows)


def _from_pairs(pairs: list[Any]) -> Graph:
    ends: list[Any] = []
    for index, pair in enumerate(pairs):
        is_row = _is_collection(pair) and not isinstance(pair, Mapping)
        members = list(pair) if is_row else []
        if len(members) == 3 and isinstance(members[2], Mapping):  # as edges(data=True) gives it
            members.pop()
        if len(members) != 2:
            raise ValueError(
                f"item {index} is {reprlib.repr(pair)}, not a pair; give just the two ends of each "
                "edge, a dict of neighbors, or a matrix as a NumPy array"
            )
        ends += members
    return _from_ends([], ends, [])


def _from_neighbors(neighbors: Mapping[Any, Any]) -> Graph:
    ends: list[Any] = []
    for vertex, others in neighbors.items():
        if not _is_collection(others):
            shown = f"{reprlib.repr(vertex)} are {reprlib.repr(others)}"
            raise ValueError(f"the neighbors of {shown}; give them as a list or a set")
        if isinstance(others, Mapping) and any(_is_zero(each) for each in others.values()):
            shown = reprlib.repr(vertex)
            raise ValueError(f"a neighbor of {shown} has the value 0; leave out what is no edge")
        for other in others:
            ends += vertex, other
    warnings = []
    listed = (other for other in ends[1::2] if isinstance(other, Hashable))
    if ends and len(neighbors) > 1 and not any(other in neighbors for other in listed):
        warnings.append("no neighbor is a key of the dict, so two colors will do")
    return _from_ends(list(neighbors), ends, warnings).listed_at_both_ends()


def _is_zero(value: object) -> bool:
    return isinstance(value, Number | np.bool_) and value == 0


def _from_ends(vertices: list[Any], ends: list[Any], warnings: list[str]) -> Graph:
    number = {vertex: v for v, vertex in enumerate(vertices)}
    places = np.empty(len(ends), np.int64)
    for at, end in enumerate(ends):
        try:
            places[at] = number.setdefault(end, len(number))
        except TypeError:
            raise ValueError(f"{reprlib.repr(end)} is not hashable, so it is no vertex") from None
    labels = [each.item() if isinstance(each, np.generic) else each for each in number]
    for label in labels:
        if label is None or (isinstance(label, float) and label != label):
            raise ValueError(f"{label} is no vertex; for one without edges, pass a dict")
        if isinstance(label, int) and str(label) in number:
            raise ValueError(f"both {label} and '{label}' are vertices; write each in one way")
    return Graph.from_edges(labels, places[0::2], places[1::2], warnings=warnings)
