"""Colorings in: every format that `writers.py` writes, and any table of `label,color`."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.opening import is_workbook
from cgcolor.data.formats.xml_stream import XmlReader
from cgcolor.data.graph import Graph
from cgcolor.data.rule_tables.color_lists import HEADINGS
from cgcolor.data.rule_tables.color_names import ColorNames
from cgcolor.data.rule_tables.entries import Entries, Subject
from cgcolor.data.rule_tables.names import Labels, Names, whole_number
from cgcolor.data.rules import Rules, flattened
from cgcolor.data.safety import quoted
from cgcolor.data.writers import printable_labels

_LIST = re.compile(r"[\[{(]?\d+(?:[\s,;|]+\d+)*[\]})]?")  # of colors, in one cell
_SOL_COLOR = re.compile(r"^[ \t]*l[ \t]+(\d+)[ \t]+(\d+)[ \t]*$", re.MULTILINE)
_SOL_HEAD = re.compile(r"^[ \t]*s[ \t]+col\b", re.MULTILINE)
_SOL_NAME = re.compile(r"^c vertex (\d+) is (.*)$", re.MULTILINE)
_DOT_HEAD = re.compile(r"\s*(?:strict\s+)?(?:di)?graph\b[^\n]*\s*\{")
_DOT_NODE = re.compile(
    r'^[ \t]*(?:"((?:[^"\\\n]|\\.)*+)"|([\w.]++))[ \t]*\[[^\]\n]*?\bgroup="?(\w+(?: \d+)*)',
    re.MULTILINE,
)
_DOT_EDGE = re.compile(r' \[id="((?:[^"\\\n]|\\.)*+)"(), group="?(\w+(?: \d+)*)')


class _Said(NamedTuple):
    line: int | None
    label: str
    color: str


class Coloring(NamedTuple):
    """A coloring as a file gives it, by vertex. It may be neither whole nor proper.

    With demands the lists are flat: vertex 0's colors, then vertex 1's. Its gaps come last.
    """

    numbers: list[int]  # from 1, and 0 for a vertex without a color
    written: list[str]  # as the file spells them
    warnings: list[str]


def read_coloring(path: str, graph: Graph) -> list[int]:
    """Each vertex's color from 1, or 0 where the file gives none. Raises InputError."""
    return read_named_coloring(path, graph).numbers


def read_named_coloring(path: str, graph: Graph, strict: bool = False) -> Coloring:
    """Read the colors as `ColorNames.numbers` says, which explains `strict`. Raises InputError."""
    source, names, shown = Source.from_path(path), Labels(graph), Names(printable_labels(graph))
    colors, demands = ColorNames(graph.rules), _demands(graph)
    is_multiple = sum(demands) > len(demands)
    given: list[dict[Any, str]] = [{} for _ in demands]  # each spelling, by the color that it means
    for line, label, said in _statements(source, graph, names):
        vertex = names.find(label)
        if vertex is None and (vertex := shown.find(label)) is None:
            raise source.error(names.unknown(label), line)
        own, demand = given[vertex], demands[vertex]
        for color in re.findall(r"\d+", said) if is_multiple and _LIST.fullmatch(said) else [said]:
            own.setdefault(colors.identity(color), color)
        if len(own) - (None in own) > demand:
            both = " and ".join([quoted(own[key]) for key in own if key is not None][:2])
            cause = f"two colors, {both}" if demand == 1 else f"more than its {demand:,} colors"
            raise source.error(f"{quoted(label)} has {cause}", line)
    placeholders_last = (
        [own[key] for key in sorted(own, key=lambda k: k is None)] for own in given
    )
    written = _padded(placeholders_last, demands)
    if graph.vertices and not any(written):
        raise source.error("it gives no vertex a color; write a row of label,color for each")
    try:
        return Coloring(colors.numbers(written, strict), written, source.take_warnings())
    except ValueError as error:
        raise source.error(str(error)) from None


def by_vertex(coloring: Mapping[Any, Any] | Iterable[Any], graph: Graph) -> list[int]:
    """Like `read_coloring`, for colors by label or in the vertices' order. Raises ValueError."""
    demands = _demands(graph)
    if isinstance(coloring, Mapping):
        number: dict[Hashable, int] = {text: v for v, text in enumerate(graph.label_texts())}
        number |= {label: v for v, label in enumerate(graph.labels)}
        colors = [None] * graph.vertices
        for label, color in coloring.items():
            if (vertex := number.get(label, number.get(str(label)))) is None:
                raise ValueError(f"the coloring names {label!r}, which is no vertex of the graph")
            colors[vertex] = color
    elif len(colors := list(coloring)) != graph.vertices:
        if len(colors) == sum(demands):
            return ColorNames(graph.rules).numbers(colors)
        raise ValueError(f"the coloring has {len(colors)} colors for {graph.vertices} vertices")
    if graph.rules and graph.rules.has_demands:
        lists = [flattened([own]) for own in colors]
        for label, own, demand in zip(graph.labels, lists, demands, strict=True):
            if len(own) > demand:
                raise ValueError(f"the coloring gives {label!r} more colors than its {demand:,}")
        colors = _padded(lists, demands)
    return ColorNames(graph.rules).numbers(colors)


def _demands(graph: Graph) -> list[int]:
    return list((graph.rules or Rules()).demand(graph.labels).tolist())


def _padded(lists: Iterable[list[Any]], demands: list[int]) -> list[Any]:
    """One flat list, in which each vertex has as many places as its demand."""
    return [c for own, n in zip(lists, demands, strict=True) for c in (own + [""] * n)[:n]]


def _statements(source: Source, graph: Graph, names: Labels) -> Iterator[_Said]:
    text = "" if is_workbook(source.data) else source.text.lstrip()
    if text.startswith("{"):
        return _json(source, graph)
    if text.startswith(("<?xml", "<graphml")):
        return _GraphmlColors(source, graph).statements()
    if _DOT_HEAD.match(text):
        return _dot(source)
    if _SOL_HEAD.search(text) or (source.suffix == ".sol" and _SOL_COLOR.search(text)):
        return _sol(source, graph)
    return _table(source, graph, names)


def _table(source: Source, graph: Graph, names: Labels) -> Iterator[_Said]:
    rules = graph.rules or Rules()
    slots, labels = Names(rules.slots), graph.label_texts()

    def is_color(cell: str) -> bool:
        is_list = rules.has_demands and _LIST.fullmatch(cell) is not None
        return is_list or whole_number(cell) is not None or slots.find(cell) is not None

    entries = Entries(source, names, Subject("coloring", HEADINGS, is_color))
    source.warnings += entries.table_warnings
    for line, vertex, cells in entries:
        color = cells[0] if cells else ""
        if cells[1:] and whole_number(color) and (place := slots.find(cells[1])) is not None:
            if whole_number(color) != place + 1:
                cause = f"the row has color {color}, but {quoted(cells[1])} is color {place + 1}"
                raise source.error(cause, line)
            color = cells[1]  # a name may itself be a number
        others = filter(is_color, cells[1:]) if rules.has_demands else ()
        yield from (_Said(line, labels[vertex], each) for each in (color, *others))


def _json(source: Source, graph: Graph) -> Iterator[_Said]:
    """A coloring's file, a result, a certificate, or an object of colors by label."""
    try:
        content = json.loads(source.text)
    except json.JSONDecodeError as error:
        raise source.error(f"the JSON is damaged or cut off: {error.msg}", error.lineno) from None
    except (ValueError, RecursionError):
        raise source.error("the JSON is nested too deeply, or holds a huge number") from None
    is_wrapped = "coloring" in content and not isinstance(content["coloring"], int | str)
    coloring = content["coloring"] if is_wrapped else content
    if not isinstance(coloring, dict):
        raise source.error('its "coloring" is no object of colors by label')
    for label, own in coloring.items():
        for color in flattened([own]) if graph.rules and graph.rules.has_demands else [own]:
            if isinstance(color, dict | list):
                raise source.error(f"{quoted(label)} must have one color, unless it has --demands")
            yield _Said(None, label, str(color))


def _sol(source: Source, graph: Graph) -> Iterator[_Said]:
    """A number is a label, unless a comment names it, or the labels are not 1 to n."""
    named, labels = dict(_SOL_NAME.findall(source.text)), graph.label_texts()
    by_place = dict(zip(map(str, range(1, len(labels) + 1)), labels, strict=True))
    meaning = named or ({} if by_place.keys() == set(labels) else by_place)
    for line, text in enumerate(source.text.split("\n"), 1):
        if found := _SOL_COLOR.match(text):
            number: str = found[1]
            yield _Said(line, meaning.get(number, number), found[2])
        elif text.split()[:1] == ["l"]:
            raise source.error(f'expected "l VERTEX COLOR", not {quoted(text)}', line)


def _dot(source: Source) -> Iterator[_Said]:
    """The color of a node, or of an edge with an `id`, is its `group`."""
    for line, text in enumerate(source.text.split("\n"), 1):
        if found := _DOT_NODE.match(text) or _DOT_EDGE.search(text):
            escaped = re.sub(r'(\\+)\1(?=\\"|$)', r"\1", found[1] or "")
            yield _Said(line, found[2] or escaped.replace('\\"', '"'), found[3])


class _GraphmlColors(XmlReader):
    def __init__(self, source: Source, graph: Graph) -> None:
        super().__init__(source)
        self._colored = "edge" if graph.origin and graph.origin.problem == "edges" else "node"
        self._said: list[_Said] = []
        self._keys = {"color"}
        self._node = ""
        self._parts: list[str] | None = None

    def statements(self) -> Iterator[_Said]:
        list(self.graphs())
        return iter(self._said)

    def start(self, tag: str, parent: str | None, attributes: dict[str, str]) -> None:
        if tag == "key" and attributes.get("attr.name", "").lower() in ("color", "colour"):
            self._keys.add(attributes.get("id", ""))
        elif tag in ("node", "edge"):
            self._node = attributes.get("id", "")
        elif tag == "data" and parent == self._colored and attributes.get("key") in self._keys:
            self._parts = []

    def characters(self, text: str) -> None:
        if self._parts is not None:
            self._parts.append(text)

    def end(self) -> None:
        if self._parts is not None:
            self._said.append(_Said(self._line, self._node, "".join(self._parts).strip()))
            self._parts = None
