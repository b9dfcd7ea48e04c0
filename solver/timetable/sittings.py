"""A timetable's problem as arrays, in which exams that must share a slot count as one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cgcolor.data.graph import Graph
from cgcolor.data.head_counts import Clash, edge_weights
from cgcolor.data.rules import Rules
from cgcolor.solver.jit.primitives import FlagRows, Ints, Longs

NO_LIMIT = 2**61  # the seats of a slot that has no capacity


@dataclass(frozen=True, eq=False)
class Sittings:
    """A *sitting* is one vertex, or several that share a slot. Slots count from 0."""

    of_vertex: Ints
    weights: sparse.csr_array  # of the edges between two sittings
    inner_weight: int  # of the edges within sittings, which clash in every timetable
    sizes: Longs
    allowed: FlagRows  # by sitting and slot
    seats: Longs  # by slot

    @classmethod
    def of(cls, graph: Graph, slots: int, kept_clashes: Iterable[Clash] = ()) -> Sittings:
        """Joins the groups of the graph's rules, and the two ends of each of `kept_clashes`."""
        rules, place = Rules.of(graph), {label: v for v, label in enumerate(graph.labels)}
        pairs = [(place[group[0]], place[label]) for group in rules.together for label in group]
        ends = np.array(pairs + [clash[:2] for clash in kept_clashes], np.int32).reshape(-1, 2)
        links = sparse.coo_array((np.ones(len(ends)), tuple(ends.T)), (graph.vertices,) * 2)
        count, of_vertex = connected_components(links, directed=False)
        allowed = np.ones((count, slots), np.bool_)
        for label in {*rules.allowed, *rules.forbidden}:
            allowed[of_vertex[place[label]]] &= [rules.permits(label, c + 1) for c in range(slots)]
        sizes = np.bincount(of_vertex, list(map(rules.size, graph.labels)), count).astype(np.int64)
        seats = [rules.room(c + 1) if rules.capacity else NO_LIMIT for c in range(slots)]
        weights = edge_weights(graph)
        between = contracted(weights, of_vertex)
        inner = int(weights.sum() - between.sum()) // 2
        return cls(of_vertex, between, inner, sizes, allowed, np.array(seats, np.int64))

    def __len__(self) -> int:
        return len(self.sizes)

    def slots_of(self, colors: Ints) -> Ints:
        """Each sitting's slot, which is the color of one of its vertices."""
        slots = np.empty(len(self), np.int32)
        slots[self.of_vertex] = colors
        return slots

    def loads(self, slots: Ints) -> Longs:
        """Exact: all sizes together stay below 2^53."""
        return np.bincount(slots, self.sizes, len(self.seats)).astype(np.int64)

    def keeps_rules(self, colors: Ints) -> bool:
        """Whether the vertices' colors fit the slots and keep every rule. Edges do not count."""
        if len(colors) != len(self.of_vertex) or ((colors < 0) | (colors >= len(self.seats))).any():
            return False
        slots = self.slots_of(colors)
        return bool(
            (slots[self.of_vertex] == colors).all()
            and self.allowed[self.of_vertex, colors].all()
            and (self.loads(slots) <= self.seats).all()
        )

    def clash_weight(self, slots: Ints) -> int:
        """The weight of the clashes between sittings."""
        same = np.repeat(slots, np.diff(self.weights.indptr)) == slots[self.weights.indices]
        return int(self.weights.data[same].sum()) // 2


def contracted(matrix: sparse.csr_array, of_vertex: Ints) -> sparse.csr_array:
    """A matrix by vertices, summed up by sittings, without its diagonal."""
    if (count := int(of_vertex.max(initial=-1)) + 1) == len(of_vertex):
        return matrix.sorted_indices()
    entries = matrix.tocoo()
    rows, columns = of_vertex[entries.row], of_vertex[entries.col]
    apart = rows != columns
    return sparse.csr_array((entries.data[apart], (rows[apart], columns[apart])), (count, count))
