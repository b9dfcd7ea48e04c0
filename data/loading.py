"""From an instance to its graph."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from cgcolor.data import catalog, families, limits
from cgcolor.data.catalog import Progress
from cgcolor.data.errors import DownloadError, InputError
from cgcolor.data.instance import Instance
from cgcolor.data.reading import Reading, Weighed
from cgcolor.data.safety import printable

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


def load(instance: Instance, progress: Progress | None = None) -> Graph:
    """Build, read or download the graph, or raise InputError.

    A download calls `progress(bytes so far, total or None)`; an exception from it cancels.
    """
    if instance.kind == "built-in":
        graph = families.build(instance.name)
        reading = Reading.plain("built-in", "built in", graph.vertices, graph.edges)
        graph = replace(graph, reading=reading)
    elif instance.kind == "catalog":
        graph, _ = _from_catalog(instance.name, progress)
    else:
        with _without_garbage_collection():
            graph = _from_file(instance)
    name = instance.name
    if instance.complement:
        name = f"complement of {name}"
        limits.check_size(name, edges=graph.vertices * (graph.vertices - 1) // 2 - graph.edges)
        graph = graph.complement()
    return replace(graph, name=name, warnings=tuple(map(printable, graph.warnings)))


def fetch(name: str, progress: Progress | None = None) -> Path:
    """The file of a catalog graph, downloaded unless a sound copy is on disk."""
    graph, path = _from_catalog(name, progress)
    if path is None:
        raise DownloadError(name, graph.warnings[-1])
    return path


def weighed_readings(instance: Instance) -> list[Weighed]:
    """The readings of a table that are ranked on the way to its graph, or to its refusal."""
    weighed: list[Weighed] = []
    if instance.kind == "file":
        with suppress(InputError):
            _from_file(instance, weighed)
    return weighed


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """A reader makes lists by the thousand and no cycles, and each collection walks them all."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _from_file(instance: Instance, weighed: list[Weighed] | None = None) -> Graph:
    from cgcolor.data.formats.reading import read
    from cgcolor.data.formats.source import Source

    if instance.content is None:
        source = Source.from_path(instance.path or instance.name)
    else:
        source = Source.from_bytes(instance.content.encode("latin-1"), instance.path)
    source.weighed = [] if weighed is None else weighed
    if instance.line is None:
        return read(source, instance.format, instance.index, instance.choice)
    try:
        return read(source, "graph6", 1)
    except InputError as error:
        raise InputError(error.file, error.cause, instance.line) from None


def _from_catalog(name: str, progress: Progress | None) -> tuple[Graph, Path | None]:
    from cgcolor.data.formats.reading import read
    from cgcolor.data.formats.source import Source

    entry = catalog.entries().get(name.lower())
    if entry is None:
        raise InputError(name, "the catalog has no graph of this name; cgcolor list shows them")
    path = catalog.local_files().get(name.lower())
    if path and path.parent != catalog.cache_folder():
        graph = read(Source.from_path(str(path)))
        if not entry.matches(graph):
            warning = f"{path} is not the catalog's {entry.name}: the known values do not apply"
            graph = replace(graph, warnings=(*graph.warnings, warning))
        return graph, path
    if path:
        with suppress(InputError):  # a damaged copy in the cache is downloaded again
            graph = read(Source.from_path(str(path)))
            if entry.matches(graph):
                return graph, path

    from cgcolor.data.download import download

    graph, is_kept = download(entry, progress)
    return graph, entry.cached if is_kept else None
