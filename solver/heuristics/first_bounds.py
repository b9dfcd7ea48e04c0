"""The bounds that come before any LP. They settle bipartite, chordal and complete graphs."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from cgcolor.data.safety import quoted
from cgcolor.solver.heuristics.cliques import CliqueSearch, clique_before, greedy_clique, odd_cycle
from cgcolor.solver.heuristics.greedy import cardinality_search, dsatur
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.colorings import is_clique
from cgcolor.solver.model.problem import Restriction
from cgcolor.solver.model.proofs import LowerBound, Proof, Weighting
from cgcolor.solver.model.rule_proofs import Forced, NoColoring, Oversize
from cgcolor.solver.reductions.palette import MAX_CELLS, can_narrow, narrowed
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext

NAMED_AT_ONCE = 5  # vertices that are too large
MAX_LABEL = 80  # characters in a message


@dataclass(frozen=True)
class FirstBoundsTuning:
    """Nominal seconds for the first cliques: enough for easy graphs, and little beside an LP."""

    greedy_an_edge: float = 3e-8
    max_greedy: float = 0.1
    search_a_pair: float = 3e-8
    max_search: float = 0.05


def first_bounds(bounds: Bounds, context: TaskContext) -> None:
    """What one pass shows: a greedy clique, DSATUR, an odd cycle, and what the rules force.

    Nothing here can be cancelled, so even the shortest run has these bounds.
    """
    graph, problem, tuning = bounds.graph, bounds.problem, context.tuning[FirstBoundsTuning]
    if bounds.clique_demand < bounds.upper:
        work = work_costs.HANDOVER + min(graph.edges * tuning.greedy_an_edge, tuning.max_greedy)
        bounds.offer_clique(greedy_clique(graph, work))
        if problem.is_plain:
            bounds.offer_coloring(dsatur(graph), "DSATUR")
        few = len(bounds.clique) <= 2 and bounds.lower < bounds.upper and not problem.is_ruled
        if few and (cycle := odd_cycle(graph)) is not None:
            bounds.offer_weighting(Weighting.uniform(cycle, len(cycle) // 2), "odd cycle")
    if problem.has_capacity:
        _add_up_sizes(bounds)
    if problem.has_lists and not problem.has_demands and not bounds.infeasible:
        _refute_by_forced_colors(bounds)
        _bound_by_forced_colors(bounds)


def better_bounds(bounds: Bounds, context: TaskContext) -> None:
    """For plain coloring: the exact answer on a chordal graph, and a short search for a clique."""
    graph, tuning = bounds.graph, context.tuning[FirstBoundsTuning]
    context.spend(graph.edges * work_costs.COLORING_DSATUR_EDGE, "coloring")
    if len(bounds.clique) < bounds.upper:
        colors, order = cardinality_search(graph)
        bounds.offer_coloring(colors, "cardinality search")
        if is_clique(graph, clique := clique_before(graph, order)):
            bounds.offer_clique(clique.astype(np.int32))
        context.spend(graph.edges * work_costs.COLORING_CARDINALITY_EDGE, "coloring")
    if len(bounds.clique) < bounds.upper and bounds.problem.fits_matrix:
        work = min(graph.vertices**2 * tuning.search_a_pair, tuning.max_search)
        CliqueSearch(bounds, context).run(context, work)


def _add_up_sizes(bounds: Bounds) -> None:
    sizes, capacity = bounds.problem.knapsack
    large = np.flatnonzero(sizes > capacity).astype(np.int32)
    if not len(large):
        return bounds.offer_weighting(bounds.problem.weighting(sizes, capacity), "total size")
    shown = large[np.argsort(-sizes[large], kind="stable")][:NAMED_AT_ONCE]
    names = ", ".join(f"{_name(bounds, v)} ({sizes[v]:,})" for v in shown.tolist())
    more = f" and {len(large) - len(shown):,} more" if len(large) > len(shown) else ""
    verb = "is" if len(large) == 1 else "are"
    why = f"{names}{more} {verb} larger than the capacity of {capacity:,}"
    bounds.offer_infeasible(why, Oversize(large))


def _refute_by_forced_colors(bounds: Bounds) -> None:
    lists = bounds.problem.lists
    listed, colors = Restriction(bounds.problem, lists.listed), lists.last_listed
    if bounds.colored or not can_narrow(listed.problem, colors):
        return
    if isinstance(stuck := narrowed(listed.problem, colors), int):
        why = f"the rules leave no color for {_name(bounds, listed.kept[stuck])}"
        bounds.offer_infeasible(why, NoColoring(listed.kept, Forced(colors)))


def _bound_by_forced_colors(bounds: Bounds) -> None:
    """With fewer colors more is forced, so the least number that leaves a choice is bisected.

    Where the graph is too large for that, the vertices whose lists begin latest stand in for it.
    """
    problem, (table, row), named = bounds.problem, bounds.problem.lists, bounds.problem.lists.named
    kept = np.arange(bounds.graph.vertices)
    if not can_narrow(problem, named):
        kept = np.flatnonzero((~table).sum(axis=1)[row])
        kept = np.sort(kept[np.argsort(-table.argmax(axis=1)[row[kept]])][: MAX_CELLS // named])
    part = Restriction(problem, kept.astype(np.int32))

    def leaves_a_choice(colors: int) -> bool:
        return not isinstance(narrowed(part.problem, colors), int)

    if not bounds.infeasible and (
        least := bisect_left(range(named + 1), True, key=leaves_a_choice)
    ):
        proof: Proof = Forced(least - 1)
        proof = proof if part.problem is problem else proof.lifted(part.kept)
        bounds.offer_lower(LowerBound(least, "forced colors", proof))


def _name(bounds: Bounds, vertex: int) -> str:
    return quoted(str(bounds.graph.labels[vertex]), MAX_LABEL)
