"""KONECT's edge lists. The first comment says whether the two columns count the same vertices."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from cgcolor.data import limits
from cgcolor.data.formats.building import (
    DIRECTION,
    EDGE_WEIGHTS,
    TIMES,
    Builder,
    note_weight,
    scan,
    whole,
)
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph

# The kind, and then maybe the number of edges and of the vertices in each column.
_HEADER = re.compile(
    r"\s*+%[ \t]*+(sym|asym|bip)\b.*+\n"
    r"(?:\s*+%[ \t]*+(\d{1,30})(?:[ \t]++(\d{1,30})(?:[ \t]++(\d{1,30}))?)?[ \t]*+\n)?",
    re.IGNORECASE,
)
_ENDS, _NUMBER = r"[ \t]*+[0-9]{1,9}+[ \t]++[0-9]{1,9}+", r"[ \t]++-?[0-9]++(?:\.[0-9]++)?+"
_RUN = re.compile(
    "|".join(rf"(?:{_ENDS}{_NUMBER * extra}[ \t]*+\n){{1,30000}}+" for extra in range(3))
)
_TWO_SIDES = (
    "it is bipartite, and both sides are colored; "
    "to color one side by what it shares, give --format memberships"
)


def read(source: Source) -> Graph:
    """The graph of a KONECT file. The two sides of a bipartite one are kept apart."""
    header = _HEADER.match(source.text)
    if not header:
        raise source.error('the first line must start with "% sym", "% asym" or "% bip"')
    kind = header[1].lower()
    edges, left, right = (int(size or 0) for size in header.groups()[1:])
    limits.check_size(source.name, left + right if kind == "bip" else left)
    builder = Builder(source)
    _add_rows(builder, header.end())
    tails, heads = builder.arrays()
    if builder.listed < edges and EDGE_WEIGHTS not in source.warnings:  # a weight may count edges
        source.warn(f"it promises {edges:,} edges, but has {builder.listed:,}, and may be cut off")
    if kind == "asym":
        source.warn(DIRECTION)
    if kind == "bip":
        source.warn(_TWO_SIDES)
        firsts, seconds = _vertices(tails, left), _vertices(heads, right)
        limits.check_size(source.name, len(firsts) + len(seconds))
        labels = [f"L{v}" for v in firsts.tolist()] + [f"R{v}" for v in seconds.tolist()]
        places = np.searchsorted(firsts, tails), len(firsts) + np.searchsorted(seconds, heads)
        return Graph.from_edges(labels, *places)
    ids = _vertices(np.concatenate([tails, heads]), left)
    limits.check_size(source.name, len(ids))
    labels = list(map(str, ids.tolist()))
    return Graph.from_edges(labels, np.searchsorted(ids, tails), np.searchsorted(ids, heads))


def _add_rows(builder: Builder, start: int) -> None:
    """Each row has two ends, and may have a weight and a time."""
    source = builder.source
    for line, text, is_run in scan(source.text, _RUN, start):
        if is_run:
            rows = np.fromstring(text, sep=" ").reshape(text.count("\n"), -1)
            builder.add_edges(rows[:, 0], rows[:, 1])
            width = rows.shape[1]
            if (rows[:, 2:3] != 1).any():
                source.warn(EDGE_WEIGHTS)
        elif text.startswith(("%", "#")):
            continue
        else:
            words = re.sub("[,;]", " ", text).split(maxsplit=4)
            if (width := len(words)) < 2:
                raise source.error("an edge needs two vertices", line)
            ends = [whole(source, word, "a vertex", line) for word in words[:2]]
            if max(ends) >= 2**31:
                raise source.error("a vertex's number is too large; give --format edges", line)
            builder.add_edges(*ends)
            note_weight(source, words[2] if width > 2 else "1")
        if width > 3:
            source.warn(TIMES)


def _vertices(used: NDArray[np.intc], promised: int) -> NDArray[np.int64]:
    """1 to the promised number, isolated vertices too, unless the file numbers them otherwise."""
    ids = np.unique(used).astype(np.int64)
    return np.arange(1, promised + 1) if ((ids >= 1) & (ids <= promised)).all() else ids
