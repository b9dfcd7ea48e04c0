"""Matrix Market, as the pattern of a square matrix or as the clashes of a matrix's columns.

`scipy.io.mmread` allocates whatever the size line promises, and refuses files that people edit or
that Fortran writes: comments among the entries, a banner with one %, and numbers such as 1D+03.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cgcolor.data import limits
from cgcolor.data.formats.building import (
    DIRECTION,
    Builder,
    is_mutual,
    numbered,
    scan,
    whole,
)
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

_HEAD = re.compile(r"((?:\s*+%.*+)*+)\s*+(.*+)\n?")
_NUMBER = r"[-+]?+(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?+[0-9]++)?+"
_VALUE = re.compile(rf"{_NUMBER}|[-+]?(?:inf|infinity|nan)", re.IGNORECASE)
_ZEROS = "entries that are stored as 0 count as part of the pattern"


@dataclass(frozen=True)
class _Header:
    rows: int
    columns: int
    entries: int
    values: int  # numbers after the row and the column
    dense: bool
    mirrored: bool  # only the lower triangle is stored
    skew: bool
    end: int


def read(source: Source, by_columns: bool = False) -> Graph:
    """The graph of a square matrix's pattern, or of a rectangular one's columns."""
    header = _header(source)
    builder = Builder(source)
    found = _dense(header, builder) if header.dense else _sparse(header, builder)
    if found != header.entries:
        cause = f"the size line promises {header.entries:,} entries, but the file has {found:,}"
        raise source.error(cause + (": it is cut off" if found < header.entries else ""))
    rows, columns = builder.arrays()
    labels = numbered(header.columns)
    if header.rows == header.columns and not by_columns:
        return _square(source, labels, rows, columns, header.mirrored)

    from cgcolor.data.formats.clash_graphs import clash_graph

    if not by_columns:
        shape = f"{header.rows:,} by {header.columns:,}"
        source.warn(f"the matrix is {shape}, so its columns clash when they share a row")
    if header.mirrored:
        rows, columns = np.concatenate([rows, columns]), np.concatenate([columns, rows])
    used_rows = np.unique(rows, return_inverse=True)[1].astype(np.intc)
    return clash_graph(source, labels, used_rows, columns)


def read_columns(source: Source) -> Graph:
    """The graph in which columns clash when they have entries in the same row."""
    return read(source, by_columns=True)


def _square(
    source: Source,
    labels: list[str],
    rows: NDArray[np.intc],
    columns: NDArray[np.intc],
    mirrored: bool,
) -> Graph:
    """The diagonal is no edge. A pattern that is not symmetric is likely that of a Jacobian."""
    apart = rows != columns
    graph = Graph.from_edges(labels, rows[apart], columns[apart])
    if not mirrored and not is_mutual(graph, rows, columns):
        source.warn(
            f"the matrix is not symmetric, so {DIRECTION}; "
            "to color columns that share a row, as for a Jacobian, give --format mtx-columns"
        )
    return graph


def _header(source: Source) -> _Header:
    head = _HEAD.match(source.text)
    assert head
    banner = set(head[1].lstrip().partition("\n")[0].lower().split())
    line, dense = source.line_at(head.start(2)), "array" in banner
    sizes = [whole(source, word, "a size", line) for word in head[2].split(maxsplit=3)]
    if len(sizes) != (2 if dense else 3):
        wanted = "rows and columns" if dense else "rows, columns and entries"
        raise source.error(f"the size line must give {wanted}", line)
    rows, columns = sizes[:2]
    skew = "skew-symmetric" in banner
    mirrored = skew or bool(banner & {"symmetric", "hermitian"})
    if mirrored and rows != columns:
        raise source.error("a symmetric matrix must be square", line)
    limits.check_size(source.name, columns, line=line)
    if rows >= 2**31:
        raise source.error(f"{rows:,} rows are over the limit of {2**31 - 1:,}", line)
    if dense:
        entries = rows * (rows + (-1 if skew else 1)) // 2 if mirrored else rows * columns
    else:
        entries = sizes[2]
        limits.check_listed(source.name, entries - columns, line)
    values = 2 if "complex" in banner else 1 if dense or banner & {"real", "integer"} else 0
    return _Header(rows, columns, entries, values, dense, mirrored, skew, head.end())


def _sparse(header: _Header, builder: Builder) -> int:
    source = builder.source
    run = _run_of([r"[0-9]{1,10}+"] * 2 + [_NUMBER] * header.values)
    for line, text, is_run in scan(source.text, run, header.end):
        if is_run:
            entries = np.fromstring(text, sep=" ").reshape(-1, 2 + header.values)
        elif text.startswith("%"):
            continue
        else:
            entries = np.array([_entry(source, text, line)], float)
        places = entries[:, :2]
        outside = ((places < 1) | (places > (header.rows, header.columns))).any(axis=1)
        if outside.any():
            at = int(outside.argmax())
            row, column = map(int, places[at])
            cause = f"entry {row} {column} is out of range for {header.rows} by {header.columns}"
            raise source.error(cause, line + at)
        if header.values and entries.shape[1] > 2 and not entries[:, 2:].any(axis=1).all():
            source.warn(_ZEROS)
        builder.add_edges(places[:, 0] - 1, places[:, 1] - 1)
    return builder.listed


def _entry(source: Source, text: str, line: int) -> list[float]:
    words = text.split(maxsplit=4)
    if len(words) < 2:
        raise source.error("an entry needs a row and a column", line)
    place: list[float] = [whole(source, word, "a row or column", line) for word in words[:2]]
    return place + [_value(source, word, line) for word in words[2:4]]


def _value(source: Source, word: str, line: int) -> float:
    number = word.lower().replace("d", "e")  # Fortran writes 1D+03
    if not _VALUE.fullmatch(number):
        raise source.error(f"{quoted(word)} is not a number", line)
    return float(number)


def _dense(header: _Header, builder: Builder) -> int:
    source, found = builder.source, 0
    # Values come column by column. A mirrored matrix starts each column at the diagonal.
    tops = (np.arange(header.columns) + header.skew) * header.mirrored
    starts = np.concatenate([[0], np.cumsum(header.rows - tops)])
    for line, text, is_run in scan(source.text, _run_of([_NUMBER] * header.values), header.end):
        if text.startswith("%"):
            continue
        words = [] if is_run else [_value(source, word, line) for word in text.split()]
        values: NDArray[np.float64] = np.fromstring(text, sep=" ") if is_run else np.array(words)
        if len(values) % header.values:
            raise source.error("a complex entry needs two numbers", line)
        places = found + np.flatnonzero(values.reshape(-1, header.values).any(axis=1))
        places = places[places < header.entries]
        columns = np.searchsorted(starts, places, side="right") - 1
        builder.add_edges(places - starts[columns] + tops[columns], columns)
        found += len(values) // header.values
    return found


def _run_of(fields: list[str]) -> re.Pattern[str]:
    line = r"[ \t]++".join(fields)
    return re.compile(rf"(?:[ \t]*+{line}[ \t]*+\n){{1,30000}}+")
