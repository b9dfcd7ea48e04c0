"""The exact methods and the local searches, side by side. A new method is one line here."""

from collections.abc import Iterator
from functools import partial

from cgcolor.solver.exact.branch_price import BranchAndPrice
from cgcolor.solver.exact.list_search import ListSearch
from cgcolor.solver.exact.method import ExactMethod, ExactState
from cgcolor.solver.exact.mycielski import Mycielski
from cgcolor.solver.exact.sat import Sat
from cgcolor.solver.exact.symmetric import SymmetricColoring
from cgcolor.solver.heuristics.descent import descend
from cgcolor.solver.lp.diving import keep_diving
from cgcolor.solver.portfolio.shares import EXACT, RELAXATION, SAT
from cgcolor.solver.runtime.scheduler import Allotment, Task, TaskContext


def _side_by_side(state: ExactState) -> Iterator[tuple[Task, Allotment]]:
    yield Sat(state).run, SAT.allotment(state)
    yield Mycielski(state).run, EXACT.towers.allotment()
    yield SymmetricColoring(state).run, EXACT.symmetry(state.bounds)
    if relaxation := state.relaxation:
        part = state.bounds
        yield partial(_lp_and_trees, state), RELAXATION.for_exact(part.graph.vertices)
        yield partial(keep_diving, part, lambda: relaxation.latest), EXACT.diving.allotment()


def _after_the_lp(state: ExactState) -> Iterator[tuple[ExactMethod, float]]:
    """Each takes over, with its share, when the one before has met its cap."""
    yield ListSearch(state), EXACT.list_search
    state.reporter.note("Too many stable sets to list, so branch-and-price takes over.")
    yield BranchAndPrice(state), EXACT.branch_and_price


def run_portfolio(state: ExactState, context: TaskContext) -> None:
    """Runs until the subproblem is settled."""
    for task, allotment in _side_by_side(state):
        context.start(task, allotment)
    for _ in range(context.scheduler.threads - 1):
        spare = EXACT.local_search(state, EXACT.spare_thread_start)
        context.start(partial(descend, state.bounds), spare)
    with context.at_share(EXACT.local_search(state)):
        descend(state.bounds, context, partial(state.reporter.search, "local search"))


def _lp_and_trees(state: ExactState, context: TaskContext) -> None:
    assert state.relaxation
    state.relaxation.solve(context)
    state.reporter.end_of_bound()
    state.reporter.phase("exact search")
    for method, context.share in _after_the_lp(state):
        method.run(context)
