"""`cgcolor batch`."""

from __future__ import annotations

import shlex
import threading
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cgcolor.data import COLORING_SUFFIXES, Choice, InputError
from cgcolor.solver.params import Params, available_cores
from cgcolor.solver.storage.batch_folder import RESULTS, SUMMARY
from cgcolor.tui.commands import completion, destinations, options, output, sections
from cgcolor.tui.commands.interrupts import Interrupts
from cgcolor.tui.commands.sweeps import parse_sweeps

if TYPE_CHECKING:
    from cgcolor.solver.runtime.pool import Workers

COLORING_FORMATS = [suffix.removeprefix(".") for suffix in COLORING_SUFFIXES]


@click.command("batch", cls=sections.Command)
@click.argument(
    "words", nargs=-1, required=True, metavar="INSTANCE...", shell_complete=completion.instances
)
@click.option("--out", type=options.FILE, required=True, metavar="DIR", help="The batch's folder.")
@click.option(
    "--jobs", type=click.IntRange(1), metavar="N", help="Runs at once. By default, all that fit."
)
@click.option(
    "--sweep",
    "sweeps",
    multiple=True,
    callback=parse_sweeps,
    metavar="NAME=A,B",
    help="Run each graph under these values, as in method=fast,paper or seed=0..4. Repeatable.",
)
@options.parameter_options
@options.reading_options
@click.option("--colorings", is_flag=True, help="Save each coloring in DIR/colorings.")
@click.option(
    "--coloring-format",
    type=click.Choice(COLORING_FORMATS, case_sensitive=False),
    help="The same, in another format than csv.",
)
@click.option("--certificates", is_flag=True, help="Save each certificate in DIR/certificates.")
@options.report_option
@options.json_option
@options.progress_option
def command(
    words: tuple[str, ...],
    out: Path,
    jobs: int | None,
    scheduler: str | None,
    sweeps: dict[str, list[object]],
    format: str | None,
    complement: bool,
    choice: Choice,
    colorings: bool,
    coloring_format: str | None,
    certificates: bool,
    report: Path | None,
    as_json: bool,
    progress: bool,
    **parameters: Any,
) -> int:
    """Solve many graphs, under many settings.

    INSTANCE is a name, a file of one graph or many, a folder, a quoted pattern, or - for standard
    input. Rows reach DIR/results.csv as they finish, and DIR/summary.csv sums them up over the
    seeds. Started again, the same command does only what is missing or failed. Exits with 1 if any
    run failed.
    """
    from cgcolor.solver.batch.answers import Answers
    from cgcolor.solver.batch.inputs import Inputs
    from cgcolor.solver.batch.output import Output
    from cgcolor.solver.batch.plan import plan
    from cgcolor.solver.batch.runner import Runner
    from cgcolor.solver.batch.sweep import sweep
    from cgcolor.tui.commands.batch_text import BatchProgress, print_summary

    with options.checked_parameters():
        settings = sweep(Params(**parameters), sweeps)
    inputs = Inputs(words, format, complement, out, choice)
    suffix = f".{coloring_format or 'csv'}" if colorings or coloring_format else None
    stop = threading.Event()
    with ExitStack() as held:
        _prepare_folder(out, report, words)
        workers = _workers(scheduler, jobs, settings, out, held)
        typed = shlex.join(["cgcolor", *click.get_current_context().obj])
        folder = held.enter_context(closing(Output(out, typed)))
        for name in folder.left_alone:
            output.warn(f"{out / name} is not as a batch writes it, so it is left as it is")
        line = held.enter_context(BatchProgress(inputs, len(settings), workers, progress))
        runner = Runner(folder, workers, Answers(suffix, certificates), line.complain)
        with Interrupts(stop) as interrupts:
            runner.run(plan(inputs, settings), stop, lambda: line.update(runner.tally))
        study = folder.summarize()
    files = [out / name for name in (RESULTS, SUMMARY) if name not in folder.left_alone]
    print_summary(study, files, runner.tally, stop.is_set(), as_json)
    written = destinations.write_each([(report, lambda path: _save_report(path, out))])
    if stop.is_set():
        return interrupts.status
    return output.FAILURE if runner.tally.failed or runner.tally.unwritten or not written else 0


def _prepare_folder(out: Path, report: Path | None, words: Sequence[str]) -> None:
    """The folder comes first, since the report may go into it."""
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(str(out), str(cause)) from error
    destinations.check(out / RESULTS, "results")
    if report:
        destinations.check_report(report)
        destinations.check_apart([out / RESULTS, report], words)


def _workers(
    scheduler: str | None, jobs: int | None, settings: list[Params], out: Path, held: ExitStack
) -> Workers:
    from cgcolor.solver.batch.sweep import local_jobs
    from cgcolor.solver.runtime.pool import Pool
    from cgcolor.solver.storage.batch_folder import WORKER_LOG
    from cgcolor.solver.workers.cluster import Cluster

    if scheduler is not None:
        return held.enter_context(closing(Cluster(scheduler, jobs)))
    size, cores = local_jobs(jobs, settings), available_cores()
    if size < (jobs or 0) or any((params.threads or 0) > cores for params in settings):
        output.warn(f"running {size} at once, to fit the memory and the {cores} cores")
    log = held.enter_context((out / WORKER_LOG).open("ab"))
    return held.enter_context(closing(Pool(size, log)))


def _save_report(path: Path, folder: Path) -> None:
    from cgcolor.solver.storage.history import open_store
    from cgcolor.tui.report.saving import save_report

    store = open_store(folder)
    save_report(path, store.runs, store.commands())
