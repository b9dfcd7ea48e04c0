"""Giving a stored run more time: before it has ended, or after."""

from __future__ import annotations

import shutil
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from cgcolor.solver.load_constraints import PROBLEM_OPTIONS, RULE_OPTIONS
from cgcolor.solver.params import OPTIONS, Params
from cgcolor.solver.storage import files, journal, pausing, records
from cgcolor.solver.storage.errors import JobError, cause_of
from cgcolor.solver.storage.paths import SessionPaths
from cgcolor.solver.storage.records import Record
from cgcolor.solver.storage.run import UNKNOWN_JOB, Run
from cgcolor.solver.storage.session import Session
from cgcolor.solver.storage.store import Store

# The others say what is colored, and so would make it another run.
CHANGEABLE = tuple(
    name for name in OPTIONS if name not in (*RULE_OPTIONS, *PROBLEM_OPTIONS, "start")
)
LOCK_PATIENCE = 3.0  # seconds; a worker holds the journal for a moment after its last record
STALE_DRAFT_SECONDS = 600
BESIDE_THE_JOURNAL = (
    SessionPaths.graph,
    SessionPaths.checkpoint,
    SessionPaths.proof,
    SessionPaths.lps,
)


def params_to_go_on(run: Run, **changes: Any) -> Params:
    """The run's own, with `changes`. A new goal drops its question and its iteration limit.

    Tuned numbers that `changes` does not name keep their values. A cluster is used only if
    `changes` names it, since an address in a stored file is no reason to connect.
    """
    params = replace(run.job.params, scheduler=None)
    if "goal" in changes and (changes["goal"], None) != (params.goal, params.colors):
        params = replace(params, colors=None, max_iterations=None, fewest_clashes=False)
    changed = replace(params, **changes)
    return replace(changed, tuning={**(params.tuning or {}), **(changed.tuning or {})})


def extend(session: Session, run: Run, seconds: float) -> None:
    """Move the deadline of a run that is going or waiting. Raises JobError."""
    try:
        journal.append(session.paths.extensions(run.number), records.extended(seconds))
    except OSError as error:
        raise JobError(f"cannot give the run more time: {cause_of(error)}") from error


def resume(session: Session, run: Run, params: Params) -> None:
    """Queue a run that has ended again, for `params.time_limit` more. Raises JobError."""
    _queue_again(session, run, records.resumed(params))


def explain(session: Session, run: Run) -> None:
    """Queue the search for the core of a run that has ended. Raises JobError."""
    if run.result is None:
        resume(session, run, replace(run.job.params, explain=True))
    else:
        _queue_again(session, run, records.explaining(run.job.params))


def _queue_again(session: Session, run: Run, record: Record) -> None:
    reopen(session, run, record).release()
    with suppress(OSError):
        files.touch(session.paths.unseen)
    announce(session, run)
    session.attach()
    session.refresh()


def reopen(session: Session, run: Run, *first: Record) -> files.Lock:
    """Append to the journal of a run that has ended, and return its lock. Raises JobError."""
    paths = session.paths
    path = paths.journal(run.number)
    try:
        size = path.stat().st_size
        session.refresh()
        _require_resumable(run)
        lock = files.lock_unless_held(path, patience=LOCK_PATIENCE)
        try:
            if path.stat().st_size != size:
                raise BlockingIOError
            for request in (paths.stop_request(run.number), paths.extensions(run.number)):
                request.unlink(missing_ok=True)
            pausing.pause_after(paths.pause_request(run.number), None)
            journal.append(path, *first)
        except OSError:
            lock.release()
            raise
    except BlockingIOError:
        raise JobError(f"{run.name} is going already") from None
    except OSError as error:
        raise JobError(f"cannot go on with {run.name}: {cause_of(error)}") from error
    _remove_drafts(paths.folder)
    return lock


def announce(session: Session, run: Run) -> None:
    """Tell all who follow the session to read this journal again. Raises JobError."""
    try:
        journal.append(session.paths.resumptions, {"type": "resumed", "run": run.number})
    except OSError as error:
        raise JobError(f"cannot go on with {run.name}: {cause_of(error)}") from error


def adopt(session: Session, store: Store, run: Run) -> Run:
    """A copy in `session` of another store's run, which stays as it is. Raises JobError."""
    _require_resumable(run)
    try:
        number = session.add_journal([*run.records(), records.interrupted(run.cause)])
        if isinstance(store, Session):
            for kind in BESIDE_THE_JOURNAL:
                with (
                    suppress(FileNotFoundError),
                    kind(store.paths, run.number).open("rb") as original,
                    files.whole_file(kind(session.paths, number), sync=False) as copy,
                ):
                    shutil.copyfileobj(original, copy)
    except OSError as error:
        raise JobError(f"cannot go on with {run.name}: {cause_of(error)}") from error
    session.refresh()
    return next(each for each in session.runs if each.number == number)


def _require_resumable(run: Run) -> None:
    if not run.finished:
        raise JobError(f"{run.name} is still going")
    if run.job is UNKNOWN_JOB:
        raise JobError(f"cannot go on with {run.name}: {run.cause or 'its journal is damaged'}")


def _remove_drafts(folder: Path) -> None:
    """A kill in the middle of a checkpoint leaves one."""
    for draft in folder.glob(".*.part"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > STALE_DRAFT_SECONDS:
                draft.unlink()
