"""The proofs that the complete searches record. docs/certificates.md describes their steps."""

from __future__ import annotations

import zlib
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgcolor.solver.model.proofs import Proof, Vertices, Weighting
from cgcolor.solver.tuning import DEFAULTS

DEFLATED_FROM = 1 << 20  # bytes; smaller proofs stay as every release reads them
MAX_RATIO = 4  # the checker inflates no further


@dataclass(frozen=True)
class ProofTuning:
    """The cap on the steps that one search records."""

    proof_megabytes: int = DEFAULTS["proof_megabytes"]

    @property
    def most_bytes(self) -> int:
        return self.proof_megabytes * 10**6


class Packed(NamedTuple):
    """Whole numbers that are not negative, in `width` bytes each, the lowest byte first."""

    width: int
    data: bytes
    deflated: bool = False  # then all the lowest bytes come first, since they compress apart

    @classmethod
    def of(cls, pieces: list[NDArray[Any]]) -> Packed:
        largest = max((int(piece.max(initial=0)) for piece in pieces), default=0)
        width = np.min_scalar_type(largest).itemsize
        data = b"".join(piece.astype(f"<u{width}").tobytes() for piece in pieces)
        if len(data) >= DEFLATED_FROM:
            planes = zlib.compress(np.frombuffer(data, np.uint8).reshape(-1, width).T.tobytes(), 1)
            if len(planes) < len(data) <= MAX_RATIO * len(planes):
                return cls(width, planes, deflated=True)
        return cls(width, data)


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


@dataclass(frozen=True, eq=False)
class Cases(Proof, kind="cases"):
    """Pairs that share a color or do not, in preorder, and a proof for the graph of each leaf."""

    steps: Packed
    proofs: tuple[Proof, ...]

    @classmethod
    def of(cls, nodes: list[Proof | list[int]]) -> Cases:
        """From the tree's nodes in preorder: pairs, and the proofs at the leaves."""
        steps = [np.array([0] if isinstance(node, Proof) else [1, *node]) for node in nodes]
        return cls(Packed.of(steps), tuple(node for node in nodes if isinstance(node, Proof)))

    @property
    def recorded(self) -> bool:
        return all(proof.recorded for proof in self.proofs)
