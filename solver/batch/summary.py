"""A batch's rows, summed up by setting."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from cgcolor.solver.batch.rows import Row
from cgcolor.solver.batch.sweep import tell_apart

SHIFT_SECONDS = 1.0


@dataclass
class Setting:
    """All runs that share their parameters."""

    label: str  # the parameters that set it apart, such as "method=fast seed=1"
    solved: int = 0  # runs with a result
    failed: int = 0
    closed_seconds: array[float] = field(default_factory=lambda: array("d"))
    _gaps: int = 0
    _with_gap: int = 0
    _log_seconds: float = 0.0

    def add(self, gap: int | None, seconds: float) -> None:
        """A run that found no coloring has no gap."""
        self.solved += 1
        self._gaps += gap or 0
        self._with_gap += gap is not None
        self._log_seconds += math.log(seconds + SHIFT_SECONDS)
        if gap == 0:
            self.closed_seconds.append(seconds)

    @property
    def closed(self) -> int:
        return len(self.closed_seconds)

    @property
    def mean_gap(self) -> float | None:
        return self._gaps / self._with_gap if self._with_gap else None

    @property
    def mean_seconds(self) -> float | None:
        """The geometric mean, shifted so that the quickest runs do not rule it."""
        return math.exp(self._log_seconds / self.solved) - SHIFT_SECONDS if self.solved else None

    def to_json(self) -> dict[str, object]:
        names = ("label", "solved", "failed", "closed", "mean_gap", "mean_seconds")
        return {name: getattr(self, name) for name in names}


def _gap(row: Row) -> int | None:
    """Proving that no coloring exists closes a problem too."""
    if row["status"] in ("infeasible", "unknown"):
        return 0 if row["status"] == "infeasible" else None
    return int(row["upper_bound"]) - int(row["lower_bound"])


def summarize(rows: Iterable[Row]) -> list[Setting]:
    settings: dict[str, Setting] = {}
    for row in rows:
        label = row.get("setting", "")
        setting = settings.setdefault(label, Setting(label))
        if row["status"] == "failed":
            setting.failed += 1
            continue
        with suppress(KeyError, ValueError):  # a row that was edited by hand
            setting.add(_gap(row), float(row["seconds"].replace(",", ".")))
    for setting, label in zip(settings.values(), tell_apart(list(settings)), strict=True):
        setting.label = label
    return sorted(settings.values(), key=lambda setting: setting.label)
