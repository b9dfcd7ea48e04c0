"""The one place that picks a reader."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice

from cgcolor.data import limits
from cgcolor.data.errors import InputError
from cgcolor.data.formats import HINTS, detection, dimacs, dot, gml, graph6, graphml, metis, tables
from cgcolor.data.formats import matrix_market as mtx
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Choice, Reading

_READERS: dict[str, Callable[[Source], Iterable[Graph]]] = {
    "dimacs": lambda source: [dimacs.read_text(source)],
    "dimacs-binary": lambda source: [dimacs.read_binary(source)],
    "mtx": lambda source: [mtx.read(source)],
    "mtx-columns": lambda source: [mtx.read(source, by_columns=True)],
    "metis": lambda source: [metis.read(source)],
    "graph6": graph6.read,
    "sparse6": graph6.read,
    "gml": gml.read,
    "graphml": graphml.read,
    "dot": dot.read,
}
_METIS_SIZES = re.compile(
    r"(?:\s*+%.*+)*+\s*+(\d{1,30})[ \t]+\d+(?:[ \t]+[01]{1,3}(?:[ \t]+\d+)?)?[ \t]*\n"
)


def read(
    source: Source,
    format: str | None = None,
    index: int | None = None,
    choice: Choice | None = None,
) -> Graph:
    """The file's only graph, or graph number `index`, or that sheet of a workbook."""
    choice = choice or Choice()
    if tables.is_workbook(source.data) or choice.names_columns:
        choice = replace(choice, sheet=str(index)) if index and not choice.sheet else choice
        return _finished(source, tables.read(source, format, choice), format)
    graphs = read_all(source, format)
    if index is None and (found := list(islice(graphs, 2))):  # a fault after the graph counts too
        if len(found) > 1:
            raise source.error(f"it holds several graphs; pick one, as in {source.name}#1")
        return found[0]
    count = 0
    for count, graph in enumerate(graphs, 1):
        if count == index:
            return graph
    raise source.error(
        f"there is no graph {index}; it holds {count}" if count else "it holds no graph"
    )


def read_all(source: Source, format: str | None = None) -> Iterator[Graph]:
    if format is None:
        _refuse_foreign(source, detection.foreign_bytes(source.data))
        format = detection.binary_format(source.data)
    if format != "dimacs-binary" and source.text.isspace():
        raise source.error("the file is empty")
    if format is None:
        head = source.text[: detection.HEAD]
        _refuse_foreign(source, detection.foreign_text(head))
        format = detection.text_format(head, source.suffix, len(head) == len(source.text))
    if format in _READERS:
        graphs = _READERS[format](source)
    elif format is None and (graph := _as_metis(source)):
        graphs, format = [graph], "metis"
    else:
        graphs = [tables.read(source, format, Choice())]
    return (_finished(source, graph, format) for graph in graphs)


def _refuse_foreign(source: Source, what: str | None) -> None:
    if what:
        raise source.error(f"it is {what}")


def _as_metis(source: Source) -> Graph | None:
    """METIS has no signature, but hardly any other file obeys its counts and its symmetry."""
    sizes = _METIS_SIZES.match(source.text)
    if not sizes:
        return None
    vertices, rows = int(sizes[1]), source.text.count("\n", sizes.end())
    is_named = HINTS.get(source.suffix) == "metis"
    if is_named or (vertices and vertices // 2 <= rows <= 2 * vertices + 10):
        try:
            graph = metis.read(source, exactly=True)
            if is_named or graph.edges:
                return graph
        except InputError:
            source.take_warnings()
    all_pairs = re.compile(r"(?:\s*+\S++[ \t]++\S++[ \t]*+\n)++\s*+").fullmatch
    return metis.read(source) if is_named and not all_pairs(source.text, sizes.end()) else None


def _finished(source: Source, graph: Graph, format: str | None) -> Graph:
    limits.check_size(source.name, graph.vertices, graph.edges)
    warnings = [*source.take_warnings(), *graph.warnings]
    if source.encoding_warning and not all(str(label).isascii() for label in graph.labels):
        warnings.insert(0, source.encoding_warning)
    plain = Reading.plain(str(format), f"read as {format}", graph.vertices, graph.edges)
    return replace(graph, warnings=tuple(warnings), reading=graph.reading or plain)
