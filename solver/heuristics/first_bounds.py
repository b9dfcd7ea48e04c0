"""The bounds that come before any LP. They settle bipartite, chordal and complete graphs."""

from dataclasses import dataclass

import numpy as np

from cgcolor.solver.heuristics.cliques import CliqueSearch, clique_before, greedy_clique, odd_cycle
from cgcolor.solver.heuristics.greedy import cardinality_search, dsatur
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.colorings import is_clique
from cgcolor.solver.model.proofs import Weighting
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext


@dataclass(frozen=True)
class FirstBoundsTuning:
    """Nominal seconds for the first cliques: enough for easy graphs, and little beside an LP."""

    greedy_an_edge: float = 3e-8
    max_greedy: float = 0.1
    search_a_pair: float = 3e-8
    max_search: float = 0.05


TUNING = FirstBoundsTuning()


def first_bounds(bounds: Bounds) -> None:
    graph = bounds.graph
    if not graph.edges:
        return
    work = work_costs.HANDOVER + min(graph.edges * TUNING.greedy_an_edge, TUNING.max_greedy)
    bounds.offer_clique(greedy_clique(graph, work))
    colors = dsatur(graph)
    bounds.offer_coloring(colors, "DSATUR")
    if len(bounds.clique) == 2 < bounds.upper and (cycle := odd_cycle(graph)) is not None:
        bounds.offer_weighting(Weighting.uniform(cycle, len(cycle) // 2), "odd cycle")


def better_bounds(bounds: Bounds, context: TaskContext) -> None:
    graph = bounds.graph
    context.spend(graph.edges * work_costs.COLORING_DSATUR_EDGE, "coloring")
    if len(bounds.clique) < bounds.upper:
        colors, order = cardinality_search(graph)
        bounds.offer_coloring(colors, "cardinality search")
        if is_clique(graph, clique := clique_before(graph, order)):
            bounds.offer_clique(clique.astype(np.int32))
        context.spend(graph.edges * work_costs.COLORING_CARDINALITY_EDGE, "coloring")
    if len(bounds.clique) < bounds.upper and bounds.problem.fits_matrix:
        work = min(graph.vertices**2 * TUNING.search_a_pair, TUNING.max_search)
        CliqueSearch(bounds, context).run(context, work)
