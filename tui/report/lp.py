"""One iteration of column generation, in words, bars and rows."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from cgcolor.solver.storage.run import Run
from cgcolor.solver.watching import NO_PRICING, LpSnapshot
from cgcolor.tui.report.columns import Column
from cgcolor.tui.report.pictures import short_label
from cgcolor.tui.report.text import count, down, lp_value

NAMED_IN_SENTENCE, NAMED_IN_ROW = 6, 32  # members of a set
LEAST_BAR, WIDEST_BAR = 6, 24
LONGEST_LABEL = 12
SOLVED = 1e-5  # the share of its value that the LP solver's tolerances may leave unproved


class ColumnRow(NamedTuple):
    """A column of the LP. One that enters has no λ yet."""

    members: tuple[int, ...]
    names: str
    amount: float | None
    weight: float


def _number(value: float) -> str:
    """To two places, or as many as it takes not to look like 0 or 1."""
    for places in range(2, 8):
        if round(value, places) not in (0, 1):
            return _trimmed(f"{value:.{places}f}")
    return str(round(value))


def _trimmed(number: str) -> str:
    return number.rstrip("0").removesuffix(".")


COLUMNS: list[Column[ColumnRow]] = [
    Column("Column", lambda row: row.names, left=True, flexible=True),
    Column("λ", lambda row: Text("enters", "green") if row.amount is None else _number(row.amount)),
    Column("Weight", lambda row: _number(row.weight)),
    Column("Reduced cost", lambda row: _number(1 - row.weight), short="Red. cost"),
]


def column_rows(lp: LpSnapshot, labels: Sequence[str]) -> list[ColumnRow]:
    """The heaviest entering column, then those in use, and then any others that enter."""
    dual = dict(zip(lp.vertices, lp.duals, strict=True))
    new = [(members, None, weight) for members, weight in lp.entering]
    used = [(members, amount, sum(map(dual.__getitem__, members))) for members, amount in lp.cover]
    return [
        ColumnRow(tuple(members), _braced(members, labels, NAMED_IN_ROW), amount, weight)
        for members, amount, weight in (*new[:1], *used, *new[1:])
    ]


def _braced(members: Sequence[int], labels: Sequence[str], most: int) -> str:
    names = [short_label(labels[v], LONGEST_LABEL) for v in members[:most]]
    more = f" and {len(members) - most:,} more" if len(members) > most else ""
    return f"{{{', '.join(names)}{more}}}"


def sentence(lp: LpSnapshot, labels: Sequence[str]) -> str:
    """What pricing made of these duals."""
    if lp.entering:
        members, weight = lp.entering[0]
        others = f", with {count(len(lp.entering) - 1, 'other')}" if lp.entering[1:] else ""
        weighs = f"{_braced(members, labels, NAMED_IN_SENTENCE)} weighs {_number(weight)}"
        return f"{weighs}, more than 1, so it enters{others}."
    if lp.farley and lp.farley >= lp.value * (1 - SOLVED):
        return "No column weighs more than 1, so none enters, and this LP is solved."
    if lp.pricer == NO_PRICING:
        return "The RMP value has met a bound that is proved already, so none need enter."
    return f"Pricing ({lp.pricer}) found no new column that weighs more than 1 + ε."


def values(lp: LpSnapshot) -> Text:
    """The RMP value, and the Farley bound with the division behind it."""
    name = "RMP value" if lp.exact else "Approximate RMP value"
    proved = f"Proved so far: χ_f ≥ {_trimmed(down(lp.lower))}."
    if lp.farley:
        total = sum(dual * demand for dual, demand in zip(lp.duals, lp.demands, strict=True))
        division = f"duals {_number(total)} / heaviest {_number(total / lp.farley)}"
        proved = f"Farley: {division}, so χ_f ≥ {_trimmed(down(lp.farley))}."
    return Text.assemble((f"{name} {_trimmed(lp_value(lp.value))}. ", "yellow"), (proved, "green"))


def why_none(run: Run) -> str:
    """For a run that has no LP to show."""
    if not run.finished:
        return "Waiting for the first LP." if run.active else "Waiting for the worker."
    if run.iterations:
        return "This run's LPs were not stored. R runs it again, and stores them."
    if run.result and run.result.stop_reason in ("converged", "bounds_met", "decided"):
        return "This run had its answer before it needed an LP. The graph petersen needs one."
    return "This run ended before its first LP."


def dual_bars(
    lp: LpSnapshot, labels: Sequence[str], lit: Collection[int], size: tuple[int, int], first: int
) -> tuple[list[Text], int]:
    """Lines of bars from the `first` vertex on, and how many fit. `lit` ones are marked."""
    width, height = size
    name_width = min(max(cell_len(labels[v]) for v in lp.vertices), LONGEST_LABEL)
    around = name_width + len("● 0.000  ")
    across = max(min(width // (around + LEAST_BAR), -(-len(lp.vertices) // height)), 1)
    bar_width, largest = min(width // across - around, WIDEST_BAR), max(*lp.duals, 1e-9)
    cells = []
    for v, dual in list(zip(lp.vertices, lp.duals, strict=True))[first : first + across * height]:
        name = set_cell_size(short_label(labels[v], LONGEST_LABEL), name_width)
        halves = round(2 * bar_width * dual / largest)
        bar = ("━" * (halves // 2) + "╸" * (halves % 2)).ljust(bar_width + 1)
        mark, style = ("●", "bold green") if v in lit else (" ", "")
        cells.append(Text.assemble((f"{mark}{name} {dual:.3f} ", style), (bar, style or "blue")))
    rows = -(-len(cells) // across)
    return [Text().join(cells[row::rows]) for row in range(rows)], across * height
