"""What a master hands to pricing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cgcolor.solver.jit.primitives import Floats, Longs
from cgcolor.solver.model.columns import Columns, to_weights

IN_USE = 1e-9  # a smaller amount is rounding noise
_ROUNDING = 1e-12  # more than the relative error of the sums below


@dataclass(frozen=True, eq=False)
class MasterSolution:
    """A solution of the restricted master."""

    columns: Columns
    amounts: Floats
    duals: Floats

    @cached_property
    def weights(self) -> Longs:
        return to_weights(self.duals)

    @cached_property
    def used(self) -> Columns:
        return self.columns.where(self.amounts > IN_USE)

    @cached_property
    def value(self) -> float:
        """An upper bound on χ_f that trusts no solver: what is short of a cover is made good."""
        covered = self.columns.coverage(self.amounts, len(self.duals))
        total, least = np.maximum(self.amounts, 0).sum(), covered.min()
        topped_up = total + np.maximum(1 - covered, 0).sum()
        scaled_up = total / least if least > 0 else np.inf
        return float(min(topped_up, scaled_up)) * (1 + _ROUNDING)
