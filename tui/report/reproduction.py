"""The runs that reproduce the paper's Table I, and the figures that follow from them.

The published figures are inputs here. The solver sees only an iteration limit.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from cgcolor.data import catalog
from cgcolor.solver.params import Params
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.run import Run

SCHEMA = 1


@dataclass(frozen=True)
class Figures:
    """Where a run of the paper's method stood when it was stopped."""

    initial_columns: int
    iterations: int
    value: float


PUBLISHED = {
    "gcol1": Figures(38, 46, 15.9720),
    "gcol2": Figures(39, 44, 15.8518),
    "gcol3": Figures(44, 48, 15.9382),
    "gcol4": Figures(34, 64, 15.1906),
    "gcol5": Figures(32, 31, 16.5628),
}
PUBLISHED_CHI = 16  # of all five, as the paper quotes it from Fleurent and Ferland (1996)

FRACTIONAL = Params(method="fast", time_limit=0)
EXACT = Params(method="fast", goal="exact", time_limit=0)


def as_published(name: str) -> Params:
    return Params(method="paper", max_iterations=PUBLISHED[name].iterations, time_limit=0)


@dataclass(frozen=True)
class Row:
    """One graph's runs, as far as they have begun."""

    name: str
    repeat: Run | None
    relaxation: Run | None
    search: Run | None

    @property
    def published(self) -> Figures:
        return PUBLISHED[self.name]

    @property
    def so_far(self) -> Figures | None:
        if not self.repeat or not (curve := self.repeat.curve):
            return None
        return Figures(curve[0].columns, curve[-1].number, curve[-1].rmp)

    @property
    def reproduced(self) -> Figures | None:
        return self.so_far if self.repeat and _is_complete(self.repeat) else None

    @property
    def fractional(self) -> float | None:
        """χ_f, from below."""
        bounds = self.relaxation and self.relaxation.fractional
        return bounds.lower if bounds and bounds.converged else None

    @property
    def chi(self) -> int | None:
        return self.search.lower_bound if self.search and self.search.optimal else None

    @property
    def complete(self) -> bool:
        return None not in (self.reproduced, self.fractional, self.chi)

    @property
    def runs(self) -> list[Run]:
        return [run for run in (self.repeat, self.relaxation, self.search) if run]

    def to_json(self) -> dict[str, Any]:
        return {
            "instance": self.name,
            "published": asdict(self.published) | {"chi": PUBLISHED_CHI},
            "reproduced": self.reproduced and asdict(self.reproduced),
            "proved": {"fractional": self.fractional, "chi": self.chi},
        }


def jobs() -> list[Job]:
    """The quick proofs come first, so that a graph that cannot be had is missed at once."""
    files, entries = catalog.local_files(), catalog.entries()
    instances = {name: entries[name].describe(files.get(name)) for name in PUBLISHED}
    proofs = [Job(each, params) for each in instances.values() for params in (FRACTIONAL, EXACT)]
    return proofs + [Job(each, as_published(name)) for name, each in instances.items()]


def missing_jobs(runs: Sequence[Run]) -> list[Job]:
    """Those that none of `runs` has done or is doing."""
    found = [(job, latest(runs, job.instance.name, job.params)) for job in jobs()]
    return [job for job, run in found if not run or (run.finished and not _is_complete(run))]


def rows(runs: Sequence[Run]) -> list[Row]:
    return [
        Row(name, *(latest(runs, name, each) for each in (as_published(name), FRACTIONAL, EXACT)))
        for name in PUBLISHED
    ]


def own_runs(runs: Sequence[Run]) -> list[Run]:
    """Those of `runs` that the table shows."""
    return sorted((run for row in rows(runs) for run in row.runs), key=lambda run: run.number)


def to_json(runs: Sequence[Run]) -> dict[str, Any]:
    return {"schema": SCHEMA, "rows": [row.to_json() for row in rows(runs)]}


def latest(runs: Sequence[Run], name: str, params: Params) -> Run | None:
    same = (run for run in reversed(runs) if run.name == name and run.job.params == params)
    return next((run for run in same if not is_impostor(run)), None)


def is_impostor(run: Run) -> bool:
    """Whether a file by the name of one of the paper's graphs held another graph."""
    if run.name not in PUBLISHED or not run.fingerprint:
        return False
    return not run.fingerprint.startswith(catalog.entries()[run.name].fingerprint)


def _is_complete(run: Run) -> bool:
    return run.result is not None and run.result.stop_reason not in ("stopped", "time_limit")
