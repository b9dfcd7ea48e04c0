"""How many graphs `--goal exact` closes, and how soon."""

from __future__ import annotations

from benchmarks import graphs
from benchmarks.output import heading, plot_closed, row, run_parts
from benchmarks.runs import Measured, plain_cadical, product, unit

COLORING_TARGETS = {
    "DSJC250.5": 28,
    "DSJC500.1": 12,
    "DSJC500.5": 49,
    "DSJC1000.1": 21,
    "le450_25c": 26,
    "flat300_28_0": 31,
}


def _bracket(run: Measured) -> str:
    return "–".join(map(str, sorted({run.result.lower_bound, run.result.upper_bound})))


def _closed(runs: dict[str, Measured]) -> list[float]:
    return [run.result.seconds.total for run in runs.values() if run.result.status == "optimal"]


def gcol() -> None:
    columns = ("χ_f", "χ", "Proved by", "Nodes", "Seconds", "In yardsticks")
    heading(f"On two threads; the yardstick takes {unit():.2f} s for gcol21", "Graph", *columns)
    for name in [*(f"gcol{number}" for number in range(1, 21)), "DSJC125.5"]:
        run = product(name, goal="exact", threads=2)
        result, seconds = run.result, run.result.seconds.total
        proof = (_bracket(run), result.lower_method, f"{result.nodes:,}")
        row(name, result.fractional.lower, *proof, seconds, seconds / unit())


def dimacs() -> None:
    heading("DIMACS graphs that are open at 10 s", "Graph", "10 s, one thread", "60 s, two threads")
    short, long, cadical = {}, {}, []
    for name in graphs.dimacs():
        short[name] = product(name, goal="exact", time_limit=10)
        long[name] = product(name, goal="exact", time_limit=60, threads=2)
        if (seconds := plain_cadical(name, 10)) is not None:
            cadical.append(seconds)
        if "bounded" in (short[name].result.status, long[name].result.status):
            row(name, _bracket(short[name]), _bracket(long[name]))
    curves = {
        "cgcolor, one thread": (_closed(short), 10),
        "cgcolor, two threads": (_closed(long), 60),
        "plain CaDiCaL": (cadical, 10),
    }
    plot_closed("closed", curves)
    heading(f"Closed, of {len(short)}", "Solver", "Time limit s", "Closed")
    for label, (closed, limit) in curves.items():
        row(label, limit, len(closed))
    print(
        f"\nPeak memory: {max(run.megabytes for run in [*short.values(), *long.values()]):.0f} MB"
    )
    heading("Colors in 60 s on two threads", "Graph", "Found", "Target")
    for name, target in COLORING_TARGETS.items():
        row(name, long[name].result.upper_bound, target)


if __name__ == "__main__":
    run_parts(__doc__, [gcol, dimacs], usual=2)
