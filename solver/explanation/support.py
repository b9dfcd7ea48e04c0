"""The vertices that a bound rests on. They need its colors by themselves."""

from __future__ import annotations

from typing import Any

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import Clique, FittingWeights, OnSubgraph, Sum, Weighting
from cgcolor.solver.model.rule_proofs import NoColoring
from cgcolor.solver.model.towers import Tower
from cgcolor.solver.reductions.structure import shrink
from cgcolor.solver.result import Result

# The field that lists all the vertices of a proof. One of another kind may rest on any vertex.
_LISTED_IN = {
    **{each.kind: "vertices" for each in (Clique, Weighting, FittingWeights, NoColoring)},
    Tower.kind: "image",
}


def support(graph: Graph, result: Result, needs: int) -> Ints:
    """Sorted vertices that need `needs` colors. `result` proved at least that many for `graph`."""
    everything = np.arange(graph.vertices, dtype=np.int32)
    if len(result.clique) >= needs:
        clique = set(result.clique[:needs])
        return everything[[label in clique for label in graph.labels]]
    if result.proof and result.proof["colors"] >= needs:
        return np.unique(_mentioned(result.proof["proof"], everything))
    return everything


def peeled(graph: Graph, needs: int) -> Ints:
    """Without the vertices that find one of `needs` - 1 colors, however the others are colored."""
    if graph.rules is None:
        return shrink(Problem(graph), needs - 1).kept
    return np.arange(graph.vertices, dtype=np.int32)


def _mentioned(proof: dict[str, Any], vertices: Ints) -> Ints:
    """`proof` is plain data, since decoding a search's steps would be wasted."""
    if proof["kind"] in _LISTED_IN:
        return vertices[proof[_LISTED_IN[proof["kind"]]]]
    if proof["kind"] == OnSubgraph.kind:
        return _mentioned(proof["proof"], vertices[proof["vertices"]])
    if proof["kind"] == Sum.kind:
        parts = proof["parts"]
        return np.concatenate(
            [_mentioned(p["bound"]["proof"], vertices[p["vertices"]]) for p in parts]
        )
    return vertices
