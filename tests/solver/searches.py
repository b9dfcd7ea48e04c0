"""The three searches that come in parts, each behind the same call."""

import numpy as np

from cgcolor.solver import Params, solve
from cgcolor.solver.exact.branch_price import decide_by_branching
from cgcolor.solver.exact.column_enumeration import decide_by_enumeration
from cgcolor.solver.exact.conquer import PartTuning
from cgcolor.solver.exact.sat_parts import decide_by_cubes
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import Weighting
from tests.solver.replacing import tune


def ignore(*_):
    pass


def by_enumeration(graph):
    """Each returns `decide(colors, context, on_progress, record, memory)` for one of our graphs."""
    evidence = solve(graph, Params(method="fast", threads=1)).evidence
    vertices, weights = map(np.array, zip(*evidence.weights.items(), strict=True))
    weighting = Weighting(vertices.astype(np.int32), weights, evidence.capacity)
    return lambda *rest: decide_by_enumeration(Problem(graph), weighting, *rest)


def by_branching(graph):
    singletons = Columns.of_coloring(np.arange(graph.vertices))
    return lambda *rest: decide_by_branching(Problem.of(graph), singletons, *rest)


def by_cubes(graph):
    return lambda *rest: decide_by_cubes(Problem(graph), *rest)


def split_often(monkeypatch, send_after=1e9):
    """So that small graphs have many parts."""
    tune(monkeypatch, PartTuning(part_seconds=5e-5, cluster_after=send_after))
