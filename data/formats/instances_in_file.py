"""A file as instances: one for each graph that it holds."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count, islice
from pathlib import PurePath

from cgcolor.data import limits
from cgcolor.data.errors import InputError
from cgcolor.data.formats import BY_NAME, detection, graph6_lines, unpacked_name
from cgcolor.data.formats.decoding import decode, wide_encoding
from cgcolor.data.formats.source import Source, opened, read_stream
from cgcolor.data.instance import Instance
from cgcolor.data.safety import printable

_HEAD = 1 << 16
_LONGEST_CARRIED = 1 << 22


def instances_in(path: str, format: str | None) -> Iterator[Instance]:
    """At least one instance. What is wrong with a file shows when that instance is loaded."""
    whole, data = _whole_file(path, format)
    parts = _parts(whole, data)
    first = list(islice(parts, 2))
    if len(first) == 2:
        yield from chain(first, parts)
    else:
        yield replace(whole, vertices=first[0].vertices, edges=first[0].edges) if first else whole


def _whole_file(path: str, format: str | None) -> tuple[Instance, bytes | None]:
    if path == "-":
        whole = Instance("stdin", "file", format=format)
    else:
        name = unpacked_name(PurePath(path))
        stem = name.name[:-6] if name.name.lower().endswith(".col.b") else name.stem
        whole = Instance(printable(stem), "file", path=os.path.abspath(path), format=format)
        if os.path.isfile(path) or not os.path.exists(path):
            return whole, None
    data = read_stream(whole.path)
    return replace(whole, content=data.decode("latin-1")), data


def _parts(whole: Instance, data: bytes | None) -> Iterator[Instance]:
    try:
        with opened(whole.path, data) as stream:
            head = stream.read(_HEAD)
        format = whole.format or _format_of(whole, head)
    except InputError:
        return
    if format in ("graph6", "sparse6"):
        yield from _lines(whole, data, wide_encoding(head) or "utf-8-sig")
    elif format and (opening := BY_NAME[format].opening):
        yield from _graphs(whole, data, format, opening)


def _format_of(whole: Instance, head: bytes) -> str | None:
    if detection.binary_format(head):
        return None
    encoding = wide_encoding(head) or "utf-8"
    text, _ = decode(head.decode(encoding, "replace").encode(), whole.name)
    suffix = unpacked_name(PurePath(whole.path or "")).suffix.lower()
    return detection.text_format(text, suffix, len(head) < _HEAD)


def _numbered(whole: Instance, index: int) -> Instance:
    return replace(whole, name=f"{whole.name}#{index}", index=index)


def _lines(whole: Instance, data: bytes | None, encoding: str) -> Iterator[Instance]:
    """Each instance carries its own line, so that loading it never reads the file again."""
    index = size = 0
    try:
        with opened(whole.path, data) as stream:
            text = io.TextIOWrapper(stream, encoding, "replace")
            for line in count(1):
                start = piece = text.readline(_LONGEST_CARRIED)
                while piece:
                    limits.check_bytes(whole.name, size := size + len(piece))
                    piece = "" if piece.endswith("\n") else text.readline(_LONGEST_CARRIED)
                if not start:
                    return
                if code := graph6_lines.code_of(start):
                    index += 1
                    is_whole = len(start) < _LONGEST_CARRIED
                    yield (
                        _carrying(whole, index, code, line) if is_whole else _numbered(whole, index)
                    )
    except (InputError, UnicodeError):
        yield _numbered(whole, index + 1)  # loading it reads the file, and reports the damage


def _carrying(whole: Instance, index: int, code: str, line: int) -> Instance:
    header = graph6_lines.header_of(code)
    return Instance(
        f"{whole.name}#{index}",
        "file",
        vertices=header.vertices if header else None,
        path=whole.path,
        index=index,
        format=whole.format,
        content=code.encode().decode("latin-1"),
        line=line,
    )


def _graphs(whole: Instance, data: bytes | None, format: str, opening: str) -> Iterator[Instance]:
    """Where `opening` matches twice, there may be a second graph, and parsing will tell."""
    index = 0
    with suppress(InputError):
        path = whole.path
        source = Source.from_path(path or "") if data is None else Source.from_bytes(data, path)
        openings = re.finditer(opening, source.text, re.IGNORECASE)
        if len(list(islice(openings, 2))) < 2:
            return

        from cgcolor.data.formats.reading import read_all

        for index, graph in enumerate(read_all(source, format), 1):
            yield replace(_numbered(whole, index), vertices=graph.vertices, edges=graph.edges)
        return
    yield _numbered(whole, index + 1)  # the graph at fault, which fails when it is loaded
