"""`cgcolor paper`."""

from __future__ import annotations

import sys
import threading
from pathlib import Path

import click

from cgcolor.data import InputError
from cgcolor.solver.storage.run import Run
from cgcolor.solver.workers.foreground import Foreground
from cgcolor.tui.commands import destinations, options, output
from cgcolor.tui.commands.following import follow
from cgcolor.tui.commands.interrupts import Interrupts
from cgcolor.tui.report import reproduction
from cgcolor.tui.report.text import spelled


@click.command("paper")
@options.json_option
@options.report_option
def command(as_json: bool, report: Path | None) -> int:
    """Reproduce Table I of the paper that cgcolor implements.

    For gcol1 to gcol5, it runs the paper's method for the paper's number of iterations, and proves
    the fractional and the true chromatic number. That takes a few minutes, and downloads the graphs
    if need be. Ctrl+C shows what there is so far.
    """
    from cgcolor.tui.report import saving, table_one

    if report:
        destinations.check_report(report)
    stop = threading.Event()
    with Interrupts(stop) as interrupts:
        runs = _run_all(stop, interrupts)
        written = destinations.write_each([(report, lambda to: saving.save_table_one(to, runs))])
        if as_json:
            output.print_json(reproduction.to_json(runs))
        else:
            wording = spelled if output.is_ascii(sys.stdout) else str
            output.show(*table_one.document(reproduction.rows(runs), wording))
    if interrupts.heard:
        return interrupts.status
    return 0 if written and not reproduction.missing_jobs(runs) else output.FAILURE


def _run_all(stop: threading.Event, interrupts: Interrupts) -> list[Run]:
    jobs = reproduction.jobs()
    runs: list[Run] = []
    for number, job in enumerate(jobs, 1):
        work = Foreground(job, keep=False)
        work.stop, work.record.number = stop, number
        limit = job.params.max_iterations
        task = f"{limit} iterations as published" if limit else "proof"
        follow(work, interrupts, f"{number}/{len(jobs)} {job.instance.name}, {task}   ")
        if reproduction.is_impostor(work.record):
            raise InputError(str(job.instance.path), f"it is not the paper's {job.instance.name}")
        if work.error and work.graph is None:
            raise work.error
        runs.append(work.record)
        if work.error:
            output.complain(f"{work.record.name}: {work.record.cause}")
        if interrupts.heard:
            break
    return runs
