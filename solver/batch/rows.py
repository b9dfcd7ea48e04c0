"""A run as a row of results.csv."""

from __future__ import annotations

from dataclasses import fields

from cgcolor.data import spreadsheet_cell
from cgcolor.solver.batch.sweep import describe
from cgcolor.solver.params import Params
from cgcolor.solver.result import Result
from cgcolor.solver.storage.records import LIBRARIES
from cgcolor.solver.storage.run import Run

Row = dict[str, str]

COLUMNS = (
    *("instance", "vertices", "edges", "lower_bound", "upper_bound", "status", "stop_reason"),
    *("fractional_lower", "fractional_upper", "converged", "colorable"),
    *("lower_method", "upper_method", "initial_columns", "iterations", "nodes"),
    *("seconds", "bound_seconds", "error", "warnings", "setting"),
    *(field.name for field in fields(Params)),
    *(f"{name}_version" for name in ("cgcolor", "python", *LIBRARIES)),
    *("core_size", "core_minimal", "largest_load", "spread_cost"),
    *("clash_cost", "clash_lower", "same_day", "source", "fingerprint", "cpu"),
    "id",  # last, and of one length, so that a row that was cut off shows
)


def to_row(row_id: str, run: Run) -> Row:
    """The cells of a run that has ended, by the names in COLUMNS."""
    values = {
        "instance": run.name,
        "vertices": run.vertices,
        "edges": run.edges,
        **(_proved(run.result) if run.result else {"status": "failed", "error": run.cause}),
        "warnings": "; ".join(run.warnings),
        "setting": describe(run.job.params),
        **vars(run.params),
        **platform_cells(run),
        "source": run.job.instance.word,
        "fingerprint": run.fingerprint,
        "id": row_id,
    }
    return {column: _cell(value) for column, value in values.items()}


def platform_cells(run: Run) -> Row:
    """The cells that say what a run ran on: the versions, the CPU and the threads."""
    versions = {f"{name}_version": version for name, version in run.versions.items()}
    return versions | {"cpu": run.cpu, "threads": str(run.params.threads or "")}


def _proved(result: Result) -> dict[str, object]:
    same_name = (
        *("lower_bound", "upper_bound", "status", "stop_reason", "colorable"),
        *("lower_method", "upper_method", "initial_columns", "iterations", "nodes"),
    )
    return {name: getattr(result, name) for name in same_name} | {
        "fractional_lower": result.fractional.lower,
        "fractional_upper": result.fractional.upper,
        "core_size": None if result.core is None else len(result.core),
        "core_minimal": result.core_minimal,
        "largest_load": max(result.loads, default=0) if result.loads is not None else None,
        "spread_cost": result.spread_cost,
        "clash_cost": result.clashes and result.clashes.cost,
        "clash_lower": result.clashes and result.clashes.lower,
        "same_day": result.same_day,
        "converged": result.fractional.converged,
        "seconds": f"{result.seconds.total:.6f}",
        "bound_seconds": f"{result.seconds.bound:.6f}",
    }


def _cell(value: object) -> str:
    if isinstance(value, str):
        return spreadsheet_cell(value)
    return "" if value is None else str(value).lower()
