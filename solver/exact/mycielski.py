"""Lower bounds from Mycielski subgraphs, which need many colors but have no large clique.

Let H need k colors. If a vertex w outside H has, for each v of H, a neighbor that is adjacent to
all of v's neighbors in H, then the graph needs k + 1: in a k-coloring, each v with w's color could
take that neighbor's color instead, and H would do with k - 1. The neighbors need not be distinct,
and may lie in H. The argument holds just as well if w lies in H.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.core import prices
from cgcolor.solver.core.adjacency import Adjacency
from cgcolor.solver.core.kernels import BitRows, FlagRows, Ints, pack, unpack
from cgcolor.solver.core.proofs import LowerBound, NotRecorded
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.exact.method import ExactMethod


@dataclass(frozen=True)
class MycielskiTuning:
    work: float = 0.12  # nominal seconds; what is there to find is found early
    max_peeled_vertices: int = 1600  # peeling multiplies matrices
    apexes_tried: int = 4


TUNING = MycielskiTuning()


Subgraph = dict[int, set[int]]  # neighbors by vertex


class Mycielski(ExactMethod):
    name = "Mycielski subgraph"

    def run(self, context: TaskContext) -> None:
        part = self.subproblem
        with context.for_work(TUNING.work):
            for colors in mycielski_bounds(part.adjacency, part.clique, context):
                part.offer_lower(LowerBound(colors, self.name, NotRecorded()))


def mycielski_bounds(adjacency: Adjacency, clique: Ints, context: TaskContext) -> Iterator[int]:
    """Lower bounds on χ, without end: by peeling layers off, then by growing them on cliques."""
    if adjacency.vertices <= TUNING.max_peeled_vertices:
        yield from _peel(adjacency.matrix, context)
    members = clique.tolist()
    while True:
        subgraph = {v: set(members) - {v} for v in members}
        colors = len(members)
        while _extend(subgraph, adjacency, context):
            colors += 1
            yield colors
        members = _random_clique(adjacency, context)


def _peel(matrix: FlagRows, context: TaskContext) -> Iterator[int]:
    """Go down to the largest H of some vertex of high degree, for as long as H has an edge."""
    layers = 0
    while matrix.any():
        yield layers + 2
        apexes = np.argsort(-matrix.sum(1), kind="stable")[: TUNING.apexes_tried]
        matrix = max((_below(matrix, apex, context) for apex in apexes), key=lambda h: h[0])[1]
        layers += 1


def _below(matrix: FlagRows, apex: int, context: TaskContext) -> tuple[float, FlagRows]:
    """The strangers to `apex` that have a stand-in among its neighbors, and their share."""
    strangers = np.flatnonzero(~matrix[apex] & (np.arange(len(matrix)) != apex))
    among = matrix[np.ix_(strangers, strangers)]
    apart = ~matrix[np.ix_(strangers, matrix[apex])]
    kept = (among.astype(np.float32) @ apart.astype(np.float32) == 0).any(1)
    a_pair = prices.MYCIELSKI_PAIR + len(matrix) * prices.MYCIELSKI_TRIPLE
    context.spend(prices.MYCIELSKI_PEEL + matrix.size * a_pair, Mycielski.name)
    return kept.sum() / (len(kept) + 1e-3), among[np.ix_(kept, kept)]


def _extend(subgraph: Subgraph, adjacency: Adjacency, context: TaskContext) -> bool:
    """Add one Mycielski layer to `subgraph`, if the graph has one."""
    bits = adjacency.bits
    apexes = pack(np.ones(adjacency.vertices, np.bool_))
    shadows = {}
    for v, neighbors in subgraph.items():
        shadows[v] = np.flatnonzero(unpack(_common(bits, neighbors), adjacency.vertices))
        apexes &= np.bitwise_or.reduce(bits[shadows[v]], axis=0)
        words = bits.shape[1] * len(shadows[v])
        context.spend(prices.MYCIELSKI_VERTEX + words * prices.MYCIELSKI_WORD, Mycielski.name)
        if not apexes.any():
            return False
    apex = int(context.random.choice(np.flatnonzero(unpack(apexes, adjacency.vertices))))
    edges = []
    for v, neighbors in subgraph.items():
        shadow = int(context.random.choice(shadows[v][adjacency.rows[apex, shadows[v]]]))
        edges += [(shadow, other) for other in (apex, *neighbors)]
    for u, v in edges:
        subgraph.setdefault(u, set()).add(v)
        subgraph.setdefault(v, set()).add(u)
    return True


def _common(bits: BitRows, vertices: set[int]) -> BitRows:
    return np.bitwise_and.reduce(bits[list(vertices)], axis=0)


def _random_clique(adjacency: Adjacency, context: TaskContext) -> list[int]:
    candidates, clique = np.arange(adjacency.vertices), []
    while len(candidates):
        clique.append(int(context.random.choice(candidates)))
        candidates = candidates[adjacency.rows[clique[-1], candidates]]
    context.spend(prices.MYCIELSKI_VERTEX * len(clique), Mycielski.name)
    return clique
