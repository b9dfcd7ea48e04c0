"""The one place that picks a reader."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from importlib import import_module
from itertools import islice
from typing import Any

from cgcolor.data import limits
from cgcolor.data.formats import BY_NAME, REGISTRY, detection
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import reader as tables
from cgcolor.data.formats.tables.opening import is_workbook
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Choice, Reading


def read(
    source: Source,
    format: str | None = None,
    index: int | None = None,
    choice: Choice | None = None,
) -> Graph:
    """The file's only graph, or graph number `index`, or that sheet of a workbook."""
    choice = choice or Choice()
    if is_workbook(source.data):
        choice = replace(choice, sheet=str(index)) if index and not choice.sheet else choice
        return _finished(source, tables.read(source, format, choice), format)
    if choice != Choice():
        head = source.text[: detection.HEAD]
        _refuse_foreign(source, detection.foreign_text(head))
        other = None if format else detection.text_format(head, source.suffix, False)
        if other not in (None, *detection.NESTED):
            raise source.error(f"it is {other} and no table, so {choice.options()} does not apply")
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
    """Every graph of a file, in the stated format or else the detected one."""
    if format is None:
        _refuse_foreign(source, detection.foreign_bytes(source.data))
        format = detection.binary_format(source.data)
    if format != "dimacs-binary" and source.text.isspace():
        raise source.error("the file is empty")
    if format is None:
        head = source.text[: detection.HEAD]
        _refuse_foreign(source, detection.foreign_text(head))
        format = detection.text_format(head, source.suffix, len(head) == len(source.text))
    graphs: Iterable[Graph]
    if format is None and (guessed := _guess(source)):
        format, graph = guessed
        graphs = [graph]
    elif format and (reader := _reader(format)):
        found = reader(source)
        graphs = [found] if isinstance(found, Graph) else found
    else:
        graphs = [tables.read(source, format, Choice())]
    return (_finished(source, graph, format) for graph in graphs)


def _refuse_foreign(source: Source, what: str | None) -> None:
    if what:
        raise source.error(f"it is {what}")


def _reader(format: str, function: str = "read") -> Callable[[Source], Any] | None:
    """That function of the format's module, unless its line names one. A table has no module."""
    module, _, named = (BY_NAME[format].reader or "").partition(":")
    if not module or (named and function != "read"):
        return None
    return getattr(import_module(f"{__package__}.{module}"), named or function, None)


def _guess(source: Source) -> tuple[str, Graph] | None:
    """The format and the graph, where the text obeys the rules of a format with no signature."""
    for each in REGISTRY:
        if guess := _reader(each.name, "guess"):
            if (graph := guess(source)) is not None:
                return each.name, graph
            source.take_warnings()
    return None


def _finished(source: Source, graph: Graph, format: str | None) -> Graph:
    limits.check_size(source.name, graph.vertices, graph.edges)
    warnings = [*source.take_warnings(), *graph.warnings]
    if source.encoding_warning and not all(str(label).isascii() for label in graph.labels):
        warnings.insert(0, source.encoding_warning)
    plain = Reading.plain(str(format), f"read as {format}", graph.vertices, graph.edges)
    return replace(graph, warnings=tuple(warnings), reading=graph.reading or plain)
