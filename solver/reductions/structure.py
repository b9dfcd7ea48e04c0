"""Finds vertices that can be set aside, and the parts of unions and joins."""

from typing import NamedTuple

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    Flags,
    Ints,
    Longs,
    bit,
    helper,
    kernel,
    pack,
    word_of,
)
from cgcolor.solver.model.problem import Problem, Restriction


class Forest(NamedTuple):
    """A breadth-first forest."""

    component: Ints
    parent: Ints
    depth: Ints


class _Remains(NamedTuple):
    alive: Flags
    alive_bits: Bits
    degree: Longs  # the demands of the neighbors that are alive, and all but 1 of its own
    demands: Longs
    removed: Ints


def shrink(problem: Problem, colors: int, dominated: bool = True) -> Restriction:
    """Set aside the vertices that first fit can color last, for a problem without rules.

    Those are the vertices whose neighbors leave them enough of `colors`, and the `dominated` ones.
    """
    graph, demands, degrees = problem.graph, problem.demands, problem.graph.degrees()
    if problem.has_demands:
        degrees = (
            np.diff(np.append(0, np.cumsum(demands[graph.indices]))[graph.indptr]) + demands - 1
        )
    alive = np.ones(graph.vertices, np.bool_)
    remains = _Remains(alive, pack(alive), degrees, demands, np.empty(graph.vertices, np.int32))
    dominated &= problem.fits_matrix
    bits = problem.adjacency.bits if dominated else np.zeros((0, 0), np.uint64)
    count = _shrink(graph.indptr, graph.indices, bits, colors, remains, pack(alive))
    return Restriction(problem, np.flatnonzero(alive).astype(np.int32), remains.removed[:count])


def breadth_first(graph: Graph) -> Forest:
    """A breadth-first search from the first vertex of each component."""
    forest = Forest(*(np.full(graph.vertices, -1, np.int32) for _ in Forest._fields))
    _grow_forest(graph.indptr, graph.indices, forest, np.empty(graph.vertices, np.int32))
    return forest


def components(graph: Graph) -> Ints:
    """For each vertex, the number of its connected component."""
    return breadth_first(graph).component


def join_parts(graph: Graph) -> Ints:
    """Labels the components of the complement. Vertices adjacent to all others share one."""
    labels = np.zeros(graph.vertices, np.int32)
    degrees = graph.degrees()
    if 2 * degrees.max(initial=0) < graph.vertices:
        return labels
    unreached = np.flatnonzero(degrees < graph.vertices - 1)
    label = int(len(unreached) < graph.vertices)
    adjacent = np.zeros(graph.vertices, np.bool_)
    while len(unreached):
        reached, unreached = [unreached[0]], unreached[1:]
        for v in reached:
            if not len(unreached):
                break
            adjacent[graph.neighbors(v)] = True
            reached.extend(unreached[~adjacent[unreached]])
            unreached = unreached[adjacent[unreached]]
            adjacent[graph.neighbors(v)] = False
        labels[reached] = label
        label += 1
    return labels


@helper
def _is_dominated(v: int, neighbors: Ints, bits: BitRows, remains: _Remains, rivals: Bits) -> bool:
    """Is a vertex with as high a demand adjacent to all of v's neighbors? v can take its colors."""
    for k in range(len(rivals)):
        rivals[k] = remains.alive_bits[k] & ~bits[v, k]
    rivals[word_of(v)] &= ~bit(v)
    left = np.uint64(0)
    for u in neighbors:
        if remains.alive[u]:
            left = np.uint64(0)
            for k in range(len(rivals)):
                rivals[k] &= bits[u, k]
                left |= rivals[k]
            if not left:
                break
    for u in range(len(remains.alive) if left else 0):
        if rivals[word_of(u)] & bit(u) and remains.demands[u] >= remains.demands[v]:
            return True
    return False


@helper
def _remove(v: int, remains: _Remains, count: int) -> int:
    remains.alive[v] = False
    remains.alive_bits[word_of(v)] &= ~bit(v)
    remains.removed[count] = v
    return count + 1


@kernel
def _shrink(
    indptr: Longs, indices: Ints, bits: BitRows, colors: int, remains: _Remains, rivals: Bits
) -> int:
    count = counted = 0
    changed = True
    while changed:
        changed = False
        for v in range(len(remains.alive)):
            if not remains.alive[v]:
                continue
            neighbors = indices[indptr[v] : indptr[v + 1]]
            if remains.degree[v] < colors or (
                len(bits) and _is_dominated(v, neighbors, bits, remains, rivals)
            ):
                count, changed = _remove(v, remains, count), True
            while counted < count:
                gone = remains.removed[counted]
                counted += 1
                for u in indices[indptr[gone] : indptr[gone + 1]]:
                    remains.degree[u] -= remains.demands[gone]
                    if remains.alive[u] and remains.degree[u] < colors:
                        count = _remove(u, remains, count)
    return count


@kernel
def _grow_forest(indptr: Longs, indices: Ints, forest: Forest, queue: Ints) -> None:
    head = tail = label = 0
    for root in range(len(queue)):
        if forest.component[root] >= 0:
            continue
        forest.component[root], forest.depth[root], queue[tail] = label, 0, root
        tail += 1
        while head < tail:
            v = queue[head]
            head += 1
            for u in indices[indptr[v] : indptr[v + 1]]:
                if forest.component[u] < 0:
                    forest.component[u], forest.parent[u] = label, v
                    forest.depth[u], queue[tail] = forest.depth[v] + 1, u
                    tail += 1
        label += 1
