"""GraphML, streamed through expat. networkx refuses files over values that coloring never uses."""

from __future__ import annotations

import re
from collections.abc import Iterator

from cgcolor.data.formats.building import DIRECTION, EDGE_WEIGHTS, VERTEX_WEIGHTS
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.xml_stream import XmlReader
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

# yEd and igraph number their nodes so, and keep the user's names in data.
_MACHINE_ID = re.compile(r"n\d+(::n\d+)*")


def read(source: Source) -> Iterator[Graph]:
    """Each graph of a GraphML file."""
    return _Reader(source).graphs()


class _Reader(XmlReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.keys: dict[str, str] = {}
        self.node = ""
        self.name_parts: list[str] | None = None

    def start(self, tag: str, parent: str | None, attributes: dict[str, str]) -> None:
        if parent is None and tag not in ("graphml", "graph"):
            raise self.error(f"it is XML, but {quoted(tag)} is not GraphML")
        if tag == "key":
            self.keys[attributes.get("id", "")] = attributes.get("attr.name", "").lower()
        elif tag == "graph" and attributes.get("edgedefault", "").lower() == "directed":
            self.source.warn(DIRECTION)
        elif parent == "graph":
            self._member(tag, attributes)
        elif tag in ("data", "nodelabel"):
            self._data(self.keys.get(attributes.get("key", ""), tag), parent)

    def _member(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "node":
            self.node = self.add_node(attributes)
        elif tag == "edge":
            self.add_edge(attributes)
        elif tag == "hyperedge":
            self.source.warn("hyperedges are ignored")
        elif tag in ("nodes", "edges"):
            raise self.error(f"<{tag}> is not GraphML")
        if attributes.get("directed", "").lower() in ("true", "1"):
            self.source.warn(DIRECTION)

    def _data(self, meaning: str, parent: str | None) -> None:
        if meaning == "weight":
            self.source.warn(VERTEX_WEIGHTS if parent == "node" else EDGE_WEIGHTS)
        elif meaning == "nodelabel" or (parent == "node" and meaning in ("name", "label")):
            self.name_parts = []

    def characters(self, text: str) -> None:
        if self.name_parts is not None:
            self.name_parts.append(text)

    def end(self) -> None:
        if self.name_parts is not None:
            if self.names.get(self.node) == "":
                self.names[self.node] = "".join(self.name_parts).strip()
            self.name_parts = None

    def prefers_names(self) -> bool:
        return all(map(_MACHINE_ID.fullmatch, self.builder.number)) and all(self.names.values())
