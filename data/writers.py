"""Colorings out, in the format that a file's extension names."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from cgcolor.data.atomic import write_atomically
from cgcolor.data.errors import InputError
from cgcolor.data.rules import Rules, flattened
from cgcolor.data.safety import printable, spreadsheet_cell

if TYPE_CHECKING:
    from cgcolor.data.derived import Ends
    from cgcolor.data.graph import Graph
    from cgcolor.data.head_counts import Clash


def write_coloring(path: Path | str, graph: Graph, colors: Sequence[int | Sequence[int]]) -> None:
    """Write `colors[v]`, which counts from 1, for each vertex v.

    With demands, `colors[v]` is a list, or these lists are joined into one. If the colors have
    clashes, the file says so.

    Raises InputError for an extension outside COLORING_SUFFIXES, and OSError.
    """
    writer = _WRITERS.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError(str(path), f"a coloring's file ends in {', '.join(COLORING_SUFFIXES)}")
    flat = list(map(int, flattened(colors)))
    if len(flat) != len(_owners(graph)):
        raise ValueError(f"{len(flat)} colors for {graph.vertices} vertices")
    if clashes := _clashes(graph, flat):
        warning = f"no proper coloring: its clashes cost {sum(each.weight for each in clashes)}"
        graph = replace(graph, name=f"{graph.name} ({warning})")
    content = writer(graph, flat)
    write_atomically(path, content if isinstance(content, bytes) else "".join(content))


def _csv(graph: Graph, colors: list[int]) -> Iterator[str]:
    """A row for each vertex and color."""
    table, labels = io.StringIO(), map(graph.label_texts().__getitem__, _owners(graph))
    columns = {"label": map(spreadsheet_cell, labels), "color": map(str, colors)}
    if named := _slot_names(graph, colors):
        columns["slot"] = map(spreadsheet_cell, map(named.__getitem__, colors))
    if clashes := _clashes(graph, colors):
        from cgcolor.data.head_counts import clash_partners

        columns["clashes with"] = map(
            spreadsheet_cell, clash_partners(clashes, graph.label_texts())
        )
    rows = zip(*columns.values(), strict=True)
    csv.writer(table, lineterminator="\n").writerows([columns, *rows])
    text = table.getvalue()
    yield text if text.isascii() else "\ufeff" + text  # Excel knows UTF-8 by this mark alone


def _json(graph: Graph, colors: list[int]) -> Iterator[str]:
    coloring = dict(zip(graph.label_texts(), _by_vertex(graph, colors), strict=True))
    content = {"schema": 1, "instance": graph.name, "colors": len(set(colors))}
    if named := _slot_names(graph, colors):
        content["slots"] = list(named.values())
    yield json.dumps(content | {"coloring": coloring}, indent=2) + "\n"


def _sol(graph: Graph, colors: list[int]) -> Iterator[str]:
    """DIMACS numbers the vertices from 1, so any other labels go into comments."""
    yield f"c coloring of {printable(graph.name)}\n"
    labels = graph.label_texts()
    numbers = [str(v) for v in range(1, graph.vertices + 1)]
    if set(labels) == set(numbers):
        numbers = labels
    else:
        yield from (f"c vertex {v} is {printable(label)}\n" for v, label in enumerate(labels, 1))
    yield from (f"c color {c} is {name}\n" for c, name in _slot_names(graph, colors).items())
    yield f"s col {len(set(colors))}\n"
    pairs = zip((int(numbers[v]) for v in _owners(graph)), colors, strict=True)
    yield from (f"l {v} {color}\n" for v, color in sorted(pairs))


def _graphml(graph: Graph, colors: list[int]) -> Iterator[str]:
    from xml.sax.saxutils import escape, quoteattr

    drawing, named = _Drawing.of(graph, colors), _slot_names(graph, colors)
    ids, kind = list(map(quoteattr, drawing.nodes)), "edge" if drawing.edge_colors else "node"

    def data(own: list[int] | None) -> str:
        if not own:
            return ""
        slot = (
            f'<data key="slot">{escape("; ".join(named[c] for c in own))}</data>' if named else ""
        )
        text = " ".join(map(str, own))
        return f'<data key="color">{text}</data><data key="class">{text}</data>{slot}'

    value = "int" if len(colors) == graph.vertices else "string"
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    if _clashes(graph, colors):
        yield f"  <desc>{escape(printable(graph.name))}</desc>\n"
    yield f'  <key id="color" for="{kind}" attr.name="color" attr.type="{value}"/>\n'
    # Gephi takes a key named "color" for paint, and can partition only by another.
    yield f'  <key id="class" for="{kind}" attr.name="color_class" attr.type="{value}"/>\n'
    if named:
        yield f'  <key id="slot" for="{kind}" attr.name="slot" attr.type="string"/>\n'
    yield '  <graph edgedefault="undirected">\n'
    for node, color in zip_longest(ids, drawing.node_colors):
        yield f"    <node id={node}>{data(color)}</node>\n"
    for (u, v), colored in zip_longest(drawing.edges, drawing.edge_colors):
        end = f" id={quoteattr(colored[0])}>{data(colored[1])}</edge>" if colored else "/>"
        yield f"    <edge source={ids[u]} target={ids[v]}{end}\n"
    yield "  </graph>\n</graphml>\n"


def _dot(graph: Graph, colors: list[int]) -> Iterator[str]:
    drawing, named = _Drawing.of(graph, colors), _slot_names(graph, colors)
    ids, hues = list(map(_dot_string, drawing.nodes)), max(colors, default=1)

    def marks(own: list[int], shade: str) -> tuple[str, str]:
        group = str(own[0]) if len(own) == 1 else '"{}"'.format(" ".join(map(str, own)))
        name = _dot_label("; ".join(named[c] for c in own)) if named else group
        paint = ":".join(f"{(c - 1) / hues:.3f} {shade}" for c in own)
        return f"group={group}, xlabel={name}", paint

    yield f"graph {_dot_string(printable(graph.name))} {{\n  node [style=filled];\n"
    for node, label, color in zip_longest(ids, drawing.nodes, drawing.node_colors):
        style = ['{}, fillcolor="{}"'.format(*marks(color, "0.45 1.000"))] if color else []
        if color and len(color) > 1:
            style.append("style=wedged")
        if "\\" in label or "&" in label:
            style.append(f"label={_dot_label(label)}")
        yield f"  {node} [{', '.join(style)}];\n"
    for (u, v), colored in zip_longest(drawing.edges, drawing.edge_colors):
        look = ""
        if colored:
            group, paint = marks(colored[1], "0.900 0.800")
            look = f' [id={_dot_string(colored[0])}, {group}, color="{paint}"]'
        yield f"  {ids[u]} -- {ids[v]}{look};\n"
    yield "}\n"


def _xlsx(graph: Graph, colors: list[int]) -> bytes:
    from cgcolor.data.timetable_workbook import workbook

    return workbook(graph, printable_labels(graph), colors, _clashes(graph, colors))


class _Drawing(NamedTuple):
    """The user's own graph, with the colors on its nodes or else on its edges."""

    nodes: list[str]
    edges: Iterator[tuple[int, int]]
    node_colors: list[list[int]]
    edge_colors: list[tuple[str, list[int]]]  # with their labels

    @classmethod
    def of(cls, graph: Graph, flat: list[int]) -> _Drawing:
        colors = [flattened([own]) for own in _by_vertex(graph, flat)]
        if graph.origin is None:
            return cls(printable_labels(graph), _edges(*graph.edge_arrays()), colors, [])
        own, place = graph.origin.graph, {text: v for v, text in enumerate(graph.label_texts())}
        drawing = cls(printable_labels(own), _edges(*graph.origin.ends()), [], [])
        if graph.origin.problem != "edges":
            return drawing._replace(node_colors=[colors[place[text]] for text in own.label_texts()])
        shown, places = printable_labels(graph), map(place.__getitem__, graph.origin.edge_labels())
        return drawing._replace(edge_colors=[(shown[v], colors[v]) for v in places])


def _clashes(graph: Graph, flat: list[int]) -> list[Clash]:
    """None with demands, since only `--fewest-clashes` gives any, and it does not take those."""
    from cgcolor.data.head_counts import clashes_of  # scipy is slow to import

    return clashes_of(graph, flat) if len(flat) == graph.vertices else []


def _owners(graph: Graph) -> Sequence[int]:
    return (graph.rules or Rules()).owners(graph.labels)


def _by_vertex(graph: Graph, flat: list[int]) -> list[int | list[int]]:
    return list((graph.rules or Rules()).by_label(graph.labels, flat).values())


def _slot_names(graph: Graph, colors: list[int]) -> dict[int, str]:
    """For each color up to the highest in use; empty where no slot has a name."""
    if graph.rules is None or not graph.rules.slots:
        return {}
    return {c: printable(graph.rules.slot(c)) for c in range(1, max(colors, default=0) + 1)}


def _dot_label(text: str) -> str:
    """Graphviz would draw backslashes and ampersands as escapes and entities."""
    return '"' + text.replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"') + '"'


def _dot_string(text: str) -> str:
    """In DOT, a backslash needs doubling only where a quotation mark follows it."""
    return '"' + re.sub(r'(?<!\\)\\++(?="|$)', r"\g<0>\g<0>", text).replace('"', '\\"') + '"'


def printable_labels(graph: Graph) -> list[str]:
    """Labels that differ only in control characters are told apart by their numbers."""
    labels = [printable(label) for label in graph.label_texts()]
    if len(set(labels)) == len(labels):
        return labels
    return [f"{v}:{label}" for v, label in enumerate(labels, 1)]


def _edges(tails: Ends, heads: Ends) -> Iterator[tuple[int, int]]:
    return zip(tails.tolist(), heads.tolist(), strict=True)


_WRITERS: dict[str, Callable[[Graph, list[int]], Iterator[str] | bytes]] = {
    ".csv": _csv,
    ".xlsx": _xlsx,
    ".json": _json,
    ".sol": _sol,
    ".graphml": _graphml,
    ".dot": _dot,
}
COLORING_SUFFIXES = tuple(_WRITERS)
