"""DIMACS text in its dialects, and DIMACS binary."""

from __future__ import annotations

import re

import numpy as np

from cgcolor.data import limits
from cgcolor.data.formats.building import (
    DIRECTION,
    EDGE_WEIGHTS,
    Builder,
    is_whole,
    numbered,
    scan,
    whole,
)
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted
from cgcolor.data.unused import DEMANDS_IGNORED, DISTANCES_IGNORED, LISTS_IGNORED

# numpy converts a run of plain edge lines at once. Every other line is looked at by itself.
_RUN = re.compile(r"(?:[eE][ \t]++[0-9]{1,9}+[ \t]++[0-9]{1,9}+[ \t]*+\n){8,30000}+")
_IGNORED = {
    "n": DEMANDS_IGNORED,
    "f": LISTS_IGNORED,
    "v": "vertex coordinates are ignored",
    "d": "vertex coordinates are ignored",
    "x": "x lines are ignored",
}
_FROM_SPREADSHEET = re.compile(r'^(?:"p|p[,;]|p .*[,;]$)', re.IGNORECASE | re.MULTILINE)
_OTHER_PROBLEMS = ("cnf", "wcnf", "sat")


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.builder = source, Builder(source)
        self.vertices: int | None = None
        self.promised: int | None = None
        self.third_numbers = EDGE_WEIGHTS  # the warning for them
        # Numbers run from 0 or from 1, so a file may hold 0 or the vertex count, but not both.
        self.first_line_with: dict[int, int] = {}

    def read(self, text: str) -> int:
        """Take in every line, and return the number of vertices."""
        for line, content, is_run in scan(text, _RUN):
            if is_run and self.vertices is not None:
                self._run(content, line)
            else:
                self._line(content, line)
        if self.vertices is None:
            raise self.source.error('it has no problem line, such as "p edge 10 15"')
        return self.vertices

    def _run(self, text: str, line: int) -> None:
        assert self.vertices is not None
        ends = np.fromstring(text.encode().translate(None, b"eE"), np.intc, sep=" ")
        unusual = np.flatnonzero((ends == 0) | (ends >= self.vertices))
        for at in np.sort(unusual[np.unique(ends[unusual], return_index=True)[1]]).tolist():
            self._check_vertex(int(ends[at]), line + at // 2)
        self.builder.add_edges(ends[0::2], ends[1::2])

    def _line(self, text: str, line: int) -> None:
        kind, *words = text.split(maxsplit=8)
        kind = kind.lower()
        if kind == "e" or (kind == "a" and self.vertices is not None):
            self._edge(kind, words, line)
        elif kind == "p":
            self._problem(words, line)
        elif kind in _IGNORED:
            self.source.warn(_IGNORED[kind])
        elif kind.startswith(("c", "#", "%", "```")):
            pass
        elif self.vertices is None:
            self.source.warn("text above the problem line is ignored")
        elif is_whole(kind):  # the PACE challenges leave out the e
            self._edge("e", [kind, *words], line)
        else:
            raise self.source.error(f"{quoted(text.strip())} is no DIMACS line", line)

    def _problem(self, words: list[str], line: int) -> None:
        if self.vertices is not None:
            raise self.source.error("a second problem line; a file holds one graph", line)
        if words and words[0].lower() in _OTHER_PROBLEMS:
            raise self.source.error("it is a formula, not a graph", line)
        if words and words[0].lower() == "band":
            self.third_numbers = DISTANCES_IGNORED
        sizes = words if words and is_whole(words[0]) else words[1:]
        if not sizes:
            raise self.source.error("the problem line gives no number of vertices", line)
        self.vertices = whole(self.source, sizes[0], "the number of vertices", line)
        limits.check_size(self.source.name, self.vertices, line=line)
        if len(sizes) > 1:
            self.promised = whole(self.source, sizes[1], "the number of edges", line)
            # The count may be doubled, if the file has room for that: a bit an edge at the least.
            if self.promised > 2 * min(limits.EDGES, 8 * len(self.source.data)):
                limits.check_size(self.source.name, edges=self.promised, line=line)

    def _edge(self, kind: str, words: list[str], line: int) -> None:
        if self.vertices is None:
            raise self.source.error('an edge before the problem line, such as "p edge 10 15"', line)
        if len(words) < 2:
            raise self.source.error("an edge needs two vertices", line)
        for word in words[:2]:
            vertex = whole(self.source, word, "a vertex", line)
            if not 0 < vertex < self.vertices:
                self._check_vertex(vertex, line)
            self.builder.ends.append(vertex)
        self.builder.check()
        if kind == "a":
            self.source.warn(DIRECTION)
        if len(words) > 2 and not words[2].startswith(("c", "C", "#", "%")):
            self.source.warn(self.third_numbers)

    def _check_vertex(self, vertex: int, line: int) -> None:
        assert self.vertices is not None
        self.first_line_with.setdefault(vertex, line)
        if vertex > self.vertices or not self.vertices:
            cause = f"vertex {vertex} is out of range: the header says {self.vertices} vertices"
            raise self.source.error(cause, line)
        if len(self.first_line_with) > 1:
            cause = f"vertex 0 and vertex {self.vertices} cannot both be among {self.vertices}"
            raise self.source.error(f"{cause} vertices: one is out of range", line)


def read_text(source: Source) -> Graph:
    """The graph of a DIMACS text file."""
    reader = _Reader(source)
    text = source.text
    if _FROM_SPREADSHEET.search(text, 0, 1 << 16):
        text = text.translate(str.maketrans(',;"', "   "))
    vertices = reader.read(text)
    first = 0 if 0 in reader.first_line_with else 1
    tails, heads = reader.builder.arrays()
    graph = Graph.from_edges(numbered(vertices, first), tails - first, heads - first)
    _check_count(source, reader.promised, len(tails), graph.edges)
    return graph


def read_binary(source: Source) -> Graph:
    """The graph of a .col.b file: a text preamble, and the lower triangle in bits."""
    head = re.match(rb"[ \t]*([0-9]{1,9})[ \t\r]*\n", source.data)
    if not head:
        raise source.error("the first line must give the length of the preamble", 1)
    position = head.end() + int(head[1])
    preamble = source.data[head.end() : position].decode("latin-1")
    reader = _Reader(source)
    vertices = reader.read("\n" + preamble.replace("\0", "") + "\n")
    blocks, rest = divmod(vertices, 8)
    needed, found = (blocks + 1) * (4 * blocks + rest), len(source.data) - position
    if found < needed or source.data[position + needed :].strip():
        cause = (
            f"{vertices:,} vertices need {needed:,} bytes of matrix, but it has {max(found, 0):,}"
        )
        raise source.error(cause + (": it is cut off" if found < needed else ""))
    matrix = np.frombuffer(source.data, np.uint8, needed, position)
    limits.check_size(source.name, edges=int(np.bitwise_count(matrix).sum()) - vertices)
    builder, position = Builder(source), 0
    for row in range(vertices):
        width = row // 8 + 1
        bits = np.unpackbits(matrix[position : position + width], count=row + 1)
        builder.add_edges(row, np.flatnonzero(bits))
        position += width
    graph = builder.graph(numbered(vertices))
    _check_count(source, reader.promised, builder.listed, graph.edges)
    return graph


def _check_count(source: Source, promised: int | None, listed: int, distinct: int) -> None:
    if promised is not None and listed < promised and promised not in (2 * listed, 2 * distinct):
        counts = f"the header promises {promised:,} edges, but the file has {listed:,}"
        source.warn(f"{counts}: it may be cut off")
