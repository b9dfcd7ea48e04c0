"""The key that saves a certificate, and first offers to derive a proof that was not recorded."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from pathlib import Path

from cgcolor.solver.storage import resuming
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.store import Store
from cgcolor.tui.host import Host
from cgcolor.tui.report.text import duration
from cgcolor.tui.screens.question import Question
from cgcolor.tui.screens.save import ask_and_save
from cgcolor.tui.workspace import Workspace

SUFFIXES = (".json", ".gz")
TIME_TO_DERIVE = 3  # times what the run took, since a search's luck varies


def ask_for_certificate(
    app: Host, store: Store, run: Run, stem: str, derive: Callable[[], None]
) -> None:
    ended = copy(run) if run.result else run  # it may be resumed while the file is written

    def write(path: Path) -> None:
        from cgcolor.solver.certificate import save_certificate

        save_certificate(path, store.certificate(ended))

    def go_on(answer: str | None) -> None:
        if answer == "s":
            ask_and_save(app, "certificate", stem, SUFFIXES, write)
        elif answer == "d":
            derive()

    result = run.result
    if result is None or result.certified_in_full:
        return go_on("s")
    claim = "That no coloring exists" if result.infeasible else f"χ ≥ {result.lower_bound}"
    question = (
        f"{claim} was proved by a search whose steps were not kept. Deriving its "
        f"proof takes about as long again as the run did, {duration(result.seconds.total)}."
    )
    answers = {
        "d": "Derive the proof",
        "s": f"Save a certificate for χ ≥ {result.certified_bound} now",
    }
    app.push_screen(Question("Derive the proof?", question, answers, safe="d"), go_on)


def derive_proof(workspace: Workspace, store: Store, run: Run) -> str:
    """Raises JobError."""
    limit = run.job.params.time_limit
    if limit and run.result:
        limit = max(limit, round(TIME_TO_DERIVE * run.result.seconds.total))
    workspace.go_on(store, run, resuming.params_to_go_on(run, record_proof=True, time_limit=limit))
    return f"Deriving the proof for {run.name}. When the run has ended, e saves it."
