"""`cgcolor solve`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from cgcolor.data import COLORING_SUFFIXES, Choice, Rules, resolve_one, write_coloring
from cgcolor.solver.load_constraints import RULE_OPTIONS
from cgcolor.solver.lp_export import LP_SUFFIXES, write_lp
from cgcolor.solver.params import OPTIONS
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.run import Run
from cgcolor.solver.workers.execution import write_certificate
from cgcolor.solver.workers.foreground import Foreground
from cgcolor.tui.commands import completion, destinations, options, output, sections
from cgcolor.tui.commands.following import follow
from cgcolor.tui.commands.interrupts import Interrupts


def output_options(command: options.Command) -> options.Command:
    declared = [
        options.json_option,
        options.progress_option,
        options.report_option,
        click.option(
            "--coloring",
            type=options.FILE,
            metavar="FILE",
            help=f"Save the best coloring: {', '.join(COLORING_SUFFIXES)}.",
        ),
        click.option(
            "--certificate",
            type=options.FILE,
            metavar="FILE",
            help="Save the evidence as JSON, for cgcolor verify.",
        ),
    ]
    for option in reversed(declared):
        command = option(command)
    return command


@click.command("solve", cls=sections.Command)
@click.argument("instance", shell_complete=completion.instances)
@options.parameter_options
@options.reading_options
@output_options
@click.option("--lp", is_flag=True, help="Print the JSON result, with the LP's duals and cover.")
@click.option(
    "--export-lp",
    type=options.FILE,
    metavar="FILE",
    help=f"Save the last restricted master: {', '.join(LP_SUFFIXES)}.",
)
@click.option("--no-history", is_flag=True, help="Do not keep this run as a session.")
def command(
    instance: str,
    format: str | None,
    complement: bool,
    choice: Choice,
    as_json: bool,
    report: Path | None,
    coloring: Path | None,
    certificate: Path | None,
    lp: bool,
    export_lp: Path | None,
    no_history: bool,
    progress: bool,
    **parameters: Any,
) -> int:
    """Bound the chromatic number of one graph.

    INSTANCE is a file, FILE#3 for one graph of many, - for standard input, or a name from
    cgcolor list. Ctrl+C stops the run and keeps its bounds.
    """
    parameters["record_proof"] |= certificate is not None
    params = options.to_params(parameters)
    job = Job(resolve_one(instance, format, complement, choice), params)
    check_destinations(report, coloring, certificate, job, export_lp)
    work = Foreground(job, keep=not no_history)
    return see_through(work, as_json or lp, report, coloring, certificate, progress, lp, export_lp)


def see_through(
    work: Foreground,
    as_json: bool,
    report: Path | None,
    coloring: Path | None,
    certificate: Path | None,
    progress: bool,
    lp: bool = False,
    export_lp: Path | None = None,
) -> int:
    """Run `work`, write its files, print its result, and return the exit status."""
    work.keeps_master = export_lp is not None
    with Interrupts(work.stop) as interrupts:
        follow(work, interrupts, log=progress)
        if work.error is not None and (work.graph is None or work.record.upper_bound is None):
            raise work.error
        written = destinations.write_each(_writers(work, report, coloring, certificate))
        if work.result:
            written &= destinations.write_each([(export_lp, partial(_export_lp, work))])
        _print(work, as_json, lp)
    if interrupts.heard:
        return interrupts.status
    return 0 if written and work.result else output.FAILURE


def check_destinations(
    report: Path | None,
    coloring: Path | None,
    certificate: Path | None,
    job: Job,
    lp: Path | None = None,
) -> None:
    if lp:
        destinations.check(lp, "restricted master", LP_SUFFIXES)
    if report:
        destinations.check_report(report)
    if coloring:
        destinations.check(coloring, "coloring", COLORING_SUFFIXES)
    if certificate:
        destinations.check(certificate, "certificate")
    tables = [getattr(job.params, name) for name in RULE_OPTIONS if OPTIONS[name].file]
    destinations.check_apart([report, coloring, certificate, lp], [job.instance.path, *tables])


def _writers(
    work: Foreground, report: Path | None, coloring: Path | None, certificate: Path | None
) -> Iterator[tuple[Path | None, Callable[[Path], None]]]:
    """A run that ended badly still gives the files that it has the content for."""
    run, graph, result = work.record, work.graph, work.result
    if graph is None or (run.upper_bound is None and result is None and not run.clashes):
        return
    if run.upper_bound is not None or run.clashes:
        yield coloring, lambda path: write_coloring(path, graph, run.timetable)
    elif coloring:
        output.warn(f"{coloring} was not written, since the run has no coloring")
    if result is not None:
        yield certificate, lambda path: write_certificate(path, graph, result)
    yield report, lambda path: _save_report(path, run)


def _save_report(path: Path, run: Run) -> None:
    from cgcolor.tui.report.saving import save_report

    save_report(path, [run])


def _export_lp(work: Foreground, path: Path) -> None:
    assert work.graph and work.result and work.result.lp
    if (columns := work.result.lp.master) is None:
        raise JobError("it was not written, since no LP stands behind this run's bounds")
    demands = Rules.of(work.graph).demand(work.graph.labels).tolist()
    write_lp(path, dict(enumerate(demands)), columns)


def _print(work: Foreground, as_json: bool, lp: bool) -> None:
    run = work.record
    if work.storage_problem:
        output.warn(f"this run is not in the history: {work.storage_problem}")
    if as_json and work.result is not None:
        reading = {"reading": run.reading and run.reading.sentence}
        output.print_json(work.result.to_json() | reading | (work.result.lp_json() if lp else {}))
        return
    from cgcolor.tui.commands.run_text import shortfall, show_run

    for warning in run.warnings:
        output.warn(f"{run.name}: {warning}")
    if work.result is None:
        output.complain(shortfall(run))
    else:
        show_run(run, stored=work.session is not None and not work.storage_problem)
