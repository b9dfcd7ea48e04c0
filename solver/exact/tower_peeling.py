"""Finds towers from the top: takes off an apex and its layers, and searches the base below them.

Every choice here is a guess. An edge stays in the base only if its copies are in all the layers,
so a wrong guess loses colors and never the truth.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.heuristics.cliques import greedy_clique, odd_cycle
from cgcolor.solver.heuristics.greedy import dsatur
from cgcolor.solver.jit.primitives import Flags, IntRows, Ints, Longs, kernel
from cgcolor.solver.model.adjacency import induced
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.towers import Tower
from cgcolor.solver.reductions.structure import shrink
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

ACTIVITY = "Mycielski subgraph"


@dataclass(frozen=True)
class PeelingTuning:
    """Which vertices are tried as an apex, and how the others are sorted into layers."""

    first_apexes: int = 3  # an apex is a hub, unless its base is dense
    broadening: int = 3  # times as many are tried at every level of the next pass
    # A tower's vertex has half of its neighbors one layer up. A stray edge makes a smaller share.
    quorums: tuple[float, ...] = (0.0, 0.25)
    refits: int = 3  # of the levels, to the vertices that the best reading so far has used
    trusted_vote: int = 8  # of such a vertex, beside 1 for the others
    clique_work: float = 2e-4  # nominal seconds


class _Step(NamedTuple):
    """Vertex v of `base` is `layers[0, v]` in the graph, and `layers[i, v]` stands in for it."""

    base: Graph
    layers: IntRows


def peeled_towers(graph: Graph, wanted: Callable[[], int], context: TaskContext) -> Iterator[Tower]:
    """Towers of `wanted()` colors or more."""
    tuning = context.tuning[PeelingTuning]
    apexes = tuning.first_apexes
    while apexes < tuning.broadening * graph.vertices:
        yield from _towers(graph, wanted, context, apexes)
        apexes *= tuning.broadening


def _towers(
    graph: Graph, wanted: Callable[[], int], context: TaskContext, apexes: int
) -> Iterator[Tower]:
    """Those under the `apexes` vertices of highest degree."""
    context.review_share()
    core = shrink(Problem(graph), wanted() - 1, dominated=False)
    context.spend(
        work_costs.MYCIELSKI_CALL + graph.edges * work_costs.COLORING_DSATUR_EDGE, ACTIVITY
    )
    if core.problem.graph.edges:
        for tower in _in_core(core.problem.graph, wanted, context, apexes):
            yield tower.lifted(core.kept)


def _in_core(
    graph: Graph, wanted: Callable[[], int], context: TaskContext, apexes: int
) -> Iterator[Tower]:
    enough = int(dsatur(graph).max()) + 1
    if wanted() > enough:
        return
    tuning = context.tuning[PeelingTuning]
    if len(clique := greedy_clique(graph, tuning.clique_work)) >= wanted():
        yield Tower.of_clique(clique)
    if wanted() <= 3 and (cycle := odd_cycle(graph)) is not None:
        yield Tower.of_odd_cycle(cycle)
    for apex in np.argsort(-graph.degrees(), kind="stable")[:apexes].tolist():
        context.review_share()
        for base, layers in _steps(graph, apex, wanted() - 1, context):
            if wanted() > enough:
                return
            for tower in _towers(base, lambda: wanted() - 1, context, apexes):
                yield tower.stepped(layers, apex)


def _steps(graph: Graph, apex: int, colors: int, context: TaskContext) -> Iterator[_Step]:
    """The ways to read the graph as layers under `apex`, over a base that may need `colors`."""
    seen = set()
    tuning = context.tuning[PeelingTuning]
    for quorum in tuning.quorums:
        depth, votes = _depths(graph, apex, quorum), np.ones(graph.vertices, np.int32)
        for _ in range(tuning.refits + 1):
            context.spend(work_costs.HANDOVER + graph.edges * work_costs.MYCIELSKI_EDGE, ACTIVITY)
            if (signature := hash(depth.tobytes() + votes.tobytes())) in seen:
                break
            seen.add(signature)
            steps = list(_bases(graph, depth, votes, colors, context))
            yield from sorted(steps, key=_size, reverse=True)
            if not steps:
                break
            base, layers = max(steps, key=_size)
            votes[:] = 1
            votes[layers[:, base.degrees() >= colors - 1]] = votes[apex] = tuning.trusted_vote
            depth = _refitted(graph, depth, len(layers), votes)


def _size(step: _Step) -> int:
    return step.base.edges * (2 * len(step.layers) - 1)


def _depths(graph: Graph, apex: int, quorum: float) -> Ints:
    """Distances from the apex, where a `quorum` of the neighbors must be one step nearer."""
    needed = np.ceil(quorum * graph.degrees()).astype(np.int32)
    needed[graph.neighbors(apex)] = 1
    depth = np.full(graph.vertices, -1, np.int32)
    _spread(graph.indptr, graph.indices, apex, needed, depth, *np.zeros((2, len(depth)), np.int32))
    return depth


def _refitted(graph: Graph, depth: Ints, base_level: int, votes: Ints) -> Ints:
    """Each vertex at the level where most of its neighbors are just above it or just below."""
    tails, heads = np.repeat(np.arange(graph.vertices), graph.degrees()), graph.indices
    placed = (depth[heads] >= 0) & (depth[heads] <= base_level)
    cells = tails[placed] * (base_level + 1) + depth[heads[placed]]
    near = np.bincount(cells, votes[heads[placed]], graph.vertices * (base_level + 1))
    near = near.reshape(graph.vertices, -1)
    above, below = near[:, :-1], np.column_stack([near[:, 2:], near[:, -1]])
    fit = np.where(above > 0, above + below, 0)
    return np.where(depth == 0, 0, np.where(fit.any(1), fit.argmax(1) + 1, -1)).astype(np.int32)


def _bases(
    graph: Graph, depth: Ints, votes: Ints, colors: int, context: TaskContext
) -> Iterator[_Step]:
    """Any level with edges inside it may be the base."""
    least_edges = max(1, colors * (colors - 1) // 2)
    tails, heads = graph.edge_arrays()
    inside = depth[tails][(depth[tails] == depth[heads]) & (depth[tails] > 0)]
    for level in np.flatnonzero(np.bincount(inside) >= least_edges).tolist():
        layers = [np.flatnonzero(depth == level).astype(np.int32)]
        base = induced(graph, layers[0])
        context.spend(work_costs.HANDOVER + graph.edges * work_costs.REDUCTIONS_EDGE, ACTIVITY)
        while len(layers) < level and base.edges >= least_edges:
            allowed = (depth == level - len(layers)).astype(np.int32)
            if not allowed.any():
                break
            below, above = layers[-1], np.full(base.vertices, allowed.argmax(), np.int32)
            arrays = (graph.indptr, graph.indices, base.indptr, base.indices)
            steps = _stand_ins(*arrays, below, votes, allowed, np.zeros_like(allowed), above)
            u, v = base.edge_arrays()
            copied = are_edges(graph, below[u], above[v]) & are_edges(graph, below[v], above[u])
            base = Graph.from_edges(base.labels, u[copied], v[copied])
            layers.append(above)
            work = steps * work_costs.MYCIELSKI_STEP + len(u) * work_costs.MYCIELSKI_COPY
            context.spend(work_costs.HANDOVER + work, ACTIVITY)
        if len(layers) == level and base.edges >= least_edges:
            yield _Step(base, np.array(layers))


def are_edges(graph: Graph, tails: Ints, heads: Ints) -> Flags:
    """For each pair of a tail and a head, whether the graph has that edge."""
    found = np.empty(len(tails), np.bool_)
    _look_up(graph.indptr, graph.indices, tails, heads, found)
    return found


@kernel
def _look_up(indptr: Longs, indices: Ints, tails: Ints, heads: Ints, found: Flags) -> None:
    """Binary search, since each vertex's neighbors are sorted."""
    for pair in range(len(tails)):
        low, high = indptr[tails[pair]], indptr[tails[pair] + 1]
        end = high
        while low < high:
            middle = (low + high) // 2
            if indices[middle] < heads[pair]:
                low = middle + 1
            else:
                high = middle
        found[pair] = low < end and indices[low] == heads[pair]


@kernel
def _spread(
    indptr: Longs,
    indices: Ints,
    apex: int,
    needed: Ints,
    depth: Ints,
    votes: Ints,
    queue: Ints,
) -> None:
    """Breadth first, a level at a time. A vertex joins on the votes of the last level alone."""
    depth[apex], queue[0], first, last = 0, apex, 0, 1
    while first < last:
        level, first = queue[first:last], last
        for v in level:
            for u in indices[indptr[v] : indptr[v + 1]]:
                votes[u] += 1
                if depth[u] < 0 and votes[u] >= needed[u]:
                    depth[u], queue[last] = depth[v] + 1, u
                    last += 1
        for v in level:
            for u in indices[indptr[v] : indptr[v + 1]]:
                votes[u] = 0


@kernel
def _stand_ins(
    indptr: Longs,
    indices: Ints,
    base_indptr: Longs,
    base_indices: Ints,
    below: Ints,
    votes: Ints,
    allowed: Ints,
    tally: Ints,
    above: Ints,
) -> int:
    """For each v, the allowed vertex that is joined to most of its neighbors' copies `below`."""
    steps = 0
    for v in range(len(above)):
        most = 0
        for u in base_indices[base_indptr[v] : base_indptr[v + 1]]:
            for x in indices[indptr[below[u]] : indptr[below[u] + 1]]:
                tally[x] += allowed[x] * votes[below[u]]
                if tally[x] > most:
                    above[v], most = x, tally[x]
        for u in base_indices[base_indptr[v] : base_indptr[v + 1]]:
            for x in indices[indptr[below[u]] : indptr[below[u] + 1]]:
                tally[x] = 0
                steps += 1
    return steps
