"""The summary as Markdown and CSV. Users' names stay text in each."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from rich.text import Text

from cgcolor.data.safety import csv_file
from cgcolor.solver.params import OPTIONS
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report import provenance
from cgcolor.tui.report.columns import BEST, Column, Row
from cgcolor.tui.report.summary import gap, known, rmp_value
from cgcolor.tui.report.text import to_ascii
from cgcolor.tui.report.verdict import tally
from cgcolor.tui.report.why import explained

_MARKDOWN_SIGNS = re.compile(r"[\\`*\[\]<>|&~$#!@]|(?<!χ)_|:(?=//)|(?<=www)\.")

_CSV_COLUMNS: dict[str, Callable[[Run], object]] = {
    "instance": lambda run: run.name,
    "vertices": lambda run: run.vertices,
    "edges": lambda run: run.edges,
    "lower_bound": lambda run: run.lower_bound,
    "upper_bound": lambda run: run.upper_bound,
    "gap": gap,
    "status": lambda run: run.result.status if run.result else run.state,
    "stop_reason": lambda run: run.result and run.result.stop_reason,
    "lower_method": lambda run: run.lower_method,
    "upper_method": lambda run: run.upper_method,
    "colorable": lambda run: run.result and run.result.colorable,
    "fractional_lower": lambda run: run.fractional and run.fractional.lower,
    "fractional_upper": lambda run: run.fractional and run.fractional.upper,
    "rmp_value": rmp_value,
    "initial_columns": lambda run: run.result and run.result.initial_columns,
    "iterations": lambda run: run.iterations,
    "seconds_master": lambda run: run.result and run.result.seconds.master,
    "seconds_pricing": lambda run: run.result and run.result.seconds.pricing,
    "seconds_total": lambda run: run.seconds,
    "known_lower": lambda run: (values := known(run)) and values.lower,
    "known_upper": lambda run: (values := known(run)) and values.upper,
    "cause": lambda run: run.cause,
    "warnings": lambda run: "; ".join(run.warnings),
    "seconds_to_lower_bound": lambda run: max(run.lower_times.values(), default=None),
    "seconds_to_upper_bound": lambda run: max(run.upper_times.values(), default=None),
    "iterations_by_master": lambda run: tally(run.by_master),
    "iterations_by_pricer": lambda run: tally(run.by_pricer),
    "core_size": lambda run: (result := explained(run)) and len(result.core or ()),
    "core_minimal": lambda run: run.result and run.result.core_minimal,
    # In ASCII, so that only a user's own names bring the byte order mark into the file.
    "known_source": lambda run: (values := known(run)) and to_ascii(values.source),
    "command": provenance.command,
    "versions": lambda run: ", ".join(map(" ".join, run.versions.items())),
    "cpu": lambda run: run.cpu,
}


def markdown_text(text: str) -> str:
    return _MARKDOWN_SIGNS.sub(r"\\\g<0>", text)


def markdown_table(columns: Sequence[Column[Row]], items: Sequence[Row]) -> str:
    """The heading of a group of columns stands in the title of its first."""
    titles = [
        f"{markdown_text(column.group)}: {column.title}"
        if column.group and column.group != columns[place - 1].group
        else column.title
        for place, column in enumerate(columns)
    ]
    rows = [
        titles,
        [":--" if column.left else "--:" for column in columns],
        *([_markdown_cell(column.text(item)) for column in columns] for item in items),
    ]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _markdown_cell(cell: Text) -> str:
    return f"**{markdown_text(cell.plain)}**" if cell.style == BEST else markdown_text(cell.plain)


def csv_table(runs: Sequence[Run]) -> str:
    """Numbers in full, with each run's parameters."""
    rows = (
        [*(of(run) for of in _CSV_COLUMNS.values()), *vars(run.params).values()] for run in runs
    )
    return csv_file([[*_CSV_COLUMNS, *OPTIONS], *rows])
