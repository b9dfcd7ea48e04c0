"""A portfolio of local searches that race for a coloring with a given number of colors.

No one search suits all graphs, so they take turns. Each one's share of the time follows how near
it has come, in the spirit of AHEAD (Grelier, Goudet and Hao, 2024).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from cgcolor.solver.heuristics.edge_weights import EdgeWeightSearch
from cgcolor.solver.heuristics.evolution import Evolution
from cgcolor.solver.heuristics.tabu import TabuSearch, ever_longer_walks
from cgcolor.solver.heuristics.tabu_state import Tenure
from cgcolor.solver.heuristics.weighting import DRIFTING, RestartingSearch, WeightedSearch
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.reductions.structure import shrink
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.tuning import DEFAULTS


@dataclass(frozen=True)
class TabuVariant:
    """One way to use the tabu search, and its share of the time before anything is known."""

    share: float
    partial: bool  # PartialCol, or else TabuCol
    tenure: float  # in units of the usual one
    lead: int = 0  # see `Evolution`; 0 for plain walks
    promise: float = 1.0  # its faults are divided by this, if it is slow to show what it can do
    hidden_share: float = 0.0  # assured, where a coloring would be a hidden one


@dataclass(frozen=True)
class RaceTuning:
    """Who races, and with what share of a round. Times are nominal seconds."""

    least_turn: float = 3e-4  # beside what it takes to set a search up
    weighted_share: float = DEFAULTS["weighted_share"]
    tight_cliques: float = 0.88  # where a clique takes this part of the colors,
    tight_shares: tuple[float, float] = (1.0, 8.0)  # the edge weights are assured of these shares:
    tight_after: float = 0.3  # at first, and once the race has gone on for so long
    winner_boost: float = 2.5  # of their share and promise, if one found the coloring in hand
    leader_share: float = 2.0  # at least, for the search that has come nearest
    sharpness: float = 3.0  # the others' shares fall with this power of their faults over its,
    least_part: float = 0.12  # down to this part
    beyond_cliques: int = 2  # a lower bound this far above the clique is met only by design
    tenure_spread: int = DEFAULTS["tenure_spread"]
    tenure_percent: int = DEFAULTS["tenure_percent"]
    first_walk: int = 2000  # moves a vertex
    max_cells: int = 10_000_000  # vertices times colors, at up to 8 bytes in each tabu search;
    max_cells_for_all: int = 1_000_000  # above this, only the first two variants run
    variants: tuple[TabuVariant, ...] = (
        TabuVariant(3.0, partial=False, tenure=1.0, lead=1, promise=2.0),  # random graphs
        TabuVariant(0.3, partial=False, tenure=0.8),  # sparse and large ones
        TabuVariant(0.5, partial=True, tenure=1.0, hidden_share=12.0),
        TabuVariant(0.2, partial=False, tenure=3.3, promise=1.5),  # wide plateaus
        TabuVariant(0.1, partial=True, tenure=3.0),  # deep traps
        TabuVariant(0.1, partial=True, tenure=1.0, lead=1),
        TabuVariant(0.1, partial=False, tenure=1.0, lead=9),  # where mixing classes does harm
    )


class Search(Protocol):
    """A local search for a coloring with a given number of colors."""

    name: str

    @property
    def moves(self) -> int: ...

    @property
    def fewest_faults(self) -> int:
        """The fewest vertices without a color, or edges that clash, that it has had."""

    def run(self, work: float) -> Ints | None: ...


@dataclass
class _Entrant:
    """A search in the portfolio. It is set up at its first turn, once it has saved up for one."""

    make: Callable[[], Search]
    share: float
    least_turn: float = 0.0
    promise: float = 1.0
    assured: Callable[[], float] = float  # a share for a search whose faults say little
    credit: float = 0.0
    search: Search | None = None


class Race:
    """All searches on what is left of a graph without its vertices of degree under `colors`.

    They start from the best coloring, unless `afresh`, and with the populations of `before`.
    `on_gain` is called for each coloring that they find.
    """

    def __init__(
        self,
        bounds: Bounds,
        colors: int,
        before: Race | None,
        context: TaskContext,
        on_gain: Callable[[], None],
        afresh: bool = False,
    ) -> None:
        self.colors, self._bounds, self._context = colors, bounds, context
        self._evolutions: dict[TabuVariant, Evolution] = before._evolutions if before else {}
        self._tuning, self._on_gain, self._work = context.tuning[RaceTuning], on_gain, 0.0
        self._reduced = shrink(bounds.problem, colors, dominated=False)
        self._start = _largest_classes(bounds.colors[self._reduced.kept], colors)
        if afresh:
            self._start[:] = -1
        self._entrants, self._repaired = list(self._line_up()), len(bounds.graph.indices)
        arcs = len(bounds.graph.indices)
        context.spend(arcs * work_costs.COLORING_CORE_ARC + work_costs.HANDOVER, "coloring")

    @property
    def moves(self) -> int:
        return sum(each.search.moves for each in self._entrants if each.search)

    def run(self, work: float) -> None:
        """Give each search its share of `work`, until one finds a coloring."""
        shares, self._work = _shares(self._entrants, self._tuning), self._work + work
        for entrant, share in zip(self._entrants, shares, strict=True):
            entrant.credit += work * share / sum(shares)
            if entrant.credit > entrant.least_turn:
                entrant.search = entrant.search or entrant.make()
                turn, entrant.credit = entrant.credit, 0.0
                if self._succeeds(entrant.search, turn):
                    return

    def repair(self, colors: int, work: float) -> None:
        """Give more `colors` to a tabu search's best state, if that is a new record of the race."""
        tabus = [each.search for each in self._entrants if isinstance(each.search, TabuSearch)]
        nearest = min(tabus, key=lambda search: search.fewest_faults, default=None)
        if nearest and nearest.fewest_faults < self._repaired:
            self._repaired = nearest.fewest_faults
            self._succeeds(self._tabu_search(self._tuning.variants[1], nearest.best, colors), work)

    def _if_hidden(self, share: float) -> float:
        """A hidden coloring is found all at once, with no near miss before."""
        bounds = self._bounds
        is_far = self.colors <= bounds.lower < bounds.upper - 1
        return share * (is_far and bounds.lower > len(bounds.clique) + self._tuning.beyond_cliques)

    def _if_tight(self) -> float:
        """Edge weights need many moves to learn, and have the most faults until they have."""
        tuning = self._tuning
        is_tight = len(self._bounds.clique) >= tuning.tight_cliques * self.colors
        return is_tight * tuning.tight_shares[self._work > tuning.tight_after]

    def _succeeds(self, search: Search, work: float) -> bool:
        if (found := search.run(work)) is not None:
            self._bounds.offer_coloring(self._reduced.lift_coloring(found), search.name)
            self._on_gain()
        return found is not None

    def _line_up(self) -> Iterator[_Entrant]:
        problem, tuning = self._reduced.problem, self._tuning
        start, colors = self._start, self.colors
        cells = len(start) * colors
        least_turn = tuning.least_turn + problem.graph.edges * work_costs.COLORING_CORE_ARC
        for kind, name, wait, assured in (
            (RestartingSearch, WeightedSearch.name, 0.0, float),
            (partial(WeightedSearch, style=DRIFTING), WeightedSearch.name, 0.0, float),
            (EdgeWeightSearch, EdgeWeightSearch.name, least_turn, self._if_tight),
        ):
            boost = tuning.winner_boost if self._bounds.upper_method == name else 1.0
            make = partial(kind, problem.graph, start, colors, self._context)
            yield _Entrant(make, boost * tuning.weighted_share, wait, boost, assured)
        if cells <= tuning.max_cells:
            suits_all = problem.fits_matrix and cells <= tuning.max_cells_for_all
            for variant in tuning.variants if suits_all else tuning.variants[:2]:
                tabu = partial(self._tabu_search, variant, start, colors)
                assured = partial(self._if_hidden, variant.hidden_share)
                yield _Entrant(tabu, variant.share, least_turn, variant.promise, assured)

    def _tabu_search(self, variant: TabuVariant, start: Ints, colors: int) -> TabuSearch:
        tuning, context = self._tuning, self._context
        plan = ever_longer_walks(start, tuning.first_walk * len(start))
        if variant.lead:
            name = f"moves a child, {'PartialCol' if variant.partial else 'TabuCol'} {variant.lead}"
            new = Evolution(variant.lead, self._bounds.memory, name, context)
            plan = self._evolutions.setdefault(variant, new).plan(len(start), colors)
        tenure = Tenure(tuning.tenure_spread, round(variant.tenure * tuning.tenure_percent))
        return TabuSearch(self._reduced.problem, colors, plan, variant.partial, tenure, context)


def _largest_classes(colors: Ints, count: int) -> Ints:
    """The `count` largest classes, numbered from 0. The other vertices have -1."""
    rank = np.argsort(np.argsort(-np.bincount(colors), kind="stable"))[colors]
    return np.where(rank < count, rank, -1).astype(np.int32)


def _shares(entrants: list[_Entrant], tuning: RaceTuning) -> list[float]:
    """A search that has not begun keeps its share. Of several that lead, the likeliest gains."""
    shares = [each.share for each in entrants]
    faults = {i: each.search.fewest_faults for i, each in enumerate(entrants) if each.search}
    if faults:
        leader = min(faults, key=lambda i: (faults[i], -shares[i], -i))
        for i, count in faults.items():
            nearness = min(1.0, entrants[i].promise * (faults[leader] + 1) / (count + 1))
            shares[i] *= max(tuning.least_part, nearness**tuning.sharpness)
        shares[leader] = max(shares[leader], tuning.leader_share)
    return [max(share, each.assured()) for share, each in zip(shares, entrants, strict=True)]
