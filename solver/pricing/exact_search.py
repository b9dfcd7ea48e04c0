"""Runs an exact search in slices, on one thread or several. All of it is in integers."""

from __future__ import annotations

import hashlib
import itertools
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from types import ModuleType

import numpy as np

from cgcolor.solver.continuation import State
from cgcolor.solver.jit.primitives import Longs, new_rng, pack
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import Columns, made_maximal
from cgcolor.solver.model.memory import DAMAGE, Memory
from cgcolor.solver.pricing import dense_search, sparse_search, tree
from cgcolor.solver.pricing.cover import Cover
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

# Among the vertices that have weight: the sparse search needs this density, and then a low mean
# degree, at which its reductions bite, or so many vertices that the dense search's covers are weak.
SPARSE_BELOW = 0.2
LOW_DEGREE = 10
MANY_VERTICES = 300
_ALL_TICKETS = 1 << 62
TREE_VERSION = 1  # raise it when a search numbers its subtrees anew, which voids stored progress


@dataclass(frozen=True)
class PricingResult:
    """The columns that a pricer found, and what it proved about the heaviest class."""

    columns: Columns
    heaviest_at_most: int | None  # None where nothing was proved
    pricer: str
    in_floats: bool = False  # `heaviest_at_most` rests on a solver's tolerance

    @property
    def conclusive(self) -> bool:
        return len(self.columns) > 0 or self.heaviest_at_most is not None


class ExactSearch:
    """Finds stable sets heavier than a threshold, or proves that there is none."""

    listing = False

    def __init__(
        self,
        adjacency: Adjacency,
        weights: Longs,
        threshold: int,
        limit: int,
        threads: int = 1,
        sparse: bool | None = None,
    ) -> None:
        support = np.flatnonzero(weights)
        matrix = adjacency.among(support)
        count, ends = len(support), np.count_nonzero(matrix)
        self.thin = bool(ends < SPARSE_BELOW * count**2) and count <= sparse_search.MAX_VERTICES
        if sparse is None or count > sparse_search.MAX_VERTICES:
            sparse = self.thin and bool(ends < LOW_DEGREE * count or count > MANY_VERTICES)
        self.sparse = sparse
        self.name = "sparse search" if sparse else "dense search"
        method: ModuleType = sparse_search if sparse else dense_search
        order = method.ordering(matrix, weights[support])
        self._adjacency, self._vertices = adjacency, support[order]
        near = pack(matrix.take(order, 0).take(order, 1))
        self._problem = tree.StableSetProblem(near, weights[self._vertices], threshold)
        self._step_price = (
            work_costs.EXACT_SEARCH_STEP + near.shape[1] * work_costs.EXACT_SEARCH_STEP_WORD
        )
        self._tickets = itertools.count() if threads > 1 else None
        rooms = (tree.Finds.room_for(limit, count, self.listing) for _ in range(threads))
        self._walkers = [Walker(method, self._problem, finds) for finds in rooms]
        self._limit, self._first_threshold, self._skipped = limit, threshold, 0

    @contextmanager
    def remembered(self, memory: Memory, name: str = "") -> Iterator[None]:
        """Skip the subtrees that an earlier stretch closed in this very tree, and keep count."""
        name = name or self.name
        if state := memory.recall(name):
            with suppress(*DAMAGE):
                self._skip_closed(state)
        with memory.keeping(name, self._state):
            yield

    def _state(self) -> State | None:
        with self._paused():
            return None if self._found() else self._progress()

    @contextmanager
    def _paused(self) -> Iterator[None]:
        with ExitStack() as locks:
            for walker in self._walkers:
                locks.enter_context(walker.at_work)
            yield

    def _progress(self) -> State:
        """A subtree is closed once every walker has gone past it."""
        passed = min(int(walker.counters[tree.SUBTREE]) for walker in self._walkers) - 1
        return {"tree": self._identity(), "closed": max(passed, self._skipped)}

    def _skip_closed(self, progress: State) -> None:
        """Before the search has begun. Raises one of `DAMAGE`."""
        closed = int(progress["closed"])
        if progress["tree"] != self._identity() or not 0 <= closed < _ALL_TICKETS:
            raise ValueError("the progress is that of another tree")
        self._skipped = closed
        if self._tickets:
            self._tickets = itertools.count(closed)
        else:
            counters = self._walkers[0].counters
            counters[tree.FIRST_TICKET], counters[tree.LAST_TICKET] = closed, _ALL_TICKETS

    def _identity(self) -> str:
        digest = hashlib.sha256(self._problem.near.tobytes() + self._problem.weights.tobytes())
        return f"{TREE_VERSION} {self.name} {self._first_threshold} {digest.hexdigest()}"

    def run(self, context: TaskContext, work: float, activity: str | None = None) -> PricingResult:
        """Go on for about `work` on each thread. An inconclusive search can be run again."""
        activity = activity or self.name
        self._advance(self._walkers[0], context, min(work, SLICE), activity)
        if not self._found() and not self._walkers[0].complete:
            advance = partial(self._advance, work=work, activity=activity)
            context.in_parallel([partial(advance, walker) for walker in self._walkers])
        elif not self._found():
            for walker in self._walkers[1:]:
                self._advance(walker, context, work, activity)
        if self._found():
            return PricingResult(self._columns(context), None, self.name)
        complete = all(walker.complete for walker in self._walkers)
        return PricingResult(
            Columns.none(), self._problem.threshold if complete else None, self.name
        )

    def _advance(self, walker: Walker, context: TaskContext, work: float, activity: str) -> None:
        while work > 0 and not walker.complete:
            budget = int(min(work, SLICE) / self._step_price) + 1
            with walker.at_work:
                steps = walker.advance(self._problem, self._tickets, budget)
            spent = steps * self._step_price + work_costs.EXACT_SEARCH_CALL
            work -= spent
            context.spend(spent, activity)
            if self._has_enough(walker):
                return

    def _has_enough(self, _: Walker) -> bool:
        return self._found()

    def _found(self) -> bool:
        return any(walker.counters[tree.FOUND] for walker in self._walkers)

    def _columns(self, context: TaskContext) -> Columns:
        found = sum(map(self._sets_of, self._walkers), Columns.none())
        sets = found.rows(self._adjacency.vertices)[: self._limit]
        return made_maximal(self._adjacency, sets, new_rng(context.random))

    def _sets_of(self, walker: Walker) -> Columns:
        starts = walker.finds.starts[: walker.counters[tree.FOUND] + 1].copy()
        return Columns(starts, self._vertices[walker.finds.members[: starts[-1]]].astype(np.uint16))


class Walker:
    """One thread's place in the tree."""

    def __init__(
        self, method: ModuleType, problem: tree.StableSetProblem, finds: tree.Finds
    ) -> None:
        self._search = method.search
        self._stack = method.new_stack(problem)
        self._cover = Cover.for_graph(problem.near)
        self.finds, self.at_work = finds, threading.Lock()
        self.counters = np.zeros(tree.COUNTERS, np.int64)
        self.counters[tree.FRESH], self.counters[tree.LAST_TICKET] = 1, -1

    @property
    def complete(self) -> bool:
        return bool(self.counters[tree.DEPTH] < 0)

    @property
    def has_room(self) -> bool:
        finds, found = self.finds, int(self.counters[tree.FOUND])
        fits = int(finds.starts[found]) + finds.largest <= len(finds.members)
        return fits and found + 1 < len(finds.starts)

    def advance(
        self, problem: tree.StableSetProblem, tickets: itertools.count[int] | None, budget: int
    ) -> int:
        counters, steps = self.counters, 0
        while steps < budget and not self.complete and self.has_room:
            if counters[tree.SUBTREE] > counters[tree.LAST_TICKET]:
                ticket = next(tickets) if tickets else 0
                counters[tree.FIRST_TICKET] = ticket
                counters[tree.LAST_TICKET] = ticket if tickets else _ALL_TICKETS
            arguments = (problem, self._stack, self._cover, counters, self.finds)
            steps += self._search(*arguments, budget - steps) + 1
        return steps
