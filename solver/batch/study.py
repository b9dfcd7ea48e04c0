"""Runs as a study: each instance under each setting, summed up over its seeds.

The tables and plots of a batch are made from this. A batch's study is read from results.csv alone,
which is quick, and leaves out the rows that a user has deleted.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import NamedTuple

from cgcolor.data import spreadsheet_cell
from cgcolor.data.safety import csv_file, natural_order
from cgcolor.solver.batch.rows import Row
from cgcolor.solver.batch.sweep import tell_apart
from cgcolor.solver.load_constraints import RULE_OPTIONS

SUMMARY_COLUMNS = (
    *("instance", "setting", "runs", "closed", "lower_bound", "upper_bound", "hits"),
    *("median_seconds", "cut_off", "failed"),
)
CUT_OFF = ("time_limit", "iteration_limit", "stopped")
FINGERPRINT_IN_A_NAME = 6  # hex digits, which tell two graphs of one name apart


class Outcome(NamedTuple):
    """How one run ended. A failed run has no bounds and no time."""

    id: str
    instance: str
    fingerprint: str  # of the graph with its rules; empty if it could not be read
    rules: str  # the options that change the fingerprint
    setting: str
    status: str
    cut_off: bool
    lower: int | None
    upper: int | None
    seconds: float | None

    @classmethod
    def of(cls, row: Row) -> Outcome:
        """From a row of results.csv. Raises KeyError or ValueError if it was spoiled by hand."""
        name, seconds = row["instance"], row.get("seconds")
        return cls(
            row["id"],
            name[1:] if name[:1] == "'" and spreadsheet_cell(name[1:]) == name else name,
            row.get("fingerprint", ""),
            "\n".join(row.get(option, "") for option in RULE_OPTIONS),
            row.get("setting", ""),
            row["status"],
            row.get("stop_reason") in CUT_OFF,
            int(row["lower_bound"]) if row.get("lower_bound") else None,
            int(row["upper_bound"]) if row.get("upper_bound") else None,
            float(seconds.replace(",", ".")) if seconds else None,
        )

    @property
    def closed(self) -> bool:
        """Whether the bounds met, or no coloring exists."""
        return self.status in ("optimal", "infeasible")

    @property
    def failed(self) -> bool:
        return self.status == "failed"


class Group:
    """The runs of one instance under one setting, which differ only in their seeds."""

    def __init__(self, outcomes: Sequence[Outcome]) -> None:
        self.outcomes, self.runs = outcomes, len(outcomes)
        self.closed = sum(each.closed for each in outcomes)
        self.cut_off = sum(each.cut_off for each in outcomes)
        self.failed = sum(each.failed for each in outcomes)
        self.infeasible = any(each.status == "infeasible" for each in outcomes)
        uppers = [each.upper for each in outcomes if each.upper is not None]
        self.lower_bound = max((o.lower for o in outcomes if o.lower is not None), default=None)
        self.upper_bound = min(uppers, default=None)
        self.hits = sum(upper == self.upper_bound for upper in uppers)
        times = [each.seconds for each in outcomes if each.seconds is not None]
        self.median_seconds = round(median(times), 7) if times else None


@dataclass(frozen=True)
class Study:
    """The outcomes of a batch or a session."""

    outcomes: Sequence[Outcome]

    @classmethod
    def of(cls, rows: Iterable[Row]) -> Study:
        """From the rows of results.csv. A row that no longer makes sense is left out."""
        outcomes = []
        for row in rows:
            with suppress(KeyError, ValueError):
                outcomes.append(Outcome.of(row))
        return cls(outcomes)

    @cached_property
    def groups(self) -> dict[str, dict[str, Group]]:
        """By instance, and then by setting without its seed; both in natural order."""
        # Two graphs of one name must never share a row: the bounds of one would pass for the other.
        graphs = defaultdict(set)
        for each in self.outcomes:
            graphs[each.instance, each.rules].add(each.fingerprint)
        shared_names = {name for (name, _), found in graphs.items() if len(found - {""}) > 1}
        found: dict[str, dict[str, list[Outcome]]] = defaultdict(lambda: defaultdict(list))
        for each in self.outcomes:
            name = each.instance
            if name in shared_names and each.fingerprint:
                name += f" ({each.fingerprint[:FINGERPRINT_IN_A_NAME]})"
            found[name][_without_seed(each.setting)].append(each)
        return {
            name: {key: Group(found[name][key]) for key in self.labels if key in found[name]}
            for name in sorted(found, key=natural_order)
        }

    @cached_property
    def labels(self) -> dict[str, str]:
        """For each setting without its seed, a label that names only what sets it apart."""
        settings = list({_without_seed(setting) for setting in {o.setting for o in self.outcomes}})
        labels = tell_apart(settings)
        shorter = [re.sub(r"=/[^=]*/", "=", label) for label in labels]  # files without folders
        labels = shorter if len(set(shorter)) == len(labels) else labels
        return dict(
            sorted(zip(settings, labels, strict=True), key=lambda pair: natural_order(pair[1]))
        )

    def summary_csv(self) -> str:
        """The text of summary.csv."""
        rows = [
            [name, setting, *(getattr(group, column) for column in SUMMARY_COLUMNS[2:])]
            for name, groups in self.groups.items()
            for setting, group in groups.items()
        ]
        return csv_file([SUMMARY_COLUMNS, *rows])


def _without_seed(setting: str) -> str:
    return re.sub(r"(^| )seed=\d+(?= |$)", "", setting).strip() or "defaults"
