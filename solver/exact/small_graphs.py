"""χ of a small graph by backtracking, in less time than it takes to set up an LP.

This is the exact DSATUR of Brélaz (1979), written as a Zykov tree, so that its steps are a
`branching tree` proof as they stand. A clique holds one vertex for each color in use. The vertex
with most neighbors in it either merges with a member, or gets an edge to that member. A vertex
that is adjacent to all members joins them, and a clique with too many members closes the case.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cgcolor.solver.exact.branch_price import BRANCH, LEAF
from cgcolor.solver.exact.evidence import BranchingTree, Packed
from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    Ints,
    bit,
    count_bits,
    helper,
    kernel,
    lowest_bit,
    signed,
    without_lowest,
)
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.proofs import LowerBound

NAME = "backtracking"
WORD = 64  # a set of vertices is one machine word
_COLORED, _TOO_LONG = -1, -2


@dataclass(frozen=True)
class BacktrackingTuning:
    """When to give up."""

    most_steps: int = 8000  # numbers in the proof, which the result carries; it caps the time too


class _Cases(NamedTuple):
    """The open cases, by depth. The deepest is the one in hand."""

    near: BitRows  # each vertex's neighbors
    left: Bits  # the vertices that have not been merged into another
    clique: Bits


def settle_small_graph(bounds: Bounds, tuning: BacktrackingTuning) -> None:
    """Close the gap of a plain problem, unless that takes too many steps."""
    count = bounds.graph.vertices
    if count > WORD:
        return
    cases = _Cases(np.empty((count + 1, count), np.uint64), *np.empty((2, count + 1), np.uint64))
    steps, leaders = np.empty(tuning.most_steps, np.int32), np.empty(count, np.int32)
    while not bounds.settled():
        colors = bounds.upper - 1 if bounds.asked is None else bounds.asked
        cases.near[0], cases.left[0] = bounds.adjacency.bits[:, 0], (1 << count) - 1
        cases.clique[0] = sum(1 << v for v in bounds.clique.tolist())
        outcome = _search(cases, colors, leaders, steps)
        if outcome == _TOO_LONG:
            return
        if outcome == _COLORED:
            bounds.offer_coloring(leaders, NAME)
        else:
            proof = BranchingTree(Packed(1, steps[:outcome].astype(np.uint8).tobytes()))
            bounds.offer_lower(LowerBound(colors + 1, NAME, proof))


@helper
def _most_saturated(near: Bits, others: Any, clique: Any) -> int:
    """Ties go to the vertex with most neighbors among the `others`."""
    pick, highest, rest = -1, -1, others
    while rest:
        v = lowest_bit(rest)
        rest = without_lowest(rest)
        score = WORD * count_bits(near[v] & clique) + count_bits(near[v] & others)
        if score > highest:
            pick, highest = signed(v), score
    return pick


@helper
def _place(v: int, left: Any) -> int:
    """The number that a proof has for v, in which merged vertices are deleted."""
    return count_bits(left & (bit(v) - np.uint64(1)))


@helper
def _branch(cases: _Cases, depth: int, member: int, v: int) -> None:
    """Leave the case with an edge at `depth`, and put the one with v merged above it."""
    apart, merged = cases.near[depth], cases.near[depth + 1]
    for u in range(len(apart)):
        merged[u] = apart[u] | bit(member) if apart[u] & bit(v) else apart[u]
    merged[member] |= apart[v]
    cases.left[depth + 1] = cases.left[depth] & ~bit(v)
    cases.clique[depth + 1] = cases.clique[depth]
    apart[member] |= bit(v)
    apart[v] |= bit(member)


@kernel
def _search(cases: _Cases, colors: int, leaders: Ints, steps: Ints) -> int:
    """Returns the length of the proof in `steps` that `colors` are too few, or why there is none.

    After _COLORED, each vertex's color is named by the member of the clique in `leaders`.
    """
    count, depth, written = len(leaders), 0, 0
    while depth >= 0:
        near, left, clique = cases.near[depth], cases.left[depth], cases.clique[depth]
        if written + count + 3 > len(steps):
            return _TOO_LONG
        if count_bits(clique) > colors:
            steps[written] = LEAF
            for u in range(count):
                if left & bit(u):
                    steps[written + 1 + _place(u, left)] = (clique & bit(u)) != 0
            written, depth = written + 1 + count_bits(left), depth - 1
        elif left == clique:
            for u in range(count):
                leaders[u] = u if clique & bit(u) else leaders[u]
            return _COLORED
        else:
            v = _most_saturated(near, left & ~clique, clique)
            if not clique & ~near[v]:
                cases.clique[depth] |= bit(v)
                continue
            leaders[v] = member = signed(lowest_bit(clique & ~near[v]))
            steps[written], steps[written + 1] = BRANCH, _place(member, left)
            steps[written + 2] = _place(v, left)
            _branch(cases, depth, member, v)
            written, depth = written + 3, depth + 1
    return written
