"""GML. networkx refuses ordinary files: nodes without labels, repeated edges, and accents."""

from __future__ import annotations

import re
from collections.abc import Iterator

from cgcolor.data import limits
from cgcolor.data.formats.building import (
    DIRECTION,
    EDGE_WEIGHTS,
    VERTEX_WEIGHTS,
    Builder,
    best_labels,
    unescaped,
)
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tokens import END, Tokens
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

_TOKEN = re.compile(
    r'(?:\s++|#.*+)*+(?:(?P<string>"[^"]*+")|(?P<word>[^\s\[\]"]++)|(?P<mark>\S)|\Z)'
)
_NEEDED = {"node": ("id",), "edge": ("source", "target")}


def read(source: Source) -> Iterator[Graph]:
    """GML's own keys are in lower case. Others count as them only where those are missing."""
    tokens = Tokens(source, _TOKEN)
    while tokens.kind != END:
        if _key(tokens).lower() == "graph" and tokens.skip("["):
            yield _graph(tokens)
        else:
            _value(tokens, 1)


def _graph(tokens: Tokens) -> Graph:
    source, builder = tokens.source, Builder(tokens.source)
    names: dict[str, str] = {}
    first_use: dict[str, int] = {}
    while not tokens.skip("]"):
        position, key = tokens.position, _key(tokens)
        kind, values = _member(tokens, key, position)
        if kind == "node":
            if values["id"] in names:
                cause = f"a second node has the id {quoted(values['id'])}"
                raise source.error(cause, source.line_at(position))
            names[values["id"]] = values.get("label") or values.get("name", "")
            builder.add_vertices([values["id"]])
            if "weight" in values:
                source.warn(VERTEX_WEIGHTS)
        elif kind == "edge":
            ends = values["source"], values["target"]
            builder.add_labeled(ends)
            first_use.update((end, position) for end in ends if end not in names)
            if "weight" in values or "value" in values:
                source.warn(EDGE_WEIGHTS)
        elif values.get("directed") == "1":
            source.warn(DIRECTION)
    for end, position in first_use.items():
        if end not in names:
            raise source.error(f"no node has the id {quoted(end)}", source.line_at(position))
    return builder.graph(best_labels(source, list(builder.number), names))


def _member(tokens: Tokens, key: str, position: int) -> tuple[str | None, dict[str, str]]:
    """A node or an edge with its values, or else None and the graph's attribute."""
    kind = key.lower()
    if kind not in _NEEDED or (key != kind and tokens.text != "["):
        return None, {kind: _value(tokens, 2)}
    tokens.expect("[")
    values = _pairs(tokens, 2, _NEEDED[kind])
    for needed in _NEEDED[kind]:
        if needed not in values:
            cause = f"{'a node' if kind == 'node' else 'an edge'} has no {needed}"
            raise tokens.source.error(cause, tokens.source.line_at(position))
    return kind, values


def _pairs(tokens: Tokens, depth: int, single: tuple[str, ...] = ()) -> dict[str, str]:
    """Values by key in lower case, where `id` beats an attribute `ID`. `single` may not repeat."""
    if depth > limits.NESTING:
        limits.check_nesting(tokens.source.name, depth, tokens.line)
    exact: dict[str, str] = {}
    folded: dict[str, str] = {}
    while not tokens.skip("]"):
        position, key = tokens.position, _key(tokens)
        value = _value(tokens, depth + 1)
        first = (exact if key.islower() else folded).setdefault(key.lower(), value)
        if key in single and first != value:
            raise tokens.source.error(f"{key} has two values", tokens.source.line_at(position))
    return folded | exact


def _key(tokens: Tokens) -> str:
    if tokens.kind != "word":
        raise tokens.unexpected('a key or "]"')
    return tokens.take()


def _value(tokens: Tokens, depth: int) -> str:
    """A number or a string as text. A nested list is passed over."""
    if tokens.kind == "word":
        return tokens.take()
    if tokens.kind == "string":
        return unescaped(tokens.take()[1:-1])
    if not tokens.skip("["):
        raise tokens.unexpected("a value")
    _pairs(tokens, depth)
    return ""
