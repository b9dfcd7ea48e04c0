"""GraphML, streamed through expat. networkx refuses files over values that coloring never uses."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from xml.parsers import expat

from cgcolor.data import limits
from cgcolor.data.errors import InputError
from cgcolor.data.formats.building import (
    DIRECTION,
    EDGE_WEIGHTS,
    VERTEX_WEIGHTS,
    Builder,
    best_labels,
)
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

# yEd and igraph number their nodes so, and keep the user's names in data.
_MACHINE_ID = re.compile(r"n\d+(::n\d+)*")


def read(source: Source) -> Iterator[Graph]:
    text = source.text.lstrip()
    reader = _Reader(source, source.line_at(len(source.text) - len(text)) - 1)
    try:
        reader.parse(text)
    except InputError:
        yield from reader.graphs  # those above the fault are whole
        raise
    yield from reader.graphs


class _Reader:
    def __init__(self, source: Source, blank_lines: int) -> None:
        self.source, self.blank_lines = source, blank_lines
        self.graphs: list[Graph] = []
        self.path: list[str] = []
        self.keys: dict[str, str] = {}
        self.parser = expat.ParserCreate()
        self._begin_graph()

    def parse(self, text: str) -> None:
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._characters
        self.parser.EntityDeclHandler = self._entity
        try:
            self.parser.Parse(text, True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut off: {expat.ErrorString(error.code)}"
            raise self.source.error(cause, error.lineno + self.blank_lines) from None

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.blank_lines

    def _begin_graph(self) -> None:
        self.builder = Builder(self.source)
        self.names: dict[str, str] = {}
        self.node = ""
        self.name_parts: list[str] | None = None

    def _entity(self, *_: object) -> None:
        raise self.source.error("it declares an XML entity, and entities are refused", self.line)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        parent = self.path[-1] if self.path else None
        self.path.append(tag)
        if len(self.path) > limits.NESTING:
            limits.check_nesting(self.source.name, len(self.path), self.line)
        if parent is None and tag not in ("graphml", "graph"):
            raise self.source.error(f"it is XML, but {quoted(tag)} is not GraphML", self.line)
        if tag == "key":
            self.keys[attributes.get("id", "")] = attributes.get("attr.name", "").lower()
        elif tag == "graph" and attributes.get("edgedefault", "").lower() == "directed":
            self.source.warn(DIRECTION)
        elif parent == "graph":
            self._member(tag, attributes)
        elif tag in ("data", "nodelabel"):
            self._data(self.keys.get(attributes.get("key", ""), tag), parent)

    def _member(self, tag: str, attributes: dict[str, str]) -> None:
        try:
            if tag == "node":
                self.node = attributes["id"]
                self.builder.add_vertices([self.node])
                self.names.setdefault(self.node, "")
            elif tag == "edge":
                self.builder.add_labeled((attributes["source"], attributes["target"]))
        except KeyError as missing:
            raise self.source.error(f"<{tag}> has no {missing.args[0]}", self.line) from None
        if tag == "hyperedge":
            self.source.warn("hyperedges are ignored")
        elif tag in ("nodes", "edges"):
            raise self.source.error(f"<{tag}> is not GraphML", self.line)
        if attributes.get("directed", "").lower() in ("true", "1"):
            self.source.warn(DIRECTION)

    def _data(self, meaning: str, parent: str | None) -> None:
        if meaning == "weight":
            self.source.warn(VERTEX_WEIGHTS if parent == "node" else EDGE_WEIGHTS)
        elif meaning == "nodelabel" or (parent == "node" and meaning in ("name", "label")):
            self.name_parts = []

    def _characters(self, text: str) -> None:
        if self.name_parts is not None:
            self.name_parts.append(text)

    def _end(self, _: str) -> None:
        tag = self.path.pop()
        if self.name_parts is not None:
            if self.names.get(self.node) == "":
                self.names[self.node] = "".join(self.name_parts).strip()
            self.name_parts = None
        if tag == "graph" and "graph" not in self.path:
            self.graphs.append(self._finish_graph())
            self._begin_graph()

    def _finish_graph(self) -> Graph:
        labels = list(self.builder.number)
        if undeclared := [each for each in labels if each not in self.names]:
            self.source.warn(f"an edge names {quoted(undeclared[0])}, which no <node> declares")
        if all(map(_MACHINE_ID.fullmatch, labels)) and all(self.names.values()):
            labels = best_labels(self.source, labels, self.names)
        graph = self.builder.graph(labels)
        return replace(graph, warnings=(*self.source.take_warnings(), *graph.warnings))
