"""A batch's folder or a session, as the source of tables and plots."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from cgcolor.data import InputError
from cgcolor.solver.batch import traces
from cgcolor.solver.batch.results import Results
from cgcolor.solver.batch.rows import Row, to_row
from cgcolor.solver.batch.study import Study
from cgcolor.solver.storage.batch_folder import RESULTS, TRACES, BatchFolder
from cgcolor.solver.storage.store import Store


def rows_of(store: Store) -> Iterator[Row]:
    """A row of results.csv for each run that has ended. A batch's journal is not read for them."""
    if isinstance(store, BatchFolder):
        return Results(store.folder / RESULTS).rows()
    store.refresh()
    return (to_row(str(run.number), run) for run in store.runs if run.finished)


def study_of(store: Store) -> Study:
    """The outcomes of the runs that have ended. Raises InputError or OSError."""
    return Study.of(rows_of(store))


def traces_of(store: Store) -> dict[str, list[traces.Change]]:
    """Each run's bounds over time, by the id of its outcome. Raises InputError or OSError."""
    if not isinstance(store, BatchFolder):
        return {str(run.number): traces.trace(run) for run in store.runs}
    path = Path(store.folder, TRACES)
    if not path.exists() or not (found := traces.read(path)):
        advice = "if an earlier release made it, run the batch again into a new folder"
        raise InputError(store.name, f"it has no traces of the bounds over time; {advice}")
    return found
