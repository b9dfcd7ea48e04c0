"""What can go wrong around a run, said in a line."""

from __future__ import annotations

from cgcolor.data import InputError
from cgcolor.solver.dask_connection import ClusterError


class JobError(Exception):
    """A session, batch or cluster cannot do what was asked. The message is for the user."""


def cause_of(error: BaseException) -> str:
    """One line on why `error` ended a run."""
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    text = " ".join(str(error).split())
    if isinstance(error, RuntimeError) and text == "can't start new thread":
        return "a thread could not start; raise `ulimit -v` or `ulimit -u`, or use fewer --threads"
    if isinstance(error, InputError | JobError | ClusterError):
        return text
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
