"""XML as a stream of elements, within the limits: no entities, and no deep nesting."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from xml.parsers import expat

from cgcolor.data import limits
from cgcolor.data.errors import InputError
from cgcolor.data.formats.building import Builder, best_labels
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted


class XmlReader:
    """A format fills in `start`, and maybe `characters` and `end`. Each <graph> gives a graph.

    Tags arrive in lower case and without their namespace.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self._text = source.text.lstrip()
        self._blank_lines = source.line_at(len(source.text) - len(self._text)) - 1
        self._parser = expat.ParserCreate()
        self._graphs: list[Graph] = []
        self._path: list[str] = []
        self.builder = Builder(source)
        self.names: dict[str, str] = {}  # by id, for each node that is declared

    def graphs(self) -> Iterator[Graph]:
        try:
            self._parse()
        except InputError:
            yield from self._graphs  # those above the fault are whole
            raise
        yield from self._graphs

    def start(self, tag: str, parent: str | None, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def characters(self, text: str) -> None:
        pass

    def end(self) -> None:
        pass

    def prefers_names(self) -> bool:
        """Whether the names of this graph's nodes say more than their ids."""
        return True

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self._line)

    def add_node(self, attributes: dict[str, str], name: str = "") -> str:
        (node,) = self._required("node", attributes, "id")
        self.builder.add_vertices([node])
        self.names.setdefault(node, name)
        return node

    def add_edge(self, attributes: dict[str, str]) -> None:
        self.builder.add_labeled(self._required("edge", attributes, "source", "target"))

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def _required(self, tag: str, attributes: dict[str, str], *keys: str) -> list[str]:
        try:
            return [attributes[key] for key in keys]
        except KeyError as missing:
            raise self.error(f"<{tag}> has no {missing.args[0]}") from None

    def _parse(self) -> None:
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self.characters
        self._parser.EntityDeclHandler = self._entity
        try:
            self._parser.Parse(self._text, True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut off: {expat.ErrorString(error.code)}"
            raise self.source.error(cause, error.lineno + self._blank_lines) from None

    def _entity(self, *_: object) -> None:
        raise self.error("it declares an XML entity, and entities are refused")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self._path[-1] if self._path else None
        self._path.append(tag.rpartition(":")[2].lower())
        if len(self._path) > limits.NESTING:
            limits.check_nesting(self.source.name, len(self._path), self._line)
        self.start(self._path[-1], parent, attributes)

    def _end(self, _: str) -> None:
        self.end()
        if self._path.pop() == "graph" and "graph" not in self._path:
            self._graphs.append(self._finish_graph())
            self.builder, self.names = Builder(self.source), {}

    def _finish_graph(self) -> Graph:
        labels = list(self.builder.number)
        if undeclared := [each for each in labels if each not in self.names]:
            self.source.warn(f"an edge names {quoted(undeclared[0])}, which no <node> declares")
        if self.prefers_names():
            labels = best_labels(self.source, labels, self.names)
        graph = self.builder.graph(labels)
        return replace(graph, warnings=(*self.source.take_warnings(), *graph.warnings))
