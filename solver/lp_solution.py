"""The LP's solution in a result, in the user's own nodes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

Classes = list[tuple[tuple[int, ...], float]]  # by vertex number, each with its amount λ


class LpSolution:
    """Building a cover can take longer than the run did, so it waits until it is asked for."""

    def __init__(
        self,
        labels: Sequence[Hashable],
        cover: Callable[[], Classes | None],
        master: list[list[int]] | None,
    ) -> None:
        self.labels = labels
        self.master = master  # its columns, if they were asked for
        self._cover: Callable[[], Classes | None] | Classes | None = cover

    def classes(self) -> Classes | None:
        if callable(self._cover):
            self._cover = self._cover()
        return self._cover

    def __getstate__(self) -> dict[str, Any]:
        self.classes()
        return vars(self)
