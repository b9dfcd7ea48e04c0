"""`--spread` on Carter, Laporte and Lee's Toronto sets, at their standard numbers of slots."""

from __future__ import annotations

import argparse
import itertools
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from benchmarks.output import heading, row
from cgcolor.data import load, resolve_one
from cgcolor.solver import Params, solve

# Slots, and the best cost that has been published, as the tables of later papers quote it.
TORONTO = {
    "hec-s-92": (18, 10.03),
    "sta-f-83": (13, 157.0),
    "ute-s-92": (10, 24.76),
    "yor-f-83": (21, 34.40),
    "kfu-s-93": (20, 12.80),
    "car-f-92": (32, 3.64),
}


def carter_cost(path: Path, slots: Mapping[Any, int]) -> float:
    """From the file's own lines, with nothing of the product. Ends the benchmark at a clash."""
    slot = {int(label): color for label, color in slots.items()}
    students = [line.split() for line in path.read_text().splitlines() if line.strip()]
    pairs = (pair for exams in students for pair in itertools.combinations(map(int, exams), 2))
    distances = [abs(slot[first] - slot[second]) for first, second in pairs]
    if 0 in distances:
        sys.exit(f"{path}: a student has two exams at once")
    return sum(2 ** (5 - apart) for apart in distances if apart <= 5) / len(students)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds hec-s-92.stu and the others")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    title = f"Carter's measure within {asked.seconds:g} s; threads: {asked.threads}"
    heading(title, "Set", "Slots", "Cost", "Best published", "Above it", "Seconds")
    for name, (slots, published) in TORONTO.items():
        path = asked.folder / f"{name}.stu"
        limits = {"time_limit": asked.seconds, "threads": asked.threads, "seed": asked.seed}
        result = solve(load(resolve_one(str(path))), Params(colors=slots, spread=True, **limits))
        if not result.colorable or result.coloring is None:
            sys.exit(f"{name}: no timetable with {slots} slots was found")
        cost = carter_cost(path, result.coloring)
        if max(result.coloring.values()) > slots or abs(cost - (result.spread_cost or 0)) > 1e-9:
            sys.exit(f"{name}: the timetable is not what the result says")
        above = f"{cost / published - 1:.1%}"
        row(name, slots, f"{cost:.2f}", f"{published:.2f}", above, result.seconds.total)


if __name__ == "__main__":
    main()
