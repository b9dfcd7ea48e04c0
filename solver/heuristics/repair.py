"""Makes a proper coloring of the user's own, and changes few vertices to do it."""

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.runtime.reporter import Reporter


def begin_from(start: list[int], reporter: Reporter) -> None:
    """`start` counts from 1, with 0 for a gap."""
    whole = reporter.whole
    ranks = np.unique([0, *start], return_inverse=True)[1][1:].astype(np.int32) - 1
    colors, warning = repaired(whole.problem, ranks)
    if warning:
        reporter.warnings.append(warning)
        reporter.note(f"{warning.capitalize()}.")
    whole.adopt_coloring(colors, "start")


def repaired(problem: Problem, given: Ints) -> tuple[Ints, str | None]:
    """`given` counts from 0, with -1 for a gap. Also returns a warning, if it needed repair."""
    graph = problem.graph
    colors, clashes = without_clashes(graph, given)
    kept, rest = (np.flatnonzero(flags).astype(np.int32) for flags in (colors >= 0, colors < 0))
    hardest_first = rest[np.argsort(-graph.degrees()[rest], kind="stable")]
    whole = problem.completed([(kept, colors[kept])], hardest_first)
    gaps = int((given < 0).sum())
    faults = [
        *([_counted(clashes, "clash", "clashes")] if clashes else []),
        *([f"{_counted(gaps, 'vertex', 'vertices')} without a color"] if gaps else []),
    ]
    changed = _counted(len(rest), "vertex", "vertices")
    warning = f"the start had {' and '.join(faults)}; it was repaired by coloring {changed} anew"
    return whole, warning if faults else None


def without_clashes(graph: Graph, given: Ints) -> tuple[Ints, int]:
    """Vertices lose their colors, those in most clashes first. Also returns the clashes."""
    tails, heads = graph.edge_arrays()
    clashing = (given[tails] == given[heads]) & (given[tails] >= 0)
    counts = np.bincount(np.concatenate([tails[clashing], heads[clashing]]))
    colors = given.copy()
    for v in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist():
        if (colors[graph.neighbors(v)] == colors[v]).any():
            colors[v] = -1
    return colors, int(clashing.sum())


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"
