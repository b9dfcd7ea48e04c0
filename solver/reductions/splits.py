"""Splits a subproblem in ways that keep both χ and χ_f, and lifts the parts' bounds back."""

from __future__ import annotations

import math

import numpy as np

from cgcolor.solver.core.adjacency import MAX_DENSE_VERTICES, induced
from cgcolor.solver.core.kernels import Ints
from cgcolor.solver.core.subproblem import Subproblem, Weighting
from cgcolor.solver.heuristics.greedy import complete_coloring
from cgcolor.solver.reductions.structure import components, join_parts, shrink

MAX_PARTS = 32  # more than this are bundled, and each bundle is split again in its turn
JOIN_CAPACITY = 1 << 40


def split(subproblem: Subproblem, colors: int, certified: bool) -> list[Subproblem] | None:
    """The parts to solve instead of `subproblem`, or None.

    `colors` are known to be at hand. With `certified`, only bounds that weights support are lifted.
    """
    graph = subproblem.graph
    bits = subproblem.adjacency.bits if graph.vertices <= MAX_DENSE_VERTICES else None
    kept, removed = shrink(graph, colors, bits)
    if len(removed):
        return Union(subproblem, [kept] if len(kept) else [], removed, colors).children
    if (labels := components(graph)).any():
        return Union(subproblem, _bundles(labels), removed, 0).children
    if (labels := join_parts(graph)).any():
        return Join(subproblem, _bundles(labels), certified).children
    return None


def _bundles(labels: Ints) -> list[Ints]:
    labels = labels % MAX_PARTS
    return [np.flatnonzero(labels == label).astype(np.int32) for label in np.unique(labels)]


class _Parts:
    def __init__(self, whole: Subproblem, parts: list[Ints]) -> None:
        self.whole = whole
        with whole.lock:
            self.vertices = {self._child(part): part for part in parts}
            self.children = list(self.vertices)
            self._lifted_upper = math.inf
            self._lift_coloring(whole.upper_method)

    def _child(self, part: Ints) -> Subproblem:
        whole = self.whole
        child = Subproblem(induced(whole.graph, part), whole.lock, whole.colors[part], self)
        child.upper_method = whole.upper_method
        return child

    def lift(self, child: Subproblem) -> None:
        self._lift_lower(child)
        self._lift_coloring(child.upper_method)
        self.whole.offer_fraction_upper(self._value(child, child.fraction_upper))

    def whole_value(self, child: Subproblem, value: float) -> float:
        return self.whole.whole_value(self._value(child, value))

    def _lift_coloring(self, method: str) -> None:
        if self._upper() < self._lifted_upper:
            self._lifted_upper = self._upper()
            self.whole.offer_coloring(self._coloring(), method)

    def _others(self, child: Subproblem) -> list[Subproblem]:
        return [other for other in self.children if other is not child]

    def enough_for(self, child: Subproblem) -> int:
        raise NotImplementedError

    def fraction_enough_for(self, child: Subproblem) -> float:
        raise NotImplementedError

    def _lift_lower(self, child: Subproblem) -> None:
        raise NotImplementedError

    def _value(self, child: Subproblem, value: float) -> float:
        raise NotImplementedError

    def _upper(self) -> int:
        raise NotImplementedError

    def _coloring(self) -> Ints:
        raise NotImplementedError


class Union(_Parts):
    """Parts with no edges between them: the maximum counts.

    The `removed` vertices, put back last first, each find a color among the parts' or among the
    first `floor`. That holds for fractional colorings too.
    """

    def __init__(self, whole: Subproblem, parts: list[Ints], removed: Ints, floor: int) -> None:
        self._removed, self._floor = removed, floor
        super().__init__(whole, parts)

    def enough_for(self, child: Subproblem) -> int:
        return self.whole.enough()

    def fraction_enough_for(self, child: Subproblem) -> float:
        return max(self.whole.fraction_enough(), self._floor)

    def _lift_lower(self, child: Subproblem) -> None:
        part, found = self.vertices[child], child.weighting
        self.whole.offer_clique(part[child.clique])
        lifted = Weighting(part[found.vertices], found.weights, found.capacity)
        self.whole.offer_weighting(lifted, child.lower_method)
        self.whole.offer_lower(child.lower, child.lower_method)

    def _value(self, child: Subproblem, value: float) -> float:
        others = (other.fraction_upper for other in self._others(child))
        return max(value, float(self._floor), *others)

    def _upper(self) -> int:
        return max((child.upper for child in self.children), default=0)

    def _coloring(self) -> Ints:
        colors = np.full(self.whole.graph.vertices, -1, np.int32)
        for child, part in self.vertices.items():
            colors[part] = child.colors
        complete_coloring(self.whole.graph, colors, self._removed[::-1].copy())
        return colors


class Join(_Parts):
    """Parts with all edges between them: no two share a color, so the sum counts."""

    def __init__(self, whole: Subproblem, parts: list[Ints], certified: bool) -> None:
        self._certified = certified
        super().__init__(whole, parts)

    def enough_for(self, child: Subproblem) -> int:
        return self.whole.enough() - sum(other.upper for other in self._others(child))

    def fraction_enough_for(self, child: Subproblem) -> float:
        others = sum(other.fraction_upper for other in self._others(child))
        return self.whole.fraction_enough() - others

    def _lift_lower(self, child: Subproblem) -> None:
        parts = self.vertices.items()
        self.whole.offer_clique(np.concatenate([part[each.clique] for each, part in parts]))
        vertices = np.concatenate([part[each.weighting.vertices] for each, part in parts])
        weights = [
            weight * JOIN_CAPACITY // each.weighting.capacity
            for each in self.children
            for weight in each.weighting.weights.tolist()
        ]
        lifted = Weighting(vertices, np.array(weights, np.int64), JOIN_CAPACITY)
        self.whole.offer_weighting(lifted, child.lower_method)
        if not self._certified:
            self.whole.offer_lower(sum(each.lower for each in self.children), "sum over a join")

    def _value(self, child: Subproblem, value: float) -> float:
        total = math.fsum([value, *(other.fraction_upper for other in self._others(child))])
        return math.nextafter(total, math.inf)

    def _upper(self) -> int:
        return sum(child.upper for child in self.children)

    def _coloring(self) -> Ints:
        colors, used = np.empty(self.whole.graph.vertices, np.int32), 0
        for child, part in self.vertices.items():
            colors[part] = child.colors + used
            used += child.upper
        return colors
