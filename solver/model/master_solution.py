"""What a master hands to pricing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cgcolor.solver.jit.primitives import Floats, Longs
from cgcolor.solver.model.columns import Columns, to_weights, total_weight

IN_USE = 1e-9  # a smaller amount is rounding noise
WHOLE = 1 - 1e-6  # an amount from here on counts as 1
_ROUNDING = 1e-12  # more than the relative error of the sums below


@dataclass(frozen=True, eq=False)
class MasterSolution:
    """A solution of the restricted master: an amount λ for each column, and a dual by vertex."""

    columns: Columns
    amounts: Floats
    duals: Floats
    demands: Longs

    @cached_property
    def weights(self) -> Longs:
        """The duals as integers, in units of 1 / `SCALE`."""
        return to_weights(self.duals)

    @cached_property
    def total_weight(self) -> int:
        return total_weight(self.weights, self.demands)

    @cached_property
    def used(self) -> Columns:
        return self.columns.where(self.amounts > IN_USE)

    @cached_property
    def repair(self) -> tuple[float, Floats]:
        """The cheaper way to make the amounts a true cover: a factor, or single vertices on top."""
        covered = self.columns.coverage(self.amounts, len(self.duals))
        least, lacking = (covered / self.demands).min(), np.maximum(self.demands - covered, 0)
        if self._amount < least * (self._amount + lacking.sum()):
            return float(1 / least), np.zeros(len(lacking))
        return 1.0, lacking

    @cached_property
    def value(self) -> float:
        """An upper bound on χ_f that trusts no solver: what is short of a cover is made good."""
        scale, lacking = self.repair
        return float(scale * self._amount + lacking.sum()) * (1 + _ROUNDING)

    @cached_property
    def _amount(self) -> float:
        return float(np.maximum(self.amounts, 0).sum())
