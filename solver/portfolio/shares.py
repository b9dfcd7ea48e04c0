"""Who gets what share of the time. A share counts beside 1 for the task that matters most.

Times are nominal seconds. A rule is asked again whenever its task ends a turn.
"""

from dataclasses import dataclass
from functools import partial

from cgcolor.solver.exact.hard_subgraphs import HardSubgraphs
from cgcolor.solver.exact.method import ExactState
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.runtime.scheduler import Allotment, TaskContext


@dataclass(frozen=True)
class PayOff:
    """A share that holds while a task improves a bound, and fades when it has stopped to."""

    top: float
    floor: float
    patience: float  # beside as long again as the task took for its last gain
    start: float = 0.0

    def allotment(self) -> Allotment:
        return Allotment(self.top, self.start, self.share)

    def share(self, context: TaskContext) -> float:
        earned = 2 * context.spent_at_gain + self.patience
        return max(self.floor, self.top * (earned / max(earned, context.spent)) ** 2)


@dataclass(frozen=True)
class LargeGraphShares:
    """For graphs whose LP takes long, or is out of reach. Most others are done before the start."""

    least_vertices: int = 400
    early_bounds: PayOff = PayOff(top=1.5, floor=0.01, patience=0.25, start=0.5)
    diving: PayOff = PayOff(top=0.2, floor=0.02, patience=0.5, start=1.0)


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

    def beside_lp(self, bounds: Bounds) -> Allotment:
        def rule(context: TaskContext) -> float:
            clique = len(bounds.clique)
            near = bounds.upper < self.hopeful_ratio * clique + self.hopeful_excess
            hopeful = near and bounds.fraction_lower == clique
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
        bounds = state.bounds
        near = bounds.gap() <= self.small_gap
        if bounds.lower <= self.few_colors:
            return self.few_and_near if near else self.few_and_far
        if state.listing or bounds.fraction_lower > len(bounds.clique) + 1:
            return self.outdone
        some = bounds.lower <= self.some_colors
        return self.some_and_near if near and some else self.doubtful


@dataclass(frozen=True)
class ExactShares:
    """The other tasks of the goal `exact`."""

    towers: PayOff = PayOff(top=0.3, floor=0.005, patience=0.05, start=0.005)
    # Symmetry pays where a clique is the bound, and the colors are too many for plain SAT.
    tight_symmetry: PayOff = PayOff(top=2.0, floor=0.1, patience=3.0, start=0.2)
    other_symmetry: float = 0.03
    diving: PayOff = PayOff(top=0.6, floor=0.05, patience=0.5, start=0.03)
    list_search: float = 1.0
    branch_and_price: float = 0.5
    spare_thread_start: float = 0.2  # most runs are over before a second local search pays
    # A list search on the last gap finds a coloring too, if there is one, but it may take long.
    beside_list: PayOff = PayOff(top=1.0, floor=0.05, patience=1.0)
    small_subgraph: int = 250  # vertices; a larger one is hardly easier than the graph itself
    small_subgraphs: PayOff = PayOff(top=1.0, floor=0.5, patience=5.0)
    large_subgraphs: PayOff = PayOff(top=0.5, floor=0.03, patience=0.5, start=0.3)

    def local_search(self, state: ExactState, after: float = 0.0) -> Allotment:
        def rule(context: TaskContext) -> float:
            last_gap = state.listing and state.bounds.gap() == 1
            return self.beside_list.share(context) if last_gap else 1.0

        return Allotment(after=after, rule=rule)

    def symmetry(self, bounds: Bounds) -> Allotment:
        def rule(context: TaskContext) -> float:
            tight = bounds.lower == len(bounds.clique) > SAT.few_colors
            return self.tight_symmetry.share(context) if tight else self.other_symmetry

        return self.tight_symmetry.allotment()._replace(rule=rule)

    def hard_subgraphs(self, search: HardSubgraphs, vertices: int) -> Allotment:
        def rule(context: TaskContext) -> float:
            small = search.vertices <= min(self.small_subgraph, vertices // 2)
            return (self.small_subgraphs if small else self.large_subgraphs).share(context)

        return self.large_subgraphs.allotment()._replace(rule=rule)


LARGE = LargeGraphShares()
CLIQUES = CliqueShares()
COLORING = ColoringShares()
RELAXATION = RelaxationShares()
SAT = SatShares()
EXACT = ExactShares()
