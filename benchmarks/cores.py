"""What a minimal core costs, beside the run that it explains. The worst of several numberings."""

from __future__ import annotations

import sys

from benchmarks.graphs import shuffled
from benchmarks.output import heading, row
from cgcolor.solver import Params, Result, solve

GRAPHS = ("queen6_6", "queen8_8", "myciel6", "mug100_1", "DSJC125.1", "2-FullIns_4", "le450_15a")
SEEDS = (1, 2, 3)
PARAMS = Params(method="fast", goal="exact", explain=True, threads=1, time_limit=20)


def core_seconds(result: Result) -> float:
    return result.seconds.parts["explanation"]


def main(names: list[str]) -> None:
    titles = "Graph", "Vertices", "χ at least", "Core", "Minimal", "Bound s", "Core s"
    heading("Cores, on one thread", *titles)
    for name in names or GRAPHS:
        worst = max((solve(shuffled(name, seed), PARAMS) for seed in SEEDS), key=core_seconds)
        seconds = worst.seconds.total - core_seconds(worst), core_seconds(worst)
        minimal = "yes" if worst.core_minimal else "no"
        row(name, worst.vertices, worst.lower_bound, len(worst.core or ()), minimal, *seconds)


if __name__ == "__main__":
    main(sys.argv[1:])
