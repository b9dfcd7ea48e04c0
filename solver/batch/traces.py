"""traces.csv: each change of each run's bounds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cgcolor.data.atomic import whole_file
from cgcolor.data.safety import csv_lines
from cgcolor.solver.batch.plan import ID_LENGTH
from cgcolor.solver.storage.run import Run

HEADER = "id,instance,seconds,lower_bound,upper_bound"


class Change(NamedTuple):
    """A run's bounds from this moment on. None where it has no such bound yet."""

    seconds: float
    lower: int | None
    upper: int | None


def trace(run: Run) -> list[Change]:
    """The changes of a run's bounds, in the order of time."""
    lowers = {seconds: bound for bound, seconds in run.lower_times.items()}
    uppers = {seconds: bound for bound, seconds in run.upper_times.items()}
    changes, lower, upper = [], None, None
    for seconds in sorted(lowers.keys() | uppers.keys()):
        lower, upper = lowers.get(seconds, lower), uppers.get(seconds, upper)
        changes.append(Change(seconds, lower, upper))
    return changes


def encode(row_id: str, run: Run) -> bytes:
    """The run's lines of traces.csv."""
    rows = ((row_id, run.name, f"{seconds:.6f}", *bounds) for seconds, *bounds in trace(run))
    return csv_lines(rows).encode()


def keep_only(path: Path, done: Container[str]) -> None:
    """Make the file, or drop from it the runs that will be done again."""
    with whole_file(path) as new:
        new.write(f"{HEADER}\n".encode())
        with suppress(FileNotFoundError), path.open("rb") as old:
            whole = (line for line in old if line.endswith(b"\n") and b"\0" not in line)
            new.writelines(line for line in whole if line[:ID_LENGTH].decode("latin-1") in done)


def read(path: Path) -> dict[str, list[Change]]:
    """Each run's trace, by its id. A line that a kill has cut off is left out. Raises OSError."""
    traces = defaultdict(list)
    with path.open(encoding="utf-8", errors="replace") as file:
        for line in file:
            with suppress(ValueError):  # the header, or a damaged line
                _, seconds, *cells = line.removesuffix("\n").rsplit(",", 3)
                lower, upper = (int(cell) if cell else None for cell in cells)
                if line.endswith("\n") and "\0" not in line:
                    traces[line[:ID_LENGTH]].append(Change(float(seconds), lower, upper))
    return dict(traces)
