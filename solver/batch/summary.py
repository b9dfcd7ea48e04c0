"""A batch's runs, summed up by setting over all instances, as `batch` prints them at its end."""

from __future__ import annotations

import math
from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

from cgcolor.solver.batch.study import Outcome, Study
from cgcolor.solver.batch.sweep import tell_apart

SHIFT_SECONDS = 1.0


class Setting(NamedTuple):
    """All runs that share their parameters."""

    label: str  # the parameters that set it apart, such as "method=fast seed=1"
    solved: int  # runs with a result
    failed: int
    closed: int
    mean_gap: float | None  # over the runs that found a coloring, or proved that there is none
    mean_seconds: float | None  # geometric, and shifted so that the quickest runs do not rule it


def summarize(study: Study) -> list[Setting]:
    """The settings of a study, each seed apart, in the order of their labels."""
    settings = defaultdict(list)
    for outcome in study.outcomes:
        settings[outcome.setting].append(outcome)
    summed = map(_sum_up, tell_apart(list(settings)), settings.values())
    return sorted(summed, key=lambda setting: setting.label)


def _sum_up(label: str, outcomes: list[Outcome]) -> Setting:
    gaps = [
        (each.upper or 0) - (each.lower or 0) if each.status != "infeasible" else 0
        for each in outcomes
        if each.closed or each.upper is not None
    ]
    logs = [math.log(each.seconds + SHIFT_SECONDS) for each in outcomes if each.seconds is not None]
    return Setting(
        label,
        solved=len(logs),
        failed=sum(each.failed for each in outcomes),
        closed=sum(each.closed for each in outcomes),
        mean_gap=fmean(gaps) if gaps else None,
        mean_seconds=math.exp(fmean(logs)) - SHIFT_SECONDS if logs else None,
    )
