"""The LP's solution in a result, in the user's own nodes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

Classes = list[tuple[tuple[int, ...], float]]  # by vertex number, each with its amount λ

AT_ONCE = 200  # vertices; a small graph's cover is built at once, which frees the run's memory


class LpSolution:
    """Building a cover can take longer than the run did, so a large graph's waits until asked."""

    def __init__(
        self,
        labels: Sequence[Hashable],
        cover: Callable[[], Classes | None],
        master: list[list[int]] | None,
    ) -> None:
        self.labels = labels
        self.master = master  # its columns, if they were asked for
        self._cover = cover() if len(labels) <= AT_ONCE else cover

    def classes(self) -> Classes | None:
        if callable(self._cover):
            self._cover = self._cover()
        return self._cover

    def __getstate__(self) -> dict[str, Any]:
        self.classes()
        return vars(self)
