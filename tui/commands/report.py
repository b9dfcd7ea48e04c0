"""`cgcolor report` and `cgcolor sessions`."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

import click

from cgcolor.solver.storage.batch_folder import COMMANDS, RESULTS, TRACES
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.history import find_store, list_sessions
from cgcolor.solver.storage.session import Session
from cgcolor.solver.storage.store import Store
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
@click.option(
    "--summary",
    is_flag=True,
    help="A row an instance, summed up over the seeds, in place of a row a run: .tex, .md or .csv.",
)
def command(session: str | None, out: Path, summary: bool) -> None:
    """Write the report of a stored session or a batch.

    SESSION is a name from cgcolor sessions, or the folder of a session or a batch, finished or
    not. By default, the latest session.
    """
    from cgcolor.tui.report.saving import SUMMARY_SUFFIXES, save_report, save_summary

    if summary:
        destinations.check(out, "summary", SUMMARY_SUFFIXES)
    destinations.check_report(out)
    store = find_source(session)
    destinations.check_apart([out], [store.folder / name for name in (RESULTS, TRACES, COMMANDS)])
    if summary:
        runs = save_summary(out, store)
    else:
        store.refresh()
        runs = len(store.runs)
        save_report(out, store.runs, store.commands())
    output.say(f"Wrote {out}: {count(runs, 'run')} of {store.name}.")


def find_source(word: str | None) -> Store:
    """The session or batch that the user named, not read yet. Exits if there is none."""
    try:
        return find_store(word)
    except JobError as error:
        output.complain(str(error))
        raise click.exceptions.Exit(output.BAD_INPUT) from None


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
