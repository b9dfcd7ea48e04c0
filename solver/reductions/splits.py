"""Splits a subproblem in ways that keep both χ and χ_f, and lifts the parts' bounds back."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import numpy as np

from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Restriction
from cgcolor.solver.model.proofs import LowerBound, Part, Sum, Weighting
from cgcolor.solver.reductions.structure import components, join_parts, shrink

MAX_PARTS = 32  # more than this are bundled, and each bundle is split again in its turn
JOIN_CAPACITY = 1 << 40  # the parts' weights are scaled to this one capacity


def split(whole: Bounds, colors: int, add_whole_numbers: bool) -> list[Bounds] | None:
    """The parts to solve instead of `whole`, or None. `colors` are known to be at hand.

    Without `add_whole_numbers`, a join adds up only its parts' fractional bounds.
    """
    core = shrink(whole.problem, colors)
    if len(core.removed):
        return Union(whole, [core.kept] if len(core.kept) else [], core.removed, colors).children
    if (labels := components(whole.graph)).any():
        return Union(whole, _bundles(labels), core.removed, 0).children
    if (labels := join_parts(whole.graph)).any():
        return Join(whole, _bundles(labels), add_whole_numbers).children
    return None


def _bundles(labels: Ints) -> list[Ints]:
    labels = labels % MAX_PARTS
    return [np.flatnonzero(labels == label).astype(np.int32) for label in np.unique(labels)]


class _Parts(ABC):
    def __init__(self, whole: Bounds, parts: list[Ints]) -> None:
        self.whole = whole
        with whole.lock:
            restrictions = (Restriction(whole.problem, part) for part in parts)
            self.parts = {self._child(part): part for part in restrictions}
            self.children = list(self.parts)
            self._lifted_upper = math.inf
            self._lift_coloring(whole.upper_method)

    def _child(self, part: Restriction) -> Bounds:
        child = Bounds(part.problem, self.whole.lock, self.whole.colors[part.kept], self)
        child.upper_method = self.whole.upper_method
        return child

    def lift(self, child: Bounds) -> None:
        self._lift_lower(child)
        self._lift_coloring(child.upper_method)
        self.whole.offer_fraction_upper(self._value(child, child.fraction_upper))

    def whole_value(self, child: Bounds, value: float) -> float:
        return self.whole.whole_value(self._value(child, value))

    def _lift_coloring(self, method: str) -> None:
        if self._upper() < self._lifted_upper:
            self._lifted_upper = self._upper()
            self.whole.offer_coloring(self._coloring(), method)

    def _others(self, child: Bounds) -> list[Bounds]:
        return [other for other in self.children if other is not child]

    @abstractmethod
    def enough_for(self, child: Bounds) -> int: ...

    @abstractmethod
    def fraction_enough_for(self, child: Bounds) -> float: ...

    @abstractmethod
    def _lift_lower(self, child: Bounds) -> None: ...

    @abstractmethod
    def _value(self, child: Bounds, value: float) -> float: ...

    @abstractmethod
    def _upper(self) -> int: ...

    @abstractmethod
    def _coloring(self) -> Ints: ...


class Union(_Parts):
    """Parts with no edges between them: the maximum counts.

    The `removed` vertices, put back last first, each find a color among the parts' or among the
    first `floor`. That holds for fractional colorings too.
    """

    def __init__(self, whole: Bounds, parts: list[Ints], removed: Ints, floor: int) -> None:
        self._removed, self._floor = removed, floor
        super().__init__(whole, parts)

    def enough_for(self, child: Bounds) -> int:
        return self.whole.enough()

    def fraction_enough_for(self, child: Bounds) -> float:
        return max(self.whole.fraction_enough(), self._floor)

    def _lift_lower(self, child: Bounds) -> None:
        part = self.parts[child]
        self.whole.offer_clique(part.kept[child.clique])
        self.whole.offer_weighting(child.weighting.lifted(part.kept), child.weighting_method)
        self.whole.offer_lower(part.lift_bound(child.recorded_bound))
        self.whole.offer_lower(part.lift_bound(child.lower_bound))

    def _value(self, child: Bounds, value: float) -> float:
        others = (other.fraction_upper for other in self._others(child))
        return max(value, float(self._floor), *others)

    def _upper(self) -> int:
        return max((child.upper for child in self.children), default=0)

    def _coloring(self) -> Ints:
        colored = [(part.kept, child.colors) for child, part in self.parts.items()]
        return self.whole.problem.completed(colored, self._removed[::-1])


class Join(_Parts):
    """Parts with all edges between them: no two share a color, so the sum counts."""

    def __init__(self, whole: Bounds, parts: list[Ints], add_whole_numbers: bool) -> None:
        self._add_whole_numbers = add_whole_numbers
        super().__init__(whole, parts)

    def enough_for(self, child: Bounds) -> int:
        return self.whole.enough() - sum(other.upper for other in self._others(child))

    def fraction_enough_for(self, child: Bounds) -> float:
        others = sum(other.fraction_upper for other in self._others(child))
        return self.whole.fraction_enough() - others

    def _lift_lower(self, child: Bounds) -> None:
        parts = [(each, part.kept) for each, part in self.parts.items()]
        self.whole.offer_clique(np.concatenate([kept[each.clique] for each, kept in parts]))
        vertices = np.concatenate([kept[each.weighting.vertices] for each, kept in parts])
        weights = [
            weight * JOIN_CAPACITY // each.weighting.capacity
            for each in self.children
            for weight in each.weighting.weights.tolist()
        ]
        in_floats = any(each.weighting.in_floats for each in self.children)
        lifted = Weighting(vertices, np.array(weights, np.int64), JOIN_CAPACITY, in_floats)
        methods = [each.weighting_method for each in (child, *self.children)]
        self.whole.offer_weighting(lifted, next((m for m in methods if m != "clique"), "clique"))
        if self._add_whole_numbers:
            self._offer_sum([Part(kept, each.recorded_bound) for each, kept in parts])
            self._offer_sum([Part(kept, each.lower_bound) for each, kept in parts])

    def _offer_sum(self, parts: list[Part]) -> None:
        total = sum(part.bound.colors for part in parts)
        self.whole.offer_lower(LowerBound(total, "sum over a join", Sum(tuple(parts))))

    def _value(self, child: Bounds, value: float) -> float:
        total = math.fsum([value, *(other.fraction_upper for other in self._others(child))])
        return math.nextafter(total, math.inf)

    def _upper(self) -> int:
        return sum(child.upper for child in self.children)

    def _coloring(self) -> Ints:
        colors, used = np.empty(self.whole.graph.vertices, np.int32), 0
        for child, part in self.parts.items():
            colors[part.kept] = child.colors + used
            used += child.upper
        return colors
