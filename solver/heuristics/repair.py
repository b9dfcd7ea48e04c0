"""Takes the coloring that the user gave to start from, and changes few vertices to repair it."""

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.reading import counted
from cgcolor.solver.heuristics.ruled_search import RuledSearch
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.reductions.simpler import MAX_CLIQUES_ARCS, arcs_of_cliques, graph_of_cliques
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import TaskContext

REPAIR_A_VERTEX = 2e-4  # nominal seconds of search under rules, before it may take more colors
MAX_REPAIR = 1.0


def begin_from(start: list[int], whole: Bounds, reporter: Reporter, context: TaskContext) -> None:
    """Offer the user's coloring, which counts from 1, with 0 for a gap. A repair gets a warning."""
    named = whole.problem.lists.named
    ranks = np.unique([*range(named + 1), *start], return_inverse=True)[1]
    colors = given = ranks[named + 1 :].astype(np.int32) - 1
    if not whole.problem.keeps(given):
        colors, faults = _repaired(whole.problem, given, whole.lower, context)
        changed = len(np.unique(whole.problem.owners[colors != given]))
        outcome = f"was repaired by coloring {counted(changed, 'vertex', 'vertices')} anew"
        warning = f"the start had {faults}; it {outcome if colors.min() >= 0 else 'was dropped'}"
        reporter.warnings.append(warning)
        reporter.note(f"{warning.capitalize()}.")
    if colors.min(initial=0) >= 0:
        whole.offer_coloring(colors, "start", wins_a_tie=True)


def _repaired(problem: Problem, given: Ints, least: int, context: TaskContext) -> tuple[Ints, str]:
    """A coloring, which has gaps if the repair failed, and what was wrong with the given one."""
    if problem.has_demands:
        if arcs_of_cliques(problem) > MAX_CLIQUES_ARCS:
            return np.full_like(given, -1), "gaps or clashes"
        problem = graph_of_cliques(problem)
    everyone = np.arange(len(given), dtype=np.int32)
    if problem.is_ruled:
        search = RuledSearch(problem, max(least, int(given.max()) + 1), given, context)
        refitted = problem.completed([(everyone, search.partial)])
        found = search.run(min(MAX_REPAIR, REPAIR_A_VERTEX * len(given)), context)
        return refitted if found is None else found, "gaps, or broke a rule or an edge"
    colors, clashes = _without_clashes(problem.graph, given)
    gaps = int((given < 0).sum())
    faults = [
        *([counted(clashes, "clash", "clashes")] if clashes else []),
        *([f"{counted(gaps, 'vertex', 'vertices')} without a color"] if gaps else []),
    ]
    return problem.completed([(everyone, colors)]), " and ".join(faults)


def _without_clashes(graph: Graph, given: Ints) -> tuple[Ints, int]:
    """Vertices lose their colors, those in most clashes first. Also returns the clashes."""
    tails, heads = graph.edge_arrays()
    clashing = (given[tails] == given[heads]) & (given[tails] >= 0)
    counts = np.bincount(np.concatenate([tails[clashing], heads[clashing]]))
    colors = given.copy()
    for v in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist():
        if (colors[graph.neighbors(v)] == colors[v]).any():
            colors[v] = -1
    return colors, int(clashing.sum())
