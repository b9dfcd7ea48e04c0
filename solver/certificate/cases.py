"""Checks a proof by cases: pairs that share a color or do not, with a proof at each leaf.

The checker builds each leaf's graph from the tree, so the leaves cannot leave out a case.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.certificate.claims import Claim, Node, Numbers, Rejected, field, packed
from cgcolor.solver.certificate.parallel import Tick, check_all

LEAF, BRANCH = 0, 1

Path = list[tuple[int, int, bool]]  # u, v, and whether they share a color


def check_cases(claim: Claim, node: Node) -> str:
    """Each leaf's proof must prove the claim for that leaf's graph, which has no rules."""
    proofs, begun = field(node, "proofs", list), 0

    def checks() -> Iterator[Callable[[Tick], None]]:
        nonlocal begun
        for path in paths_to_leaves(iter(packed(node, "steps", max_width=4)), claim.graph.vertices):
            if begun == len(proofs):
                raise Rejected("one of its cases has no proof")
            yield partial(_check_leaf, claim, path, proofs[begun])
            begun += 1

    check_all(checks(), lambda: claim.on_progress("its cases", begun / len(proofs)))
    return f"a proof for each of {begun:,} cases"


def paths_to_leaves(steps: Iterator[int], count: int) -> Iterator[Path]:
    """The branches above each leaf of a tree in preorder. Raises Rejected unless it is whole."""
    path: Path = []
    while True:
        while (step := next(steps, None)) == BRANCH:
            u, v = int(next(steps, count)), int(next(steps, count))
            if u == v or max(u, v) >= count:
                raise Rejected("its cases branch on no pair of vertices")
            path.append((u, v, True))
        if step != LEAF:
            raise Rejected("its cases leave one open")
        yield list(path)
        while path and not path[-1][2]:
            path.pop()
        if not path:
            break
        path[-1] = (*path[-1][:2], False)
    if next(steps, None) is not None:
        raise Rejected("its cases go on after the last one")


def _check_leaf(claim: Claim, path: Path, proof: Node, tick: Tick) -> None:
    ends: Numbers = np.column_stack(claim.graph.edge_arrays())
    for u, v, together in path:
        ends = np.where(ends == v, u, ends) if together else np.vstack([ends, (u, v)])
    if (ends[:, 0] == ends[:, 1]).any():
        raise Rejected("its cases branch on a pair that cannot share a color")
    claim.check(proof, graph=Graph.from_edges(claim.graph.labels, *ends.T), on_progress=tick)
