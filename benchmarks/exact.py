"""How many graphs `--goal exact` closes, and how soon."""

from __future__ import annotations

from functools import partial

from benchmarks import graphs
from benchmarks.output import FOLDER, heading, row, run_parts, span
from benchmarks.runs import Measured, plain_cadical, product, side_by_side, unit
from cgcolor.solver import Params
from cgcolor.solver.batch.study import Study
from cgcolor.solver.preparation import prepare
from cgcolor.tui.report.print_figures import save_plots
from cgcolor.tui.report.study_plots import cactus

# Graphs whose result in 10 s hangs on the luck of a search, and how many numberings each gets.
SHUFFLED = {
    "DSJC125.5": 20,
    **dict.fromkeys(("1-Insertions_6", "3-Insertions_5", "queen12_12", "queen13_13"), 4),
    **dict.fromkeys(("DSJC500.5", "DSJC1000.5", "flat1000_50_0"), 4),
}
# Those that get a minute on two threads, if they are open at 10 s. The others are far from closing.
LONGER = (
    *("flat300_28_0", "flat1000_50_0", "flat1000_60_0", "le450_25c", "le450_25d"),
    *("queen14_14", "queen15_15", "queen16_16", "wap08a"),
)


def _bracket(run: Measured) -> str:
    return span(run.result.lower_bound, run.result.upper_bound)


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


def _ten_seconds(name: str, seed: int = 1) -> Measured:
    return product(name, seed, goal="exact", time_limit=10)


def _plot_closed(times: dict[str, list[float]]) -> None:
    rows = (
        {"id": "", "instance": str(n), "setting": solver, "status": "optimal", "seconds": str(each)}
        for solver, seconds in times.items()
        for n, each in enumerate(seconds)
    )
    save_plots(FOLDER / "closed.svg", [cactus(Study.of(rows))])


def dimacs() -> None:
    names = graphs.dimacs()
    for name in names:
        graphs.path_of(name)  # a download that fails must end this process, not a forked one
    prepare(Params(goal="exact", method="fast"))
    short = dict(zip(names, side_by_side(_ten_seconds, names, 1), strict=True))
    heading("DIMACS graphs that are open at 10 s", "Graph", "10 s, one thread", "60 s, two threads")
    long = {}
    for name in names:
        if short[name].result.status != "optimal":
            if name in LONGER:
                long[name] = product(name, goal="exact", time_limit=60, threads=2)
            row(name, _bracket(short[name]), _bracket(long[name]) if name in long else "")
    times = side_by_side(partial(plain_cadical, limit=10), names, 1)
    cadical = [seconds for seconds in times if seconds is not None]
    _plot_closed({"cgcolor": _closed(short), "plain CaDiCaL": cadical})
    heading(f"Closed, of {len(short)}", "Solver", "Closed")
    row("cgcolor in 10 s", len(_closed(short)))
    row("And in 60 s on two threads", len(_closed(short)) + len(_closed(long)))
    row("Plain CaDiCaL in 10 s", len(cadical))
    peak = max(run.megabytes for run in [*short.values(), *long.values()])
    print(f"\nPeak memory: {peak:.0f} MB")


def shuffles() -> None:
    heading("The worst of several shuffles, in 10 s", "Graph", "Shuffles", "χ", "Seconds")
    prepare(Params(goal="exact", method="fast"))
    for name, count in SHUFFLED.items():
        graphs.path_of(name)
        runs = side_by_side(partial(_ten_seconds, name), range(1, count + 1), 1)
        results = [run.result for run in runs]
        lower = min(each.lower_bound for each in results)
        upper = max(each.upper_bound for each in results)
        seconds = max(each.seconds.total for each in results)
        row(name, count, span(lower, upper), seconds)


if __name__ == "__main__":
    run_parts(__doc__, [gcol, dimacs, shuffles], usual=3)
