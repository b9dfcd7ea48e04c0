"""The tasks of the portfolio. Each sets one method to work on a job."""

from functools import partial

from cgcolor.solver.exact.branch_price import BranchAndPrice
from cgcolor.solver.exact.column_enumeration import ColumnEnumeration
from cgcolor.solver.exact.list_coloring import ListColoring
from cgcolor.solver.heuristics.cliques import CliqueSearch
from cgcolor.solver.heuristics.descent import descend
from cgcolor.solver.heuristics.ruled_descent import RuledDescent
from cgcolor.solver.lp.diving import keep_diving
from cgcolor.solver.portfolio.job import Job
from cgcolor.solver.portfolio.shares import Factors, Shares
from cgcolor.solver.runtime.scheduler import Allotment, TaskContext


def local_search(job: Job, context: TaskContext) -> None:
    """Take colors away from the best coloring. Where the gap is to be closed, on every thread."""
    bounds, shares = job.with_unit_demands(context), context.tuning[Shares]
    on_turn = partial(job.reporter.search, "local search") if job.searches else lambda *_: None

    def search(context: TaskContext) -> None:
        if bounds.problem.is_ruled:
            RuledDescent(bounds, job.easier, on_turn).run(context)
        else:
            descend(bounds, context, on_turn, context.paid_off)

    if job.searches:
        for _ in range(context.scheduler.threads - 1):
            spare = Allotment(context.share, shares.spare_thread_start, context.share_rule)
            context.start(search, spare)
    if job.searches or job.relaxation:
        return search(context)
    with context.for_work(shares.without_lp):
        search(context)


def lp_and_trees(job: Job, context: TaskContext) -> None:
    """Column generation at the root, and then the exact methods that build on its duals."""
    assert job.relaxation
    job.relaxation.solve(context)
    if not job.searches:
        return
    end_of_bound(job, context)
    shares, own = context.tuning[Shares], context.tuning[Factors].lp_share
    own *= shares.lp(job).share
    context.share_rule = None
    with context.until(job.bounds.settled):
        context.check()
        if job.problem.is_plain:
            context.share = own * shares.enumeration
            ColumnEnumeration(job).run(context)
            job.reporter.note("Too many stable sets to list, so branch-and-price takes over.")
        context.share = own * shares.branch_and_price
        BranchAndPrice(job).run(context)


def without_lists(job: Job, context: TaskContext) -> None:
    """Lower bounds from the problem without its lists. Its LP is the one that the run shows."""
    job.plan.for_part(job.easier).solve(context)
    end_of_bound(job, context)


def without_capacity(job: Job, context: TaskContext) -> None:
    """Lower bounds from the problem without its capacity, and colorings to repair."""
    job.plan.solve_aside(job.easier, context)


def end_of_bound(job: Job, context: TaskContext) -> None:
    """The LP has ended. Under the goal `bound`, all strategies have a short last try."""
    job.reporter.end_of_bound()
    job.reporter.phase("exact search" if job.plan.exact else "coloring")
    if not job.plan.exact:
        job.ends_at = context.scheduler.spent + context.tuning[Shares].last_try


def list_coloring(job: Job, context: TaskContext) -> None:
    """Decide whether there is any coloring that keeps the lists, and beside that, the least K."""
    bounds = job.with_unit_demands(context)
    method = ListColoring(bounds, job.plan.solve_aside, job.reporter, job.params.record_proof)
    context.in_parallel([method.decide_feasibility, method.decide_colors])


def diving(job: Job, context: TaskContext) -> None:
    """Colorings from the root's LP."""
    assert job.relaxation
    keep_diving(job.bounds, job.relaxation, context)


def clique_search(job: Job, context: TaskContext) -> None:
    """Local search for a larger clique, while one could still be the best bound."""
    bounds, shares = job.bounds, context.tuning[Shares]
    with context.until(lambda: bounds.fraction_lower > len(bounds.clique) + shares.hopeless_gap):
        work = bounds.graph.vertices**2 * shares.clique_work_a_pair
        CliqueSearch(bounds, context).run(context, work)
