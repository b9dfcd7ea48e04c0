"""nauty's graph6, sparse6 and digraph6: a graph a line, six bits a character, vertices from 0.

networkx has no digraph6, walks every pair of vertices in Python, and builds as many vertices as
nine characters of sparse6 ask for, which may be billions.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from cgcolor.data import limits
from cgcolor.data.formats.building import DIRECTION, lines, numbered
from cgcolor.data.formats.graph6_lines import code_of, header_of
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

Ends = tuple[NDArray[np.int64], NDArray[np.int64]]


def read(source: Source) -> Iterator[Graph]:
    """The graph of each line, in graph6, sparse6 or digraph6."""
    for line, text in lines(source.text):
        if code := code_of(text):
            yield _graph(source, code, line)


def _graph(source: Source, code: str, line: int) -> Graph:
    header = header_of(code)
    if header is None:
        stray = re.search("[^?-~]", code[code[0] in ":&" :])
        cause = f"{quoted(stray[0])} cannot stand in graph6" if stray else "the line is cut off"
        raise source.error(cause, line)
    vertices, needed = header.vertices, header.length
    limits.check_size(source.name, vertices, line=line)
    sixes = np.frombuffer(code.encode(), np.uint8)[header.start :] - 63
    if needed is None:
        ends = _sparse(source, sixes, vertices, line)
    elif needed != len(sixes):
        cause = f"graph6 for {vertices:,} vertices has {header.start + needed:,} characters"
        raise source.error(f"{cause}, but the line has {len(code):,}", line)
    else:
        ends = _dense(source, sixes, vertices, code[0] == "&", line)
    return Graph.from_edges(numbered(vertices, 0), *ends)


def _bits(sixes: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return np.unpackbits(sixes[:, None], axis=1)[:, 2:]


def _dense(
    source: Source, sixes: NDArray[np.uint8], vertices: int, directed: bool, line: int
) -> Ends:
    edges = int(np.bitwise_count(sixes).sum()) // (2 if directed else 1)
    limits.check_size(source.name, edges=edges, line=line)
    used = np.flatnonzero(sixes)
    character, bit = np.nonzero(_bits(sixes[used]))
    pairs = 6 * used[character] + bit
    if directed:
        source.warn(DIRECTION)
        return np.divmod(pairs[pairs < vertices * vertices], vertices)
    pairs = pairs[pairs < vertices * (vertices - 1) // 2]
    first_pair = np.arange(vertices).cumsum()  # of each column of the upper triangle, from 1
    column = np.searchsorted(first_pair, pairs, side="right")
    return pairs - first_pair[column - 1], column


def _sparse(source: Source, sixes: NDArray[np.uint8], vertices: int, line: int) -> Ends:
    """A record may step the current vertex; its number is then a jump ahead or a neighbor."""
    width = max(vertices - 1, 0).bit_length() + 1
    count = 6 * len(sixes) // width
    limits.check_listed(source.name, count - vertices, line)
    records = _bits(sixes).ravel()[: count * width].reshape(count, width)
    number = np.zeros(count, np.int64)
    for bit in records.T[1:]:
        number = number << 1 | bit
    steps = records[:, 0].cumsum(dtype=np.int64)
    jumped = np.maximum.accumulate(np.concatenate([[0], number - steps]))
    current = steps + jumped[:-1]
    is_edge = (number <= current) & (current < vertices)
    return number[is_edge], current[is_edge]
