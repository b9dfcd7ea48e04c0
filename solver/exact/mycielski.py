"""Lower bounds from Mycielskian towers: peeled off the graph's hubs, or grown on its cliques."""

from collections.abc import Iterator

import numpy as np

from cgcolor.solver.exact.method import ExactMethod
from cgcolor.solver.exact.tower_peeling import ACTIVITY, are_edges, peeled_towers
from cgcolor.solver.jit.primitives import Ints, pack, unpack
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.proofs import LowerBound
from cgcolor.solver.model.towers import MAX_EDGES, Tower
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

GROWING_WORK = 0.1  # nominal seconds; what can be grown is found early

Subgraph = dict[int, set[int]]  # neighbors by vertex


class Mycielski(ExactMethod):
    """Lower bounds from generalized Mycielskians that map into the graph (Stiebitz's theorem)."""

    name = ACTIVITY

    def run(self, context: TaskContext) -> None:
        context.in_parallel([self._peel, self._grow])

    def _peel(self, context: TaskContext) -> None:
        part = self.bounds
        for tower in peeled_towers(part.graph, lambda: part.enough() + 1, context):
            self._offer(tower, context)

    def _grow(self, context: TaskContext) -> None:
        part = self.bounds
        if part.problem.fits_matrix:
            with context.for_work(GROWING_WORK):
                for tower in grown_towers(part.adjacency, part.clique, context):
                    self._offer(tower, context)

    def _offer(self, tower: Tower, context: TaskContext) -> None:
        part = self.bounds
        if not any(tower.layers):
            part.offer_clique(tower.image)
        elif tower.colors > part.lower and tower.edge_count() <= MAX_EDGES:
            if not are_edges(part.graph, *tower.edges()).all():
                raise AssertionError("a tower failed its check")
            method = "Mycielski subgraph" if max(tower.layers) == 1 else "Mycielski tower"
            part.offer_lower(LowerBound(tower.colors, method, tower))
            context.paid_off()


def grown_towers(adjacency: Adjacency, clique: Ints, context: TaskContext) -> Iterator[Tower]:
    """Steps of one layer over `clique`, and then over random cliques, without end."""
    while True:
        tower, members = Tower.of_clique(clique), set(clique.tolist())
        image = {v: members - {v} for v in members}
        while len(clique) > 1 and (higher := _step(tower, image, adjacency, context)):
            yield (tower := higher)
        clique = _random_clique(adjacency, context)


def _step(
    tower: Tower, image: Subgraph, adjacency: Adjacency, context: TaskContext
) -> Tower | None:
    """One more step, whose edges are added to `image`. Its vertices may be in use already."""
    if 3 * tower.edge_count() > MAX_EDGES:
        return None
    bits, count = adjacency.bits, adjacency.vertices
    apexes, stand_ins = pack(np.ones(count, np.bool_)), {}
    for v, neighbors in image.items():
        stand_ins[v] = np.flatnonzero(unpack(np.bitwise_and.reduce(bits[list(neighbors)]), count))
        apexes &= np.bitwise_or.reduce(bits[stand_ins[v]])
        words = bits.shape[1] * len(stand_ins[v])
        context.spend(work_costs.MYCIELSKI_VERTEX + words * work_costs.MYCIELSKI_WORD, ACTIVITY)
        if not apexes.any():
            return None
    apex = int(context.random.choice(np.flatnonzero(unpack(apexes, count))))
    layers, edges = np.tile(np.arange(count, dtype=np.int32), (2, 1)), []
    for v, neighbors in image.items():
        layers[1, v] = context.random.choice(stand_ins[v][adjacency.rows[apex, stand_ins[v]]])
        edges += [(int(layers[1, v]), other) for other in (apex, *neighbors)]
    for u, v in edges:
        image.setdefault(u, set()).add(v)
        image.setdefault(v, set()).add(u)
    return tower.stepped(layers, apex)


def _random_clique(adjacency: Adjacency, context: TaskContext) -> Ints:
    candidates, clique = np.arange(adjacency.vertices), []
    while len(candidates):
        clique.append(int(context.random.choice(candidates)))
        candidates = candidates[adjacency.rows[clique[-1], candidates]]
    context.spend(work_costs.MYCIELSKI_VERTEX * len(clique), ACTIVITY)
    return np.array(clique, np.int32)
