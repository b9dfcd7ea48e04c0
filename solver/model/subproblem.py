"""The bounds of a problem, or of a part of one, and how much of them the whole run needs."""

from __future__ import annotations

import threading
from typing import Protocol

from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.memory import Memory
from cgcolor.solver.model.problem import Problem


class Split(Protocol):
    """How the bounds of some parts combine into those of the whole."""

    def lift(self, child: Subproblem) -> None: ...

    def enough_for(self, child: Subproblem) -> int: ...

    def fraction_enough_for(self, child: Subproblem) -> float: ...

    def whole_value(self, child: Subproblem, value: float) -> float: ...


class Subproblem(Bounds):
    """Whatever is proved about it is lifted to its parent at once, by the `split` that made it."""

    def __init__(
        self,
        problem: Problem,
        lock: threading.RLock,
        colors: Ints | None = None,
        split: Split | None = None,
        asked: int | None = None,
    ) -> None:
        super().__init__(problem, lock, colors)
        self.split = split
        self.asked = asked  # the number of colors that the user asked about
        self.memory = Memory()
        if split:
            self.on_change = lambda: split.lift(self)

    @property
    def adjacency(self) -> Adjacency:
        return self.problem.adjacency

    def enough(self) -> int:
        """With this many colors, it has no more to contribute."""
        return max(self.lower, self.split.enough_for(self) if self.split else self.asked or 0)

    def gap(self) -> int:
        return self.upper - self.enough()

    def settled(self) -> bool:
        return (self.asked is not None and self.lower > self.asked) or self.gap() <= 0

    def fraction_enough(self) -> float:
        """The same as `enough`, for χ_f."""
        return max(self.fraction_lower, self.split.fraction_enough_for(self) if self.split else 0)

    def whole_value(self, value: float) -> float:
        """The upper bound on the whole graph's χ_f that follows from one on this part's."""
        return self.split.whole_value(self, value) if self.split else value
