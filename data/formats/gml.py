"""GML. networkx refuses ordinary files: nodes without labels, repeated edges, and accents."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

from cgcolor.data import limits
from cgcolor.data.formats.building import (
    DIRECTION,
    EDGE_WEIGHTS,
    VERTEX_WEIGHTS,
    Builder,
    best_labels,
)
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tokens import END, Tokens
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

_TOKEN = re.compile(
    r'(?:\s++|#.*+)*+(?:(?P<string>"[^"]*+")|(?P<word>[^\s\[\]"]++)|(?P<mark>\S)|\Z)'
)
_ENTITY = re.compile(r"&#?\w{1,10};")


def read(source: Source) -> Iterator[Graph]:
    tokens = Tokens(source, _TOKEN)
    while tokens.kind != END:
        if _key(tokens) == "graph" and tokens.skip("["):
            yield _graph(tokens)
        else:
            _value(tokens, 1)


def _graph(tokens: Tokens) -> Graph:
    source, builder = tokens.source, Builder(tokens.source)
    names: dict[str, str] = {}
    first_use: dict[str, int] = {}
    while not tokens.skip("]"):
        position, key = tokens.position, _key(tokens)
        if key == "node":
            values = _record(tokens, position, "id")
            if values["id"] in names:
                cause = f"a second node has the id {quoted(values['id'])}"
                raise source.error(cause, source.line_at(position))
            names[values["id"]] = values.get("label") or values.get("name", "")
            builder.add_vertices([values["id"]])
            if "weight" in values:
                source.warn(VERTEX_WEIGHTS)
        elif key == "edge":
            values = _record(tokens, position, "source", "target")
            ends = values["source"], values["target"]
            builder.add_labeled(ends)
            first_use.update((end, position) for end in ends if end not in names)
            if "weight" in values or "value" in values:
                source.warn(EDGE_WEIGHTS)
        elif _value(tokens, 2) == "1" and key == "directed":
            source.warn(DIRECTION)
    for end, position in first_use.items():
        if end not in names:
            raise source.error(f"no node has the id {quoted(end)}", source.line_at(position))
    return builder.graph(best_labels(source, list(builder.number), names))


def _record(tokens: Tokens, position: int, *needed: str) -> dict[str, str]:
    tokens.expect("[")
    values = _pairs(tokens, 2)
    for key in needed:
        if key not in values:
            cause = f"{'a node' if key == 'id' else 'an edge'} has no {key}"
            raise tokens.source.error(cause, tokens.source.line_at(position))
    return values


def _pairs(tokens: Tokens, depth: int) -> dict[str, str]:
    if depth > limits.NESTING:
        limits.check_nesting(tokens.source.name, depth, tokens.line)
    values: dict[str, str] = {}
    while not tokens.skip("]"):
        key = _key(tokens)
        values[key] = _value(tokens, depth + 1)
    return values


def _key(tokens: Tokens) -> str:
    if tokens.kind != "word":
        raise tokens.unexpected('a key or "]"')
    return tokens.take().lower()


def _value(tokens: Tokens, depth: int) -> str:
    """A number or a string as text. A nested list is passed over."""
    if tokens.kind == "word":
        return tokens.take()
    if tokens.kind == "string":
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), tokens.take()[1:-1])
    if not tokens.skip("["):
        raise tokens.unexpected("a value")
    _pairs(tokens, depth)
    return ""
