"""METIS: a size line, and then a line for each vertex that lists its neighbors, counted from 1."""

from __future__ import annotations

import re
from array import array

import numpy as np

from cgcolor.data import limits
from cgcolor.data.errors import InputError
from cgcolor.data.formats import HINTS
from cgcolor.data.formats.building import (
    EDGE_WEIGHTS,
    VERTEX_WEIGHTS,
    lines,
    numbered,
    whole,
)
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph

_PLAIN = re.compile(r"\s*+(?:[0-9]{1,9}+(?:\s++|\Z))*+")
_SIZES = re.compile(
    r"(?:\s*+%.*+)*+\s*+(\d{1,30})[ \t]+\d+(?:[ \t]+[01]{1,3}(?:[ \t]+\d+)?)?[ \t]*\n"
)
_PAIRS = re.compile(r"(?:\s*+\S++[ \t]++\S++[ \t]*+\n)++\s*+")


def guess(source: Source) -> Graph | None:
    """METIS has no signature, but hardly any other file obeys its counts and its symmetry."""
    sizes = _SIZES.match(source.text)
    if not sizes:
        return None
    vertices, rows = int(sizes[1]), source.text.count("\n", sizes.end())
    is_named = HINTS.get(source.suffix) == "metis"
    if is_named or (vertices and vertices // 2 <= rows <= 2 * vertices + 10):
        try:
            graph = read(source, exactly=True)
            if is_named or graph.edges:
                return graph
        except InputError:
            source.take_warnings()
    return read(source) if is_named and not _PAIRS.fullmatch(source.text, sizes.end()) else None


def read(source: Source, exactly: bool = False) -> Graph:
    """With `exactly`, lists that disagree with each other or the size line are an error."""
    rows = (row for row in lines(source.text) if not row[1].lstrip().startswith(("%", "#")))
    line, text = next((row for row in rows if row[1].strip()), (1, ""))
    vertices, edges, skipped, stride = _header(source, text, line)
    degrees, heads = array("i"), array("i")
    for line, text in rows:
        if len(degrees) < vertices:
            neighbors = _neighbors(source, text, line, skipped, stride)
            if neighbors and not 1 <= min(neighbors) <= max(neighbors) <= vertices:
                stray = max(neighbors) if min(neighbors) else 0
                raise source.error(f"vertex {stray} is out of the range 1 to {vertices}", line)
            degrees.append(len(neighbors))
            heads.extend(neighbors)
            if len(heads) > 2 * limits.EDGES:
                limits.check_listed(source.name, len(heads), line)
        elif text.strip():
            raise source.error(f"more lines than the {vertices:,} vertices of the size line", line)
    tails = np.repeat(np.arange(len(degrees)), np.frombuffer(degrees, np.intc))
    ends = np.frombuffer(heads, np.intc) - 1
    graph = Graph.from_edges(numbered(vertices), tails, ends)
    is_mutual = np.array_equal(np.sort(tails << 32 | ends).astype(np.int32), graph.indices)
    # An editor may trim the blank lines of isolated vertices at the end, so only edges count.
    if not is_mutual or graph.edges != edges:
        counts = f"the size line promises {edges:,} edges, listed at both ends"
        cause = f"{counts}, but the lists hold {len(heads):,} ends of {graph.edges:,} edges"
        if len(degrees) < vertices:
            raise source.error(f"it is cut off after {len(degrees):,} of {vertices:,} vertices")
        if exactly:
            raise source.error(cause)
        source.warn(cause)
    return graph


def _header(source: Source, text: str, line: int) -> tuple[int, int, int, int]:
    """Vertices, edges, the numbers before a vertex's list, and the numbers for each neighbor."""
    words = text.split(maxsplit=4)
    if not 2 <= len(words) <= 4 or (len(words) > 2 and not re.fullmatch("[01]{1,3}", words[2])):
        raise source.error("the size line must give vertices and edges, and may give flags", line)
    vertices, edges, flags, weights = (
        [whole(source, word, "a size", line) for word in words] + [0, 0]
    )[:4]
    limits.check_size(source.name, vertices, edges, line)
    skipped = flags // 100 + (flags // 10 % 10) * max(weights, 1)
    if skipped:
        source.warn(VERTEX_WEIGHTS)
    if flags % 10:
        source.warn(EDGE_WEIGHTS)
    return vertices, edges, skipped, 1 + flags % 10


def _neighbors(source: Source, text: str, line: int, skipped: int, stride: int) -> list[int]:
    words = text.split()
    if len(words) < skipped or (len(words) - skipped) % stride:
        raise source.error("a weight that the size line announces is missing", line)
    if _PLAIN.fullmatch(text):
        return list(map(int, words[skipped::stride]))
    return [whole(source, word, "a vertex", line) for word in words[skipped::stride]]
