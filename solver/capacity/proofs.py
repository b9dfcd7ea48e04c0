"""Evidence that rests on the capacity."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgcolor.solver.model.proofs import Proof, Vertices, Weighting


@dataclass(frozen=True, eq=False)
class FittingWeights(Weighting, kind="fitting weights"):
    """No stable set that fits in a color is heavier than `capacity`."""


class Step(NamedTuple):
    """A branch on two `vertices`, which has no weights, or a leaf with a weight for each."""

    vertices: Vertices
    weights: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class FittingTree(Proof, kind="fitting tree"):
    """No coloring has `colors` colors. After a branch come its "same" and its "different" side."""

    colors: int
    steps: tuple[Step, ...]
