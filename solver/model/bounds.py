"""All that is proved about a problem. Every bound passes here, and is checked where it can be."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from fractions import Fraction
from typing import Protocol

import numpy as np

from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.colorings import is_clique
from cgcolor.solver.model.memory import Memory
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import Clique, LowerBound, Weighting


class Split(Protocol):
    """How the bounds of some parts combine into those of the whole."""

    def lift(self, child: Bounds) -> None: ...

    def enough_for(self, child: Bounds) -> int: ...

    def fraction_enough_for(self, child: Bounds) -> float: ...

    def whole_value(self, child: Bounds, value: float) -> float: ...


class Bounds:
    """`lower` ≤ χ ≤ `upper`, and `fraction_lower` ≤ χ_f ≤ `fraction_upper`. They only narrow."""

    def __init__(
        self,
        problem: Problem,
        lock: threading.RLock,
        colors: Ints | None = None,
        split: Split | None = None,
        asked: int | None = None,
    ) -> None:
        self.problem, self.graph, self.lock = problem, problem.graph, lock
        self.on_change: Callable[[], None] = lambda: None
        every_vertex = np.arange(self.graph.vertices, dtype=np.int32)
        self.clique = every_vertex[:1].copy()
        self.weighting = Weighting.uniform(self.clique, 1)  # proves `fraction_lower`
        self.weighting_method = "clique"
        self.lower_bound = LowerBound(len(self.clique), "clique", Clique(self.clique))
        self.recorded_bound = self.lower_bound  # the best whose whole proof was kept
        self.fraction_lower = float(self.lower)
        first = problem.completed([], every_vertex) if colors is None else colors
        self.colors, self.upper = problem.checked(first)
        self.upper_method = "greedy"
        self.fraction_upper = float(self.upper)
        self.split = split
        self.asked = asked  # the number of colors that the user asked about
        self.memory = Memory()
        if split:
            self.on_change = lambda: split.lift(self)

    @property
    def adjacency(self) -> Adjacency:
        return self.problem.adjacency

    def enough(self) -> int:
        """With this many colors, it has no more to contribute."""
        return max(self.lower, self.split.enough_for(self) if self.split else self.asked or 0)

    def gap(self) -> int:
        return self.upper - self.enough()

    def settled(self) -> bool:
        return (self.asked is not None and self.lower > self.asked) or self.gap() <= 0

    def fraction_enough(self) -> float:
        """The same as `enough`, for χ_f."""
        return max(self.fraction_lower, self.split.fraction_enough_for(self) if self.split else 0)

    def whole_value(self, value: float) -> float:
        """The upper bound on the whole graph's χ_f that follows from one on this part's."""
        return self.split.whole_value(self, value) if self.split else value

    @property
    def lower(self) -> int:
        return self.lower_bound.colors

    def offer_coloring(self, colors: Ints, method: str) -> None:
        colors, count = self.problem.checked(colors)
        with self.lock:
            if count < self.upper:
                self.colors, self.upper, self.upper_method = colors, count, method
                self.fraction_upper = min(self.fraction_upper, float(count))
                self.on_change()

    def adopt_coloring(self, colors: Ints, method: str) -> None:
        """Like `offer_coloring`, for one that the user knows already: it also wins a tie."""
        with self.lock:
            self.offer_coloring(colors, method)
            colors, count = self.problem.checked(colors)
            if count == self.upper:
                self.colors, self.upper_method = colors, method

    def offer_clique(self, vertices: Ints) -> None:
        with self.lock:
            if len(vertices) <= len(self.clique):
                return
            if not is_clique(self.graph, vertices):
                raise AssertionError("a set of vertices was wrongly taken for a clique")
            self.clique = vertices
            self.offer_weighting(Weighting.uniform(vertices, 1), "clique")
            self.on_change()

    def offer_weighting(self, weighting: Weighting, method: str) -> None:
        bound = weighting.bound
        with self.lock:
            if bound > self.weighting.bound:
                self.weighting, self.fraction_lower = weighting, _float_at_most(bound)
                proof = Clique(self.clique) if len(self.clique) >= bound else weighting
                self.weighting_method = method
                if weighting.in_floats:
                    method += ", within SCIP's tolerance"
                self.offer_lower(LowerBound(math.ceil(bound), method, proof))
                self.on_change()

    def offer_lower(self, bound: LowerBound) -> None:
        with self.lock:
            if bound.colors > self.upper:
                raise AssertionError(f"{bound.method} claims more colors than a coloring has")
            certifies_more = bound.colors > self.recorded_bound.colors and bound.proof.recorded
            if certifies_more:
                self.recorded_bound = bound
            if certifies_more or bound.colors > self.lower:
                self.lower_bound = max(self.lower_bound, bound, key=lambda each: each.colors)
                self.on_change()

    def offer_fraction_upper(self, value: float) -> None:
        with self.lock:
            if value < self.fraction_upper:
                self.fraction_upper = value
                self.on_change()


def _float_at_most(value: Fraction) -> float:
    nearest = float(value)
    return nearest if nearest <= value else math.nextafter(nearest, 0)
