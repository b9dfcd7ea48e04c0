"""The reductions that take one feature out of a problem: a rule, or the demands."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds, Reduction
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.rule_proofs import NoColoring, OnGraphOfCliques

MAX_CLIQUES_ARCS = 20_000_000  # in a graph of cliques; building it takes 30 bytes for each


class WithoutRule(Reduction):
    """The same problem without its lists, or if it has none, without its capacity.

    That `part` is a relaxation: its lower bounds hold for the whole, which hands it its colorings.
    """

    def __init__(self, whole: Bounds) -> None:
        self.whole, problem = whole, whole.problem
        knapsack = problem.knapsack if problem.has_lists else None
        easier = Problem(replace(problem.graph, rules=None), problem.demands, knapsack)
        with whole.lock:
            self.part = Bounds(easier, whole.lock, whole.colors if whole.colored else None, self)
            self.part.offer_clique(whole.clique)
            whole.followers.append(self.part)
            self.lift(self.part)

    def vertices_of(self, part: Bounds) -> Ints:
        return np.arange(part.graph.vertices, dtype=np.int32)

    def lift(self, part: Bounds) -> None:
        self.whole.offer_lower_bounds_of(part)
        if self.whole.problem.has_lists:  # which the LP ignores, so the two share their χ_f
            self.whole.offer_fraction_upper(part.fraction_upper, part.cover)


class GraphOfCliques(Reduction):
    """Multi-coloring as coloring: a vertex of demand d becomes a clique of d copies.

    The copies are numbered as the places of a coloring are, so the two share their colorings.
    It serves the methods that know no demands: the local searches, and those for the lists.
    """

    def __init__(self, whole: Bounds) -> None:
        self.whole, problem = whole, graph_of_cliques(whole.problem)
        with whole.lock:
            self.part = Bounds(problem, whole.lock, whole.colors if whole.colored else None, self)
            whole.followers.append(self.part)
            self.lift(self.part)

    def vertices_of(self, part: Bounds) -> Ints:
        return self.whole.problem.owners

    def lift(self, part: Bounds) -> None:
        whole = self.whole
        whole.offer_clique(np.unique(whole.problem.owners[part.clique]))
        for bound in (part.recorded_bound, part.lower_bound):
            whole.offer_lower(replace(bound, proof=OnGraphOfCliques(bound.proof)))
        if part.upper < whole.upper:
            whole.offer_coloring(part.colors, part.upper_method)
        if isinstance(part.refutation, NoColoring):
            proof = NoColoring(whole.problem.lists.listed, OnGraphOfCliques(part.refutation.proof))
            whole.offer_infeasible(part.infeasible, proof)


def arcs_of_cliques(problem: Problem) -> float:
    """Twice the edges of the problem's graph of cliques, and its vertices."""
    demands, (tails, heads) = problem.demands.astype(np.float64), problem.graph.edge_arrays()
    return float(2 * demands[tails] @ demands[heads] + demands @ demands)


def graph_of_cliques(problem: Problem) -> Problem:
    """The problem with demands of 1 that has the same colorings."""
    from scipy import sparse

    graph, owners = problem.graph, problem.owners
    edges = sparse.csr_array(
        (np.ones(len(graph.indices), np.int8), graph.indices, graph.indptr), (graph.vertices,) * 2
    )
    copies = (edges + sparse.eye_array(graph.vertices, dtype=np.int8, format="csr"))[owners][
        :, owners
    ]
    copies.setdiag(0)
    copies.eliminate_zeros()
    copies.sort_indices()
    indptr, indices = copies.indptr.astype(np.int64), copies.indices.astype(np.int32)
    knapsack, lists = problem.knapsack.among(owners), problem.lists.among(owners)
    return Problem(
        Graph(range(len(owners)), indptr, indices), None, knapsack, lists, problem.lacking
    )
