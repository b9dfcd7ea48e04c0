"""Short lists as a formula of their own, with a variable for each choice that a vertex has.

A clique with as many colors as vertices must use each of them. SAT cannot count, so the formula
says so, and a Latin square then takes no time.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.core import prices
from cgcolor.solver.core.kernels import FlagRows, Ints
from cgcolor.solver.core.proofs import NotRecorded
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.exact.method import Answer, OutOfRoom
from cgcolor.solver.exact.sat import run_solver
from cgcolor.solver.rules.proofs import ListRefutation

MAX_CLAUSES = 2_000_000
MAX_LOOKED_AT = 20_000_000  # pairs of choices, of which some become clauses
MAX_CLIQUE_EDGES = 300_000  # among the vertices that have a choice, to look for full cliques


def decide_lists(
    graph: Graph,
    permitted: FlagRows,
    record: bool,
    context: TaskContext,
    on_progress: Callable[[int], None],
) -> Answer:
    """It knows no capacity. Raises OutOfRoom."""
    counts = permitted.sum(axis=1)
    if (counts * (graph.degrees() + counts)).sum() > MAX_LOOKED_AT:
        raise OutOfRoom
    cliques = tuple(_full_cliques(graph, permitted, context))
    literals = np.concatenate(list(_clauses(graph, permitted, cliques))).astype(np.intc)
    clauses = len(literals) - np.count_nonzero(literals)
    if clauses > MAX_CLAUSES:
        raise OutOfRoom
    request = f"{json.dumps({'literals': len(literals)})}\n".encode() + literals.tobytes()
    reply, steps = run_solver(request, int(clauses), record, context, on_progress)
    if not reply["verdict"]:
        return ListRefutation(permitted.shape[1], cliques, *steps) if steps else NotRecorded()
    taken = np.zeros_like(permitted)
    taken[permitted] = np.array(reply["model"]) > 0
    return taken.argmax(axis=1).astype(np.int32)


def _clauses(graph: Graph, permitted: FlagRows, cliques: tuple[Ints, ...]) -> Iterator[Ints]:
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


def _full_cliques(graph: Graph, permitted: FlagRows, context: TaskContext) -> Iterator[Ints]:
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
            context.spend(prices.SAT_PROPAGATION * len(clique) * len(near[v]), "SAT")
            if permitted[clique].any(axis=0).sum() == len(clique):
                yield np.array(clique, np.int32)
