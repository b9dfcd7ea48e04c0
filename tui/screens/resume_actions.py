"""The keys that give a run more time, on every page that shows runs."""

from __future__ import annotations

from collections.abc import Callable

from cgcolor.solver.storage import resuming
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.session import Session
from cgcolor.solver.storage.store import Store
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report import next_step, verdict
from cgcolor.tui.workspace import Workspace

KEYS: Keys = [
    key("plus", "more_time", "Give the run its time limit again, going or ended", "More time"),
    key("E", "close_gap", "Go on until the bounds meet"),
]

Step = Callable[[Workspace, Store, Run], str]  # returns what to tell the user, if anything


def more_time(workspace: Workspace, store: Store, run: Run) -> str:
    """Raises JobError."""
    if run.finished and not next_step.could_use_time(run):
        hint = " E goes on to close the gap." if next_step.has_gap(run) else ""
        return f"More time would not help {run.name}, which came to its own end.{hint}"
    if run.finished or run in workspace.stopping:
        workspace.go_on(store, run, resuming.params_to_go_on(run))
        return ""
    if not (seconds := run.job.params.time_limit):
        return f"{run.name} has no time limit."
    assert isinstance(store, Session)  # a batch shows only the runs that have ended
    resuming.extend(store, run, seconds)
    return f"{run.name} has {verdict.limit(run.job.params)} more."


def close_gap(workspace: Workspace, store: Store, run: Run) -> str:
    """Raises JobError."""
    if not next_step.has_gap(run):
        return f"{run.name} has no gap to close."
    if next_step.seeks_chi(run) and not run.finished and run not in workspace.stopping:
        return f"{run.name} is closing the gap already. + gives it more time."
    workspace.go_on(store, run, resuming.params_to_go_on(run, goal="exact"))
    return ""


def fewest_clashes(colors: int, workspace: Workspace, store: Store, run: Run) -> str:
    """Raises JobError."""
    if run.rules and run.rules.has_demands:
        return "The fewest clashes cannot be sought with demands."
    workspace.go_on(store, run, resuming.params_to_go_on(run, colors=colors, fewest_clashes=True))
    return ""
