"""Graphviz DOT: the nodes and edges of each graph, with its subgraphs merged into it.

pygraphviz needs Graphviz itself. pydot parses by recursion with no limit on nesting, and networkx
drops the edges of its subgraphs.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from cgcolor.data import limits
from cgcolor.data.formats.building import DIRECTION, EDGE_WEIGHTS, Builder
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tokens import END, Tokens
from cgcolor.data.graph import Graph

_TOKEN = re.compile(
    r"""(?:\s++|(?://|\#|```).*+|/\*(?s:.*?)(?:\*/|\Z))*+
    (?:(?P<string>"(?:[^"\\]++|\\(?s:.))*+")
      |(?P<link>--|->)
      |(?P<word>-?[A-Za-z0-9_.\x80-\U0010ffff]++)
      |(?P<mark>\S)
      |\Z)""",
    re.VERBOSE,
)
_ESCAPES = {'\\"': '"', "\\\n": ""}
_ANGLES = re.compile("[<>]")


def read(source: Source) -> Iterator[Graph]:
    """Each graph of a DOT file."""
    tokens = Tokens(source, _TOKEN)
    while tokens.kind != END:
        if tokens.text.lower() == "strict":
            tokens.take()
        if tokens.text.lower() not in ("graph", "digraph"):
            raise tokens.unexpected('"graph" or "digraph"')
        if tokens.take().lower() == "digraph":
            source.warn(DIRECTION)
        parser = _Parser(tokens)
        parser.block(1)
        tokens.skip(";")
        yield parser.builder.graph()


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens, self.source, self.builder = tokens, tokens.source, Builder(tokens.source)
        self.subgraphs: dict[str, set[int]] = {}

    def block(self, depth: int) -> set[int]:
        """An optional name, and statements in braces. Returns the vertices that it holds."""
        if depth > limits.NESTING:
            limits.check_nesting(self.source.name, depth, self.tokens.line)
        name = None if self.tokens.text == "{" else self._name()
        inside = self.subgraphs.setdefault(name, set()) if name and depth > 1 else set()
        if depth == 1 or self.tokens.text == "{":
            self.tokens.expect("{")
            while not self.tokens.skip("}"):
                if not self.tokens.skip(";"):
                    self._statement(inside, depth)
        return inside

    def _statement(self, inside: set[int], depth: int) -> None:
        if self.tokens.text.lower() in ("graph", "node", "edge"):
            self._attributes(self.tokens.take().lower() == "edge")
            return
        tails, is_edge = self._operand(depth), False
        inside.update(tails)
        while self.tokens.kind == "link":
            if self.tokens.take() == "->":
                self.source.warn(DIRECTION)
            heads = self._operand(depth)
            self._join(tails, heads)
            inside.update(heads)
            tails, is_edge = heads, True
        self._attributes(is_edge)

    def _operand(self, depth: int) -> list[int]:
        tokens = self.tokens
        if tokens.text.lower() == "subgraph":
            tokens.take()
        elif tokens.text != "{":
            return self._nodes()
        return list(self.block(depth + 1))

    def _nodes(self) -> list[int]:
        names = []
        while True:
            names.append(self._name())
            if self.tokens.skip("="):  # an attribute of the graph, not a node
                self._name()
                return []
            while self.tokens.skip(":"):  # a port
                self._name()
            if not self.tokens.skip(","):
                return self.builder.add_vertices(names)

    def _join(self, tails: list[int], heads: list[int]) -> None:
        if len(tails) == len(heads) == 1:
            self.builder.ends.extend(tails + heads)
            return
        pairs = len(tails) * len(heads)
        if pairs > limits.EDGES:
            once = len(set(tails) & set(heads)) ** 2 // 2
            limits.check_size(self.source.name, edges=pairs - once, line=self.tokens.line)
        limits.check_listed(self.source.name, self.builder.listed + pairs)
        self.builder.add_edges(np.array(tails)[:, None], np.array(heads))

    def _attributes(self, of_edge: bool) -> None:
        while self.tokens.skip("["):
            while not self.tokens.skip("]"):
                if self._name() == "weight" and of_edge:
                    self.source.warn(EDGE_WEIGHTS)
                if self.tokens.skip("="):
                    self._name()
                if self.tokens.text in (",", ";"):
                    self.tokens.take()

    def _name(self) -> str:
        tokens = self.tokens
        if tokens.kind == "word":
            return tokens.take()
        if tokens.text == "<":
            return self._html()
        parts: list[str] = []
        while not parts or tokens.skip("+"):
            if tokens.kind != "string":
                raise tokens.unexpected('a name or "}"')
            parts.append(tokens.take()[1:-1])
        return re.sub(r"(?s)\\.", lambda pair: _ESCAPES.get(pair[0], pair[0]), "".join(parts))

    def _html(self) -> str:
        start, depth = self.tokens.position, 0
        for angle in _ANGLES.finditer(self.source.text, start):
            depth += 1 if angle[0] == "<" else -1
            if depth == 0:
                self.tokens.jump_to(angle.end())
                return self.source.text[start + 1 : angle.start()]
        raise self.source.error('a "<" is never closed', self.tokens.line)
