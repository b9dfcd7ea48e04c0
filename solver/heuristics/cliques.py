"""Cliques and odd cycles: the lower bounds that need no LP."""

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Ints, Longs, helper, kernel
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.pricing.local_search import LocalSearch
from cgcolor.solver.reductions.structure import breadth_first
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

_VISIT = 20  # steps to add a vertex, beside those for its neighbors


def greedy_clique(graph: Graph, work: float) -> Ints:
    """Grow a clique from each vertex in turn, by falling degree, until `work` is spent."""
    degrees = graph.degrees()
    starts = np.argsort(-degrees, kind="stable").astype(np.int32)
    best, clique, candidates, marks = (np.zeros(graph.vertices, np.int32) for _ in range(4))
    steps = int(work / work_costs.CLIQUE_GREEDY_STEP)
    size = _greedy_cliques(
        graph.indptr, graph.indices, starts, steps, best, clique, candidates, marks
    )
    return best[:size].copy()


def clique_before(graph: Graph, order: Ints) -> Ints:
    """The vertex with most earlier neighbors, and those: a largest clique if `order` is perfect."""
    rank = np.argsort(order)
    tails, heads = graph.edge_arrays()
    last = int(np.bincount(np.where(rank[tails] > rank[heads], tails, heads)).argmax())
    neighbors = graph.neighbors(last)
    return np.append(neighbors[rank[neighbors] < rank[last]], np.int32(last))


def odd_cycle(graph: Graph) -> Ints | None:
    """An edge within one level of a breadth-first forest closes an odd cycle."""
    forest = breadth_first(graph)
    tails, heads = graph.edge_arrays()
    level = np.flatnonzero(forest.depth[tails] == forest.depth[heads])
    if not len(level):
        return None
    edge = level[forest.depth[tails[level]].argmin()]
    left, right, cycle = tails[edge], heads[edge], []
    while left != right:
        cycle += [left, right]
        left, right = forest.parent[left], forest.parent[right]
    return np.array([*cycle, left], np.int32)


class CliqueSearch:
    """Local search for a stable set of the complement."""

    def __init__(self, bounds: Bounds, context: TaskContext) -> None:
        self._bounds = bounds
        self._search = LocalSearch(bounds.adjacency.complement(), context.random)

    def run(self, context: TaskContext, work: float) -> None:
        bounds, stop_at = self._bounds, context.spent + work
        while (left := stop_at - context.spent) > 0 and len(bounds.clique) < bounds.upper:
            clique, spent = self._search.larger_than(len(bounds.clique), min(left, SLICE))
            bounds.offer_clique(clique)
            context.spend(spent, "clique")


@helper
def _keep_marked(candidates: Ints, count: int, marks: Ints, mark: int) -> int:
    kept = 0
    for u in candidates[:count]:
        candidates[kept] = u
        kept += marks[u] == mark
    return kept


@kernel
def _greedy_cliques(
    indptr: Longs,
    indices: Ints,
    starts: Ints,
    steps: int,
    best: Ints,
    clique: Ints,
    candidates: Ints,
    marks: Ints,
) -> int:
    """All candidates are adjacent to all of the clique. The one of highest degree joins next."""
    best_size = mark = 0
    for start in starts:
        if steps <= 0 or indptr[start + 1] - indptr[start] < best_size:
            break
        clique[0], size, count = start, 1, 0
        for u in indices[indptr[start] : indptr[start + 1]]:
            candidates[count] = u
            count += 1
        while count and size + count > best_size:
            pick, highest = 0, -1
            for u in candidates[:count]:
                if indptr[u + 1] - indptr[u] > highest:
                    pick, highest = u, indptr[u + 1] - indptr[u]
            clique[size] = pick
            size, mark = size + 1, mark + 1
            for u in indices[indptr[pick] : indptr[pick + 1]]:
                marks[u] = mark
            steps -= highest + 2 * count + _VISIT
            count = _keep_marked(candidates, count, marks, mark)
        if size > best_size:
            best_size = size
            for place in range(size):
                best[place] = clique[place]
    return best_size
