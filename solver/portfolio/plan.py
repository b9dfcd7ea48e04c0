"""Takes a problem apart, and gives each part that cannot be split further to the portfolio."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

from cgcolor.solver import events
from cgcolor.solver.continuation import Continuation
from cgcolor.solver.exact.small_graphs import BacktrackingTuning, settle_small_graph
from cgcolor.solver.heuristics.descent import descend
from cgcolor.solver.heuristics.first_bounds import better_bounds, first_bounds
from cgcolor.solver.heuristics.repair import begin_from
from cgcolor.solver.lp.root import Relaxation
from cgcolor.solver.model import covers
from cgcolor.solver.model.adjacency import MAX_DENSE_VERTICES
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.params import Params
from cgcolor.solver.portfolio.checkpoints import Checkpoints
from cgcolor.solver.portfolio.job import Job
from cgcolor.solver.portfolio.portfolio import run_portfolio
from cgcolor.solver.portfolio.shares import Shares
from cgcolor.solver.portfolio.strategies import end_of_bound
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.reductions.contraction import Contraction
from cgcolor.solver.reductions.splits import split
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import Allotment, TaskContext

HAS_BETTER_BOUNDS = "better bounds"  # a resumed run gets them from the checkpoint
NO_LP = f"the LP is out of reach above {MAX_DENSE_VERTICES:,} vertices, so χ_f is only bracketed"
# What a run on the side takes from the user's. Its iterations are not shown, so it may be `fast`.
KEPT_ASIDE = ("goal", "colors", "seed", "threads", "record_proof")


@dataclass(frozen=True)
class SplitTuning:
    """How far a problem is taken apart."""

    parts_at_once: int = 4  # so that one hard part does not keep the others from their bounds
    parallel_depth: int = 3  # deeper down, parts take turns, which limits the threads
    max_depth: int = 12
    long_cycle: int = 100  # vertices; the LP would need a column of half of them for each


class Plan:
    """The work on `root`, which is the run's whole problem or one that stands in for it."""

    def __init__(
        self, root: Bounds, params: Params, reporter: Reporter, checkpoints: Checkpoints
    ) -> None:
        self._root, self._params, self._reporter = root, params, reporter
        self._checkpoints = checkpoints
        self._reductions = RECIPES[params.method].reductions and not reporter.steering
        self.exact = params.goal == "exact" or params.colors is not None or root.asked is not None
        # With rules or demands, the goal `bound` ends with a short try of the exact methods too.
        self.searches = self.exact or not root.problem.is_plain
        self.seeks_subgraphs: bool = True
        self._backtracks = RECIPES[params.method].backtracking and self.exact and self._reductions

    def run(self, start: list[int] | None, context: TaskContext) -> None:
        """A whole run, perhaps from the user's own coloring."""
        whole, reporter = self._root, self._reporter
        reporter.phase("first bounds")
        first_bounds(whole, context)
        groups = Contraction(whole) if whole.problem.has_groups else None
        if whole.infeasible:
            return
        try:
            if start and groups:
                begin_from(groups.contracted(start), groups.part, reporter, context)
                groups.lift(groups.part)
            elif start:
                begin_from(start, whole, reporter, context)
        finally:
            self._checkpoints.begin()
        reporter.open()
        if not groups:
            return self.solve(context)
        if whole.colored:  # perhaps from the journal
            colors = whole.colors[groups.vertices_of(groups.part)]
            groups.part.offer_coloring(colors, whole.upper_method, wins_a_tie=True)
        with context.until(whole.settled):
            self.for_part(groups.part).solve(context)

    def solve(self, context: TaskContext) -> None:
        """Returns when the goal is reached."""
        root = self._root
        if root is not self._checkpoints.whole:
            first_bounds(root, context)
        self._checkpoints.restore(root, context)
        with context.task_group():
            if not self._settled_as_edges(context):
                self._work_on(root, context, 0)
        if not self.searches:
            self._reporter.end_of_bound()
            self._polish(context)

    def for_part(self, part: Bounds) -> Plan:
        """The plan for a problem whose iterations are shown as the run's own."""
        return Plan(part, self._params, self._reporter, self._checkpoints)

    def solve_aside(
        self, part: Bounds, context: TaskContext, on_event: events.OnEvent | None = None
    ) -> None:
        """Work on a problem whose iterations are not shown."""
        params = Params(method="fast", **{name: getattr(self._params, name) for name in KEPT_ASIDE})
        unheard = Reporter(part, context.scheduler, None, on_event)
        Plan(part, params.resolved(), unheard, self._checkpoints).solve(context)

    def solve_subgraph(self, part: Bounds, context: TaskContext) -> None:
        """Work on a hard subgraph. There are too many of those to keep their states."""
        unheard = Reporter(part, context.scheduler, None, None)
        plan = Plan(part, self._params, unheard, Checkpoints(Continuation(), self._params, unheard))
        plan.seeks_subgraphs = False
        plan._work_on(part, context, 1)

    def _settled_as_edges(self, context: TaskContext) -> bool:
        """For a line graph, theorems on edges give χ_f and leave at most one color in doubt."""
        root, origin = self._root, self._root.graph.origin
        if origin is None or origin.problem != "edges" or not root.problem.is_plain:
            return False
        from cgcolor.solver.edges.bounds import EdgeBounds  # only edges need its kernels

        edges = EdgeBounds(root, origin.graph)
        with context.until(lambda: self._finished(root)):
            edges.run(context)
        return edges.fraction_known and self._reductions and not self.exact

    def _finished(self, part: Bounds) -> bool:
        """With rules, the goal `bound` too ends once χ is known."""
        if self.exact or part.problem.is_ruled:
            return part.settled()
        return part.upper <= part.fraction_enough()

    def _work_on(self, part: Bounds, context: TaskContext, depth: int) -> None:
        if self._finished(part):
            return
        tuning, is_plain = context.tuning[SplitTuning], part.problem.is_plain
        with context.until(lambda: self._finished(part)), context.task_group():
            if depth:
                first_bounds(part, context)
                self._checkpoints.restore(part, context)
            if is_plain and self._backtracks:
                settle_small_graph(part, context.tuning[BacktrackingTuning])
                context.check()
            if is_plain and not part.memory.recall(HAS_BETTER_BOUNDS):
                better_bounds(part, context)
                part.memory.keep(HAS_BETTER_BOUNDS, True)
            context.spend(work_costs.HANDOVER, "coloring")
            parts = self._split(part) if self._reductions and depth < tuning.max_depth else None
            context.spend(part.graph.edges * work_costs.REDUCTIONS_EDGE, "reductions")
            graph, cycle = part.graph, part.weighting.vertices
            is_long_cycle = tuning.long_cycle < graph.vertices == graph.edges == len(cycle)
            if parts is not None:
                self._work_on_all(parts, context, depth + 1)
            elif self._reductions and is_plain and is_long_cycle:
                value = math.nextafter(float(part.farley_bound), math.inf)
                part.offer_fraction_upper(value, partial(covers.of_odd_cycle, cycle))
            else:
                run_portfolio(self._job(part, context), context)

    def _job(self, part: Bounds, context: TaskContext) -> Job:
        params, reporter, shares = self._params, self._reporter, context.tuning[Shares]
        job = Job(part, params, reporter, None, plan=self, scheduler=context.scheduler)
        if part.problem.has_lists:  # the LP is that of the problem without them
            return job
        if part.problem.fits_matrix:
            beside = shares.prover(job), Allotment(shares.background_pricer)
            job.relaxation = Relaxation(part, params, reporter, *beside)
            reporter.phase("column generation")
        else:
            reporter.give_up(NO_LP)
            reporter.phase("exact search" if self.exact else "coloring")
            if self.searches and not self.exact:
                end_of_bound(job, context)
        return job

    def _split(self, whole: Bounds) -> list[Bounds] | None:
        at_hand = whole.enough() if self.exact else math.floor(whole.fraction_enough())
        at_hand = self._checkpoints.same_split(whole, at_hand)
        parts = split(whole, at_hand, add_whole_numbers=self.searches)
        if parts and whole is self._root:
            left = sum(part.graph.vertices for part in parts)
            self._reporter.note(
                f"The graph splits into {len(parts)} parts."
                if len(parts) > 1
                else f"Reductions leave {left:,} of {whole.graph.vertices:,} vertices."
            )
        return parts

    def _work_on_all(self, parts: list[Bounds], context: TaskContext, depth: int) -> None:
        queue = iter(sorted(parts, key=lambda part: part.graph.vertices))

        def take_turns(context: TaskContext) -> None:
            for part in queue:
                self._work_on(part, context, depth)

        if parts:
            tuning = context.tuning[SplitTuning]
            at_once = tuning.parts_at_once if depth < tuning.parallel_depth else 1
            context.in_parallel([take_turns] * min(len(parts), at_once))

    def _polish(self, context: TaskContext) -> None:
        """A short last try for a coloring that meets the bound."""
        if not (root := self._root).settled():
            self._reporter.phase("coloring")
            with context.for_work(
                context.tuning[Shares].polishing(root.graph.vertices, context.spent)
            ):
                descend(root, context)
