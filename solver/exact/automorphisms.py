"""Random automorphisms of a graph, and the small groups that they generate.

Vertices are told apart by hashes of their surroundings, and one is singled out when that stalls.
Two such descents pair the vertices off. The pairing is checked, so a hash decides nothing.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Bits, IntRows, Ints
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

ACTIVITY = "symmetry"
_ODD = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio, which spreads bits well


class Automorphisms:
    """Draws random automorphisms of a graph, by individualization and refinement."""

    def __init__(self, graph: Graph, context: TaskContext) -> None:
        ones = np.ones(len(graph.indices), np.uint64)
        self._matrix = csr_array((ones, graph.indices, graph.indptr), (graph.vertices,) * 2)
        self._context = context
        self._root = self._refined(np.ones(graph.vertices, np.uint64))
        self._leaf = self._descend()

    @property
    def may_exist(self) -> bool:
        return len(np.unique(self._root)) < len(self._root)

    def draw(self) -> Ints | None:
        """Each vertex's image, or None if this descent led to no automorphism."""
        image = np.empty(len(self._leaf), np.int32)
        image[self._leaf] = self._descend()
        return None if (self._matrix[image][:, image] != self._matrix).nnz else image

    def _descend(self) -> Ints:
        """All vertices, in the order of their hashes once those differ."""
        hashes = self._root.copy()
        while True:
            values, counts = np.unique(hashes, return_counts=True)
            if len(values) == len(hashes):
                return np.argsort(hashes).astype(np.int32)
            alike = np.flatnonzero(hashes == values[counts.argmax()])
            hashes[self._context.random.choice(alike)] ^= _ODD
            hashes = self._refined(hashes)

    def _refined(self, hashes: Bits) -> Bits:
        classes = 0
        while classes < (classes := len(np.unique(hashes))):
            mixed = (hashes ^ hashes >> np.uint64(31)) * _ODD
            mixed ^= mixed >> np.uint64(29)
            hashes = mixed * _ODD + self._matrix @ mixed
            work = work_costs.HANDOVER + self._matrix.nnz * work_costs.SYMMETRY_ARC
            self._context.spend(work + len(hashes) * work_costs.SYMMETRY_VERTEX, ACTIVITY)
        return hashes


def generated(generators: Sequence[Ints], most: int) -> IntRows | None:
    """The group's elements in a fixed order, the identity first. None if there are over `most`."""
    elements = [np.arange(len(generators[0]), dtype=np.int32)]
    seen = {elements[0].tobytes()}
    for element in elements:
        for product in (element[generator] for generator in generators):
            if product.tobytes() not in seen:
                seen.add(product.tobytes())
                elements.append(product)
        if len(elements) > most:
            return None
    return np.array([elements[0], *sorted(elements[1:], key=np.ndarray.tobytes)])
