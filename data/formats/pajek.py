"""Pajek networks and projects. networkx misreads lists, and loses vertices that share a label."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from cgcolor.data import limits
from cgcolor.data.formats.building import (
    DIRECTION,
    Builder,
    best_labels,
    lines,
    note_weight,
    numbered,
    unescaped,
    whole,
)
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

# Few writers escape quotation marks, so only one before a space ends a label.
_VERTEX = re.compile(r'(\S++)\s*+(?:"((?:\\.|[^"\\])*+|.*?)"(?!\S)|(\S*+))')
_ESCAPE = re.compile(r'\\(["\\])')
_SECTION = re.compile(r"\*\s*+([a-z]*+)(.*)")
_PAIRS = ("edges", "arcs", "links")
_LISTS = ("edgeslist", "arcslist")
# In a project file, each of these has a *Vertices line of its own.
_NO_NETWORK = ("partition", "vector", "permutation", "cluster", "hierarchy")


def read(source: Source) -> Iterator[Graph]:
    """Each network of a Pajek file."""
    network, is_skipping = None, False
    for line, text in lines(source.text):
        text = text.strip()
        if not text or text.startswith(("%", "#", "/*")):
            continue
        heading = _SECTION.match(text.lower()) if text[0] == "*" else None
        section, rest = heading.groups() if heading else (None, "")
        if section in ("network", *_NO_NETWORK) or (section == "vertices" and not is_skipping):
            if network:
                yield network.graph()
            network = _Network(source, rest, line) if section == "vertices" else None
            is_skipping = section in _NO_NETWORK
        elif is_skipping:
            continue
        elif network is None:
            raise source.error(f"expected *Vertices, not {quoted(text)}", line)
        elif section is None:
            network.add_row(text, line)
        else:
            network.begin(section, rest, line)
    if network:
        yield network.graph()


class _Network:
    def __init__(self, source: Source, sizes: str, line: int) -> None:
        self.source, self.builder = source, Builder(source)
        words = sizes.partition("%")[0].split(maxsplit=2)[:2] or [""]
        self.count, *modes = (whole(source, word, "a number of vertices", line) for word in words)
        limits.check_size(source.name, self.count, line=line)
        self.first_mode = modes[0] if modes and modes[0] < self.count else 0
        self.names: dict[str, str] = {}
        self.ids: list[str] = []
        self.vertex: dict[str, int] = {}  # by id or by name, once the vertices are complete
        self.section, self.relations = "vertices", set[str]()
        self.has_only_pairs = True  # and no lists or matrix, which name an edge at both ends
        self.cells = 0  # of the matrix that is being read

    def begin(self, section: str, rest: str, line: int) -> None:
        if section not in (*_PAIRS, *_LISTS, "matrix"):
            raise self.source.error(f"{quoted('*' + section)} is no section of Pajek", line)
        self._end_section()
        self.section, self.cells = section, 0
        self.has_only_pairs &= section in _PAIRS
        self.relations.update(re.findall(r"^\s*:\s*(\d+)", rest))

    def add_row(self, text: str, line: int) -> None:
        if self.section == "vertices":
            self._declare(text, line)
        elif self.section == "matrix":
            self._matrix_row(text.split(), line)
        else:
            self._edges(text, line)

    def graph(self) -> Graph:
        source = self.source
        if self.section == "vertices":
            source.warn("it has no *Edges or *Arcs line, and may be cut off")
        self._end_section()
        if self.first_mode:
            source.warn("it is a two-mode network, and both modes are colored")
        if len(self.relations) > 1:
            source.warn("the edges of all its relations count")
        graph = self.builder.graph(best_labels(source, self.ids, self.names))
        graph = graph if self.has_only_pairs else graph.listed_at_both_ends()
        return replace(graph, warnings=(*source.take_warnings(), *graph.warnings))

    def _declare(self, text: str, line: int) -> None:
        match = _VERTEX.match(text)
        assert match
        vertex = _plain(match[1])
        if vertex in self.names:
            raise self.source.error(f"a second vertex has the number {quoted(vertex)}", line)
        if len(self.names) == self.count:
            raise self.source.error(f"more vertices than the {self.count:,} of *Vertices", line)
        self.names[vertex] = unescaped(_ESCAPE.sub(r"\1", match[2] or "") or match[3] or "").strip()

    def _end_section(self) -> None:
        if self.section == "vertices":
            self._number_vertices()
        elif self.section == "matrix" and self.cells != self._rows * self._columns:
            size = f"{self._rows:,} by {self._columns:,}"
            raise self.source.error(f"the matrix is {size}, but has {self.cells:,} entries")

    def _number_vertices(self) -> None:
        """Numbers run from 1, but networkx writes any `id` that its nodes have."""
        self.ids = numbered(self.count)
        if strays := self.names.keys() - self.ids:
            if len(self.names) < self.count:
                raise self._no_such_vertex(min(strays), None)
            self.ids = list(self.names)
        self.vertex = {each: v for v, each in enumerate(self.ids)}
        if len(set(self.names.values())) == len(self.names):
            names = {name: each for each, name in self.names.items() if not name.isdigit()}
            self.vertex = {name: self.vertex[each] for name, each in names.items()} | self.vertex

    def _edges(self, text: str, line: int) -> None:
        words = text.split() if '"' not in text else re.findall(r'"[^"]*+"|\S++', text)
        if self.section in _PAIRS:
            if len(words) < 2:
                raise self.source.error("an edge needs two vertices", line)
            if len(words) > 2:
                note_weight(self.source, words[2])
            del words[2:]
        if self.section.startswith("arcs"):
            self.source.warn(DIRECTION)
        tail = self._find(words[0], line)
        for word in words[1:]:
            self.builder.ends.extend((tail, self._find(word, line)))
        self.builder.check()

    def _find(self, word: str, line: int) -> int:
        vertex = self.vertex.get(word)
        if vertex is None and (vertex := self.vertex.get(_plain(word.strip('"')))) is None:
            raise self._no_such_vertex(word, line)
        return vertex

    def _no_such_vertex(self, word: str, line: int | None) -> Exception:
        return self.source.error(f"{quoted(word)} is none of its {self.count:,} vertices", line)

    @property
    def _rows(self) -> int:
        return self.first_mode or self.count

    @property
    def _columns(self) -> int:
        return self.count - self.first_mode

    def _matrix_row(self, words: list[str], line: int) -> None:
        """A two-mode matrix has a row for each vertex of one mode, and a column for the other's."""
        if self.cells + len(words) > self._rows * self._columns:
            raise self.source.error("the matrix has too many entries", line)
        for place, word in enumerate(words, self.cells):
            try:
                if not float(word):
                    continue
            except ValueError:
                raise self.source.error(f"{quoted(word)} is not a number", line) from None
            note_weight(self.source, word)
            row, column = divmod(place, self._columns)
            if row != self.first_mode + column:
                self.builder.ends.extend((row, self.first_mode + column))
        self.cells += len(words)
        self.builder.check()


def _plain(number: str) -> str:
    return number.lstrip("0") or "0" if number.isdigit() else number
