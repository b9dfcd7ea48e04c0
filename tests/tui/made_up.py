"""Runs from records written out here, for cases that no solver is needed for."""

from cgcolor.data import Instance
from cgcolor.solver import Params, events
from cgcolor.solver.result import Evidence, Fractional, Result, Seconds
from cgcolor.solver.storage import records
from cgcolor.solver.storage.run import Run

HOSTILE = "=1+1 [/x] <b>&amp; \x1b[31m $_%|`"


def five_cycle_records(name="ring", iterations=3, stop_reason="converged", params=None):
    """What a run on the 5-cycle could write: χ_f = 2.5, χ = 3."""
    params = params or Params(threads=1)
    happened = [
        events.LowerBound(0.01, 2, "a clique"),
        events.UpperBound(0.01, 3, "DSATUR", [1, 2, 1, 2, 3]),
        events.Phase(0.02, "column generation"),
        events.FractionalBounds(0.02, 2.0, 3.0),
        *(
            events.Iteration(0.02 + i / 100, i, 2.5 + 0.5 / i, 2.0, -0.5 / i, 1, 3 + i, "SCIP")
            for i in range(1, iterations + 1)
        ),
    ]
    result = Result(
        name=name,
        vertices=5,
        edges=5,
        lower_bound=3,
        upper_bound=3,
        lower_method="LP duals",
        upper_method="DSATUR",
        stop_reason=stop_reason,
        fractional=Fractional(2.49999, 2.50001, True),
        colorable=None if params.colors is None else params.colors >= 3,
        coloring=dict(zip("12345", [1, 2, 1, 2, 3], strict=True)),
        clique=["1", "2"],
        initial_columns=3,
        iterations=iterations,
        nodes=0,
        seconds=Seconds(0.25, 0.5, 0.9, 1.0, {"master": 0.25, "SCIP": 0.75}),
        warnings=[],
        evidence=Evidence(dict.fromkeys(range(5), 1), 2),
    )
    size = {"vertices": 5, "edges": 5, "labels": None, "fingerprint": "0" * 64, "warnings": []}
    return [
        records.queued(records.Job(Instance(name, "file"), params)),
        {"type": "started", "time": 0, "versions": {"cgcolor": "9.9"}},
        {"type": "loaded", "name": name, **size},
        records.solving(params),
        *map(records.from_event, happened),
        records.done(result),
    ]


def five_cycle_run(**options):
    return Run.from_records(1, five_cycle_records(**options))
