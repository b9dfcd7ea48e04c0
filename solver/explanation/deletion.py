"""Shrinks a set of elements that cannot be colored, be they vertices or rules."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from cgcolor.solver.jit.primitives import Ints


class Conflict(ABC):
    """The `kept` elements cannot be colored at any moment, so a search may be cut short.

    Without one that is `necessary` they can, and that stays true as others are dropped.
    """

    def __init__(self, elements: int, kept: Ints) -> None:
        self.kept = kept
        self.necessary = np.zeros(elements, np.bool_)

    @abstractmethod
    def drop(self, block: Ints) -> bool:
        """Take `block` out of `kept`, and maybe more, if the rest still cannot be colored."""

    def likeliest_first(self) -> Ints:
        """`kept`, with those first that are the likeliest to be spare."""
        return self.kept

    @property
    def minimal(self) -> bool:
        return bool(self.necessary[self.kept].all())

    def minimize(self, on_step: Callable[[], None]) -> None:
        """Blocks halve while the rest can be colored, and double while it cannot."""
        size = len(self.kept)
        while not self.minimal:
            order = self.likeliest_first()
            doubtful = order[~self.necessary[order]]
            block = doubtful[: max(min(size, len(doubtful) // 2), 1)]
            if self.drop(block):
                size = 2 * len(block)
            else:
                size = len(block) // 2
                self.necessary[block] |= len(block) == 1
            on_step()
