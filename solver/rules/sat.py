"""Decides short lists by SAT, with a variable for each choice that a vertex has."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.exact import direct_encoding
from cgcolor.solver.exact.method import Answer, OutOfRoom
from cgcolor.solver.exact.sat import run_solver
from cgcolor.solver.jit.primitives import FlagRows
from cgcolor.solver.model.proofs import NotRecorded
from cgcolor.solver.rules.proofs import ListRefutation
from cgcolor.solver.runtime.scheduler import TaskContext

MAX_LOOKED_AT = 20_000_000  # pairs of choices, of which some become clauses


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
    cliques = tuple(direct_encoding.full_cliques(graph, permitted, context))
    literals = np.concatenate(list(direct_encoding.clauses(graph, permitted, cliques)))
    clauses = len(literals) - np.count_nonzero(literals)
    if clauses > direct_encoding.MAX_CLAUSES:
        raise OutOfRoom
    request = direct_encoding.as_request(literals)
    reply, steps = run_solver(request, int(clauses), record, context, on_progress)
    if not reply["verdict"]:
        return ListRefutation(permitted.shape[1], cliques, *steps) if steps else NotRecorded()
    taken = np.zeros_like(permitted)
    taken[permitted] = np.array(reply["model"]) > 0
    return taken.argmax(axis=1).astype(np.int32)
