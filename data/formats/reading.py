from dataclasses import replace

from cgcolor.data.formats import dimacs
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph


def read(source: Source, format: str | None = None, index: int | None = None) -> Graph:
    graph = dimacs.read_binary(source) if source.suffix == ".b" else dimacs.read_text(source)
    return replace(graph, warnings=(*source.warnings, *graph.warnings))
