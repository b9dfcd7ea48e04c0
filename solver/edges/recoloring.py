"""Edge colorings by Kempe chains: Misra and Gries's with Δ + 1 colors, and a random walk for Δ.

The coloring is partial and always proper. An edge of a given color is found by scanning a vertex's
edges, since a table by vertex and color would not fit for a large graph with one hub.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Bits, Ints, Longs, helper, kernel, new_rng, random_below
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

_WAITING, _STEPS, _STAMP = range(3)
_LOOK = 10  # steps for each look at a vertex, beside one for each of its edges


class Incidence(NamedTuple):
    """The edges at vertex v are `edges[indptr[v]:indptr[v + 1]]`."""

    indptr: Longs
    edges: Ints
    tails: Ints
    heads: Ints

    @classmethod
    def of(cls, graph: Graph) -> "Incidence":
        tails, heads = graph.edge_arrays()
        edges = np.argsort(np.column_stack([tails, heads]).ravel(), kind="stable") // 2
        return cls(graph.indptr.astype(np.int64), edges.astype(np.int32), tails, heads)

    def at(self, vertex: int) -> Ints:
        return self.edges[self.indptr[vertex] : self.indptr[vertex + 1]]


class _State(NamedTuple):
    colors: Ints  # by edge; -1 for one that waits
    waiting: Ints
    chain: Ints
    fan: Ints
    fan_of: Ints  # by vertex: the last waiting edge in whose fan it stood
    taken: Longs  # by color + 1: the stamp of the last look that met it
    counts: Longs
    rng: Bits


def vizing(graph: Incidence, degree: int, context: TaskContext) -> Ints:
    """A coloring with at most `degree` + 1 colors, where no vertex has more edges than `degree`."""
    state = _begin(graph, np.full(len(graph.tails), -1, np.int32), degree + 1, context)
    while state.counts[_WAITING]:
        _spend(_color_by_fans(graph, state, degree + 1, _BUDGET), context)
    return state.colors


def without_last_color(graph: Incidence, start: Ints, degree: int, context: TaskContext) -> Ints:
    """From `degree` + 1 colors to `degree`. Where there is no such coloring, it never returns."""
    rarest = np.bincount(start, minlength=degree + 1).argmin()
    partial = np.where(start == rarest, -1, start - (start > rarest)).astype(np.int32)
    state = _begin(graph, partial, degree, context)
    while state.counts[_WAITING]:
        _spend(_walk(graph, state, degree, _BUDGET), context)
    return state.colors


_BUDGET = int(SLICE / work_costs.COLORING_EDGE_STEP)


def _spend(steps: int, context: TaskContext) -> None:
    context.spend(steps * work_costs.COLORING_EDGE_STEP, "coloring")


def _begin(graph: Incidence, partial: Ints, colors: int, context: TaskContext) -> _State:
    waiting, vertices = np.flatnonzero(partial < 0).astype(np.int32), len(graph.indptr) - 1
    return _State(
        colors=partial,
        waiting=waiting,
        chain=np.empty(vertices, np.int32),
        fan=np.empty(colors + 1, np.int32),
        fan_of=np.full(vertices, -1, np.int32),
        taken=np.zeros(colors + 1, np.int64),
        counts=np.array([len(waiting), 0, 0], np.int64),
        rng=new_rng(context.random),
    )


@helper
def _other_end(graph: Incidence, edge: int, v: int) -> int:
    return graph.tails[edge] + graph.heads[edge] - v


@kernel
def _edge_with(graph: Incidence, state: _State, v: int, color: int) -> int:
    """The edge of this color at v, or -1."""
    state.counts[_STEPS] += _LOOK + (graph.indptr[v + 1] - graph.indptr[v]) // 2
    for edge in graph.edges[graph.indptr[v] : graph.indptr[v + 1]]:
        if state.colors[edge] == color:
            return edge
    return -1


@kernel
def _missing(graph: Incidence, state: _State, u: int, v: int, first: int, colors: int) -> int:
    """A color that no edge at u or v has, from `first` on and around; or -1."""
    state.counts[_STAMP] += 1
    stamp = state.counts[_STAMP]
    for end in (u, v):
        state.counts[_STEPS] += _LOOK + graph.indptr[end + 1] - graph.indptr[end]
        for edge in graph.edges[graph.indptr[end] : graph.indptr[end + 1]]:
            state.taken[state.colors[edge] + 1] = stamp
    for place in range(first, first + colors):
        color = place if place < colors else place - colors
        if state.taken[color + 1] != stamp:
            return color
    return -1


@kernel
def _swap_chain(graph: Incidence, state: _State, v: int, present: int, absent: int) -> None:
    """Swap two colors along the path that begins at v, where `absent` is missing."""
    length, color = 0, present
    edge = _edge_with(graph, state, v, color)
    while edge >= 0:
        state.chain[length] = edge
        length += 1
        v, color = _other_end(graph, edge, v), present + absent - color
        edge = _edge_with(graph, state, v, color)
    for place in range(length):
        state.colors[state.chain[place]] = absent if place % 2 == 0 else present


@kernel
def _color_by_fans(graph: Incidence, state: _State, colors: int, budget: int) -> int:
    state.counts[_STEPS] = 0
    while state.counts[_WAITING] and state.counts[_STEPS] < budget:
        state.counts[_WAITING] -= 1
        edge = state.waiting[state.counts[_WAITING]]
        state.colors[edge] = _missing(graph, state, graph.tails[edge], graph.heads[edge], 0, colors)
        if state.colors[edge] < 0:
            _rotate_fan(graph, state, edge, colors)
    return state.counts[_STEPS]


@helper
def _rotate_fan(graph: Incidence, state: _State, first: int, colors: int) -> None:
    """In a fan of edges at a hub, each edge's color is missing at the tip of the one before."""
    hub, fan = graph.tails[first], state.fan
    size, edge, spare = 0, first, 0
    while edge >= 0 and state.fan_of[_other_end(graph, edge, hub)] != first:
        tip = _other_end(graph, edge, hub)
        fan[size], state.fan_of[tip] = edge, first
        size += 1
        spare = _missing(graph, state, tip, tip, 0, colors)
        edge = _edge_with(graph, state, hub, spare)
    _swap_chain(graph, state, hub, spare, _missing(graph, state, hub, hub, 0, colors))
    # The hub now lacks `spare`. Up to the first tip that lacks it too, the fan is still a fan.
    last = 0
    while _edge_with(graph, state, _other_end(graph, fan[last], hub), spare) >= 0:
        last += 1
    for place in range(last):
        state.colors[fan[place]] = state.colors[fan[place + 1]]
    state.colors[fan[last]] = spare


@kernel
def _walk(graph: Incidence, state: _State, colors: int, budget: int) -> int:
    """Each round colors a waiting edge. If no chain makes room, a neighbor waits in its place."""
    state.counts[_STEPS] = 0
    while state.counts[_WAITING] and state.counts[_STEPS] < budget:
        place = random_below(state.rng, state.counts[_WAITING])
        edge = state.waiting[place]
        u = graph.tails[edge] if random_below(state.rng, 2) else graph.heads[edge]
        v = _other_end(graph, edge, u)
        color = _missing(graph, state, u, v, 0, colors)
        if color < 0:
            at_u = _missing(graph, state, u, u, random_below(state.rng, colors), colors)
            at_v = _missing(graph, state, v, v, random_below(state.rng, colors), colors)
            _swap_chain(graph, state, v, at_u, at_v)
            color = _missing(graph, state, u, v, 0, colors)
        if color < 0 and random_below(state.rng, 2):  # or the walk would keep to two colors
            at_u = _missing(graph, state, u, u, 0, colors)
            _swap_chain(graph, state, u, random_below(state.rng, colors), at_u)
            color = _missing(graph, state, u, v, 0, colors)
        if color < 0:
            color = _missing(graph, state, u, u, random_below(state.rng, colors), colors)
            ousted = _edge_with(graph, state, v, color)
            state.colors[ousted], state.waiting[place] = -1, ousted
        else:
            state.counts[_WAITING] -= 1
            state.waiting[place] = state.waiting[state.counts[_WAITING]]
        state.colors[edge] = color
    return state.counts[_STEPS]
