"""Trivial Graph Format, as yEd writes it: nodes with their labels, a line "#", and then edges."""

from __future__ import annotations

import re

from cgcolor.data.errors import InputError
from cgcolor.data.formats.building import Builder, best_labels, is_whole, lines, numbered
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted

_DIVIDER = re.compile(r"\n[ \t]*+#[ \t]*+\n")
_COMMENT = re.compile(r"\s*+[#%]")


def guess(source: Source) -> Graph | None:
    """An edge list may have an empty comment too, but hardly one that parts it so."""
    divider = _DIVIDER.search(source.text)
    if source.suffix == ".tgf":
        return read(source)
    if not divider or _COMMENT.match(source.text):
        return None
    try:
        names = _nodes(source, divider.start() + 1)
    except InputError:
        return None
    is_numbered = list(names) in (numbered(len(names)), numbered(len(names), 0))
    could_be_edges = all(
        name != node and (name in names or all(map(is_whole, name.split() or [""])))
        for node, name in names.items()
    )
    try:
        graph = read(source)
    except InputError:
        if is_numbered and not could_be_edges:
            raise
        return None
    if could_be_edges:
        cause = 'the lines above "#" may be nodes with labels, or edges'
        raise source.error(f"{cause}; give --format tgf or --format edges")
    return graph if graph.edges or is_numbered else None


def read(source: Source) -> Graph:
    """The graph of a file in the Trivial Graph Format."""
    divider = _DIVIDER.search("\n" + source.text)
    if not divider:
        raise source.error('no line "#" parts nodes from edges; for edges, give --format edges')
    names, builder = _nodes(source, divider.start()), Builder(source)
    builder.add_vertices(names)
    above = source.line_at(divider.start())
    for line, text in lines(source.text[divider.end() - 1 :]):
        ends = text.split(maxsplit=2)[:2]
        if not ends or (ends[0].startswith("#") and ends[0] not in names):
            continue
        if len(ends) < 2:
            raise source.error("an edge needs two nodes", above + line)
        for end in ends:
            if end not in names:
                raise source.error(f"no node has the id {quoted(end)}", above + line)
        builder.add_labeled(ends)
    return builder.graph(best_labels(source, list(names), names))


def _nodes(source: Source, end: int) -> dict[str, str]:
    names: dict[str, str] = {}
    for line, text in lines(source.text[:end]):
        if words := text.strip().split(maxsplit=1):
            if words[0] in names:
                raise source.error(f"a second node has the id {quoted(words[0])}", line)
            names[words[0]] = "".join(words[1:])
    return names
