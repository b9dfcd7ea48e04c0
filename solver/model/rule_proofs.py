"""Proofs that rest on the rules or the demands. docs/certificates.md specifies each kind."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgcolor.solver.model.proofs import Proof, Vertices


@dataclass(frozen=True, eq=False)
class Forced(Proof, kind="forced colors"):
    """With so many colors, the vertices that have no choice leave another one without a color."""

    colors: int


@dataclass(frozen=True, eq=False)
class OnPalette(Proof, kind="palette"):
    """`proof` shows that the palette graph for so many colors needs more than its clique."""

    colors: int
    proof: Proof


@dataclass(frozen=True, eq=False)
class OnGraphOfCliques(Proof, kind="graph of cliques"):
    """`proof` is about the graph in which each vertex is a clique as large as its demand."""

    proof: Proof


@dataclass(frozen=True, eq=False)
class OnGroups(Proof, kind="together"):
    """`proof` is about the graph in which each group that must share a color is one vertex."""

    proof: Proof


@dataclass(frozen=True, eq=False)
class NoColoring(Proof, kind="no coloring"):
    """`proof` shows that these vertices need a color beyond the last that any of them may have."""

    vertices: Vertices
    proof: Proof


@dataclass(frozen=True, eq=False)
class Oversize(Proof, kind="oversize"):
    """These vertices are each larger than the capacity."""

    vertices: Vertices


class Step(NamedTuple):
    """In a `FittingTree`: a branch on two `vertices`, or a leaf with a weight for each."""

    vertices: Vertices
    weights: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class FittingTree(Proof, kind="fitting tree"):
    """A branching tree under a capacity, as release 0.2.0 wrote it. Stored runs may hold one."""

    colors: int
    steps: tuple[Step, ...]
