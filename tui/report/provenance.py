"""What it takes to run something again: the command, the versions, the CPU and the threads."""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Sequence

from cgcolor.data import printable
from cgcolor.solver.batch.rows import Row, platform_cells
from cgcolor.solver.options import flag
from cgcolor.solver.storage.run import Run


def command(run: Run) -> str:
    """The command that does this run alone. Empty where no command can: for pins set in the app."""
    job = run.job
    if job.rules is not None or job.start is not None or not job.instance.name:
        return ""
    words = ["cgcolor", "solve", job.instance.word, *["--complement"] * job.instance.complement]
    chosen = job.params.chosen() | {"threads": run.params.threads}
    for name, value in chosen.items():
        if name == "tuning":
            words += [word for each in str(value).split() for word in (flag(name), each)]
        elif value is not None:
            words += [flag(name)] if value is True else [flag(name), str(value)]
    reading = job.instance.choice.options(job.instance.format)
    return printable(f"{shlex.join(words)} {reading}".rstrip())


def of_runs(runs: Sequence[Run], commands: Sequence[str] = ()) -> list[str]:
    """Lines that say how the runs were made. `commands` are those of their batch."""
    return of_rows(map(platform_cells, runs), commands)


def of_rows(rows: Iterable[Row], commands: Sequence[str] = ()) -> list[str]:
    """The same, from rows of results.csv."""
    lines = dict.fromkeys(f"Command: {each}" for each in commands)
    for row in rows:
        versions = [
            f"{column.removesuffix('_version')} {number}"
            for column, number in row.items()
            if column.endswith("_version") and number
        ]
        if versions:
            lines[f"Versions: {', '.join(versions)}"] = None
            cpu = row.get("cpu") or "not recorded"
            lines[f"CPU: {cpu}; threads a run: {row.get('threads') or 'not recorded'}"] = None
    return list(map(printable, lines))
