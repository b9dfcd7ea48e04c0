"""The proofs that the complete searches record. docs/certificates.md describes their steps."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgcolor.solver.model.proofs import Proof, Vertices, Weighting

MAX_PROOF_BYTES = 200_000_000  # for one search; as Base64 it still fits the checker's limit


class Packed(NamedTuple):
    """Whole numbers that are not negative, in `width` bytes each, the lowest byte first."""

    width: int
    data: bytes

    @classmethod
    def of(cls, pieces: list[NDArray[Any]]) -> Packed:
        largest = max((int(piece.max(initial=0)) for piece in pieces), default=0)
        width = np.min_scalar_type(largest).itemsize
        return cls(width, b"".join(piece.astype(f"<u{width}").tobytes() for piece in pieces))


class Recording:
    """Counts the bytes of a search's steps. It is `on` if asked for, until they pass the cap."""

    def __init__(self, on: bool) -> None:
        self.on, self._size = on, 0

    def keep(self, steps: NDArray[Any], pieces: list[NDArray[Any]]) -> None:
        if self.on:
            self._size += steps.nbytes
            self.on = self._size <= MAX_PROOF_BYTES
            pieces.append(steps.copy())
        if not self.on:
            pieces.clear()


@dataclass(frozen=True, eq=False)
class Refutation(Proof, kind="refutation"):
    """Clauses that lead to a contradiction from the formula for `colors` colors."""

    colors: int
    clique: int  # the first so many vertices are one
    lemmas: Packed
    last_uses: Packed


@dataclass(frozen=True, eq=False)
class ListTree(Proof, kind="list tree"):
    """No `colors` of the maximal stable sets that `weighting` leaves cover the vertices."""

    colors: int
    weighting: Weighting
    steps: Packed


@dataclass(frozen=True, eq=False)
class BranchingTree(Proof, kind="branching tree"):
    """Pairs that share a color or do not, with weights at the leaves, in preorder."""

    steps: Packed
    fitting: bool = False  # the weights hold only for the stable sets that fit the capacity


@dataclass(frozen=True, eq=False)
class ListRefutation(Proof, kind="list refutation"):
    """Clauses that lead to a contradiction from the formula for the lists, and for full cliques."""

    colors: int
    cliques: tuple[Vertices, ...]
    lemmas: Packed
    last_uses: Packed
