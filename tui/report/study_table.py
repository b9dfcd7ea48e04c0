"""The table of a paper: a row an instance, and a group of columns a setting."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from rich.text import Text

from cgcolor.data import Known
from cgcolor.solver.batch.study import Group, Study
from cgcolor.tui.report.columns import BEST, Column
from cgcolor.tui.report.summary import known_for, known_span
from cgcolor.tui.report.text import NOTHING, count

TITLES = ("LB", "UB", "Hits", "Time")
TOTAL_ROWS = 2
_BLANK = Text()


@dataclass(frozen=True)
class Line:
    """A row of the table. `cells` has those of TITLES for each setting that was run."""

    name: str
    cells: Mapping[str, tuple[Text, ...]]
    known: Known | None = None
    is_total: bool = False


class Score(NamedTuple):
    """What a setting reached in a row. A value that is missing is the worst infinity."""

    lower: float  # infinite where no coloring exists
    upper: float
    hits: str
    seconds: float  # rounded as shown, so that times which look the same count as the same
    cut_off: bool


class StudyTable:
    """The columns and rows, for the app and for every kind of file."""

    def __init__(self, study: Study) -> None:
        self.lines = [_line(name, groups) for name, groups in study.groups.items()]
        self.lines += _totals(study)
        self.columns: list[Column[Line]] = [
            Column("Instance", lambda line: line.name, left=True, flexible=True)
        ]
        if any(line.known for line in self.lines):
            self.columns.append(Column("Known χ", _known, short="Known"))
        self.columns += [
            Column(title, partial(_cell, setting, index), group=label)
            for setting, label in study.labels.items()
            for index, title in enumerate(TITLES)
        ]
        self.legend = _legend(study, self.lines)


def _known(line: Line) -> Text:
    return _BLANK if line.is_total else Text(known_span(line.known), "dim")


def _cell(setting: str, index: int, line: Line) -> Text:
    return line.cells[setting][index] if setting in line.cells else _BLANK


def _problems(groups: Mapping[str, Group]) -> set[str]:
    """Under other rules an instance is another problem, whose bounds cannot be compared."""
    return {each.fingerprint for group in groups.values() for each in group.outcomes} - {""}


def _line(name: str, groups: Mapping[str, Group]) -> Line:
    problems = _problems(groups)
    known = known_for(name, *problems) if len(problems) == 1 else None
    scores = {setting: _score([group], [group]) for setting, group in groups.items()}
    return Line(name, _cells(scores, compared=len(problems) == 1), known)


def _totals(study: Study) -> list[Line]:
    closed, scores, summed = {}, {}, _summed(study)
    for setting in study.labels:
        every = [groups[setting] for groups in study.groups.values() if setting in groups]
        share = f"{sum(each.closed for each in every):,}/{sum(each.runs for each in every):,}"
        closed[setting] = _BLANK, _BLANK, Text(share), _BLANK
        scores[setting] = _score([groups[setting] for groups in summed], every)
    totals = _cells(scores, compared=all(len(_problems(groups)) == 1 for groups in summed))
    return [Line("Runs closed", closed, is_total=True), Line("Total", totals, is_total=True)]


def _summed(study: Study) -> list[Mapping[str, Group]]:
    """The instances with both bounds under every setting, so that the totals can be compared."""
    return [
        groups
        for groups in study.groups.values()
        if sum(group.upper_bound is not None for group in groups.values()) == len(study.labels)
    ]


def _score(summed: list[Group], counted: list[Group]) -> Score:
    """The bounds and times of the groups that are `summed`, and the hits of those `counted`."""
    uppers = [each.upper_bound for each in summed if each.upper_bound is not None]
    times = [each.median_seconds for each in summed if each.median_seconds is not None]
    infeasible = any(each.infeasible for each in summed)
    hits = f"{sum(each.hits for each in counted):,}/{sum(each.runs for each in counted):,}"
    return Score(
        math.inf if infeasible else sum(e.lower_bound or 0 for e in summed) if times else -math.inf,
        sum(uppers) if uppers else math.inf,
        "‡" * any(each.failed for each in counted) + hits,
        round(sum(times), _places(sum(times))) if times else math.inf,
        any(each.cut_off for each in summed),
    )


def _cells(scores: Mapping[str, Score], compared: bool) -> dict[str, tuple[Text, ...]]:
    """The best bounds are bold, and so is the least time among the settings that reached both."""
    lower = max((each.lower for each in scores.values()), default=None)
    upper = min((each.upper for each in scores.values()), default=None)
    times = [s.seconds for s in scores.values() if s[:2] == (lower, upper) and not s.cut_off]

    def cell(value: float, best: bool, places: int = 0, mark: str = "") -> Text:
        if math.isinf(value):
            return Text(NOTHING)
        return Text(f"{mark}{value:,.{places}f}", BEST * (best and compared and len(scores) > 1))

    cells: dict[str, tuple[Text, ...]] = {}
    for setting, each in scores.items():
        bounds = cell(each.lower, each.lower == lower), cell(each.upper, each.upper == upper)
        quickest = each[:2] == (lower, upper) and each.seconds == min(times, default=None)
        time = cell(each.seconds, quickest, _places(each.seconds), "†" * each.cut_off)
        shown = (Text("∞"), Text("∞")) if each.lower == math.inf else bounds
        cells[setting] = *shown, Text(each.hits), time
    return cells


def _places(seconds: float) -> int:
    return 3 if seconds < 1 else 2 if seconds < 10 else 1


def _legend(study: Study, lines: list[Line]) -> str:
    groups = [group for each in study.groups.values() for group in each.values()]
    sources = dict.fromkeys(line.known.source for line in lines if line.known)
    summed = len(_summed(study))
    sentences = {
        "LB and UB are the best proved bounds over the seeds, Hits the runs that reached that UB, "
        "and Time the median in seconds.": True,
        "Bold marks the best bounds of a row, and the least time to both.": len(study.labels) > 1,
        "† Some run was cut off by its limit.": any(group.cut_off for group in groups),
        "‡ Some run failed.": any(group.failed for group in groups),
        "∞ No coloring keeps the rules.": any(group.infeasible for group in groups),
        f"LB, UB and Time are totaled over the {count(summed, 'instance')} with bounds under "
        "every setting.": summed < len(study.groups),
        f"Known χ is from: {'; '.join(sources)}.": bool(sources),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)
