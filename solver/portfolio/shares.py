"""Who gets what share of the time. A share counts beside 1 for the task that matters most.

Times are nominal seconds. A rule is asked again whenever its task ends a turn.
"""

import math
from dataclasses import dataclass

from cgcolor.solver.exact.sat_parts import SatInParts
from cgcolor.solver.portfolio.job import Job
from cgcolor.solver.runtime.scheduler import Allotment, TaskContext
from cgcolor.solver.tuning import DEFAULTS


@dataclass(frozen=True)
class PayOff:
    """A share that holds while a task improves a bound, and fades when it has stopped to."""

    top: float
    floor: float
    patience: float  # beside as long again as the task took for its last gain
    start: float = 0.0

    def allotment(self) -> Allotment:
        return Allotment(self.top, self.start, self.share)

    def share(self, context: TaskContext, more_patience: float = 0.0) -> float:
        earned = 2 * context.spent_at_gain + self.patience + more_patience
        fading = (earned / context.spent) ** 2 if context.spent > earned else 1.0
        return max(self.floor, self.top * fading)


@dataclass(frozen=True)
class Factors:
    """What the user may multiply a strategy's share by. With 0 it does not run."""

    lp_share: float = DEFAULTS["lp_share"]
    local_search_share: float = DEFAULTS["local_search_share"]
    diving_share: float = DEFAULTS["diving_share"]
    sat_share: float = DEFAULTS["sat_share"]
    symmetry_share: float = DEFAULTS["symmetry_share"]
    subgraph_share: float = DEFAULTS["subgraph_share"]
    early_bounds_share: float = DEFAULTS["early_bounds_share"]


@dataclass(frozen=True)
class Shares:
    """The numbers, and after them a method for each strategy whose share depends on the job."""

    # The LP, and what follows it
    lp_start_a_vertex: float = 1e-5  # under the goal `exact`, a coloring gets the first word
    latest_lp_start: float = 0.01
    lp_under_capacity: float = 2.0
    background_pricer: float = 0.5
    after_quick_lp: float = 0.1  # under the goal `bound`, the start of what would only delay one
    # Under the goal `exact`, once pricing has come down to a race with SCIP.
    slow_pricing: PayOff = PayOff(top=1.0, floor=0.1, patience=5.0)
    provers: PayOff = PayOff(top=0.35, floor=0.03, patience=3.0, start=0.03)  # fades likewise
    prover_first: float = 0.1
    prover_growth: float = 0.5  # a second: the longer a run, the likelier it is to be cut short
    enumeration: float = 1.0
    branch_and_price: float = 0.5

    # Local search under the goal `bound`
    coloring_start: float = 0.001
    hopeful: float = 0.7  # while the clique is the best bound, a coloring may meet it
    doubtful: float = 0.1
    hopeful_ratio: float = 1.5  # of colors to the clique, with `hopeful_excess` colors more
    hopeful_excess: int = 4
    hopeful_after: float = 0.02  # an LP that is quicker than this should not be held up
    without_lp: float = 20.0  # all that it gets where the LP is out of reach
    polish_a_triple: float = 2e-7  # of vertices, for the last try
    polish: float = 0.3  # at most, and as long again as the LP took, up to `polish_extra`
    polish_extra: float = 0.5
    last_try: float = 1.0  # with rules or demands, for all strategies together

    # Local search under the goal `exact`
    spare_thread_start: float = 0.2  # most runs are over before a second local search pays
    # The LP has found nothing better than the coloring.
    likely_optimal: PayOff = PayOff(top=1.0, floor=0.03, patience=0.2)
    # A K of `--colors` that the LP cannot refute, and SAT is unlikely to.
    only_hope: PayOff = PayOff(top=6.0, floor=2.0, patience=20.0)
    # The LP cannot beat a large clique, and no quick proof has. Such a bound can mostly be met.
    at_a_clique: float = 4.0
    at_a_clique_after: float = 2.0
    lp_near_clique: float = 0.01
    cliques_start_an_arc: float = 5e-8  # a graph of cliques is built only if the LP needs as long

    # A search will answer the last question. This caps the shares of the other strategies.
    beside_last_search: PayOff = PayOff(top=1.0, floor=0.02, patience=0.03)
    part_of_last_search: float = 0.01  # of the work that it foresees, as more patience

    # SAT cannot count, so it rarely beats a bound that the LP has lifted above the clique.
    sat_start: float = 0.02
    few_colors: int = 8  # up to here SAT usually beats the LP's trees
    some_colors: int = 12  # and above this it fades
    small_gap: int = 2
    few_and_near: float = 2.0
    few_and_far: float = 0.3
    some_and_near: float = 1.0
    sat_doubtful: float = 0.15
    sat_outdone: float = 0.02
    # SAT in parts gets a multiple of SAT's share, by its outlook.
    cubes_start: float = 3.0
    cubes_unsampled: float = 0.4
    cubes_in_sight: float = 1e5  # the work that they foresee
    cubes_near: float = 2.0
    cubes_far: float = 0.2
    beside_cubes: PayOff = PayOff(top=1.0, floor=0.1, patience=5.0)  # scales plain SAT's share,
    part_of_cubes: float = 0.01  # with this part of the work that they foresee as more patience

    # The others
    clique_search: float = 0.05
    clique_start: float = 0.05
    clique_work_a_pair: float = 1e-6  # of vertices; then that search ends
    hopeless_gap: int = 2  # once χ_f is this far above the clique, no clique will catch up
    early: PayOff = PayOff(top=1.5, floor=0.01, patience=0.25, start=0.5)
    early_near: float = 4.0  # times that, once it may well close the gap:
    early_near_ratio: float = 1.3  # the upper bound is below the lower one times this
    # Theta is far below χ on the graphs where it is the best bound. It ends by itself.
    theta_far: PayOff = PayOff(top=3.0, floor=0.1, patience=3.0)
    theta_start: float = 3.0  # times the density, since on dense graphs the early bounds pass it
    sparse: float = 0.1  # the least density that counts
    theta_near: float = 0.05
    far_ratio: float = 1.5  # of the upper bound to the lower
    dives_beside_lp: PayOff = PayOff(top=0.2, floor=0.02, patience=0.5, start=1.0)
    dives: PayOff = PayOff(top=0.6, floor=0.05, patience=0.5, start=0.03)
    careful_dives: float = 2.0  # the LP's bound is nearly always met, so these come first
    towers: PayOff = PayOff(top=0.3, floor=0.005, patience=0.05, start=0.005)
    # Symmetry pays where a clique is the bound, and the colors are too many for plain SAT.
    tight_symmetry: PayOff = PayOff(top=2.0, floor=0.1, patience=3.0, start=0.2)
    other_symmetry: float = 0.03
    small_subgraph: int = 250  # vertices; a larger one is hardly easier than the graph itself
    small_subgraphs: PayOff = PayOff(top=1.0, floor=0.5, patience=5.0)
    large_subgraphs: PayOff = PayOff(top=0.5, floor=0.03, patience=0.5, start=0.3)
    lists_start: float = 0.02  # the local search settles most problems with lists before that

    def early_bounds(self, job: Job) -> Allotment:
        def rule(context: TaskContext) -> float:
            is_near = job.bounds.upper < self.early_near_ratio * job.bounds.lower
            has_paid = context.spent_at_gain > 0
            return self.early.share(context) * (self.early_near if is_near and has_paid else 1)

        return self.early.allotment()._replace(rule=rule)

    def theta(self, job: Job) -> Allotment:
        def rule(context: TaskContext) -> float:
            is_far = job.bounds.upper > self.far_ratio * job.bounds.lower
            return self.theta_far.share(context) if is_far else self.theta_near

        density = 2 * job.bounds.graph.edges / job.bounds.graph.vertices**2
        return Allotment(self.theta_near, self.theta_start * max(density, self.sparse), rule)

    def lp(self, job: Job) -> Allotment:
        if job.searches_plainly:
            start = min(self.lp_start_a_vertex * job.bounds.graph.vertices, self.latest_lp_start)
            return self.slow_pricing.allotment()._replace(after=start)
        return Allotment(self.lp_under_capacity if job.problem.has_capacity else 1.0)

    def prover(self, job: Job) -> Allotment:
        def rule(context: TaskContext) -> float:
            grown = self.prover_first + context.spent * self.prover_growth
            return min(grown, self.provers.share(context) if job.searches else self.provers.top)

        start = self.provers.start if job.searches else self.after_quick_lp
        return Allotment(self.prover_first, start, rule)

    def local_search(self, job: Job) -> Allotment:
        bounds = job.bounds

        def beside_exact_methods(context: TaskContext) -> float:
            has_plain_lp = job.relaxation and job.problem.is_plain
            beyond_cliques = bounds.fraction_lower > bounds.clique_demand + self.hopeless_gap
            lp_may_close = has_plain_lp and bounds.fraction_upper > bounds.upper - 1
            near = bounds.lower + (0 if beyond_cliques else self.small_gap)
            if bounds.is_asked and bounds.enough() >= max(bounds.fraction_upper, near):
                return self.only_hope.share(context) * self.unless_decided(job, context)
            if beyond_cliques and lp_may_close:
                return min(self.likely_optimal.share(context), self.unless_decided(job, context))
            is_large_clique = bounds.lower == len(bounds.clique) > self.some_colors
            is_due = context.spent > self.at_a_clique_after
            lp_is_no_better = bounds.fraction_upper < bounds.lower + self.lp_near_clique
            usual = self.at_a_clique if is_large_clique and lp_is_no_better and is_due else 1.0
            return usual * self.unless_decided(job, context)

        def is_hopeful() -> bool:
            clique = len(bounds.clique)
            near = bounds.upper < self.hopeful_ratio * clique + self.hopeful_excess
            return near and bounds.fraction_lower == clique

        def beside_lp(context: TaskContext) -> float:
            hopeful = is_hopeful() and context.spent > self.hopeful_after
            return self.hopeful if hopeful else self.doubtful

        if job.searches or not job.relaxation:
            return Allotment(1.0, job.unit_arcs * self.cliques_start_an_arc, beside_exact_methods)
        start = self.coloring_start if is_hopeful() else self.after_quick_lp
        return Allotment(self.doubtful, start, beside_lp)

    def unless_decided(self, job: Job, context: TaskContext) -> float:
        """1, or less if a search for a proof will end the job, and soon for the work in hand."""
        foreseen = list(job.foreseen.values())
        if not foreseen or not (job.bounds.is_asked or job.bounds.gap() == 1):
            return 1.0
        return self.beside_last_search.share(context, self.part_of_last_search * min(foreseen))

    def polishing(self, vertices: int, spent: float) -> float:
        return min(self.polish_a_triple * vertices**3, self.polish + min(spent, self.polish_extra))

    def diving(self, job: Job) -> Allotment:
        def rule(context: TaskContext) -> float:
            is_careful = job.relaxation and job.relaxation.has_ended
            return self.careful_dives if is_careful else self.dives_beside_lp.share(context)

        def beside_exact_methods(context: TaskContext) -> float:
            return min(self.dives.share(context), self.unless_decided(job, context))

        if job.problem.is_plain:
            searching = self.dives.allotment()._replace(rule=beside_exact_methods)
            return searching if job.searches else self.dives_beside_lp.allotment()
        return Allotment(self.dives_beside_lp.top, self.dives.start, rule)

    def sat(self, job: Job) -> Allotment:
        def rule(context: TaskContext) -> float:
            patience = self.part_of_cubes * job.foreseen.get(SatInParts.name, math.inf)
            return self._for_sat(job) * self.beside_cubes.share(context, patience)

        return Allotment(after=self.sat_start, rule=rule)

    def sat_in_parts(self, job: Job) -> Allotment:
        def rule(_: TaskContext) -> float:
            if (foreseen := job.foreseen.get(SatInParts.name)) is None:
                return self._for_sat(job) * self.cubes_unsampled
            near = foreseen < self.cubes_in_sight
            return self._for_sat(job) * (self.cubes_near if near else self.cubes_far)

        return Allotment(self.sat_outdone, self.cubes_start, rule)

    def _for_sat(self, job: Job) -> float:
        bounds = job.bounds
        near = bounds.gap() <= self.small_gap
        if bounds.enough() <= self.few_colors:
            return self.few_and_near if near else self.few_and_far
        if job.listing or bounds.fraction_lower > len(bounds.clique) + 1:
            return self.sat_outdone
        some = bounds.enough() <= min(self.some_colors, bounds.lower + self.small_gap)
        return self.some_and_near if near and some else self.sat_doubtful

    def symmetry(self, job: Job) -> Allotment:
        def rule(context: TaskContext) -> float:
            tight = job.bounds.lower == len(job.bounds.clique) > self.few_colors
            return self.tight_symmetry.share(context) if tight else self.other_symmetry

        return self.tight_symmetry.allotment()._replace(rule=rule)

    def hard_subgraphs(self, job: Job) -> Allotment:
        def rule(context: TaskContext) -> float:
            most = min(self.small_subgraph, job.bounds.graph.vertices // 2)
            small = job.hard_subgraphs.vertices <= most
            usual = (self.small_subgraphs if small else self.large_subgraphs).share(context)
            return min(usual, self.unless_decided(job, context))

        return self.large_subgraphs.allotment()._replace(rule=rule)

    def lists(self, job: Job) -> Allotment:
        return Allotment(after=self.lists_start + job.unit_arcs * self.cliques_start_an_arc)
