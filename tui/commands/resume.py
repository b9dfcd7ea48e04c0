"""`cgcolor resume`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from cgcolor.solver.storage import resuming
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.history import open_store
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.store import Store
from cgcolor.solver.workers.foreground import Resumption
from cgcolor.tui.commands import options, output, sections, solve


@click.command("resume", cls=sections.Command)
@click.argument("session", metavar="[SESSION[#RUN]]", required=False)
@options.changed_options(resuming.CHANGEABLE)
@solve.output_options
@click.pass_context
def command(
    context: click.Context,
    session: str | None,
    as_json: bool,
    report: Path | None,
    coloring: Path | None,
    certificate: Path | None,
    progress: bool,
    **parameters: Any,
) -> int:
    """Go on with a run that has ended or was interrupted.

    SESSION is a name from cgcolor sessions, or the folder of a session or a batch. RUN is a run's
    number or its graph's name. By default, the last run of the latest session.

    The run keeps the options that are not given here. Its limits on time and iterations are for
    this stretch, on top of what it has had.
    """
    changes = {
        name: value
        for name, value in parameters.items()
        if context.get_parameter_source(name) is not ParameterSource.DEFAULT
    }
    if certificate:
        changes["record_proof"] = True
    try:
        store, run = _find(session)
        with options.checked_parameters():
            params = resuming.params_to_go_on(run, **changes)
        solve.check_destinations(report, coloring, certificate, run.job)
        work = Resumption(store, run, params)
    except JobError as error:
        output.complain(str(error))
        return output.BAD_INPUT
    return solve.see_through(work, as_json, report, coloring, certificate, progress)


def _find(word: str | None) -> tuple[Store, Run]:
    name, which = word, ""
    if word and not os.path.exists(word):
        name, _, which = word.partition("#")
    store = open_store(name or None)
    runs = [run for run in store.runs if which in ("", str(run.number), run.name)]
    if not runs:
        numbers = [run.number for run in store.runs]
        known = f"its runs are {min(numbers)} to {max(numbers)}" if numbers else "it has none"
        raise JobError(f"{store.name} has no run {which}; {known}")
    return store, next((run for run in runs if str(run.number) == which), runs[-1])
