"""Facts about the public benchmark graphs, and where their files are on this machine."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from cgcolor.data.instance import Instance, Known

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

Progress = Callable[[int, int | None], None]  # of a download: bytes so far, and of how many

_GITHUB = "https://raw.githubusercontent.com"
_ORLIB = "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files"
_JOAO = f"{_GITHUB}/joao29a/GraphColoring/877b13ef799d85a85de5c7c850fc36232cbae577"
_POPSAT = f"{_GITHUB}/s6dafabe/popsatgcpbcp/8f19dbff4135e6cff9e4b147ebe8462603d5fe03"
_NPBENCH = f"{_GITHUB}/dynaroars/npbench/837023066364ed95f27cc08c2589fa0c212a2671"
_ENDING = re.compile(r"(\.col\.b|\.col|\.txt)?(\.gz|\.bz2|\.xz)?$")


@dataclass(frozen=True)
class Entry:
    """A graph of the catalog: its size, its published bounds, and where to download it."""

    name: str
    family: str
    vertices: int
    edges: int
    known: Known
    fingerprint: str  # the start of `Graph.fingerprint()`

    @property
    def file_name(self) -> str:
        if self.family == "gcol":
            return f"{self.name}.txt"
        return f"{self.name}.col.b" if self.name == "DSJC1000.9" else f"{self.name}.col"

    @property
    def cached(self) -> Path:
        return cache_folder() / self.file_name

    def addresses(self) -> list[str]:
        """Where to download it, in order. CGCOLOR_MIRROR replaces the public addresses."""
        if mirrors := os.environ.get("CGCOLOR_MIRROR", "").split():
            return [f"{mirror.rstrip('/')}/{self.file_name}" for mirror in mirrors]
        if self.family == "gcol":
            return [f"{_ORLIB}/{self.file_name}", f"{_JOAO}/input/{self.name}"]
        if self.file_name.endswith(".b"):
            return [f"{_JOAO}/huge/{self.file_name}"]
        if self.name.startswith(("flat", "r125", "r250", "r1000")):
            return [f"{_POPSAT}/Instances/GCP/{self.file_name}"]
        return [f"{_NPBENCH}/instances/coloring/graph_color/{self.file_name}"]

    def matches(self, graph: Graph) -> bool:
        return graph.fingerprint().startswith(self.fingerprint)

    def describe(self, path: Path | None) -> Instance:
        return Instance(
            self.name,
            "catalog",
            self.family,
            self.vertices,
            self.edges,
            self.known,
            on_disk=path is not None,
            path=str(path) if path else None,
        )


@cache
def entries() -> dict[str, Entry]:
    """The catalog, by name in lower case."""
    with Path(__file__).with_name("catalog.csv").open(encoding="utf-8") as file:
        return {row["name"].lower(): _entry(row) for row in csv.DictReader(file)}


def cache_folder() -> Path:
    """The folder that keeps the downloaded graphs."""
    from platformdirs import user_cache_path

    return user_cache_path("cgcolor") / "instances"


def local_files() -> dict[str, Path]:
    """Files by lower-case name without ending: CGCOLOR_INSTANCES first, and then the cache."""
    named = os.environ.get("CGCOLOR_INSTANCES", "").split(os.pathsep)
    folders = [Path(os.path.abspath(os.path.expanduser(each))) for each in named if each]
    found: dict[str, Path] = {}
    for folder in (*folders, cache_folder()):
        for path in _files_under(folder, depth=2):
            found.setdefault(_ENDING.sub("", path.name.lower(), count=1), path)
    return found


def _files_under(folder: Path, depth: int) -> list[Path]:
    try:
        children = sorted(folder.iterdir())
        files = [child for child in children if child.is_file()]
        folders = [child for child in children if depth and child.is_dir()]
    except OSError:
        return []
    return files + [path for child in folders for path in _files_under(child, depth - 1)]


def _entry(row: dict[str, str]) -> Entry:
    fractional = float(row["fractional"]) if row["fractional"] else None
    known = Known(int(row["lower"]), int(row["upper"]), row["source"], fractional)
    size = int(row["vertices"]), int(row["edges"])
    return Entry(row["name"], row["family"], *size, known, row["fingerprint"])
