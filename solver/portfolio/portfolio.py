"""The portfolio: one table of the strategies that work side by side on a part of a problem.

All of them offer what they find to the same `Bounds`. A new strategy is one entry in the table.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from cgcolor.solver.exact.mycielski import Mycielski
from cgcolor.solver.exact.sat import Sat
from cgcolor.solver.exact.sat_parts import SatInParts
from cgcolor.solver.exact.symmetric import SymmetricColoring
from cgcolor.solver.exact.theta import theta_bound
from cgcolor.solver.heuristics.early_bounds import grow_bound
from cgcolor.solver.portfolio import strategies
from cgcolor.solver.portfolio.job import Job
from cgcolor.solver.portfolio.shares import Factors, Shares
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.runtime.scheduler import Allotment, Task, TaskContext


class Strategy(NamedTuple):
    """A task, the jobs that it handles, and its share of the time."""

    task: Callable[[Job, TaskContext], object]
    handles: Callable[[Job], object]
    share: Callable[[Shares, Job], Allotment] = lambda shares, job: Allotment()
    factor: str = ""  # the field of `Factors` that scales the share
    bounds_fraction: bool = False  # it is still needed for χ_f when χ is known


STRATEGIES = (
    Strategy(
        strategies.local_search,
        lambda job: job.can_have_unit_demands,
        Shares.local_search,
        "local_search_share",
    ),
    Strategy(
        strategies.lp_and_trees,
        lambda job: job.relaxation,
        Shares.lp,
        "lp_share",
        bounds_fraction=True,
    ),
    Strategy(strategies.without_lists, lambda job: job.problem.has_lists, factor="lp_share"),
    Strategy(
        strategies.without_capacity,
        lambda job: job.problem.has_capacity and not job.problem.has_lists,
    ),
    Strategy(
        strategies.list_coloring,
        lambda job: job.problem.has_lists and job.can_have_unit_demands,
        Shares.lists,
    ),
    Strategy(
        strategies.diving,
        lambda job: job.relaxation and (job.searches or job.is_large),
        Shares.diving,
        "diving_share",
    ),
    Strategy(
        strategies.clique_search,
        lambda job: job.relaxation and job.problem.is_plain,
        lambda shares, job: Allotment(shares.clique_search, shares.clique_start),
        bounds_fraction=True,
    ),
    Strategy(
        lambda job, context: grow_bound(job.bounds, context),
        lambda job: job.is_large and job.problem.is_plain,
        Shares.early_bounds,
        "early_bounds_share",
        bounds_fraction=True,
    ),
    Strategy(
        lambda job, context: theta_bound(job.bounds, context),
        lambda job: job.problem.is_plain and RECIPES[job.params.method].local_search,
        Shares.theta,
        "early_bounds_share",
    ),
    Strategy(
        lambda job, context: Sat(job).run(context),
        lambda job: job.searches_plainly,
        Shares.sat,
        "sat_share",
    ),
    Strategy(
        lambda job, context: SatInParts(job).run(context),
        lambda job: job.searches_plainly,
        Shares.sat_in_parts,
        "sat_share",
    ),
    Strategy(
        lambda job, context: Mycielski(job).run(context),
        lambda job: job.searches_plainly,
        lambda shares, job: shares.towers.allotment(),
    ),
    Strategy(
        lambda job, context: SymmetricColoring(job).run(context),
        lambda job: job.searches_plainly,
        Shares.symmetry,
        "symmetry_share",
    ),
    Strategy(
        lambda job, context: job.hard_subgraphs.run(context),
        lambda job: job.searches_plainly and job.plan.seeks_subgraphs,
        Shares.hard_subgraphs,
        "subgraph_share",
    ),
)


def run_portfolio(job: Job, context: TaskContext) -> None:
    """Run the strategies that handle `job`. The first to be due runs in the caller's own task.

    Without the exact methods the job ends with that one, which is the LP where there is one.
    """
    shares, factors = context.tuning[Shares], context.tuning[Factors]
    tasks: list[tuple[Task, Allotment]] = [
        (partial(_run, strategy, job), strategy.share(shares, job).times(factor))
        for strategy in STRATEGIES
        if strategy.handles(job) and (factor := getattr(factors, strategy.factor, 1))
    ]
    if not tasks:
        return
    tasks.remove(lead := min(tasks, key=lambda task: task[1].after))
    with context.until(job.is_over), context.task_group():
        others = [context.start(*task) for task in tasks]
        with context.at_share(lead[1]):
            lead[0](context)
        if job.searches:
            context.check()
            context.wait_for(others)


def _run(strategy: Strategy, job: Job, context: TaskContext) -> None:
    is_needless = (lambda: False) if strategy.bounds_fraction else job.bounds.settled
    with context.until(is_needless):
        context.check()
        strategy.task(job, context)
