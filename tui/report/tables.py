"""The summary as Markdown, CSV and LaTeX. Users' names stay text in each."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, fields

from cgcolor.data import printable, spreadsheet_cell
from cgcolor.solver.params import Params
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report.columns import Column, Row
from cgcolor.tui.report.summary import gap, known, rmp_value
from cgcolor.tui.report.text import NOTHING, to_ascii
from cgcolor.tui.report.verdict import tally
from cgcolor.tui.report.why import explained

_MARKDOWN_SIGNS = re.compile(r"[\\`*\[\]<>|&~$#!@]|(?<!χ)_|:(?=//)|(?<=www)\.")
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", NOTHING: "--"}
    | {"≥": r"$\geq$", "≤": r"$\leq$", "≈": r"$\approx$", "·": r"$\cdot$"}
    | {"[": "{[}", "]": "{]}", "*": "{*}"}  # after \\ these would be its arguments
)
_LATEX_TITLES = {"χ_f": r"$\chi_f$", "χ": r"$\chi$"}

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
}


def markdown_text(text: str) -> str:
    return _MARKDOWN_SIGNS.sub(r"\\\g<0>", text)


def markdown_table(columns: Sequence[Column[Row]], items: Sequence[Row]) -> str:
    rows = [
        [column.title for column in columns],
        [":--" if column.left else "--:" for column in columns],
        *([markdown_text(column.text(item).plain) for column in columns] for item in items),
    ]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def csv_table(runs: Sequence[Run]) -> str:
    """Numbers in full, with each run's parameters."""
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow([*_CSV_COLUMNS, *(field.name for field in fields(Params))])
    for run in runs:
        values = [*(value(run) for value in _CSV_COLUMNS.values()), *asdict(run.params).values()]
        writer.writerow(spreadsheet_cell(v) if isinstance(v, str) else v for v in values)
    text = table.getvalue()
    return text if text.isascii() else f"\ufeff{text}"  # Excel knows UTF-8 by this mark


def latex_table(columns: Sequence[Column[Row]], items: Sequence[Row]) -> str:
    titles = [
        " ".join(_LATEX_TITLES.get(w) or w.translate(_LATEX) for w in c.title.split())
        for c in columns
    ]
    rows = [[column.text(item).plain.translate(_LATEX) for column in columns] for item in items]
    runs = (item for item in items if isinstance(item, Run))
    sources = (printable(values.source) for run in runs if (values := known(run)))
    alignment = "".join("l" if column.left else "r" for column in columns)
    lines = [
        r"% Needs \usepackage{booktabs}.",
        *(f"% Known chi is from: {source}" for source in dict.fromkeys(sources)),
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        " & ".join(titles) + r" \\",
        r"\midrule",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"
