"""Who gets what share of the time. A share counts beside 1 for the task that matters most.

Times are nominal seconds. A rule is asked again whenever its task ends a turn.
"""

from dataclasses import dataclass
from functools import partial

from cgcolor.solver.core.scheduler import Allotment, TaskContext
from cgcolor.solver.core.subproblem import Subproblem
from cgcolor.solver.exact.method import ExactState


@dataclass(frozen=True)
class CliqueShares:
    share: float = 0.05
    start: float = 0.05
    work_a_pair: float = 1e-6  # of vertices; then the search ends
    hopeless_gap: int = 2  # once χ_f is this far above the clique, no clique will catch up


@dataclass(frozen=True)
class ColoringShares:
    """Local search beside column generation, and after it, under the goal `bound`."""

    start: float = 0.001
    hopeful: float = 0.7  # while the clique is the best bound, a coloring may meet it
    doubtful: float = 0.1
    hopeful_ratio: float = 1.5  # of colors to the clique, with `hopeful_excess` colors more
    hopeful_excess: int = 4
    hopeful_after: float = 0.02  # an LP that is quicker than this should not be held up
    without_lp: float = 20.0  # all that it gets where the LP is out of reach
    polish_a_triple: float = 2e-7  # of vertices, for the last try
    polish: float = 0.3  # at most, and as long again as the LP took, up to `polish_extra`
    polish_extra: float = 0.5

    def beside_lp(self, subproblem: Subproblem) -> Allotment:
        def rule(context: TaskContext) -> float:
            clique = len(subproblem.clique)
            near = subproblem.upper < self.hopeful_ratio * clique + self.hopeful_excess
            hopeful = near and subproblem.fraction_lower == clique
            return self.hopeful if hopeful and context.spent > self.hopeful_after else self.doubtful

        return Allotment(self.doubtful, self.start, rule)

    def last_try(self, vertices: int, spent: float) -> float:
        return min(self.polish_a_triple * vertices**3, self.polish + min(spent, self.polish_extra))


@dataclass(frozen=True)
class RelaxationShares:
    start_a_vertex: float = 1e-5  # under the goal `exact`, a coloring gets the first word
    latest_start: float = 0.01
    background_pricer: float = 0.5
    prover_start: float = 0.03
    prover_first: float = 0.1
    prover_last: float = 0.35
    prover_growth: float = 0.5  # a second: the longer a run, the likelier it is to be cut short

    def for_exact(self, vertices: int) -> Allotment:
        return Allotment(after=min(self.start_a_vertex * vertices, self.latest_start))

    def prover(self) -> Allotment:
        def rule(context: TaskContext) -> float:
            return min(self.prover_last, self.prover_first + context.spent * self.prover_growth)

        return Allotment(self.prover_first, self.prover_start, rule)


@dataclass(frozen=True)
class SatShares:
    """SAT cannot count, so it rarely beats a bound that the LP has lifted above the clique."""

    start: float = 0.02
    few_colors: int = 8  # up to here SAT usually beats the LP's trees
    some_colors: int = 12  # and above this it fades
    small_gap: int = 2
    few_and_near: float = 2.0
    few_and_far: float = 0.3
    some_and_near: float = 1.0
    doubtful: float = 0.15
    outdone: float = 0.02

    def allotment(self, state: ExactState) -> Allotment:
        return Allotment(after=self.start, rule=partial(self._share, state))

    def _share(self, state: ExactState, _: TaskContext) -> float:
        subproblem = state.subproblem
        near = subproblem.gap() <= self.small_gap
        if subproblem.lower <= self.few_colors:
            return self.few_and_near if near else self.few_and_far
        if state.listing or subproblem.fraction_lower > len(subproblem.clique) + 1:
            return self.outdone
        some = subproblem.lower <= self.some_colors
        return self.some_and_near if near and some else self.doubtful


@dataclass(frozen=True)
class ExactShares:
    """The other tasks of the goal `exact`."""

    subgraphs: float = 0.2  # the searches for Mycielski subgraphs
    subgraphs_start: float = 0.005
    list_search: float = 1.0
    branch_and_price: float = 0.5
    spare_thread_start: float = 0.2  # most runs are over before a second local search pays
    beside_list: float = 0.05  # a list search on the last gap finds a coloring too, if there is one
    diving_start: float = 0.005
    diving_first: float = 0.3
    diving_decay: float = 0.8  # a dive; the first ones are the likeliest to help
    diving_last: float = 0.02

    def local_search(self, state: ExactState, after: float = 0.0) -> Allotment:
        def rule(_: TaskContext) -> float:
            return self.beside_list if state.listing and state.subproblem.gap() == 1 else 1.0

        return Allotment(after=after, rule=rule)

    def diving(self) -> Allotment:
        def rule(context: TaskContext) -> float:
            return max(self.diving_last, context.share * self.diving_decay)

        return Allotment(self.diving_first, self.diving_start, rule)


CLIQUES = CliqueShares()
COLORING = ColoringShares()
RELAXATION = RelaxationShares()
SAT = SatShares()
EXACT = ExactShares()
