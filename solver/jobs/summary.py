"""A batch's rows, summed up by setting."""

from __future__ import annotations

import math
from array import array
from dataclasses import dataclass, field

SHIFT_SECONDS = 1.0


@dataclass
class Setting:
    """All runs that share their parameters."""

    label: str  # the parameters that set it apart, such as "method=fast seed=1"
    solved: int = 0  # runs with a result
    failed: int = 0
    closed_seconds: array[float] = field(default_factory=lambda: array("d"))
    _gaps: int = 0
    _log_seconds: float = 0.0

    def add(self, gap: int, seconds: float) -> None:
        self.solved += 1
        self._gaps += gap
        self._log_seconds += math.log(seconds + SHIFT_SECONDS)
        if gap == 0:
            self.closed_seconds.append(seconds)

    @property
    def closed(self) -> int:
        return len(self.closed_seconds)

    @property
    def mean_gap(self) -> float | None:
        return self._gaps / self.solved if self.solved else None

    @property
    def mean_seconds(self) -> float | None:
        """The geometric mean, shifted so that the quickest runs do not rule it."""
        return math.exp(self._log_seconds / self.solved) - SHIFT_SECONDS if self.solved else None
