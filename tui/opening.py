"""From a path that the user names to rows of the instance list."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from cgcolor.data import Choice, DoubtError, InputError, Instance, Reading, load, resolve
from cgcolor.data.formats import PACKED, unpacked_name
from cgcolor.solver.storage.errors import cause_of
from cgcolor.solver.storage.history import is_store

# A larger file shows its size once the worker has read it.
MAX_BYTES_MEASURED = 8 << 20
PACKING_RATIO = 30
WORKBOOKS = (".xlsx", ".ods")  # which are packed too
TABLES = (*WORKBOOKS, ".xls", ".csv", ".tsv", ".tab", ".txt")


@dataclass
class Opening:
    """A path whose first graph is known at once. The rest may be many, and come later."""

    word: str
    first: list[Instance] = field(default_factory=list)
    rest: Iterator[Instance] = field(default_factory=lambda: iter(()))
    store: Path | None = None  # the folder of a batch or a session
    problem: str = ""

    @classmethod
    def begin(
        cls,
        word: str,
        format: str | None = None,
        complement: bool = False,
        choice: Choice | None = None,
    ) -> Opening:
        try:
            if os.path.isdir(folder := os.path.expanduser(word)) and is_store(Path(folder)):
                return cls(word, store=Path(folder))
            if word == "-":
                raise InputError(word, "the app cannot read standard input; use cgcolor solve")
            found = resolve(word, format, complement, choice)
            return cls(word, list(islice(found, 1)), found)
        except (InputError, OSError) as error:
            return cls(word, problem=cause_of(error))

    def take(self, most: int) -> list[Instance]:
        return list(islice(self.rest, most))


@dataclass(eq=False)
class Entry:
    """A row of the instance list."""

    instance: Instance
    warnings: tuple[str, ...] = ()
    problem: str = ""
    reading: Reading | None = None
    is_in_doubt: bool = False  # the import screen can settle its problem

    @property
    def name(self) -> str:
        name = self.instance.name
        return f"complement of {name}" if self.instance.complement else name

    @property
    def is_quick_to_measure(self) -> bool:
        path = self.instance.path
        if self.instance.edges is not None or self.problem or not (path and os.path.isfile(path)):
            return False
        ratio = PACKING_RATIO if path.lower().endswith((*PACKED, *WORKBOOKS)) else 1
        return os.path.getsize(path) * ratio <= MAX_BYTES_MEASURED

    @property
    def is_unread_table(self) -> bool:
        """Whether it must be read before a run, to ask about it if it is in doubt."""
        name = unpacked_name(Path(self.instance.path or "")).name.lower()
        is_file = self.instance.content is None and name.endswith(TABLES)
        return is_file and self.instance.edges is None and not self.problem

    def measure(self) -> None:
        """Read the file for its size, its warnings, or what is wrong with it."""
        try:
            graph = load(replace(self.instance, complement=False))
        except (InputError, OSError, MemoryError) as error:
            self.is_in_doubt = isinstance(error, DoubtError) or self.instance.choice != Choice()
            self.problem = cause_of(error)
            return
        missing = graph.vertices * (graph.vertices - 1) // 2 - graph.edges
        self.warnings, self.reading = graph.warnings, graph.reading
        self.set_size(graph.vertices, missing if self.instance.complement else graph.edges)

    def set_size(self, vertices: int | None, edges: int | None) -> None:
        self.is_in_doubt = False
        self.instance, self.problem = replace(self.instance, vertices=vertices, edges=edges), ""


def identity(instance: Instance) -> tuple[str, str | None, bool, Choice]:
    """What makes two instances the same graph, whatever is known of their size."""
    return instance.word, instance.format, instance.complement, instance.choice
