"""All that is proved about a problem. Every bound passes here, and is checked where it can be."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Protocol

import numpy as np

from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model import covers
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.colorings import is_clique
from cgcolor.solver.model.covers import Cover
from cgcolor.solver.model.memory import Memory
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import Clique, LowerBound, Proof, Weighting
from cgcolor.solver.model.rule_proofs import NoColoring

NO_COLORING = 1 << 40  # as an upper bound, it is above any number of colors
LISTS_TOO_SHORT = "the allowed colors cannot all be kept"


class Reduction(Protocol):
    """Replaces the problem of `whole` by parts, and lifts what is proved about them back to it."""

    whole: Bounds

    def lift(self, part: Bounds) -> None:
        """Offer `whole` what follows from the bounds of `part`. Called at each change of those."""

    def vertices_of(self, part: Bounds) -> Ints:
        """For each vertex of `part`, the one in `whole` that it stands for."""

    def enough_for(self, part: Bounds) -> int:
        """With this many colors for `part`, fewer would not help `whole`."""
        return self.whole.enough()

    def fraction_enough_for(self, part: Bounds) -> float:
        """The same as `enough_for`, for χ_f."""
        return self.whole.fraction_enough()

    def fraction_upper(self, part: Bounds, value: float) -> float:
        """The upper bound on χ_f of `whole` that follows from this one for `part`."""
        return value


class Bounds:
    """`lower` ≤ χ ≤ `upper`, and `fraction_lower` ≤ χ_f ≤ `fraction_upper`. They only narrow.

    χ is the least K for which the first K colors suffice. With rules there may be none: `upper` is
    NO_COLORING until a coloring is found, and `infeasible` says why if there cannot be one.
    χ_f is the value of the LP, which has the demands and the capacity but not the lists.
    """

    def __init__(
        self,
        problem: Problem,
        lock: threading.RLock,
        colors: Ints | None = None,
        reduction: Reduction | None = None,
        asked: int | None = None,
    ) -> None:
        """A `reduction` made this a part of another problem. `asked` is the K of `--colors K`."""
        self.problem, self.graph, self.lock = problem, problem.graph, lock
        self.reduction, self.asked = reduction, asked
        self.memory = Memory()
        self.followers: list[Bounds] = []  # easier problems, which take this one's colorings
        self.on_change: Callable[[], None] = lambda: None
        every_vertex = np.arange(self.graph.vertices, dtype=np.int32)
        self.clique = every_vertex[[problem.demands.argmax()] if len(every_vertex) else []]
        self.clique_demand = int(problem.demands[self.clique].sum())
        self.weighting, self.weighting_method = Weighting.uniform(self.clique, 1), "clique"
        self.farley_bound = Fraction(self.clique_demand)  # of `weighting`
        self.fraction_lower = float(self.clique_demand)
        self.lower_bound = LowerBound(self.clique_demand, "clique", Clique(self.clique))
        self.recorded_bound = self.lower_bound  # the best whose whole proof was kept
        self.infeasible = ""  # why, in the user's words
        self.refutation: Proof | None = None
        self.colors, self.upper, self.upper_method = every_vertex[:0], NO_COLORING, ""
        self.fraction_upper = float(problem.offsets[-1])
        self._cover: Callable[[], Cover | None] = lambda: None
        if colors is None:
            colors = problem.completed([], every_vertex if problem.is_plain else None)
        if colors.min(initial=0) >= 0 and not problem.has_groups:  # which first fit ignores
            self.offer_coloring(colors, "first fit" if problem.is_ruled else "greedy")
        if reduction:
            self.on_change = lambda: reduction.lift(self)

    @property
    def adjacency(self) -> Adjacency:
        return self.problem.adjacency

    @property
    def lower(self) -> int:
        return self.lower_bound.colors

    @property
    def colored(self) -> bool:
        return self.upper != NO_COLORING

    # What the run still needs from this problem

    def enough(self) -> int:
        """With this many colors, it has no more to contribute."""
        needed = self.reduction.enough_for(self) if self.reduction else self.asked or 0
        return max(self.lower, needed)

    @property
    def is_asked(self) -> bool:
        """Whether it, or the problem that it is a part of, is only to be decided for one K."""
        return self.reduction.whole.is_asked if self.reduction else self.asked is not None

    def gap(self) -> int:
        return self.upper - self.enough()

    def settled(self) -> bool:
        refuted = bool(self.infeasible) or (self.asked is not None and self.lower > self.asked)
        return refuted or self.gap() <= 0

    def fraction_enough(self) -> float:
        """The same as `enough`, for χ_f."""
        needed = self.reduction.fraction_enough_for(self) if self.reduction else 0
        return max(self.fraction_lower, needed)

    # The way back to the user's graph

    def whole_value(self, value: float) -> float:
        """The upper bound on the whole graph's χ_f that follows from one on this part's."""
        reduction = self.reduction
        return (
            reduction.whole.whole_value(reduction.fraction_upper(self, value))
            if reduction
            else value
        )

    def whole_vertices(self) -> Ints:
        """For each vertex of this part, its number in the whole graph."""
        if not (reduction := self.reduction):
            return np.arange(self.graph.vertices, dtype=np.int32)
        return reduction.whole.whole_vertices()[reduction.vertices_of(self)]

    def cover(self) -> Cover | None:
        """A fractional coloring whose amounts add up to `fraction_upper`.

        None where that bound rests on a theorem, or no coloring is known yet.
        """
        if cover := [each for each in self._cover() or [] if each.vertices]:
            cover[0].amount += max(0.0, self.fraction_upper - sum(each.amount for each in cover))
        return cover if cover or not self.graph.vertices else None

    # New bounds

    def offer_coloring(self, colors: Ints, method: str, wins_a_tie: bool = False) -> None:
        """Check a coloring, and keep it if it has fewer colors than the one in hand."""
        colors, count = self.problem.checked(colors)
        with self.lock:
            if self.infeasible or count < self.lower:
                raise AssertionError("a coloring was found where none can be")
            improves = count < self.upper
            if improves or (wins_a_tie and count == self.upper):
                self.colors, self.upper, self.upper_method = colors, count, method
            if count <= self.fraction_upper:
                self.fraction_upper = float(count)
                self._cover = lambda: covers.of_coloring(self.problem, colors)
            if improves:
                self.on_change()
                for follower in self.followers:
                    follower.offer_coloring(colors, method)

    def offer_clique(self, vertices: Ints) -> None:
        with self.lock:
            if (demand := int(self.problem.demands[vertices].sum())) <= self.clique_demand:
                return
            if not is_clique(self.graph, vertices):
                raise AssertionError("a set of vertices was wrongly taken for a clique")
            self.clique, self.clique_demand = vertices, demand
            self.offer_weighting(Weighting.uniform(vertices, 1), "clique")
            self.on_change()

    def offer_weighting(self, weighting: Weighting, method: str) -> None:
        bound = self.problem.farley_bound(weighting)
        with self.lock:
            if bound > self.farley_bound:
                self.weighting, self.weighting_method = weighting, method
                self.farley_bound, self.fraction_lower = bound, float_at_most(bound)
                proof = Clique(self.clique) if self.clique_demand >= bound else weighting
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
            if certifies_more and not self.colored:
                self._refute_if_past_the_lists(bound)

    def offer_infeasible(self, why: str, proof: Proof) -> None:
        with self.lock:
            if self.colored:
                raise AssertionError("a problem that has a coloring was taken for infeasible")
            if not self.infeasible:
                self.infeasible, self.refutation = why, proof
                self.on_change()

    def offer_fraction_upper(
        self, value: float, cover: Callable[[], Cover | None] = lambda: None
    ) -> None:
        """`cover` builds the fractional coloring behind the value, if someone asks for it."""
        with self.lock:
            if value < self.fraction_upper:
                self.fraction_upper, self._cover = value, cover
                self.on_change()

    def offer_lower_bounds_of(self, part: Bounds, vertices: Ints | None = None) -> None:
        """Take those of an easier problem: one with fewer rules, or on just these `vertices`."""
        self.offer_clique(part.clique if vertices is None else vertices[part.clique])
        weighting = part.weighting if vertices is None else part.weighting.lifted(vertices)
        self.offer_weighting(weighting, part.weighting_method)
        for bound in (part.recorded_bound, part.lower_bound):
            proof = bound.proof if vertices is None else bound.proof.lifted(vertices)
            self.offer_lower(replace(bound, proof=proof))

    def _refute_if_past_the_lists(self, bound: LowerBound) -> None:
        """Where every vertex has a list, a color that is on none of them cannot help."""
        lists, in_floats = self.problem.lists, getattr(bound.proof, "in_floats", False)
        everyone = len(listed := lists.listed) == self.graph.vertices
        if everyone and bound.colors > lists.last_listed and not in_floats:
            self.offer_infeasible(LISTS_TOO_SHORT, NoColoring(listed, bound.proof))


def float_at_most(value: Fraction) -> float:
    """The nearest float that is no greater, so that a lower bound stays true."""
    nearest = float(value)
    return nearest if nearest <= value else math.nextafter(nearest, 0)
