"""The last restricted master, over the user's whole graph, for `--export-lp`."""

from __future__ import annotations

import threading
from contextlib import suppress
from functools import partial

from cgcolor.solver.lp.highs import MasterFailed
from cgcolor.solver.lp.master import HighsMaster
from cgcolor.solver.model import covers
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Scheduler, TaskContext

MOST_SECONDS = 5.0
UNSOLVED = (
    "the exported LP was too large to solve here, so its optimum may be below χ_f's upper bound"
)


def last_master(reporter: Reporter, converged: bool) -> list[list[int]] | None:
    """The columns of each part's last master, and those of the cover, which joins the parts.

    Before convergence their optimum may be below the run's upper bound on χ_f, as it is after an
    approximate master. Then that bound is brought down to it, so that the two agree.
    """
    whole = reporter.whole
    if (cover := whole.cover()) is None:
        return None
    found = [sorted(each.vertices) for each in cover]
    for part, solution in reporter.last_solutions.items():
        vertices, columns = part.whole_vertices(), solution.columns
        found += (
            whole.problem.with_groups(vertices[columns[j]].tolist()) for j in range(len(columns))
        )
    classes = list(map(list, dict.fromkeys(map(tuple, found))))

    def solve(context: TaskContext) -> None:
        master = HighsMaster(whole.problem.demands, Columns.of_sets(classes), context.tuning)
        solution = master.solve(context)
        whole.offer_fraction_upper(solution.value, partial(covers.of_solution, solution))

    with suppress(MasterFailed):
        scheduler = Scheduler(1, MOST_SECONDS, threading.Event(), 0)
        if converged or (whole.problem.fits_matrix and scheduler.run(solve)):
            return classes
    reporter.warnings.append(UNSOLVED)
    return classes
