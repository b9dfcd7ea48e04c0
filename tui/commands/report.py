"""`cgcolor report` and `cgcolor sessions`."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

import click

from cgcolor.solver.storage.batch_folder import RESULTS
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.history import list_sessions, open_store
from cgcolor.solver.storage.session import Session
from cgcolor.tui.commands import destinations, options, output
from cgcolor.tui.report.text import count


@click.command("report")
@click.argument("session", required=False)
@click.option(
    "--out",
    type=options.FILE,
    required=True,
    metavar="FILE",
    help="The file to write: .txt, .ansi, .html, .svg, .md, .csv or .tex.",
)
def command(session: str | None, out: Path) -> int:
    """Write the report of a stored session or a batch.

    SESSION is a name from cgcolor sessions, or the folder of a session or a batch, finished or
    not. By default, the latest session.
    """
    from cgcolor.tui.report.saving import save_report

    destinations.check_report(out)
    try:
        store = open_store(session)
    except JobError as error:
        output.complain(str(error))
        return output.BAD_INPUT
    destinations.check_apart([out], [store.folder / RESULTS])
    save_report(out, store.runs)
    output.say(f"Wrote {out}: {count(len(store.runs), 'run')} of {store.name}.")
    return 0


@click.command("sessions")
@click.option("--last", type=click.IntRange(1), default=20, show_default=True, help="How many.")
def sessions_command(last: int) -> None:
    """List the stored sessions, newest first."""
    from cgcolor.tui.report.columns import Column, Listing

    sessions = list_sessions()[:last]
    for session in sessions:
        session.refresh()
    columns: list[Column[Session]] = [
        Column("Session", lambda each: each.name, left=True),
        Column("Started", lambda each: f"{each.created:%Y-%m-%d %H:%M}", left=True),
        Column("Runs", _states, left=True, flexible=True),
        Column("Instances", _names, left=True, flexible=True),
    ]
    output.show(Listing(columns, sessions) if sessions else "No session is stored yet.")


def _states(session: Session) -> str:
    states = Counter(run.state for run in session.runs)
    return ", ".join(f"{number} {state}" for state, number in states.items())


def _names(session: Session) -> str:
    return ", ".join(dict.fromkeys(run.name for run in session.runs))
