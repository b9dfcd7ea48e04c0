"""What is to be colored. A problem never changes; what is known about it is in `bounds.py`."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.adjacency import MAX_DENSE_VERTICES, Adjacency, induced
from cgcolor.solver.model.colorings import complete_coloring, is_proper
from cgcolor.solver.model.proofs import LowerBound


@dataclass(frozen=True, eq=False)
class Problem:
    graph: Graph

    @property
    def fits_matrix(self) -> bool:
        """Whether it may have an `adjacency`, and so an LP."""
        return self.graph.vertices <= MAX_DENSE_VERTICES

    @cached_property
    def adjacency(self) -> Adjacency:
        return Adjacency.of(self.graph)

    def checked(self, colors: Ints) -> tuple[Ints, int]:
        """A private copy, checked edge by edge, with no color left unused, and its colors."""
        if len(colors) != self.graph.vertices or not is_proper(self.graph, colors):
            raise AssertionError("a coloring failed its check")
        used = np.bincount(colors) > 0
        return (np.cumsum(used, dtype=np.int32) - 1)[colors], int(used.sum())

    def completed(self, parts: list[tuple[Ints, Ints]], rest: Ints) -> Ints:
        """A coloring from some vertices' colors. The `rest` take the first that fits, in order."""
        colors = np.full(self.graph.vertices, -1, np.int32)
        for vertices, given in parts:
            colors[vertices] = given
        complete_coloring(self.graph, colors, np.ascontiguousarray(rest))
        return colors


@dataclass(frozen=True, eq=False)
class Restriction:
    """The problem on the `kept` vertices of another, and the way back."""

    parent: Problem
    kept: Ints  # sorted
    removed: Ints = field(default_factory=lambda: np.zeros(0, np.int32))  # in order of removal

    @cached_property
    def problem(self) -> Problem:
        if len(self.kept) == self.parent.graph.vertices:
            return self.parent
        return Problem(induced(self.parent.graph, self.kept))

    def lift_coloring(self, colors: Ints) -> Ints:
        return self.parent.completed([(self.kept, colors)], self.removed[::-1])

    def lift_bound(self, bound: LowerBound) -> LowerBound:
        return replace(bound, proof=bound.proof.lifted(self.kept))
