"""Odd sets of vertices that hold many edges.

One color takes at most k of the edges among 2k + 1 vertices. A set's *density* is its edges over k,
and it is *overfull* if that exceeds Δ. By Edmonds's theorem on the matching polytope, the
fractional chromatic index is the larger of Δ and the highest density.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Flags, Ints
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

MAX_FLOW = 2**31 - 1  # SciPy's flows are 32 bits wide


def edges_within(graph: Graph, members: Flags) -> Flags:
    """For each edge, whether both of its ends are `members`."""
    tails, heads = graph.edge_arrays()
    return members[tails] & members[heads]


def density(graph: Graph, members: Flags) -> Fraction:
    """The edges within an odd set of 2k + 1 vertices, over k. It bounds the colors from below."""
    return Fraction(int(edges_within(graph, members).sum()), int(members.sum()) // 2)


def densest_component(graph: Graph) -> Flags | None:
    """The quick guess: the densest of the components of odd order, if one has edges."""
    arcs = (np.ones(len(graph.indices), np.bool_), graph.indices, graph.indptr)
    matrix = sparse.csr_array(arcs, (graph.vertices,) * 2, copy=True)  # SciPy merges repeats
    component = csgraph.connected_components(matrix, directed=False)[1]
    orders, degrees = np.bincount(component), np.bincount(component, graph.degrees())
    densities = orders % 2 * degrees / np.maximum(orders - 1, 1)
    return component == densities.argmax() if densities.any() else None


def denser_set(graph: Graph, bound: Fraction, context: TaskContext) -> Flags | None:
    """An odd set denser than `bound`, which is at least Δ. None proves that there is none.

    Join each vertex v to a new root, with capacity bound − degree(v), and give each edge capacity
    1. An odd set is denser just when its cut is below `bound`, and if any is, so is one of the
    cuts of a Gomory–Hu tree (Padberg and Rao). Raises OverflowError for a network too large.
    """
    members = _candidates(graph, bound)
    vertices = np.flatnonzero(members)
    if len(vertices) < 3:
        return None
    if bound.numerator * len(vertices) > MAX_FLOW:
        raise OverflowError
    place = np.cumsum(members, dtype=np.int32)  # the root is 0
    tails, heads = (place[ends[edges_within(graph, members)]] for ends in graph.edge_arrays())
    degrees = np.bincount(np.concatenate([tails, heads]), minlength=len(vertices) + 1)[1:]
    slack = bound.numerator - bound.denominator * degrees
    capacities = np.concatenate([np.full(len(tails), bound.denominator), slack]).astype(np.int32)
    rows = np.concatenate([tails, np.zeros(len(vertices), np.int32)])
    columns = np.concatenate([heads, place[vertices]])
    network = sparse.csr_array((capacities, (rows, columns)), (len(vertices) + 1,) * 2)
    best, found = bound, None
    for side in _light_odd_cuts(network + network.T, bound.numerator, context):
        odd_set = np.zeros(graph.vertices, np.bool_)
        odd_set[vertices[side - 1]] = True
        if (value := density(graph, odd_set)) > best:
            best, found = value, odd_set
    return found


def _candidates(graph: Graph, bound: Fraction) -> Flags:
    """The vertices that a denser set may hold.

    Over such a set, bound − degree adds up to less than `bound`. So each of its vertices has an
    edge in it, and the degrees of that edge's ends add up to more than `bound`.
    """
    tails, heads = graph.edge_arrays()
    degrees = graph.degrees()
    joined = degrees[tails] + degrees[heads] > bound.numerator // bound.denominator
    return np.bincount(np.concatenate([tails[joined], heads[joined]]), minlength=len(degrees)) > 0


def _light_odd_cuts(network: sparse.csr_array, limit: int, context: TaskContext) -> Iterator[Ints]:
    """The sides away from the root of the odd cuts below `limit`, in Gusfield's cut tree."""
    count = network.shape[0]
    parent, weight = np.zeros(count, np.int32), np.zeros(count, np.int64)
    for source in range(1, count):
        sink = int(parent[source])
        flow = csgraph.maximum_flow(network, source, sink)
        side = np.zeros(count, np.bool_)
        side[_reached(network > flow.flow, source)] = True
        parent[side & (parent == sink)] = source
        parent[source], weight[source] = sink, flow.flow_value
        if side[parent[sink]]:
            parent[source], parent[sink] = parent[sink], source
            weight[source], weight[sink] = weight[sink], flow.flow_value
        context.spend(
            work_costs.OVERFULL_FLOW + network.nnz * work_costs.OVERFULL_FLOW_ARC, "overfull"
        )
    below = np.arange(1, count, dtype=np.int32)
    tree = sparse.csr_array((np.ones(count - 1, np.bool_), (parent[1:], below)), (count, count))
    for top in below[weight[1:] < limit].tolist():
        if len(subtree := _reached(tree, top)) % 2:
            yield subtree


def _reached(arcs: sparse.csr_array, start: int) -> Ints:
    return csgraph.breadth_first_order(arcs, start, return_predecessors=False)
