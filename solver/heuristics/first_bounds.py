"""The bounds that come before any LP. They settle bipartite, chordal and complete graphs."""

import numpy as np

from cgcolor.solver.core.adjacency import MAX_DENSE_VERTICES
from cgcolor.solver.core.scheduler import TaskContext
from cgcolor.solver.core.subproblem import Subproblem, Weighting
from cgcolor.solver.heuristics.cliques import CliqueSearch, clique_before, greedy_clique, odd_cycle
from cgcolor.solver.heuristics.greedy import cardinality_search, dsatur, is_clique


def first_bounds(subproblem: Subproblem) -> None:
    graph = subproblem.graph
    if not graph.edges:
        return
    subproblem.offer_clique(greedy_clique(graph, 1e-4 + min(graph.edges * 3e-8, 0.1)))
    colors = dsatur(graph)
    subproblem.offer_coloring(colors, "DSATUR")
    if len(subproblem.clique) == 2 < subproblem.upper and (cycle := odd_cycle(graph)) is not None:
        subproblem.offer_weighting(Weighting.uniform(cycle, len(cycle) // 2), "odd cycle")


def better_bounds(subproblem: Subproblem, context: TaskContext) -> None:
    graph = subproblem.graph
    context.spend(graph.edges * 5e-8, "coloring")
    if len(subproblem.clique) < subproblem.upper:
        colors, order = cardinality_search(graph)
        subproblem.offer_coloring(colors, "cardinality search")
        if is_clique(graph, clique := clique_before(graph, order)):
            subproblem.offer_clique(clique.astype(np.int32))
        context.spend(graph.edges * 2e-8, "coloring")
    if len(subproblem.clique) < subproblem.upper and graph.vertices <= MAX_DENSE_VERTICES:
        CliqueSearch(subproblem, context).run(context, min(graph.vertices**2 * 3e-8, 0.05))
