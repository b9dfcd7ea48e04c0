"""The plots that compare the settings of a study. Each setting has the same stroke in all."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from statistics import median, median_high, median_low

from cgcolor.solver.batch.study import Group, Outcome, Study
from cgcolor.solver.batch.traces import Change
from cgcolor.tui.report.curves import EARLIEST_SECONDS, Points
from cgcolor.tui.report.plot import COLORS, LinePlot, Series

SECONDS = "seconds, log scale"
MAX_POINTS = 400  # of a curve; more cannot be seen, and would fill TeX's memory


def cactus(study: Study, finished: bool = False) -> LinePlot:
    """How many runs of each setting were closed within each time.

    With `finished`, a run counts if it ended before its limit, whether or not its bounds met.
    """
    times: dict[str, list[float]] = {setting: [] for setting in study.labels}
    for groups in study.groups.values():
        for setting, group in groups.items():
            times[setting] += (_time_to_solve(each, finished) for each in group.outcomes)
    end = max((each.seconds or 0 for each in study.outcomes), default=0)
    series = _counting(study, times, 1, end)
    return LinePlot(series, SECONDS, log_x=True, y_label=f"runs {_solved(finished)}")


def profile(study: Study, finished: bool = False) -> LinePlot:
    """The performance profile of Dolan and Moré (2002), on each instance's median time.

    A run that was not closed counts as taking forever. `finished` is as in `cactus`.
    """
    ratios: dict[str, list[float]] = {setting: [] for setting in study.labels}
    for groups in study.groups.values():
        times = {
            setting: median(_time_to_solve(each, finished) for each in group.outcomes)
            for setting, group in groups.items()
        }
        if (quickest := min(times.values())) < math.inf:
            for setting, seconds in times.items():
                ratios[setting].append(seconds / quickest)
    end = 2 * max((r for each in ratios.values() for r in each if r < math.inf), default=1)
    series = _counting(study, ratios, 1 / max(len(study.groups), 1), end)
    x_label = "time over that of the quickest setting, log scale"
    return LinePlot(series, x_label, log_x=True, y_label=f"share of instances {_solved(finished)}")


def bounds(study: Study, instance: str, traces: Mapping[str, Sequence[Change]]) -> LinePlot:
    """One instance's upper and lower bound over time: for each setting, the median over seeds."""
    series, groups = [], study.groups[instance]
    for index, (setting, label) in enumerate(study.labels.items()):
        upper, lower = _median_bounds(groups[setting], traces) if setting in groups else ([], [])
        series += [_series(label, upper, index), _series("", lower, index)]
    return LinePlot(series, SECONDS, log_x=True, y_label="bounds on χ", title=instance)


def _solved(finished: bool) -> str:
    return "finished" if finished else "closed"


def _time_to_solve(run: Outcome, finished: bool) -> float:
    solved = run.closed or (finished and not run.cut_off)
    return max(run.seconds, EARLIEST_SECONDS) if solved and run.seconds is not None else math.inf


def _counting(
    study: Study, values: Mapping[str, list[float]], step: float, end: float
) -> list[Series]:
    """For each setting, a curve that rises by `step` at each of its finite values."""
    finite = [sorted(x for x in values[setting] if x < math.inf) for setting in study.labels]
    if not any(finite):
        return []
    start, end = min(xs[0] for xs in finite if xs), max(end, *(xs[-1] for xs in finite if xs))
    series = []
    for index, (label, xs) in enumerate(zip(study.labels.values(), finite, strict=True)):
        heights = {start: 0.0} | {x: number * step for number, x in enumerate(xs, 1)}
        series.append(_series(label, [*heights.items(), (end, len(xs) * step)], index))
    return series


def _median_bounds(group: Group, traces: Mapping[str, Sequence[Change]]) -> tuple[Points, Points]:
    """Each point is a bound that at least half of the runs had proved by then."""
    runs = [traces[each.id] for each in group.outcomes if traces.get(each.id)]
    ends = (each.seconds for each in group.outcomes if each.seconds and traces.get(each.id))
    upper: Points = []
    lower: Points = []
    for moment in sorted({*(change.seconds for run in runs for change in run), *ends}):
        counts = [bisect_right(run, moment, key=lambda change: change.seconds) for run in runs]
        now = [
            run[n - 1] if n else Change(0, None, None) for run, n in zip(runs, counts, strict=True)
        ]
        x = max(moment, EARLIEST_SECONDS)
        upper.append((x, median_high(math.inf if c.upper is None else c.upper for c in now)))
        lower.append((x, median_low(-math.inf if c.lower is None else c.lower for c in now)))
    return upper, lower


def _series(label: str, points: Points, index: int) -> Series:
    stride = len(points) // MAX_POINTS + 1
    thinned = [*points[:-2:stride], *points[-2:]]
    return Series(label, thinned, COLORS[index % len(COLORS)], stroke=index)
