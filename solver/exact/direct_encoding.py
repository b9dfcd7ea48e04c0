"""Coloring as a formula with a variable for each choice that a vertex has.

A clique with as many colors as vertices must use each of them. SAT cannot count, so the formula
says so, and a Latin square then takes no time.
"""

import json
from collections.abc import Iterator

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import FlagRows, Ints
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

MAX_CLAUSES = 2_000_000
MAX_CLIQUE_EDGES = 300_000  # among the vertices that have a choice, to look for full cliques


def as_request(literals: Ints) -> bytes:
    """For `run_solver`."""
    header = json.dumps({"literals": len(literals)})
    return f"{header}\n".encode() + literals.astype(np.intc).tobytes()


def clauses(graph: Graph, permitted: FlagRows, cliques: tuple[Ints, ...]) -> Iterator[Ints]:
    """Runs of clauses, each ended by 0. The choices are numbered from 1, vertex by vertex."""
    number = np.cumsum(permitted, dtype=np.int32).reshape(permitted.shape) * permitted
    yield _at_least_one(number)
    tails, heads = graph.edge_arrays()
    for color, column in enumerate(number.T):
        both = permitted[tails, color] & permitted[heads, color]
        yield _not_both(column[tails[both]], column[heads[both]])
    owners = np.nonzero(permitted)[0]
    for gap in range(1, int(permitted.sum(axis=1).max())):
        first = np.flatnonzero(owners[gap:] == owners[:-gap]).astype(np.int32) + 1
        yield _not_both(first, first + gap)
    for clique in cliques:
        yield _at_least_one(number[clique][:, permitted[clique].any(axis=0)].T)


def _at_least_one(rows: Ints) -> Ints:
    ended = np.pad(rows, ((0, 0), (0, 1)))
    return ended[np.pad(rows > 0, ((0, 0), (0, 1)), constant_values=True)]


def _not_both(first: Ints, second: Ints) -> Ints:
    return np.column_stack([-first, -second, np.zeros_like(first)]).ravel()


def full_cliques(graph: Graph, permitted: FlagRows, context: TaskContext) -> Iterator[Ints]:
    """Of a greedy cover of the edges, the cliques that have no color to spare."""
    has_choice = permitted.sum(axis=1) > 1
    tails, heads = graph.edge_arrays()
    if (has_choice[tails] & has_choice[heads]).sum() > MAX_CLIQUE_EDGES:
        return
    undecided = np.flatnonzero(has_choice).tolist()
    near = {v: set(graph.neighbors(v)[has_choice[graph.neighbors(v)]].tolist()) for v in undecided}
    uncovered = {v: set(near[v]) for v in undecided}
    for v in undecided:
        while uncovered[v]:
            clique, joinable = [v], near[v]
            while joinable:
                clique.append(min(joinable & uncovered[v] or joinable))
                joinable = joinable & near[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            context.spend(work_costs.SAT_PROPAGATION * len(clique) * len(near[v]), "SAT")
            if permitted[clique].any(axis=0).sum() == len(clique):
                yield np.array(clique, np.int32)
