"""The commands under one name, and the one place where an error becomes an exit status."""

from __future__ import annotations

import gc
import os
import sys
import threading
import traceback
from collections.abc import Sequence
from typing import NoReturn

import click

from cgcolor.data import DownloadError, InputError
from cgcolor.solver.processes import ONE_BLAS_THREAD
from cgcolor.solver.storage.errors import cause_of
from cgcolor.tui.commands import (
    batch,
    completion,
    inspect,
    instances,
    paper,
    parameters,
    plot,
    report,
    resume,
    sections,
    solve,
    verify,
)
from cgcolor.tui.commands.output import BAD_INPUT, FAILURE, INTERRUPTED, complain

# Importing the solvers makes objects by the hundred thousand, and none of them is garbage.
OBJECTS_BETWEEN_COLLECTIONS = 100_000


@click.group(
    cls=sections.Program,
    commands=[
        *(solve.command, resume.command, batch.command, verify.command, inspect.command),
        *(instances.list_command, instances.fetch_command),
        *(report.command, plot.command, report.sessions_command),
        *(paper.command, parameters.command, completion.command),
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="cgcolor", message="cgcolor %(version)s")
def cli() -> None:
    """Prove how many colors a graph needs. The full-screen app is cgcolor-tui."""


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    _replace_closed_streams()
    for name, value in ONE_BLAS_THREAD.items():
        os.environ.setdefault(name, value)
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    status = run(arguments)
    others = [thread for thread in threading.enumerate() if thread is not threading.main_thread()]
    if any(status or not thread.daemon for thread in others):
        # Python cannot exit around a thread that compiles, reads a pipe or is still inside HiGHS.
        os._exit(status)
    gc.freeze()  # or the exit would first walk all of them
    sys.exit(status)


def _replace_closed_streams() -> None:
    """A daemon may start us with a stream closed, and the next file opened would take its place."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    sys.stdout = sys.stdout or os.fdopen(1, "w")
    sys.stderr = sys.stderr or os.fdopen(2, "w")


def run(arguments: Sequence[str] | None = None) -> int:
    try:
        words = sys.argv[1:] if arguments is None else list(arguments)
        status = cli.main(words, "cgcolor", standalone_mode=False, obj=words)
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return BAD_INPUT
    except click.UsageError as error:
        complain(error.format_message())
        click.echo(f"Try '{error.ctx.command_path if error.ctx else 'cgcolor'} --help'.", err=True)
        return BAD_INPUT
    except (click.Abort, KeyboardInterrupt) as error:
        # click takes any EOFError for Ctrl+D, though it may come from a file that was cut short.
        return _explain(error.__cause__) if isinstance(error.__cause__, EOFError) else INTERRUPTED
    except Exception as error:
        return _explain(error)
    return status or 0


def _explain(error: Exception) -> int:
    if os.environ.get("CGCOLOR_DEBUG"):
        traceback.print_exception(error)
    if not isinstance(error, BrokenPipeError):
        complain(cause_of(error))
    try:
        sys.stdout.flush()
    except OSError:  # or Python would try again on the way out, and say so
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    bad_input = isinstance(error, InputError) and not isinstance(error, DownloadError)
    return BAD_INPUT if bad_input else FAILURE
