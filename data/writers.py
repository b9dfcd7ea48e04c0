"""Colorings out, in the format that a file's extension names."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cgcolor.data.atomic import write_atomically
from cgcolor.data.errors import InputError
from cgcolor.data.safety import printable, spreadsheet_cell

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


def write_coloring(path: Path | str, graph: Graph, colors: Sequence[int]) -> None:
    """Write `colors[v]`, which counts from 1, for each vertex v.

    Raises InputError for an extension outside COLORING_SUFFIXES, and OSError.
    """
    writer = _WRITERS.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError(str(path), f"a coloring's file ends in {', '.join(COLORING_SUFFIXES)}")
    if len(colors) != graph.vertices:
        raise ValueError(f"{len(colors)} colors for {graph.vertices} vertices")
    write_atomically(path, "".join(writer(graph, [int(color) for color in colors])))


def _csv(graph: Graph, colors: list[int]) -> Iterator[str]:
    table = io.StringIO()
    rows = zip(map(spreadsheet_cell, graph.label_texts()), colors, strict=True)
    csv.writer(table, lineterminator="\n").writerows([("label", "color"), *rows])
    text = table.getvalue()
    yield text if text.isascii() else "\ufeff" + text  # Excel knows UTF-8 by this mark alone


def _json(graph: Graph, colors: list[int]) -> Iterator[str]:
    coloring = dict(zip(graph.label_texts(), colors, strict=True))
    content = {"schema": 1, "instance": graph.name, "colors": len(set(colors))}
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
    yield f"s col {len(set(colors))}\n"
    yield from (
        f"l {v} {color}\n" for v, color in sorted(zip(map(int, numbers), colors, strict=True))
    )


def _graphml(graph: Graph, colors: list[int]) -> Iterator[str]:
    from xml.sax.saxutils import quoteattr

    ids = [quoteattr(label) for label in printable_labels(graph)]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield '  <key id="color" for="node" attr.name="color" attr.type="int"/>\n'
    yield '  <graph edgedefault="undirected">\n'
    for node, color in zip(ids, colors, strict=True):
        yield f'    <node id={node}><data key="color">{color}</data></node>\n'
    yield from (f"    <edge source={ids[u]} target={ids[v]}/>\n" for u, v in _edges(graph))
    yield "  </graph>\n</graphml>\n"


def _dot(graph: Graph, colors: list[int]) -> Iterator[str]:
    labels = printable_labels(graph)
    ids, hues = list(map(_dot_string, labels)), max(colors, default=1)
    yield f"graph {_dot_string(printable(graph.name))} {{\n  node [style=filled];\n"
    for node, label, color in zip(ids, labels, colors, strict=True):
        style = f'group={color}, xlabel={color}, fillcolor="{(color - 1) / hues:.3f} 0.45 1.000"'
        if "\\" in label or "&" in label:  # Graphviz would draw these as escapes and entities
            shown = label.replace("&", "&amp;").replace("\\", "\\\\")
            style += ', label="' + shown.replace('"', '\\"') + '"'
        yield f"  {node} [{style}];\n"
    yield from (f"  {ids[u]} -- {ids[v]};\n" for u, v in _edges(graph))
    yield "}\n"


def _dot_string(text: str) -> str:
    """In DOT, a backslash needs doubling only where a quotation mark follows it."""
    return '"' + re.sub(r'(?<!\\)\\++(?="|$)', r"\g<0>\g<0>", text).replace('"', '\\"') + '"'


def printable_labels(graph: Graph) -> list[str]:
    """Labels that differ only in control characters are told apart by their numbers."""
    labels = [printable(label) for label in graph.label_texts()]
    if len(set(labels)) == len(labels):
        return labels
    return [f"{v}:{label}" for v, label in enumerate(labels, 1)]


def _edges(graph: Graph) -> Iterator[tuple[int, int]]:
    tails, heads = graph.edge_arrays()
    return zip(tails.tolist(), heads.tolist(), strict=True)


_WRITERS: dict[str, Callable[[Graph, list[int]], Iterator[str]]] = {
    ".csv": _csv,
    ".json": _json,
    ".sol": _sol,
    ".graphml": _graphml,
    ".dot": _dot,
}
COLORING_SUFFIXES = tuple(_WRITERS)
