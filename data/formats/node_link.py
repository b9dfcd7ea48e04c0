"""JSON: nodes and links in the dialects of networkx, d3, Cytoscape, vis.js, graphology and JGF.

networkx reads its own dialect only, and takes d3's links by position for links to new nodes.
JSON of any other shape is read as tables: see `tables.nested`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cgcolor.data import limits
from cgcolor.data.formats.building import DIRECTION, Builder, note_weight, numbered
from cgcolor.data.formats.decoding import tidy
from cgcolor.data.formats.documents import parse_json
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.reader import read_nested
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

_NODES, _LINKS = ("nodes", "vertices"), ("links", "edges")
_IDS, _NAMES = ("id", "key"), ("label", "name")
_ENDS = (("source", "target"), ("from", "to"))
_MACHINE_ID = re.compile(r"n?\d+")


def read(source: Source) -> Iterator[Graph]:
    """Each graph of the file."""
    document = parse_json(source)
    several = document.get("graphs") if isinstance(document, dict) else None
    for each in several if isinstance(several, list) else [document]:
        graph = _graph(source, each)
        yield replace(graph, warnings=(*source.take_warnings(), *graph.warnings))


def _graph(source: Source, document: Any) -> Graph:
    if _field(document, "directed") is True:
        source.warn(DIRECTION)
    nodes, links = _field(document, *_NODES), _field(document, *_LINKS)
    if links is None and isinstance(lists := _field(document, "adjacency"), list):
        links = _from_adjacency(source, nodes, lists)
    if _are_links(links) and (isinstance(nodes, list | dict) or not _has_counts(document)):
        return _linked(source, nodes, links)
    if (
        isinstance(inner := _field(document, "elements", "graph"), dict | list)
        and inner
        and not (nodes or _has_counts(document))
    ):
        return _graph(source, inner)
    if isinstance(document, list) and document and all(isinstance(x, dict) for x in document):
        nodes = [each for each in document if _ends(each) is None]
        links = [each for each in document if _ends(each) is not None]
        if links:
            return _linked(source, nodes, links)
    return read_nested(source, document)


def _are_links(links: Any) -> bool:
    """Unlike a vertex's neighbors under its key, or groups of three or more that all clash."""
    if not isinstance(links, list | dict):
        return False
    each = list(links.values()) if isinstance(links, dict) else links
    lists = [list(map(_text, link)) for link in each[:1000] if isinstance(link, list)]
    ends = {end for link in lists for end in link[:2]}
    has_more = any(
        link[3:] or (link[2:] and link[2] in ends and not link[2].isdecimal()) for link in lists
    )
    is_keyed = isinstance(links, dict) and not ends.isdisjoint(links)
    return not each or (any(map(_ends, each)) and not has_more and not is_keyed)


def _has_counts(document: dict[str, Any]) -> bool:
    return any(type(value) is int for value in document.values())


def _field(item: Any, *keys: str) -> Any:
    """The first of those values that an object has. Cytoscape and graphology keep theirs inside."""
    if not isinstance(item, dict):
        return None
    for place in (item, item.get("data"), item.get("attributes")):
        if isinstance(place, dict):
            for key in keys:
                if place.get(key) is not None:
                    return place[key]
    return None


def _text(value: Any) -> str:
    """networkx writes a tuple as a list."""
    if isinstance(value, list):
        return f"({', '.join(map(_text, value))})"
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _ends(link: Any) -> list[Any] | None:
    if isinstance(link, list):
        return link[:2] if len(link) in (2, 3) else None
    for tail, head in _ENDS:
        if None not in (ends := [_field(link, tail), _field(link, head)]):
            return ends
    return None


def _from_adjacency(source: Source, nodes: Any, lists: list[Any]) -> list[Any]:
    """networkx's `adjacency_data`: a list of neighbors for each node."""
    is_sound = isinstance(nodes, list) and len(nodes) == len(lists)
    if not is_sound or not all(isinstance(_, list) for _ in lists):
        raise source.error('"adjacency" must have a list for each node')
    if not all(isinstance(other, dict) for others in lists for other in others):
        raise source.error('"adjacency" must list objects such as {"id": 1}')
    return [[node, other] for node, others in zip(nodes, lists, strict=True) for other in others]


def _linked(source: Source, nodes: Any, links: Any) -> Graph:
    if isinstance(nodes, dict):  # by id
        nodes = [{"id": key, "label": _field(node, *_NAMES)} for key, node in nodes.items()]
    links = list(links.values()) if isinstance(links, dict) else links
    if not isinstance(links, list) or not isinstance(nodes, list | None):
        raise source.error("its nodes and its links must be lists")
    limits.check_size(source.name, len(nodes or ()))
    limits.check_listed(source.name, len(links))
    ends = []
    for number, link in enumerate(links, 1):
        if (pair := _ends(link)) is None:
            raise source.error(f"link {number:,} needs a source and a target")
        # d3 replaces each end by the node itself.
        ends += [_field(x, *_IDS, "index", *_NAMES) if isinstance(x, dict) else x for x in pair]
        weight = link[2:] if isinstance(link, list) else [_field(link, "weight", "value")]
        if weight and weight[0] is not None:
            note_weight(source, str(weight[0]))
    if None in ends:
        raise source.error(f"link {ends.index(None) // 2 + 1:,} needs a source and a target")
    if not nodes:
        builder = Builder(source)
        builder.add_labeled(tidy(_text(end)) for end in ends)
        return builder.graph()
    ids, names = _column(nodes, _IDS), _column(nodes, _NAMES)
    places = _places(source, nodes, ids, ends)
    return Graph.from_edges(_labels(source, ids, names, len(nodes)), places[0::2], places[1::2])


def _column(nodes: list[Any], keys: tuple[str, ...]) -> list[Any] | None:
    """That value of each node, if each has one. A node that is no object is its own id."""
    values = [_field(node, *keys) if isinstance(node, dict) else node for node in nodes]
    return None if None in values else values


def _places(source: Source, nodes: list[Any], ids: list[Any] | None, ends: list[Any]) -> list[int]:
    """Where each end stands in the list of nodes. Links may give an id, a name or that place."""
    texts = list(map(_text, ends))
    by_id = _look_up(ids, texts)
    is_cytoscape = isinstance(nodes[0], dict) and "data" in nodes[0]  # its ids are always text
    if by_id is not None and (is_cytoscape or set(map(type, ends)) <= set(map(type, ids or ()))):
        return by_id
    named = [by_id, *(_look_up(_column(nodes, (key,)), texts) for key in _NAMES)]
    readings = [each for each in named if each is not None]
    if all(type(end) is int and 0 <= end < len(nodes) for end in ends):
        if ids and not readings and ends:
            source.warn("links are taken to give the places of nodes, from 0, and not their ids")
        readings.append(ends)
    if not readings:
        known = list(map(_text, ids or _column(nodes, _NAMES) or range(len(nodes))))
        raise source.error(_why_no_match(known, texts))
    if any(each != readings[0] for each in readings):
        cause = "its links may give the names of nodes or their places"
        raise source.error(f'{cause}; give each node an "id" that is written as the links write it')
    return readings[0]


def _look_up(keys: list[Any] | None, texts: list[str]) -> list[int] | None:
    place = {_text(key): v for v, key in enumerate(keys or ())}
    if keys is None or len(place) < len(keys) or not all(text in place for text in texts):
        return None
    return [place[text] for text in texts]


def _why_no_match(known: list[str], texts: list[str]) -> str:
    seen: set[str] = set()
    for each in known:
        if each in seen:
            return f"a second node has the id {quoted(each)}"
        seen.add(each)
    for at, text in enumerate(texts):
        if text not in seen:
            return f"link {at // 2 + 1:,} names {quoted(text)}, which is no node"
    return 'each node needs an "id"'


def _labels(source: Source, ids: list | None, names: list | None, count: int) -> list[str]:
    """The ids, unless they are mere numbers and the names tell all nodes apart."""
    choices = [[tidy(_text(each)) for each in column] for column in (ids, names) if column]
    if ids and len(set(map(_text, ids))) < count:
        raise source.error(_why_no_match(list(map(_text, ids)), []))
    if ids and all(map(_MACHINE_ID.fullmatch, choices[0])):
        choices.reverse()
    for labels in choices:
        if len(set(labels)) == count:
            return labels
    if choices:
        source.warn("some nodes share a label, so vertices go by their places, from 0")
    return numbered(count, 0)
