"""How the clock's seconds compare with those counted at the prices of solver/runtime/work_costs.py.

An activity whose ratio is far from that of the others gets more or less than its share of a run.
Multiply its prices by its ratio over the overall one.
"""

from __future__ import annotations

import statistics
from collections import defaultdict
from typing import Any
from unittest.mock import patch

from benchmarks.output import heading, row
from cgcolor.data import load, resolve_one
from cgcolor.solver import Params, solve
from cgcolor.solver.runtime.scheduler import Scheduler

# Dense and sparse, small and large, so that every activity has its turn.
RUNS: list[tuple[str, dict[str, Any]]] = [
    ("random-100-0.5-1", {"goal": "exact"}),
    ("random-150-0.5-1", {"goal": "exact"}),
    ("random-200-0.1-1", {"goal": "exact"}),
    ("mycielski-7", {"goal": "exact"}),
    ("random-300-0.5-1", {}),
    ("random-500-0.9-1", {}),
    ("random-2000-0.02-1", {}),
    ("random-100-0.5-1", {"method": "standard"}),
    ("random-60-0.5-1", {"method": "paper"}),
]
SECONDS_A_RUN = 5
LEAST_SECONDS = 0.02  # below this, a run's ratio for an activity is noise


def scheduler_of(name: str, settings: dict[str, Any]) -> Scheduler:
    params = Params(**{"method": "fast", "threads": 1, "time_limit": SECONDS_A_RUN, **settings})
    with patch.object(Scheduler, "run", autospec=True, side_effect=Scheduler.run) as run:
        solve(load(resolve_one(name)), params)
    return run.call_args.args[0]


def main() -> None:
    pairs: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for name, settings in RUNS:
        scheduler = scheduler_of(name, settings)
        for activity, counted in scheduler.nominal.items():
            pairs[activity].append((scheduler.seconds[activity], counted))
    pairs["all"] = [pair for each in pairs.values() for pair in each]
    heading("Prices", "activity", "clock, s", "counted, s", "ratio", "least", "median", "most")
    for activity, each in pairs.items():
        clock, counted = map(sum, zip(*each, strict=True))
        ratios = [one / other for one, other in each if other and one >= LEAST_SECONDS]
        spread = (min(ratios), statistics.median(ratios), max(ratios)) if ratios else ("",) * 3
        row(activity, clock, counted, clock / counted if counted else "", *spread)


if __name__ == "__main__":
    main()
