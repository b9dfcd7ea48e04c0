"""The vertices that a bound rests on. They need its colors by themselves."""

from __future__ import annotations

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.core.kernels import Ints
from cgcolor.solver.core.problem import Problem
from cgcolor.solver.core.proof_data import decode
from cgcolor.solver.core.proofs import Clique, OnSubgraph, Proof, Sum, Weighting
from cgcolor.solver.reductions.structure import shrink
from cgcolor.solver.result import Result


def support(graph: Graph, result: Result, needs: int) -> Ints:
    """Sorted vertices that need `needs` colors. `result` proved at least that many for `graph`."""
    everything = np.arange(graph.vertices, dtype=np.int32)
    if len(result.clique) >= needs:
        clique = set(result.clique[:needs])
        return everything[[label in clique for label in graph.labels]]
    if graph.rules is None and result.proof and result.proof["colors"] >= needs:
        return np.unique(_mentioned(decode(result.proof).proof, everything))
    return everything


def peeled(graph: Graph, needs: int) -> Ints:
    """Without the vertices that find one of `needs` - 1 colors, however the others are colored."""
    if graph.rules is None:
        return shrink(Problem(graph), needs - 1).kept
    return np.arange(graph.vertices, dtype=np.int32)


def _mentioned(proof: Proof, vertices: Ints) -> Ints:
    match proof:
        case Clique() | Weighting():
            return vertices[proof.vertices]
        case OnSubgraph():
            return _mentioned(proof.proof, vertices[proof.vertices])
        case Sum():
            parts = [_mentioned(bound.proof, vertices[part]) for part, bound in proof.parts]
            return np.concatenate(parts)
    return vertices
