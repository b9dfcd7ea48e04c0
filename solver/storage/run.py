"""A run as screens and reports see it: the fold of its journal."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from cgcolor.data import Instance, Reading, Rules
from cgcolor.data.derived import derived_name
from cgcolor.data.rules import flattened
from cgcolor.solver import events
from cgcolor.solver.params import Params
from cgcolor.solver.result import Fractional, Result
from cgcolor.solver.storage import records
from cgcolor.solver.storage.records import Job, Record
from cgcolor.solver.storage.thinning import Thinned

State = Literal["queued", "loading", "compiling", "running", "done", "failed", "interrupted"]
LogEntry = (
    events.Iteration
    | events.Phase
    | events.Note
    | events.LowerBound
    | events.UpperBound
    | events.Arranged
    | events.Clashing
)

ACTIVE = ("loading", "compiling", "running")
LOG_LENGTH = 1000
CURVE_LENGTH = 512
UNKNOWN_JOB = Job(Instance("", "file"), Params())  # of a journal whose first line is lost


@dataclass(frozen=True)
class Progress:
    """A download, in bytes, while loading; steps while compiling."""

    what: str
    done: int
    total: int | None
    bounds: tuple[int, int | None] | None = None  # the first on χ, while the rest compiles


@dataclass(frozen=True)
class Bracket:
    """All that was proved at one moment."""

    seconds: float
    iteration: int
    lower: int | None
    upper: int | None
    fractional: Fractional | None


class Run:
    """Its size depends on the graph, never on how many events it has seen."""

    def __init__(self, number: int, replay: Callable[[], Iterable[Record]] | None = None) -> None:
        self.number = number
        self.job = UNKNOWN_JOB
        self.name = f"run {number}"
        self.params = self.job.params  # with the method's own values, once it is running
        self.versions: dict[str, str] = {}
        self.cpu = ""  # its model name; empty in old journals
        self.state: State = "queued"
        self.cause = ""  # of a failure or an interruption
        self.progress: Progress | None = None
        self.started_at: float | None = None  # when solving began, in seconds since the epoch
        self.paused_at: float | None = None  # likewise; a pause moves `started_at` along
        self.vertices: int | None = None
        self.edges: int | None = None
        self.fingerprint = ""
        self.reading: Reading | None = None  # None until loaded, and in old journals
        self.rules: Rules | None = None  # by `labels`; None until loaded, and without rules
        self.warnings: list[str] = []
        self.lower_bound: int | None = None
        self.upper_bound: int | None = None
        self.lower_method = self.upper_method = self.phase = ""
        self.lower_times: dict[int, float] = {}  # when each bound was reached, in seconds
        self.upper_times: dict[int, float] = {}
        self.fractional: Fractional | None = None
        self.colors: list[int] = []  # the best coloring, by vertex number; with demands, flat
        self.arranged: events.Arranged | None = None  # the latest gain in balance or spread
        self.clashes: events.Clashing | None = None  # where the colors asked for do not suffice
        self.clique: list[int] = []
        self.searches: dict[str, events.Search] = {}  # by method, the most recent last
        self.core_search: events.CoreSearch | None = None
        self.explaining = False  # it was last resumed only to find its core
        self.iterations = 0
        self.by_master: Counter[str] = Counter()  # iterations; old journals name no master
        self.by_pricer: Counter[str] = Counter()
        self.seconds = 0.0  # of the latest event
        self.stretches = 0  # how often solving began: once, unless it was resumed
        self.log: deque[LogEntry] = deque(maxlen=LOG_LENGTH)
        self.log_count = 0  # of all entries, those that left `log` included
        self.result: Result | None = None  # keyed by `labels`
        self.revision = 0  # grows with every change
        self._labels: Sequence[str] | None = None
        self._curve: Thinned[events.Iteration] = Thinned(CURVE_LENGTH)
        self._brackets: Thinned[Bracket] = Thinned(CURVE_LENGTH)
        self._replay = replay
        self._ended = False
        self._params_before = self.params  # it was last resumed
        self._input_warnings: list[str] = []
        self._last_result: Result | None = None  # of a resumed run, until it solves again

    @classmethod
    def from_records(cls, number: int, stored: Iterable[Record]) -> Run:
        run = cls(number)
        for record in stored:
            run.apply(record)
        return run

    @property
    def active(self) -> bool:
        return self.state in ACTIVE

    @property
    def finished(self) -> bool:
        return self.state != "queued" and not self.active

    @property
    def optimal(self) -> bool:
        return self.lower_bound is not None and self.lower_bound == self.upper_bound

    @property
    def infeasible(self) -> str:
        """Why no coloring keeps the rules, where that is proved."""
        return self.result.infeasible if self.result else ""

    @property
    def labels(self) -> Sequence[str]:
        if self._labels is None:
            return [str(number) for number in range(1, (self.vertices or 0) + 1)]
        return self._labels

    @property
    def coloring(self) -> dict[str, Any]:
        """The best coloring so far by label, also after a failure; empty before the first."""
        return (self.rules or Rules()).by_label(self.labels, self.colors)

    @property
    def timetable(self) -> list[int]:
        """The colors to hand on: those with the fewest clashes, if asked for, or else `colors`."""
        return self.clashes.colors if self.clashes else self.colors

    @property
    def curve(self) -> list[events.Iteration]:
        """The iterations, thinned evenly. The first and the latest are always there."""
        return self._curve.items

    @property
    def brackets(self) -> list[Bracket]:
        """How the bounds narrowed, thinned like `curve`."""
        return self._brackets.items

    def records(self) -> Iterable[Record]:
        """Its journal, read again."""
        return self._replay() if self._replay else ()

    def whole_log(self) -> Iterator[LogEntry]:
        """Every entry, read again from the journal where `log` has dropped some."""
        if self._replay is None or self.log_count == len(self.log):
            yield from list(self.log)
            return
        for record in self.records():
            try:
                entry = _log_entry(records.to_event(record))
            except TypeError:
                continue
            if entry is not None:
                yield entry

    def apply(self, record: Record) -> None:
        """Take in the next record. One that is damaged, or of an unknown type, changes nothing."""
        if self._ended and (record["type"] != "resumed" or self.job is UNKNOWN_JOB):
            return
        try:
            if not records.is_intact(record):
                return
            event = records.to_event(record)
            if event is None:
                self._apply_step(record)
            else:
                self._apply_event(event)
        except (LookupError, TypeError, ValueError):
            return
        self._ended |= record["type"] in ("done", "failed", "interrupted")
        self.revision += 1

    def set_state(self, state: State, cause: str = "") -> None:
        self.state, self.cause, self.progress, self.paused_at = state, cause, None, None
        self.revision += 1

    def _apply_step(self, record: Record) -> None:
        match record["type"]:
            case "queued" if record["version"] > records.FORMAT:
                self.set_state("failed", "stored by a later release of cgcolor; upgrade to open it")
                self._ended = True
            case "queued":
                self.job = records.to_job(record)
                instance, self.params = self.job.instance, self.job.params
                self.name = (
                    f"complement of {instance.name}" if instance.complement else instance.name
                )
                self.name = derived_name(self.name, self.params.problem)
                if self.params.problem == "vertices":
                    self.vertices, self.edges = instance.vertices, instance.edges
            case "started":
                self.versions, self.cpu = record["versions"], record.get("cpu", "")
                self.set_state("loading")
            case "progress":
                self.state, self.progress = record["state"], records.build(Progress, record)
            case "loaded":
                self.name = record["name"] or self.name
                self.vertices, self.edges = record["vertices"], record["edges"]
                self._labels, self.fingerprint = record["labels"], record["fingerprint"]
                self.warnings, self.progress = record["warnings"], None
                self._input_warnings = self.warnings
                self.reading = Reading.from_json(record.get("reading"))
                self.rules = Rules.from_json(record.get("rules"))
            case "solving":
                self._allot(records.build(Params, record["params"]))
                self.started_at = record["time"] - self.seconds
                self._last_result = self._last_result if self.explaining else None
                self.clashes = self.clashes if self.explaining else None
                self.stretches += 1
                self.set_state("running")
            case "paused":
                self.paused_at = record["time"]
            case "unpaused" if self.paused_at and self.started_at:
                self.started_at += record["time"] - self.paused_at
                self.paused_at = None
            case "resumed":
                self._resume(records.build(Params, record["params"]))
                self.explaining, self.core_search = bool(record.get("explaining")), None
            case "extended" if self.params.time_limit:
                limit = self.params.time_limit + record["seconds"]
                self.params = replace(self.params, time_limit=limit)
            case "interrupted" if self._last_result:
                self._finish(self._last_result)
            case "done":
                self._finish(records.to_result(record, self.labels))
                self.clique = record["result"]["clique"]
            case "failed" | "interrupted":
                self.set_state(record["type"], record["cause"])

    def _resume(self, params: Params) -> None:
        self.job, self._params_before = replace(self.job, params=params), self.params
        self._allot(params)
        self._last_result, self.result = self.result or self._last_result, None
        self.warnings, self.started_at, self._ended = self._input_warnings, None, False
        self.searches.clear()
        self.set_state("queued")

    def _allot(self, params: Params) -> None:
        """A stretch's time limit comes on top of the time that the run has had."""
        limit = params.time_limit and round(self.seconds, 1) + params.time_limit
        self.params = replace(params, time_limit=limit)

    def _apply_event(self, event: events.Event) -> None:
        self.seconds = event.seconds
        match event:
            case events.Iteration():
                self.iterations = event.number
                self.by_master.update(filter(None, [event.master]))
                self.by_pricer[event.pricer] += 1
                self._curve.append(event)
            case events.Phase():
                self.phase = event.name
            case events.FractionalBounds():
                self.fractional = Fractional(event.lower, event.upper, converged=False)
                self._note_bracket()
            case events.LowerBound():
                self.lower_bound, self.lower_method = event.value, event.method
                self._note_bracket()
            case events.UpperBound():
                self.upper_bound, self.upper_method = event.value, event.method
                self.colors = event.colors
                self._note_bracket()
            case events.Arranged():
                self.arranged, self.colors = event, event.colors
            case events.Clashing():
                self.clashes = event if event.cost else None
            case events.Clique():
                self.clique = event.vertices
            case events.CoreSearch():
                self.core_search = event
                self.searches.clear()
            case events.Search():
                self.searches.pop(event.method, None)
                self.searches[event.method] = event
        if (entry := _log_entry(event)) is not None:
            self.log.append(entry)
            self.log_count += 1

    def _finish(self, result: Result) -> None:
        self.result = result
        if self.explaining:  # the time for a core was none for the bounds
            self.params = self._params_before
        self.lower_bound, self.lower_method = result.lower_bound, result.lower_method
        self.upper_bound, self.upper_method = result.upper_bound, result.upper_method
        self.fractional, self.iterations = result.fractional, result.iterations
        self.by_master = Counter(result.iterations_by_master) or self.by_master
        self.by_pricer = Counter(result.iterations_by_pricer) or self.by_pricer
        self.colors, self.warnings = flattened((result.coloring or {}).values()), result.warnings
        self.seconds, self.clashes = result.seconds.total, None
        if (found := result.clashes) and found.cost:
            details, colors = (found.cost, found.lower, found.students), [*found.coloring.values()]
            self.clashes = events.Clashing(self.seconds, *details, [], colors)
        self._note_bracket()
        self.set_state("done")

    def _note_bracket(self) -> None:
        if self.lower_bound is not None:
            self.lower_times.setdefault(self.lower_bound, self.seconds)
        if self.upper_bound is not None:
            self.upper_times.setdefault(self.upper_bound, self.seconds)
        bounds = self.lower_bound, self.upper_bound, self.fractional
        self._brackets.append(Bracket(self.seconds, self.iterations, *bounds))


def _log_entry(event: events.Event | None) -> LogEntry | None:
    if isinstance(event, events.UpperBound | events.Arranged | events.Clashing):
        return replace(event, colors=[])
    return event if isinstance(event, LogEntry) else None
