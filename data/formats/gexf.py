"""GEXF, as Gephi writes it. networkx expands entities, and refuses versions that it never saw."""

from __future__ import annotations

from collections.abc import Iterator

from cgcolor.data.formats.building import DIRECTION, TIMES, note_weight
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.xml_stream import XmlReader
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted


def read(source: Source) -> Iterator[Graph]:
    """The graph of a GEXF file."""
    return _Reader(source).graphs()


class _Reader(XmlReader):
    def start(self, tag: str, parent: str | None, attributes: dict[str, str]) -> None:
        if parent is None and tag != "gexf":
            raise self.error(f"it is XML, but {quoted(tag)} is not GEXF")
        if tag == "graph":
            self._direction(attributes.get("defaultedgetype", ""))
            if attributes.get("mode", "").lower() == "dynamic":
                self.source.warn(TIMES)
        elif tag == "node":
            self.add_node(attributes, attributes.get("label", "").strip())
        elif tag == "edge":
            self.add_edge(attributes)
            self._direction(attributes.get("type", ""))
            note_weight(self.source, attributes.get("weight", "1"))

    def _direction(self, kind: str) -> None:
        if kind.lower() == "directed":
            self.source.warn(DIRECTION)
