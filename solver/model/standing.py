"""The bounds that a run shows: those proved since it began, or those that it had before."""

from __future__ import annotations

import math

from cgcolor.solver.continuation import Earlier
from cgcolor.solver.model.bounds import Bounds

_ROUNDING = 1e-9


class Standing:
    """A resumed run shows its earlier bounds at once, while their proofs are checked again.

    They never enter the search, so no pruning rests on them. All go if one is contradicted.
    """

    def __init__(self, whole: Bounds, earlier: Earlier | None = None) -> None:
        self._whole, self._earlier = whole, earlier

    def withdraw(self) -> None:
        self._earlier = None

    @property
    def lower(self) -> tuple[int, str]:
        """The bound on χ, and its method."""
        proved, earlier = self._whole.lower_bound, self._credible()
        if earlier and earlier.lower_bound > proved.colors:
            return earlier.lower_bound, earlier.lower_method
        return proved.colors, proved.method

    @property
    def fraction(self) -> tuple[float, float]:
        whole, earlier = self._whole, self._credible()
        if not earlier or not (before := earlier.fractional):
            return whole.fraction_lower, whole.fraction_upper
        return max(whole.fraction_lower, before.lower), min(whole.fraction_upper, before.upper)

    def _credible(self) -> Earlier | None:
        whole, earlier = self._whole, self._earlier
        if earlier is None:
            return None
        before = earlier.fractional
        lower = max(whole.fraction_lower, before.lower if before else 0)
        upper = min(whole.fraction_upper, before.upper if before else math.inf)
        if earlier.lower_bound > whole.upper or not lower <= upper * (1 + _ROUNDING):
            self.withdraw()
        return self._earlier
