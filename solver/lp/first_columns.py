"""The columns that the first master starts from."""

import numpy as np

from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    bit,
    count_bits,
    kernel,
    pack,
    position,
    signed,
    without_lowest,
    word_of,
)
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.recipes import Initial
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

_STEPS_A_SLICE = 16


def first_columns(bounds: Bounds, initial: Initial, context: TaskContext) -> Columns:
    """Classes that cover every vertex. The paper's covers may not fit a capacity."""
    count = bounds.graph.vertices
    if initial == "singletons":
        return Columns.of_coloring(np.arange(count, dtype=np.int32))
    if initial in ("algorithm1", "maximal") and not bounds.problem.has_capacity:
        return algorithm1(bounds.adjacency, context, maximal=initial == "maximal")
    return maximal_classes(bounds, context)


def maximal_classes(bounds: Bounds, context: TaskContext) -> Columns:
    """The classes of the best coloring so far, each extended until no vertex can join."""
    classes = bounds.problem.classes(bounds.colors).distinct()
    return bounds.problem.maximal(classes.rows(bounds.graph.vertices), context.random)


def algorithm1(adjacency: Adjacency, context: TaskContext, *, maximal: bool) -> Columns:
    """The paper's greedy cover of the complement by cliques.

    As printed, a clique grows among the uncovered vertices only. A `maximal` one grows among all.
    """
    apart = adjacency.complement().bits
    uncovered = np.ones(adjacency.vertices, np.bool_)
    cliques: list[list[int]] = []
    while uncovered.any():
        candidates, v = pack(uncovered | maximal), int(uncovered.argmax())
        clique = []
        while v >= 0:
            clique.append(v)
            v = _narrow(apart, candidates, v)
            if v < 0 or len(clique) % _STEPS_A_SLICE == 0:
                context.spend(apart.size * work_costs.FIRST_COLUMNS_WORD, "first columns")
        uncovered[clique] = False
        cliques.append(sorted(clique))
    return Columns.of_sizes(np.array([len(each) for each in cliques]), np.concatenate(cliques))


@kernel
def _narrow(apart: BitRows, candidates: Bits, joined: int) -> int:
    """Keep the candidates that suit `joined`. Returns the one that suits most others, or -1."""
    candidates[word_of(joined)] &= ~bit(joined)
    for k in range(len(candidates)):
        candidates[k] &= apart[joined, k]
    pick, highest = -1, -1
    for k in range(len(candidates)):
        word = candidates[k]
        while word:
            u = position(k, word)
            word = without_lowest(word)
            suited = 0
            for j in range(len(candidates)):
                suited += count_bits(apart[u, j] & candidates[j])
            if suited > highest:
                pick, highest = signed(u), suited
    return pick
