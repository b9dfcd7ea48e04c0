"""The bounds on a line graph that follow from the graph whose edges it stands for."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.edges import overfull
from cgcolor.solver.edges.recoloring import Incidence, vizing, without_last_color
from cgcolor.solver.jit.primitives import Flags
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.proofs import DoubleCover, LowerBound, Weighting
from cgcolor.solver.runtime.scheduler import Allotment, TaskContext


@dataclass(frozen=True)
class EdgeTuning:
    """How long the search for Δ colors runs alone, before the general methods join in.

    Both are in nominal seconds. Most graphs need only a small part of this.
    """

    head_start: float = 0.005
    head_start_an_edge: float = 2e-4


METHOD = "overfull subgraph"


class EdgeBounds:
    """Bounds the chromatic index of `graph`, which is χ of its line graph, the problem of `whole`.

    Vizing's theorem leaves Δ or Δ + 1 colors. An overfull subgraph proves Δ + 1, and a search by
    Kempe chains tries to find a coloring with Δ. With parallel edges, only the lower bounds hold.
    """

    def __init__(self, whole: Bounds, graph: Graph) -> None:
        self._is_simple = graph.listing is None
        graph = _with_repeated_neighbors(graph)
        self._whole, self._graph = whole, graph
        self._incidence = Incidence.of(graph)
        self._degree = int(graph.degrees().max(initial=0))
        self._density = Fraction(self._degree)  # the best lower bound on the fractional index
        self.fraction_known = False

    def run(self, context: TaskContext) -> None:
        """Leaves Δ ≤ χ ≤ Δ + 1, and a search for Δ that ends with the caller's task group."""
        whole, graph = self._whole, self._graph
        if not graph.edges:
            return
        whole.offer_clique(self._incidence.at(int(graph.degrees().argmax())))
        if (members := overfull.densest_component(graph)) is not None:
            self._offer_odd_set(members)
        if self._is_simple:
            self._color(context)
        self._seek_odd_sets(context)

    def _color(self, context: TaskContext) -> None:
        whole, graph = self._whole, self._graph
        if whole.upper > self._degree + 1:
            whole.offer_coloring(vizing(self._incidence, self._degree, context), "Misra–Gries")
        tuning = context.tuning[EdgeTuning]
        with context.for_work(tuning.head_start + graph.edges * tuning.head_start_an_edge):
            self._seek_fewer(context)
        context.start(self._seek_fewer, Allotment())

    def _seek_fewer(self, context: TaskContext) -> None:
        whole = self._whole
        start = whole.colors
        with context.until(whole.settled):
            context.check()
            colors = without_last_color(self._incidence, start, self._degree, context)
            whole.offer_coloring(colors, "Kempe chains")

    def _seek_odd_sets(self, context: TaskContext) -> None:
        context.check()
        try:
            while (members := overfull.denser_set(self._graph, self._density, context)) is not None:
                self._offer_odd_set(members)
                context.check()
        except OverflowError:
            return
        value = float(self._density)
        self._whole.offer_fraction_upper(
            value if value >= self._density else math.nextafter(value, math.inf)
        )
        self.fraction_known = True

    def _offer_odd_set(self, members: Flags) -> None:
        inside = overfull.edges_within(self._graph, members)
        weighting = Weighting.uniform(
            np.flatnonzero(inside).astype(np.int32), int(members.sum()) // 2
        )
        if weighting.bound > self._density:
            self._density = weighting.bound
            stars = map(self._incidence.at, np.flatnonzero(members).tolist())
            proof = DoubleCover(tuple(star[inside[star]] for star in stars))
            self._whole.offer_lower(LowerBound(math.ceil(self._density), METHOD, proof))
            self._whole.offer_weighting(weighting, METHOD)


def _with_repeated_neighbors(graph: Graph) -> Graph:
    """A neighbor stands once for each parallel edge, so that degrees and edges count them all."""
    if graph.listing is None:
        return graph
    tails, heads = np.concatenate(graph.listing[:2]), np.concatenate(graph.listing[1::-1])
    starts = np.cumsum([0, *np.bincount(tails, minlength=graph.vertices)])
    return Graph(graph.labels, starts, heads[np.lexsort((heads, tails))])
