"""A graph, or a subproblem of one, with all that is proved about it.

Every bound of a run passes through a `Subproblem`, which checks what can be checked. One may be
split into smaller ones, and what is proved about those is then lifted to it.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Protocol

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.core.adjacency import Adjacency
from cgcolor.solver.core.kernels import Ints, Longs
from cgcolor.solver.heuristics.greedy import complete_coloring, is_clique, is_proper


@dataclass(frozen=True)
class Weighting:
    """Weights on some vertices, under which no stable set is heavier than `capacity`."""

    vertices: Ints
    weights: Longs
    capacity: int

    @classmethod
    def of_all(cls, weights: Longs, capacity: int) -> Weighting:
        support = np.flatnonzero(weights).astype(np.int32)
        return cls(support, weights[support], capacity)

    @classmethod
    def uniform(cls, vertices: Ints, capacity: int) -> Weighting:
        return cls(vertices, np.ones(len(vertices), np.int64), capacity)

    @cached_property
    def bound(self) -> Fraction:
        return Fraction(int(self.weights.sum()), self.capacity)


class Split(Protocol):
    """How the bounds of some parts combine into those of the whole."""

    def lift(self, child: Subproblem) -> None: ...

    def enough_for(self, child: Subproblem) -> int: ...

    def fraction_enough_for(self, child: Subproblem) -> float: ...

    def whole_value(self, child: Subproblem, value: float) -> float: ...


class Subproblem:
    def __init__(
        self,
        graph: Graph,
        lock: threading.RLock,
        colors: Ints | None = None,
        split: Split | None = None,
    ) -> None:
        self.graph = graph
        self.lock = lock
        self.split = split
        self.on_change: Callable[[Subproblem], None] | None = split.lift if split else None
        self.asked: int | None = None  # the number of colors that the user asked about
        self.clique = np.arange(min(1, graph.vertices), dtype=np.int32)
        self.weighting = Weighting.uniform(self.clique, 1)
        self.lower, self.lower_method = len(self.clique), "clique"
        self.fraction_lower = float(self.lower)
        if colors is None:
            colors = np.full(graph.vertices, -1, np.int32)
            complete_coloring(graph, colors, np.arange(graph.vertices, dtype=np.int32))
        self.colors, self.upper = self._checked(colors)
        self.upper_method = "greedy"
        self.fraction_upper = float(self.upper)

    @cached_property
    def adjacency(self) -> Adjacency:
        return Adjacency.of(self.graph)

    def enough(self) -> int:
        """With this many colors, the subproblem has no more to contribute."""
        return max(self.lower, self.split.enough_for(self) if self.split else self.asked or 0)

    def settled(self) -> bool:
        refuted = self.asked is not None and self.lower > self.asked
        return refuted or self.upper <= self.enough()

    def fraction_enough(self) -> float:
        """The same for χ_f."""
        return max(self.fraction_lower, self.split.fraction_enough_for(self) if self.split else 0)

    def whole_value(self, value: float) -> float:
        """The upper bound on the whole graph's χ_f that follows from one on this subproblem's."""
        return self.split.whole_value(self, value) if self.split else value

    def offer_coloring(self, colors: Ints, method: str) -> None:
        colors, count = self._checked(colors)
        with self.lock:
            if count < self.upper:
                self.colors, self.upper, self.upper_method = colors, count, method
                self.fraction_upper = min(self.fraction_upper, float(count))
                self._changed()

    def offer_clique(self, vertices: Ints) -> None:
        with self.lock:
            if len(vertices) <= len(self.clique):
                return
            if not is_clique(self.graph, vertices):
                raise AssertionError("a set of vertices was wrongly taken for a clique")
            self.clique = vertices
            self.offer_weighting(Weighting.uniform(vertices, 1), "clique")
            self._changed()

    def offer_weighting(self, weighting: Weighting, method: str) -> None:
        bound = weighting.bound
        with self.lock:
            if bound > self.weighting.bound:
                self.weighting, self.fraction_lower = weighting, _float_at_most(bound)
                self.offer_lower(-(-bound.numerator // bound.denominator), method)
                self._changed()

    def offer_lower(self, colors: int, method: str) -> None:
        with self.lock:
            if colors > self.upper:
                raise AssertionError(f"{method} claims more colors than a checked coloring has")
            if colors > self.lower:
                self.lower, self.lower_method = colors, method
                self._changed()

    def offer_fraction_upper(self, value: float) -> None:
        with self.lock:
            if value < self.fraction_upper:
                self.fraction_upper = value
                self._changed()

    def _changed(self) -> None:
        if self.on_change:
            self.on_change(self)

    def _checked(self, colors: Ints) -> tuple[Ints, int]:
        """A private copy, checked edge by edge, with no color left unused."""
        if len(colors) != self.graph.vertices or not is_proper(self.graph, colors):
            raise AssertionError("a coloring failed its check")
        used = np.bincount(colors) > 0
        return (np.cumsum(used, dtype=np.int32) - 1)[colors], int(used.sum())


def _float_at_most(value: Fraction) -> float:
    nearest = float(value)
    return nearest if nearest <= value else float(np.nextafter(nearest, 0))
