"""What the rules show before any search, and the coloring that the user gave to start from."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np

from cgcolor.data.reading import counted
from cgcolor.data.safety import quoted
from cgcolor.solver.model.proofs import LowerBound
from cgcolor.solver.rules.bounds import RuledBounds
from cgcolor.solver.rules.descent import searching
from cgcolor.solver.rules.proofs import Forced, NoColoring, Oversize
from cgcolor.solver.rules.search import first_fit
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import TaskContext

NAMED_AT_ONCE = 5  # vertices that are too large
MAX_LABEL = 80  # characters in a message
REPAIR_A_VERTEX = 2e-4  # nominal seconds for a start, before it may take more colors
MAX_REPAIR = 1.0


def first_ruled_bounds(whole: RuledBounds) -> None:
    _refuse_oversize(whole)
    if not whole.infeasible:
        _follow_forced_colors(whole)
    if not whole.infeasible and (colors := first_fit(whole.ruled)).min(initial=0) >= 0:
        whole.offer_coloring(colors, "first fit")


def _refuse_oversize(whole: RuledBounds) -> None:
    sizes, capacity = whole.ruled.sizes, whole.ruled.capacity
    large = np.flatnonzero(sizes > capacity).astype(np.int32)
    if len(large):
        shown = large[np.argsort(-sizes[large], kind="stable")][:NAMED_AT_ONCE]
        names = ", ".join(f"{_name(whole, v)} ({sizes[v]:,})" for v in shown.tolist())
        more = f" and {len(large) - len(shown):,} more" if len(large) > len(shown) else ""
        verb = "is" if len(large) == 1 else "are"
        why = f"{names}{more} {verb} larger than the capacity of {capacity:,}"
        whole.offer_infeasible(why, Oversize(large))


def _follow_forced_colors(whole: RuledBounds) -> None:
    """With fewer colors more is forced, so the least number that leaves a choice is bisected."""
    ruled = whole.ruled
    if not ruled.can_narrow(ruled.named):
        return
    stuck = ruled.of_listed.narrowed(ruled.last_listed)
    if isinstance(stuck, int):
        why = f"the rules leave no color for {_name(whole, ruled.listed[stuck])}"
        whole.offer_infeasible(why, NoColoring(ruled.listed, Forced(ruled.last_listed)))
        return
    tried = range(ruled.named + 1)
    least = bisect_left(tried, True, key=lambda count: not isinstance(ruled.narrowed(count), int))
    if least > 1:
        whole.offer_lower(LowerBound(least, "forced colors", Forced(least - 1)))


def begin_from(
    start: list[int], whole: RuledBounds, reporter: Reporter, context: TaskContext
) -> None:
    """`start` counts from 1, with 0 for a gap. As many vertices as may keep their colors."""
    ruled = whole.ruled
    given = np.array([min(color, np.iinfo(np.int32).max) for color in start], np.int32) - 1
    alike = given >= ruled.named
    given[alike] = ruled.named + np.unique(given[alike], return_inverse=True)[1]
    colors = given
    if not ruled.keeps(given):
        search = searching(ruled, max(whole.lower, int(given.max()) + 1), given, context)
        refitted = first_fit(ruled, search.partial)
        found = search.run(min(MAX_REPAIR, REPAIR_A_VERTEX * len(start)), context)
        colors = refitted if found is None else found
        changed = counted(int((colors != given).sum()), "vertex", "vertices")
        outcome = f"was repaired by coloring {changed} anew" if colors.min() >= 0 else "was dropped"
        reporter.warnings.append(f"the start had gaps, or broke a rule or an edge; it {outcome}")
    if colors.min(initial=0) >= 0:
        whole.adopt_coloring(colors, "start")


def _name(whole: RuledBounds, vertex: int) -> str:
    return quoted(str(whole.graph.labels[vertex]), MAX_LABEL)
