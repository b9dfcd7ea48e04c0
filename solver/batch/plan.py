"""From what the user named to the runs of a batch, one graph in memory at a time."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from cgcolor.data import InputError, Instance, load
from cgcolor.data.workbook_names import file_and_sheet
from cgcolor.solver.continuation import starting_colors
from cgcolor.solver.load_constraints import with_rules
from cgcolor.solver.params import OPTIONS, Params
from cgcolor.solver.storage import records
from cgcolor.solver.storage.errors import cause_of
from cgcolor.solver.storage.records import Job, Record

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

ID_LENGTH = 17
_ALWAYS_IN_ID = ("method", "goal", "time_limit", "columns", "initial", "tolerance", "seed")


@dataclass(frozen=True, eq=False)
class Work:
    """One run of a batch that is still to be done, or to be skipped if its id has a row."""

    job: Job
    slot: str  # stands for the source and the parameters
    id: str  # stands for the graph itself and the parameters, wherever its file lies
    graph: Graph | None  # None where it could not be read
    reading: Record  # how reading it went: "loaded" or "failed"
    start: list[int] | None = None  # the coloring that its parameters name


def plan(inputs: Iterable[Instance | InputError], settings: Sequence[Params]) -> Iterator[Work]:
    """Each input once under each setting. A word that names nothing comes as its InputError."""
    meanings = [_meaning(params) for params in settings]
    seen: set[str] = set()
    for each in inputs:
        instance = (
            each if isinstance(each, Instance) else Instance(each.file, "file", path=each.file)
        )
        source = _digest(instance.word, instance.complement)
        if source in seen:
            continue
        seen.add(source)
        graph, reading = _read(each)
        content = _digest(reading["name"], reading["fingerprint"]) if graph else source
        while graph and content in seen:
            content = _digest(content)  # a copy of the same name in another folder
        seen.add(content)
        for params, meaning in zip(settings, meanings, strict=True):
            slot, row_id = _digest(source, meaning), _digest(content, meaning)
            yield Work(Job(instance, params), slot, row_id, *_with_files(graph, params, reading))


def _read(each: Instance | InputError) -> tuple[Graph | None, Record]:
    if isinstance(each, InputError):
        return None, records.failed(str(each))
    try:
        graph = load(each)
        return graph, records.loaded(graph)
    except Exception as error:
        return None, records.failed(cause_of(error))


def _with_files(
    graph: Graph | None, params: Params, reading: Record
) -> tuple[Graph | None, Record, list[int] | None]:
    """Rules and a start are read here, since a worker may be on a machine without their files."""
    try:
        ruled = graph and with_rules(graph, params)
        start = starting_colors(ruled, params) if ruled else None
    except InputError as error:
        return None, records.failed(str(error)), None
    return ruled, records.loaded(ruled) if ruled and ruled is not graph else reading, start


def _meaning(params: Params) -> str:
    """What the parameters ask for, in words that a new option at its default leaves alone.

    Threads count only where the user chose them, so that a batch can go on with other jobs.
    """
    resolved, chosen = vars(params.resolved()), params.chosen()
    return json.dumps(
        {
            name: _content(value) if OPTIONS[name].file else value
            for name, value in resolved.items()
            if name in chosen or name in _ALWAYS_IN_ID
        }
    )


def _content(path: str) -> str:
    """A file counts by what it holds, so that an edit to it makes new rows."""
    file, sheet = file_and_sheet(path)
    return hashlib.sha256(Path(file).read_bytes() + (sheet or "").encode()).hexdigest()


def _digest(*parts: object) -> str:
    """It begins with a letter, so that no spreadsheet takes it for a number."""
    return ("r" + hashlib.sha256(json.dumps(parts).encode()).hexdigest())[:ID_LENGTH]
