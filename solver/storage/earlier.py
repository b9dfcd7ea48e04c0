"""What a stored run can go on from: its journal, and its checkpoint if that is whole."""

from __future__ import annotations

from contextlib import suppress

from cgcolor.solver.continuation import Earlier
from cgcolor.solver.events import Clashing
from cgcolor.solver.result import Fractional, Result
from cgcolor.solver.storage import records
from cgcolor.solver.storage.checkpoint import load_checkpoint
from cgcolor.solver.storage.paths import SessionPaths
from cgcolor.solver.storage.run import Run


def earlier_of(paths: SessionPaths, run: Run) -> Earlier:
    """A bound's event has a checksum. Where it has none, a result that says less prevails."""
    lower, method, fractional, sealed = 0, "", None, False
    result: Result | None = None
    fewest: list[int] = []
    clashing = None
    for record in run.records():
        with suppress(LookupError, TypeError, ValueError):
            match record["type"]:
                case "LowerBound" if records.is_intact(record):
                    lower, method = int(record["value"]), str(record["method"])
                    sealed = records.SEAL in record
                case "FractionalBounds" if records.is_intact(record):
                    fractional = Fractional(float(record["lower"]), float(record["upper"]), False)
                case "UpperBound":
                    fewest = record["colors"]
                case "Clashing" if records.is_intact(record):
                    clashing = records.build(Clashing, record)
                case "done":
                    result = records.to_result(record, run.labels)
                    fewest = result.fewest or fewest
                    if not sealed:
                        lower = min(lower, result.lower_bound)
                        fractional = _widest(fractional, result.fractional)
    return Earlier(
        colors=run.colors,
        fewest=fewest,
        upper_method=run.upper_method,
        clique=run.clique,
        lower_bound=lower,
        lower_method=method,
        fractional=fractional,
        seconds=run.seconds,
        iterations=run.iterations,
        by_master=run.by_master,
        by_pricer=run.by_pricer,
        stretches=run.stretches,
        result=result,
        clashing=clashing,
        checkpoint=load_checkpoint(paths.checkpoint(run.number), run.fingerprint),
    )


def _widest(one: Fractional | None, other: Fractional) -> Fractional | None:
    return one and Fractional(min(one.lower, other.lower), max(one.upper, other.upper), False)
