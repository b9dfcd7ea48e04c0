"""Evidence that rests on the allowed colors, or that shows that no coloring exists."""

from __future__ import annotations

from dataclasses import dataclass

from cgcolor.solver.exact.evidence import Packed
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
class ListRefutation(Proof, kind="list refutation"):
    """Clauses that lead to a contradiction from the formula for the lists, and for full cliques."""

    colors: int
    cliques: tuple[Vertices, ...]
    lemmas: Packed
    last_uses: Packed


@dataclass(frozen=True, eq=False)
class NoColoring(Proof, kind="no coloring"):
    """`proof` shows that these vertices need a color beyond the last that any of them may have."""

    vertices: Vertices
    proof: Proof


@dataclass(frozen=True, eq=False)
class Oversize(Proof, kind="oversize"):
    """These vertices are each larger than the capacity."""

    vertices: Vertices
