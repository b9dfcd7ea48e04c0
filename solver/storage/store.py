"""What a session and a batch's folder have in common: runs to follow, and their answers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cgcolor.data import InputError, Instance, load
from cgcolor.solver.load_constraints import with_rules
from cgcolor.solver.params import Params
from cgcolor.solver.result import Result
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.run import Run

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


def load_instance(
    instance: Instance, progress: Callable[[int, int | None], None] | None = None
) -> Graph:
    """The graph of a stored job. Raises InputError."""
    if instance.kind == "file" and instance.path is None and instance.content is None:
        raise InputError(instance.name, "it came from standard input, and was too large to keep")
    return load(instance, progress)


def load_job(job: Job, progress: Callable[[int, int | None], None] | None = None) -> Graph:
    """What the job colors: its graph, with its rules. Raises InputError."""
    graph = load_instance(job.instance, progress)
    if job.rules is None:
        return with_rules(graph, job.params)
    try:
        what = Params(problem=job.params.problem, parallel_edges=job.params.parallel_edges)
        return with_rules(graph, what, job.rules)
    except ValueError as error:  # the file has changed since the rules were stored
        raise InputError(job.instance.name, str(error)) from None


class Store(ABC):
    """A folder of runs: a session, or a batch's."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.runs: list[Run] = []  # in order; filled by `refresh`

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    @abstractmethod
    def live(self) -> bool:
        """Whether a worker, idle or not, is there."""

    @abstractmethod
    def refresh(self) -> list[Run]:
        """Read what was written since the last call, and return the runs that are new or changed.

        Cheap enough to call ten times a second.
        """

    def commands(self) -> list[str]:
        """The command lines that made these runs, where they were kept."""
        return []

    def graph(self, run: Run) -> Graph:
        """The graph that `run` colored, labeled by `run.labels`. Raises JobError."""
        if not run.fingerprint:
            raise JobError(f"{run.name}: the graph has not been read")
        try:
            graph = load_job(replace(run.job, rules=run.rules))
        except InputError as error:
            raise JobError(str(error)) from error
        if graph.fingerprint() != run.fingerprint or graph.label_texts() != list(run.labels):
            raise JobError(f"{run.name}: the graph has changed since this run")
        return replace(graph, labels=run.labels, rules=run.rules)

    def certificate(self, run: Run) -> dict[str, Any]:
        """The evidence for a run that is done, ready for `json.dump`. Raises JobError."""
        from cgcolor.solver.certificate import make_certificate

        if run.result is None:
            raise JobError(f"{run.name}: only a run that is done has a certificate")
        return make_certificate(self.graph(run), self._with_proof(run, run.result))

    def _with_proof(self, run: Run, result: Result) -> Result:
        return result
