"""The reductions that keep both χ and χ_f: set-aside vertices, components and joins."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import replace

import numpy as np

from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model import covers
from cgcolor.solver.model.bounds import Bounds, Reduction
from cgcolor.solver.model.covers import Cover
from cgcolor.solver.model.problem import Restriction
from cgcolor.solver.model.proofs import LowerBound, Part, Sum
from cgcolor.solver.reductions.structure import components, join_parts, shrink

MAX_PARTS = 32  # more than this are bundled, and each bundle is split again in its turn
JOIN_CLASS_WEIGHT = 1 << 40  # each part's weights are scaled so that no class is heavier


def split(whole: Bounds, colors: int, add_whole_numbers: bool) -> list[Bounds] | None:
    """The parts to solve instead of `whole`, or None. The whole may use `colors` in any case.

    Without `add_whole_numbers`, a join adds up only its parts' fractional bounds. Under a capacity
    only a join holds, since vertices with no edge between them still compete for room.
    """
    if whole.problem.has_lists:
        return None
    if not whole.problem.has_capacity:
        core = shrink(whole.problem, colors)
        if len(core.removed):
            return Union(
                whole, [core.kept] if len(core.kept) else [], core.removed, colors
            ).children
        if (labels := components(whole.graph)).any():
            return Union(whole, _bundles(labels), core.removed, 0).children
    if (labels := join_parts(whole.graph)).any():
        return Join(whole, _bundles(labels), add_whole_numbers).children
    return None


def _bundles(labels: Ints) -> list[Ints]:
    labels = labels % MAX_PARTS
    return [np.flatnonzero(labels == label).astype(np.int32) for label in np.unique(labels)]


class _Split(Reduction):
    """A reduction to the problems on disjoint sets of vertices."""

    def __init__(self, whole: Bounds, parts: list[Ints]) -> None:
        self.whole = whole
        with whole.lock:
            self._vertices = {self._child(vertices): vertices for vertices in parts}
            self.children = list(self._vertices)
            self._lifted_upper = math.inf
            self._lift_coloring(whole.upper_method)

    def _child(self, vertices: Ints) -> Bounds:
        whole = self.whole
        colors = whole.colors[whole.problem.places(vertices)]
        child = Bounds(Restriction(whole.problem, vertices).problem, whole.lock, colors, self)
        child.upper_method = whole.upper_method
        return child

    def vertices_of(self, part: Bounds) -> Ints:
        return self._vertices[part]

    def lift(self, part: Bounds) -> None:
        self._lift_lower(part)
        self._lift_coloring(part.upper_method)
        self.whole.offer_fraction_upper(self.fraction_upper(part, part.fraction_upper), self._cover)

    def _lift_coloring(self, method: str) -> None:
        if self._upper() < self._lifted_upper:
            self._lifted_upper = self._upper()
            self.whole.offer_coloring(self._coloring(), method)

    def _cover(self) -> Cover:
        parts = self._vertices.items()
        return self._combined([covers.relabeled(part.cover() or [], kept) for part, kept in parts])

    def _others(self, part: Bounds) -> list[Bounds]:
        return [other for other in self.children if other is not part]

    @abstractmethod
    def _lift_lower(self, part: Bounds) -> None: ...

    @abstractmethod
    def _upper(self) -> int: ...

    @abstractmethod
    def _coloring(self) -> Ints: ...

    @abstractmethod
    def _combined(self, parts: list[Cover]) -> Cover: ...


class Union(_Split):
    """Parts with no edges between them: the maximum counts.

    The `removed` vertices, put back last first, each find their colors among the parts' or among
    the first `floor`. That holds for fractional colorings too.
    """

    def __init__(self, whole: Bounds, parts: list[Ints], removed: Ints, floor: int) -> None:
        self._removed, self._floor = removed, floor
        super().__init__(whole, parts)

    def fraction_enough_for(self, part: Bounds) -> float:
        return max(self.whole.fraction_enough(), self._floor)

    def fraction_upper(self, part: Bounds, value: float) -> float:
        others = (other.fraction_upper for other in self._others(part))
        return max(value, float(self._floor), *others)

    def _lift_lower(self, part: Bounds) -> None:
        self.whole.offer_lower_bounds_of(part, self._vertices[part])

    def _upper(self) -> int:
        return max((child.upper for child in self.children), default=0)

    def _coloring(self) -> Ints:
        colored = [(kept, child.colors) for child, kept in self._vertices.items()]
        return self.whole.problem.completed(colored, self._removed[::-1])

    def _combined(self, parts: list[Cover]) -> Cover:
        """A neighbor that is covered more than it demands would crowd out a removed vertex."""
        cover, problem = covers.overlaid(parts, self._floor), self.whole.problem
        removed = self._removed[::-1].tolist()
        crowding = {u for v in removed for u in problem.graph.neighbors(v).tolist()} - {*removed}
        for v in [*crowding, *removed]:
            covers.first_fit(cover, problem, v)
        return cover


class Join(_Split):
    """Parts with all edges between them: no two share a color, so the sum counts."""

    def __init__(self, whole: Bounds, parts: list[Ints], add_whole_numbers: bool) -> None:
        self._add_whole_numbers = add_whole_numbers
        super().__init__(whole, parts)
        with whole.lock:
            self._lift_lower(self.children[0])  # parts that begin settled would never tell theirs

    def enough_for(self, part: Bounds) -> int:
        return self.whole.enough() - sum(other.upper for other in self._others(part))

    def fraction_enough_for(self, part: Bounds) -> float:
        others = sum(other.fraction_upper for other in self._others(part))
        return self.whole.fraction_enough() - others

    def fraction_upper(self, part: Bounds, value: float) -> float:
        total = math.fsum([value, *(other.fraction_upper for other in self._others(part))])
        return math.nextafter(total, math.inf)

    def _lift_lower(self, part: Bounds) -> None:
        whole, parts = self.whole, self._vertices.items()
        whole.offer_clique(np.concatenate([kept[each.clique] for each, kept in parts]))
        weights = np.zeros(whole.graph.vertices, np.int64)
        for each, kept in parts:
            own = each.weighting
            scaled = [
                weight * JOIN_CLASS_WEIGHT // own.max_class_weight
                for weight in own.weights.tolist()
            ]
            weights[kept[own.vertices]] = scaled
        in_floats = any(each.weighting.in_floats for each in self.children)
        lifted = replace(whole.problem.weighting(weights, JOIN_CLASS_WEIGHT), in_floats=in_floats)
        methods = [each.weighting_method for each in (part, *self.children)]
        whole.offer_weighting(lifted, next((m for m in methods if m != "clique"), "clique"))
        if self._add_whole_numbers:
            self._offer_sum([Part(kept, each.recorded_bound) for each, kept in parts])
            self._offer_sum([Part(kept, each.lower_bound) for each, kept in parts])

    def _offer_sum(self, parts: list[Part]) -> None:
        total = sum(part.bound.colors for part in parts)
        self.whole.offer_lower(LowerBound(total, "sum over a join", Sum(tuple(parts))))

    def _upper(self) -> int:
        return sum(child.upper for child in self.children)

    def _coloring(self) -> Ints:
        colors, used = np.empty_like(self.whole.colors), 0
        for child, kept in self._vertices.items():
            colors[self.whole.problem.places(kept)] = child.colors + used
            used += child.upper
        return colors

    def _combined(self, parts: list[Cover]) -> Cover:
        return [each for cover in parts for each in cover]
