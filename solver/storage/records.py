"""The stored form of a run: one JSON object a line, named by its "type"."""

from __future__ import annotations

import functools
import platform
import time
import zlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar, cast, get_args

from cgcolor.data import Instance, Rules
from cgcolor.solver.events import Event
from cgcolor.solver.params import Params
from cgcolor.solver.result import Clashes, Evidence, Fractional, Outlook, Result, Seconds

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

FORMAT = 1
MAX_KEPT_INPUT = 1 << 20  # bytes of standard input, so that the job can be run again
LIBRARIES = ("cvxpy", "highspy", "pyscipopt", "numba", "numpy", "python-sat")
EVENT_TYPES: dict[str, type[Event]] = {kind.__name__: kind for kind in get_args(Event)}
SEAL = "crc"  # on the bounds that a resumed run shows before it has checked their proofs
_SEALED = {
    "LowerBound": ("value",),
    "FractionalBounds": ("lower", "upper"),
    "Clashing": ("lower",),
}

Record = dict[str, Any]
T = TypeVar("T")


@dataclass(frozen=True)
class Job:
    """What to solve, and how."""

    instance: Instance
    params: Params
    rules: Rules | None = None  # all of them, in place of any that `params` name
    start: Mapping[str, int] | None = None  # colors by label, in place of `params.start`
    keeps_start: bool = False  # it is not balanced or spread until the run is given more time


def queued(job: Job) -> Record:
    """The first record of a journal: the job, and the version of the format."""
    instance = job.instance
    if instance.path is None and len(instance.content or "") > MAX_KEPT_INPUT:
        instance = replace(instance, content=None)
    stored: Record = {"instance": instance.to_json(), "params": vars(job.params)}
    if job.rules is not None:
        stored["rules"] = job.rules.to_json()
    if job.start is not None:
        stored["start"] = dict(job.start)
    if job.keeps_start:
        stored["keeps_start"] = True
    return {"type": "queued", "version": FORMAT, "time": time.time(), "job": stored}


def started() -> Record:
    """A worker took the run: when, with which versions, and on which CPU."""
    return {"type": "started", "time": time.time(), "versions": versions(), "cpu": _cpu()}


def progress(state: str, what: str, done: int, total: int | None) -> Record:
    """How far a download or the compiling has come. `state` is "loading" or "compiling"."""
    return {"type": "progress", "state": state, "what": what, "done": done, "total": total}


def loaded(graph: Graph) -> Record:
    """The graph has been read: its size, labels, fingerprint and rules, but not its edges."""
    labels = graph.label_texts()
    numbered = all(label == str(number) for number, label in enumerate(labels, 1))
    return {
        "type": "loaded",
        "name": graph.name,
        "vertices": graph.vertices,
        "edges": graph.edges,
        "labels": None if numbered else labels,
        "fingerprint": graph.fingerprint(),
        "warnings": list(graph.warnings),
        "reading": graph.reading and graph.reading.to_json(),
        "rules": graph.rules and graph.rules.by_text(graph).to_json(),
    }


def solving(params: Params) -> Record:
    """The solver starts, with these parameters and the method's own values filled in."""
    return {"type": "solving", "time": time.time(), "params": vars(params.resolved())}


def resumed(params: Params) -> Record:
    """A run that had ended is queued again, with these parameters."""
    return {"type": "resumed", "time": time.time(), "params": vars(params)}


def explaining(params: Params) -> Record:
    """The run goes on only to find the core of its result."""
    return resumed(params) | {"explaining": True}


def extended(seconds: float) -> Record:
    """The user has moved the run's deadline by so many seconds."""
    return {"type": "extended", "seconds": seconds}


def paused() -> Record:
    """The run stands still at the user's request, and so does its clock."""
    return {"type": "paused", "time": time.time()}


def unpaused() -> Record:
    """The run goes on after a pause."""
    return {"type": "unpaused", "time": time.time()}


def from_event(event: Event) -> Record:
    """The record of one of the solver's events. That of a lower bound gets a checksum."""
    record = {"type": type(event).__name__, **vars(event)}
    if record["type"] in _SEALED:
        record[SEAL] = _seal(record)
    return record


def is_intact(record: Record) -> bool:
    """False for a bound whose numbers have changed since its checksum was made."""
    return SEAL not in record or record[SEAL] == _seal(record)


def _seal(record: Record) -> int:
    return zlib.crc32(repr([float(record[key]) for key in _SEALED[record["type"]]]).encode())


def done(result: Result, labels: Iterable[Hashable] = ()) -> Record:
    """Vertices are stored by number, since labels need not be JSON.

    `labels` are the graph's, for a result that has no coloring to give them.
    """
    number = {label: v for v, label in enumerate(result.coloring or labels)}
    stored = vars(result) | {
        "coloring": None if result.coloring is None else list(result.coloring.values()),
        "clique": [number[label] for label in result.clique],
        "core": result.core and [number[label] for label in result.core],
        "clashes": result.clashes and result.clashes.relabeled(number.__getitem__).to_json(),
        "fractional": vars(result.fractional),
        "seconds": vars(result.seconds),
        "outlook": result.outlook and vars(result.outlook),
        "evidence": vars(result.evidence) | {"weights": list(result.evidence.weights.items())},
    }
    del stored["lp"]
    return {"type": "done", "time": time.time(), "result": stored}


def failed(cause: str) -> Record:
    """The run ended with an error, and has no result."""
    return {"type": "failed", "time": time.time(), "cause": cause}


def interrupted(cause: str) -> Record:
    """The run ended without a result, though not by an error of its own."""
    return {"type": "interrupted", "time": time.time(), "cause": cause}


def to_job(record: Record) -> Job:
    """The job of a "queued" record."""
    stored = record["job"]
    instance, params = Instance.from_json(stored["instance"]), build(Params, stored["params"])
    rules, keeps_start = Rules.from_json(stored.get("rules")), bool(stored.get("keeps_start"))
    return Job(instance, params, rules, stored.get("start"), keeps_start)


def to_event(record: Record) -> Event | None:
    """The event that a record holds, or None for a record of another kind."""
    kind = EVENT_TYPES.get(record["type"])
    return None if kind is None else build(kind, record)


def to_result(record: Record, labels: Sequence[str]) -> Result:
    """The result in a "done" record, with `labels` in place of the vertex numbers."""
    stored = record["result"]
    evidence, colors = stored["evidence"], stored["coloring"]
    clashes = stored.get("clashes")
    restored = {
        "coloring": None if colors is None else dict(zip(labels, colors, strict=True)),
        "clique": [labels[v] for v in stored["clique"]],
        "core": stored.get("core") and [labels[v] for v in stored["core"]],
        "clashes": clashes and build(Clashes, clashes).relabeled(lambda v: labels[int(v)]),
        "fractional": build(Fractional, stored["fractional"]),
        "seconds": build(Seconds, stored["seconds"]),
        "outlook": stored.get("outlook") and build(Outlook, stored["outlook"]),
        "evidence": build(Evidence, evidence | {"weights": dict(evidence["weights"])}),
    }
    return build(Result, stored | restored)


def build(kind: type[T], values: Mapping[str, Any]) -> T:
    """Make a dataclass, leaving out fields that only a later release knows."""
    names = cast(Any, kind).__dataclass_fields__
    return kind(**{name: values[name] for name in names if name in values})


@functools.cache
def _cpu() -> str:
    with suppress(OSError, StopIteration), open("/proc/cpuinfo", errors="replace") as facts:
        return next(line for line in facts if "model name" in line).partition(":")[2].strip()
    return platform.machine()


@functools.cache
def versions() -> dict[str, str]:
    """The versions behind a result, found without importing the libraries."""
    from importlib import metadata

    found = {"cgcolor": metadata.version("cgcolor"), "python": platform.python_version()}
    for library in LIBRARIES:
        try:
            found[library] = metadata.version(library)
        except metadata.PackageNotFoundError:
            continue
    return found
