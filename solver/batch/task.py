"""What travels to a worker: a graph and its parameters, never a path."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from cgcolor.solver.continuation import Continuation
from cgcolor.solver.params import Params
from cgcolor.solver.storage import records
from cgcolor.solver.storage.records import Record
from cgcolor.solver.workers.execution import record_solve

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


@dataclass(frozen=True, eq=False)
class BatchTask:
    """One run, as a callable that can be pickled and sent to a worker."""

    graph: Graph
    params: Params
    start: list[int] | None = None

    def __call__(self) -> list[Record]:
        """The run's records, from "started" to "done"."""
        kept = [records.started()]

        def keep(record: Record) -> None:
            if record["type"] in ("UpperBound", "Arranged", "Clashing"):
                record["colors"] = []  # the result holds the best coloring
            if record["type"] != "progress":
                kept.append(record)

        record_solve(self.graph, self.params, keep, None, Continuation(start=self.start))
        return kept
