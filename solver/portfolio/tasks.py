"""The tasks that work side by side on one subproblem, under each goal. They share its bounds."""

from functools import partial

from cgcolor.solver.exact.method import ExactState
from cgcolor.solver.heuristics.cliques import CliqueSearch
from cgcolor.solver.heuristics.descent import descend
from cgcolor.solver.heuristics.early_bounds import grow_bound
from cgcolor.solver.lp.diving import keep_diving
from cgcolor.solver.lp.root import Relaxation
from cgcolor.solver.model.adjacency import MAX_DENSE_VERTICES
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.params import Params
from cgcolor.solver.portfolio.shares import CLIQUES, COLORING, LARGE, RELAXATION
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Allotment, TaskContext


def bound_fraction(part: Bounds, params: Params, reporter: Reporter, context: TaskContext) -> None:
    """The goal `bound`: column generation, with a local search beside it."""
    if relaxation := _begin_relaxation(part, params, reporter, context):
        reporter.phase("column generation")
        context.start(partial(descend, part), COLORING.beside_lp(part))
        if _is_large(part, params):
            dives = partial(keep_diving, part, lambda: relaxation.latest)
            context.start(dives, LARGE.diving.allotment())
        relaxation.solve(context)
    else:
        _color_for(part, COLORING.without_lp, reporter, context)


def close_gap(part: Bounds, params: Params, reporter: Reporter, context: TaskContext) -> None:
    """The goal `exact`. Runs until `part` is settled."""
    from cgcolor.solver.portfolio.portfolio import run_portfolio  # only this goal needs its kernels

    relaxation = _begin_relaxation(part, params, reporter, context)
    reporter.phase("column generation" if relaxation else "exact search")
    run_portfolio(ExactState(part, params, reporter, relaxation), context)


def polish(whole: Bounds, reporter: Reporter, context: TaskContext) -> None:
    """A short last try for a coloring that meets the bound."""
    if not whole.settled():
        _color_for(whole, COLORING.last_try(whole.graph.vertices, context.spent), reporter, context)


def _begin_relaxation(
    part: Bounds, params: Params, reporter: Reporter, context: TaskContext
) -> Relaxation | None:
    if _is_large(part, params):
        context.start(partial(grow_bound, part), LARGE.early_bounds.allotment())
    if not part.problem.fits_matrix:
        reporter.give_up(
            f"the LP is out of reach above {MAX_DENSE_VERTICES:,} vertices, "
            "so χ_f is only bracketed"
        )
        return None
    context.start(partial(_seek_cliques, part), Allotment(CLIQUES.share, CLIQUES.start))
    return Relaxation(
        part, params, reporter, RELAXATION.prover(), Allotment(RELAXATION.background_pricer)
    )


def _is_large(part: Bounds, params: Params) -> bool:
    """Methods without local search keep to their own masters and pricers."""
    return RECIPES[params.method].local_search and part.graph.vertices >= LARGE.least_vertices


def _color_for(part: Bounds, work: float, reporter: Reporter, context: TaskContext) -> None:
    reporter.phase("coloring")
    with context.for_work(work):
        descend(part, context)


def _seek_cliques(part: Bounds, context: TaskContext) -> None:
    with context.until(lambda: part.fraction_lower > len(part.clique) + CLIQUES.hopeless_gap):
        CliqueSearch(part, context).run(context, part.graph.vertices**2 * CLIQUES.work_a_pair)
