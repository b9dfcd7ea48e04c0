"""The iteration log."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from rich.console import Group
from rich.text import Text

from cgcolor.data import printable
from cgcolor.solver.events import Arranged, Clashing, Iteration, LowerBound, Note, Phase
from cgcolor.solver.storage.run import LogEntry
from cgcolor.tui.report.arrangement import measures
from cgcolor.tui.report.clashes import progress
from cgcolor.tui.report.columns import Column, Listing
from cgcolor.tui.report.text import NOTHING, down, duration, lp_value, whole


def _reduced_cost(entry: Iteration) -> str:
    cost = entry.reduced_cost
    if cost is None:
        return NOTHING
    return f"{cost:.1e}" if 1e-12 < abs(cost) < 1e-4 else f"{cost:z.4f}"


COLUMNS: list[Column[Iteration]] = [
    Column("Iteration", lambda entry: whole(entry.number), short="Iter", least=5),
    Column("RMP value", lambda entry: lp_value(entry.rmp), least=8),
    Column("Proved bound", lambda entry: down(entry.bound), short="Proved", least=8),
    Column("Reduced cost", _reduced_cost, short="Red. cost", least=8),
    Column("Columns", lambda entry: whole(entry.columns), least=6),
    Column("Pricer", lambda entry: entry.pricer, left=True, flexible=True, least=12),
    Column("Time", lambda entry: duration(entry.seconds), least=7),
]
FARLEY: Column[Iteration] = Column(
    "Farley bound", lambda entry: down(entry.farley), short="Farley", least=7
)
NO_LP: list[Column[Iteration]] = [Column("Log", lambda _: "", left=True)]


def log_columns(iterations: Sequence[Iteration]) -> list[Column[Iteration]]:
    """Those that some iteration has a value for."""
    if any(each.farley for each in iterations):
        return [*COLUMNS[:2], FARLEY, *COLUMNS[2:]]
    return COLUMNS if iterations else NO_LP


def log_row(entry: LogEntry) -> Iteration | Text:
    """An iteration fills the columns; any other entry is a line across them."""
    if isinstance(entry, Iteration):
        return entry
    if isinstance(entry, Phase):
        words, style = f"── {entry.name}", "blue"
    elif isinstance(entry, Note):
        words, style = entry.text, "italic"
    elif isinstance(entry, Arranged):
        words, style = f"▼ {measures(entry)}", "magenta"
    elif isinstance(entry, Clashing):
        words, style = f"▼ {progress(entry)}", "magenta"
    elif isinstance(entry, LowerBound):
        words, style = f"▲ χ ≥ {entry.value} by {entry.method}", "green"
    else:
        words, style = f"▼ χ ≤ {entry.value} by {entry.method}", "magenta"
    return Text.assemble((printable(words), style), (f"  {duration(entry.seconds)}", "dim"))


def log_table(entries: Iterable[LogEntry]) -> Listing[Iteration] | Group:
    rows = [log_row(entry) for entry in entries]
    if iterations := [row for row in rows if isinstance(row, Iteration)]:
        return Listing(log_columns(iterations), rows)
    return Group(*(row for row in rows if isinstance(row, Text)))
