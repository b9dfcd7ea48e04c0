"""How soon χ_f is reached, against the yardstick."""

from __future__ import annotations

from statistics import geometric_mean, median

from benchmarks import graphs
from benchmarks.output import heading, plot, row, run_parts
from benchmarks.runs import Measured, product, unit, whole_process, yardstick
from cgcolor.solver.params import METHODS
from cgcolor.tui.report.text import down, up

DENSE = (
    *("gcol1", "gcol21", "DSJC125.5", "DSJC250.5", "DSJC250.9", "DSJC500.9"),
    *("flat300_28_0", "queen13_13", "r250.5", "DSJR500.1c"),
)
SPARSE = (
    *("DSJC125.1", "myciel7", "mug100_1", "2-Insertions_4", "4-Insertions_3"),
    *("school1", "le450_25c", "qg.order30"),
)
SEEDS = (1, 2, 3)
SETTINGS = ({}, {"threads": 2}, {"method": "standard"})


def _seconds(runs: list[Measured]) -> float:
    assert all(run.result.fractional.converged for run in runs)
    return median(run.result.seconds.bound for run in runs)


def dense() -> None:
    columns = ("Yardstick s", "`fast` s", "Speed-up", "On two threads", "`standard`, the default")
    heading("Dense graphs", "Graph", *columns, "Peak MB")
    gains: dict[str, list[float]] = {"fast": [], "fast, two threads": [], "standard": []}
    for name in DENSE:
        theirs = median(yardstick(name, seed) for seed in SEEDS)
        runs = [[product(name, seed, **settings) for seed in SEEDS] for settings in SETTINGS]
        ours = [_seconds(group) for group in runs]
        for each, seconds in zip(gains.values(), ours, strict=True):
            each.append(theirs / seconds)
        peak = round(max(run.megabytes for group in runs for run in group))
        row(name, theirs, ours[0], *(f"{theirs / seconds:.2f}×" for seconds in ours), peak)
    row(
        "Geometric mean",
        "",
        "",
        *(f"**{geometric_mean(each):.1f}×**" for each in gains.values()),
        "",
    )
    with plot("speedup") as axes:
        for shift, (label, values) in zip((-0.27, 0, 0.27), gains.items(), strict=True):
            axes.barh([place + shift for place in range(len(DENSE))], values, 0.27, label=label)
        axes.axvline(1, color="black", label="the yardstick")
        axes.set_yticks(range(len(DENSE)), DENSE)
        axes.set_xlabel("times as fast as the yardstick")
        axes.invert_yaxis()


def sparse() -> None:
    heading("Sparse graphs", "Graph", "`fast` s", "Share of the yardstick's time on gcol21")
    for name in SPARSE:
        seconds = _seconds([product(name, seed) for seed in SEEDS])
        row(name, seconds, seconds / unit())


def dimacs() -> None:
    heading("DIMACS graphs that do not converge in 10 s", "Graph", "χ_f at least", "χ_f at most")
    runs = []
    for name in graphs.dimacs():
        runs.append(product(name, time_limit=10))
        if not (fractional := runs[-1].result.fractional).converged:
            row(name, down(fractional.lower, 2), up(fractional.upper, 2))
    times = [run.result.seconds for run in runs]
    heading("All DIMACS graphs", "Measure", "Result")
    row("Converged", f"{sum(run.result.fractional.converged for run in runs)} of {len(runs)}")
    row("Largest `total` - 2 × `bound`, s", max(each.total - 2 * each.bound for each in times))
    row("Longest run, s", max(run.wall for run in runs))
    row("Peak MB", round(max(run.megabytes for run in runs)))


def large() -> None:
    heading("A large graph, to convergence", "Graph", "Seconds", "χ_f", "χ at least", "Peak MB")
    run = product("DSJC500.5")
    fraction = down(run.result.fractional.lower, 2)
    row("DSJC500.5", _seconds([run]), fraction, run.result.lower_bound, round(run.megabytes))


def deadline() -> None:
    heading("Seconds taken under a limit of 3", "Graph", *METHODS)
    for name in ("DSJC1000.5", "3-Insertions_5", "wap04a"):
        row(name, *(product(name, method=method, time_limit=3).wall for method in METHODS))


def process() -> None:
    heading("The whole process of `cgcolor solve` on gcol1", "Method", "Seconds")
    for method in ("fast", "standard"):
        row(method, median(whole_process("gcol1", method) for _ in SEEDS))


if __name__ == "__main__":
    run_parts(__doc__, [dense, sparse, deadline, process, dimacs, large], usual=4)
