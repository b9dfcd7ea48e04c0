"""Lower bounds and their proofs. docs/certificates.md specifies each kind of proof."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

Vertices = NDArray[np.int32]


KINDS: dict[str, type[Proof]] = {}


class Proof:
    """Why a graph needs some number of colors. Vertices are that graph's numbers.

    A subclass is a dataclass. Its `kind` and its fields are its node in a certificate.
    """

    kind: ClassVar[str]

    def __init_subclass__(cls, kind: str) -> None:
        cls.kind, KINDS[kind] = kind, cls

    @property
    def recorded(self) -> bool:
        """Whether all of it was kept, so that it can be checked."""
        inner = (
            each.proof if isinstance(each, LowerBound) else each for each in vars(self).values()
        )
        return all(each.recorded for each in inner if isinstance(each, Proof))

    def lifted(self, vertices: Vertices) -> Proof:
        """The same proof for a larger graph, in which this one's vertex v is `vertices[v]`."""
        return OnSubgraph(vertices, self)


@dataclass(frozen=True)
class LowerBound:
    """At least so many `colors` are needed."""

    colors: int
    method: str  # what found it, in the user's words
    proof: Proof


@dataclass(frozen=True, eq=False)
class Clique(Proof, kind="clique"):
    """Vertices that are all adjacent, so that no two share a color."""

    vertices: Vertices

    def lifted(self, vertices: Vertices) -> Clique:
        return Clique(vertices[self.vertices])


@dataclass(frozen=True, eq=False)
class Weighting(Proof, kind="weights"):
    """Weights on some vertices, under which no stable set is heavier than `max_class_weight`."""

    vertices: Vertices
    weights: NDArray[np.int64]
    max_class_weight: int = field(metadata={"key": "capacity"})  # its name in certificates
    in_floats: bool = False  # only SCIP says so, within its tolerance

    @classmethod
    def of_all(cls, weights: NDArray[np.int64], heaviest: int) -> Weighting:
        support = np.flatnonzero(weights).astype(np.int32)
        return cls(support, weights[support], heaviest)

    @classmethod
    def uniform(cls, vertices: Vertices, heaviest: int) -> Weighting:
        return cls(vertices, np.ones(len(vertices), np.int64), heaviest)

    @cached_property
    def bound(self) -> Fraction:
        """The bound on χ_f for demands of 1. `Problem.farley_bound` gives it for any."""
        return Fraction(int(self.weights.sum()), self.max_class_weight)

    def lifted(self, vertices: Vertices) -> Weighting:
        return replace(self, vertices=vertices[self.vertices])


@dataclass(frozen=True, eq=False)
class FittingWeights(Weighting, kind="fitting weights"):
    """The same, for just those stable sets that fit the problem's knapsack."""


@dataclass(frozen=True, eq=False)
class DoubleCover(Proof, kind="double cover"):
    """A stable set has at most ⌊n / 2⌋ of the vertices that lie in two of these n cliques."""

    cliques: tuple[Vertices, ...]


@dataclass(frozen=True, eq=False)
class OnSubgraph(Proof, kind="subgraph"):
    """A proof about the subgraph that `vertices` induce, numbered by their places in that list."""

    vertices: Vertices
    proof: Proof

    def lifted(self, vertices: Vertices) -> OnSubgraph:
        return OnSubgraph(vertices[self.vertices], self.proof)


class Part(NamedTuple):
    """One part of a `Sum`."""

    vertices: Vertices
    bound: LowerBound


@dataclass(frozen=True, eq=False)
class Sum(Proof, kind="sum"):
    """Parts with all edges between them, each with a bound on the subgraph that it induces."""

    parts: tuple[Part, ...]

    @property
    def recorded(self) -> bool:
        return all(part.bound.proof.recorded for part in self.parts)


@dataclass(frozen=True, eq=False)
class NotRecorded(Proof, kind="not recorded"):
    """A complete search found no coloring with fewer colors, and its steps were not kept."""

    @property
    def recorded(self) -> bool:
        return False
