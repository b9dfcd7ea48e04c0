"""Verifies the certificates that the other benchmarks left, one for each run."""

from __future__ import annotations

import json
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.graphs import shuffled
from benchmarks.output import CERTIFICATES, heading, row
from cgcolor.solver.certificate import verify

SLOW = 5.0  # seconds


def check(path: Path) -> tuple[str, int, float]:
    name, seed, _ = path.stem.split("@")
    graph, start = shuffled(name, int(seed)), time.perf_counter()
    verdict = verify(graph, json.loads(path.read_text()))
    return path.stem, verdict.lower_bound, time.perf_counter() - start


def main() -> None:
    paths = sorted(CERTIFICATES.glob("*.json"))
    heading(f"Certificates that take over {SLOW:.0f} s", "Certificate", "χ at least", "Seconds")
    with ProcessPoolExecutor() as pool:
        for name, lower, seconds in pool.map(check, paths):
            if seconds > SLOW:
                row(name, lower, seconds)
    print(f"\nAll {len(paths)} certificates were accepted.")


if __name__ == "__main__":
    main()
