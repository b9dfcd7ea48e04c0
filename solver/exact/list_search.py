"""Decides whether k colors suffice by searching the list of all stable sets that could be classes.

Under weights that no stable set exceeds K, a class of a k-coloring falls short of K by at most
kK - Σw. On a dense graph with a small gap, few enough maximal sets pass that test to list them.
"""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import partial

import numpy as np

from cgcolor.solver.continuation import State
from cgcolor.solver.exact import list_tree
from cgcolor.solver.exact.evidence import ListTree, Packed, Recording
from cgcolor.solver.exact.list_portions import Portion, restored_levels
from cgcolor.solver.exact.list_simplex import Sets
from cgcolor.solver.exact.list_tree import DEPTH, FLOOR, LOGGED, NODES, OUTCOME, Levels, SetList
from cgcolor.solver.exact.listing import heavy_maximal_sets
from cgcolor.solver.exact.method import Answer, DecisionMethod, OutOfRoom
from cgcolor.solver.jit.primitives import BitRows, Ints, pack, unpack
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.memory import DAMAGE, Memory, whole_numbers
from cgcolor.solver.model.proofs import NotRecorded, Weighting
from cgcolor.solver.pricing.exact_search import ExactSearch
from cgcolor.solver.pricing.tree import StableSetProblem
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

MAX_SETS = 500_000
MAX_ENTRIES = 60_000_000  # sets times vertices, while the list is unpacked
MAX_BASIS_BYTES = 300_000_000  # over all levels and threads
MAX_VERTICES = 1000  # so that a set's weight fits 32 bits


@dataclass(frozen=True)
class ListSearchTuning:
    list_copies: int = 8  # the room for the lists of all levels, in full lists
    spare_room: int = 100_000
    cost_noise: float = 1e-3  # with less, the simplex stalls where many sets weigh the same
    even_weights_work: float = 0.2  # nominal seconds to try them
    idle_wait: float = 2e-4  # seconds
    estimate_power: int = 4  # on random graphs the work left follows this power of the first gap,
    estimate_from: float = 0.97  # once that gap has shrunk to this,
    estimate_least_gap: float = 0.1  # and unless it was about 0
    estimate_at_most: float = 0.99


TUNING = ListSearchTuning()


OnProgress = Callable[[int, float | None], None]


class ListSearch(DecisionMethod):
    name = "list search"

    def run(self, context: TaskContext) -> None:
        super().run(context)
        self.state.listing = False

    def decide(self, colors: int, context: TaskContext) -> Answer:
        def on_progress(nodes: int, done: float | None) -> None:
            self.state.listing = True
            self.reporter.nodes += nodes
            self.reporter.search(self.name, colors, self.reporter.nodes, done)

        adjacency, weighting = self.bounds.adjacency, self.bounds.weighting
        if weighting.capacity == 1:
            weighting = even_weighting(adjacency, colors, context) or weighting
        record = self.state.params.record_proof
        return decide_by_list(
            adjacency, weighting, colors, context, on_progress, record, self.bounds.memory
        )


def decide_by_list(
    adjacency: Adjacency,
    weighting: Weighting,
    colors: int,
    context: TaskContext,
    on_progress: OnProgress,
    record: bool = False,
    memory: Memory | None = None,
) -> Answer:
    """`on_progress` gets the new nodes, and an estimate of the share of the tree that is closed."""
    count = adjacency.vertices
    room = MAX_BASIS_BYTES // (4 * (colors + 1) * count * _width(count))
    if count > MAX_VERTICES or not room:
        raise OutOfRoom
    weights = np.zeros(count, np.int64)
    weights[weighting.vertices] = weighting.weights
    lightest = int(weights.sum()) - (colors - 1) * weighting.capacity
    limit = min(MAX_SETS, MAX_ENTRIES // count)
    bits = heavy_maximal_sets(
        StableSetProblem(adjacency.bits, weights, max(lightest, 0) - 1), limit, context
    )
    if bits is None:
        raise OutOfRoom
    if not len(bits):
        return Weighting(weighting.vertices, weighting.weights, lightest - 1)
    set_list = _set_list(adjacency, bits, colors, record, context)
    search = _Search(set_list, min(context.scheduler.threads, room), on_progress)
    memory = memory or Memory()
    with suppress(*DAMAGE):
        search.restore(memory.recall(ListSearch.name))
    with memory.keeping(ListSearch.name, search.state):
        coloring = search.run(context)
    memory.keep(ListSearch.name, None)
    if coloring is not None:
        return coloring
    steps = search.steps()
    return ListTree(colors, weighting, steps) if steps else NotRecorded()


def even_weighting(adjacency: Adjacency, colors: int, context: TaskContext) -> Weighting | None:
    """A weight of 1 everywhere, if that leaves no gap. It then rules out far more than a clique."""
    count = adjacency.vertices
    search = ExactSearch(adjacency, np.ones(count, np.int64), count // colors, 1)
    capacity = search.run(context, TUNING.even_weights_work, "list search").heaviest_at_most
    return Weighting.uniform(np.arange(count, dtype=np.int32), capacity) if capacity else None


def _width(count: int) -> int:
    """Room for the padding vertex, in whole vectors."""
    return (count + 16) // 16 * 16


def _set_list(
    adjacency: Adjacency, bits: BitRows, colors: int, record: bool, context: TaskContext
) -> SetList:
    """Sets are sorted by size, so that loops over their members are predictable."""
    sizes = np.bitwise_count(bits).sum(1)
    order = np.argsort(sizes, kind="stable")
    rows = np.column_stack([unpack(bits[order], adjacency.vertices), sizes[order] % 2 == 1])
    padded = Columns.of_rows(rows)
    costs = 1 + TUNING.cost_noise * context.random.random(len(bits), np.float32)
    sets = Sets(padded.starts, padded.members, costs)
    return SetList(sets, bits[order], adjacency.bits, colors, record)


def _root(set_list: SetList) -> Levels:
    """The first level, with the basis of all surpluses."""
    count, listed = len(set_list.near), len(set_list.bits)
    depths, width = set_list.colors + 1, _width(count)
    room = TUNING.list_copies * listed + TUNING.spare_room
    levels = Levels(
        inverse=np.zeros((depths, count, width), np.float32),
        norms=np.ones((depths, count), np.float32),
        amounts=np.full((depths, count), -1, np.float32),
        basic=np.tile(~np.arange(count, dtype=np.int32), (depths, 1)),
        banned=np.zeros((depths, count), np.bool_),
        duals=np.zeros((depths, width), np.float32),
        uncovered=np.tile(np.arange(width) < count, (depths, 1)),
        uncovered_bits=np.tile(pack(np.ones(count, np.bool_)), (depths, 1)),
        first=np.zeros(depths, np.int64),
        last=np.full(depths, listed, np.int64),
        trying=np.zeros(depths, np.int64),
        age=np.zeros(depths, np.int64),
        effort=np.zeros(depths, np.int64),
        gap=np.zeros(depths, np.int64),
        first_gap=np.zeros(depths),
        listed=np.empty(room, np.int32),
        reduced=np.empty(room, np.float32),
        shortfall=np.empty(room, np.int32),
        counters=np.zeros(LOGGED + 1, np.int64),
    )
    levels.inverse[0, :, :count] = -np.eye(count)
    levels.listed[:listed], levels.reduced[:listed] = np.arange(listed), set_list.sets.costs
    return levels


class _Search:
    """Threads share the tree: a busy one hands its shallowest level to one that is idle."""

    def __init__(self, set_list: SetList, threads: int, on_progress: OnProgress) -> None:
        self._set_list, self._on_progress = set_list, on_progress
        self._recording = Recording(set_list.recorded)
        self._lock = threading.Lock()
        self._open = [Portion(_root(set_list), [])]
        self._portions = self._open[:]  # in the order in which one thread would have gone
        self._at_work = [threading.Lock() for _ in range(threads)]  # held while levels change
        self._busy = self._idle = 0
        self._coloring: Ints | None = None
        self._full = False
        self._closed: float | None = None
        size = len(set_list.sets.members) / len(set_list.bits)
        self._step_price = work_costs.LIST_SEARCH_STEP * max(1.0, size / 4)

    def run(self, context: TaskContext) -> Ints | None:
        with context.until(lambda: self._coloring is not None):  # so that no deadline loses it
            try:
                context.in_parallel([partial(self._work, each) for each in self._at_work])
            finally:
                for lock in self._at_work:  # another thread's last slice may yet find one
                    with lock:
                        pass
        if self._coloring is None and self._full:
            raise OutOfRoom
        return self._coloring

    def steps(self) -> Packed | None:
        pieces = [piece for portion in self._portions for piece in portion.log]
        return Packed.of(pieces) if self._recording.on else None

    def state(self) -> State | None:
        """The open levels, for any thread to ask."""
        with ExitStack() as paused:
            for lock in self._at_work:
                paused.enter_context(lock)
            if self._over():
                return None
            return {
                "tree": self._identity(),
                "asked to record": self._set_list.recorded,
                "recorded": self._recording.on,
                "costs": self._set_list.sets.costs,
                "closed": self._closed,
                "portions": [portion.state() for portion in self._portions],
            }

    def restore(self, state: State) -> None:
        """Go on from a `state` of the same tree. Raises one of `DAMAGE`, and is then as before."""
        set_list, recording = (
            self._set_list,
            Recording(self._set_list.recorded and state["recorded"]),
        )
        lacks_steps = set_list.recorded and not state["asked to record"]
        if state["tree"] != self._identity() or lacks_steps or not state["portions"]:
            return
        portions = []
        for each in state["portions"]:
            levels = each.get("levels") and restored_levels(
                each["levels"], _root(set_list), set_list
            )
            portions.append(Portion(levels, []))
            recording.keep(whole_numbers(each["log"], np.uint16, 1 << 16), portions[-1].log)
        closed = state["closed"] and float(state["closed"])
        np.copyto(set_list.sets.costs, state["costs"], casting="no")
        self._portions, self._recording, self._closed = portions, recording, closed
        self._open = [portion for portion in reversed(portions) if portion.levels]

    def _identity(self) -> str:
        """The list has been made anew, under weights that were checked. It must be the same."""
        listed = hashlib.sha256(self._set_list.bits.tobytes()).hexdigest()
        return f"{self._set_list.colors} {listed}"

    def _over(self) -> bool:
        return self._coloring is not None or self._full

    def _work(self, at_work: threading.Lock, context: TaskContext) -> None:
        space = list_tree.new_workspace(self._set_list, _width(len(self._set_list.near)))
        while portion := self._next(context):
            while (levels := portion.levels) and not self._over():
                with at_work:
                    context.check()
                    steps = self._advance(portion, levels, space)
                self._on_progress(int(levels.counters[NODES]), self._closed_share(levels))
                context.spend(steps * self._step_price + work_costs.LIST_SEARCH_CALL, "list search")
            with self._lock:
                self._busy -= 1

    def _advance(self, portion: Portion, levels: Levels, space: list_tree.Workspace) -> int:
        counters = levels.counters
        counters[NODES] = 0
        steps = list_tree.search(self._set_list, levels, space, int(SLICE / self._step_price))
        with self._lock:
            self._recording.keep(space.log[: counters[LOGGED]], portion.log)
        self._share(portion, levels)
        if counters[OUTCOME] == list_tree.COVERED:
            self._coloring = self._colors(levels)
        elif counters[OUTCOME] == list_tree.FULL:
            self._full = True
        elif counters[OUTCOME] == list_tree.REFUTED:
            portion.levels = None
        return steps

    def _next(self, context: TaskContext) -> Portion | None:
        while not self._over():
            with self._lock:
                if self._open:
                    self._busy += 1
                    return self._open.pop()
                if not self._busy:
                    break
                self._idle = 1
            context.spend(SLICE / 2, "list search")
            threading.Event().wait(TUNING.idle_wait)
        return None

    def _share(self, portion: Portion, levels: Levels) -> None:
        """The taker goes on as if the set in hand had failed. The giver finds out if it does."""
        floor = int(levels.counters[FLOOR])
        searching = levels.counters[OUTCOME] == list_tree.SEARCHING
        if not (self._idle and searching and levels.counters[DEPTH] > floor):
            return
        self._idle = 0
        taken = deepcopy(levels)
        taken.counters[DEPTH] = floor
        list_tree.strike_off(taken, floor)
        levels.counters[FLOOR] += 1
        with self._lock:
            self._open.append(Portion(taken, []))
            self._portions.insert(self._portions.index(portion) + 1, self._open[-1])

    def _closed_share(self, levels: Levels) -> float | None:
        first, gap = levels.first_gap[0], max(0, int(levels.gap[0]))
        wide = first > list_tree.UNIT * TUNING.estimate_least_gap
        if levels.counters[FLOOR] == 0 and wide and gap < TUNING.estimate_from * first:
            closed = 1 - float(gap / first) ** TUNING.estimate_power
            self._closed = max(self._closed or 0.0, min(TUNING.estimate_at_most, closed))
        return self._closed

    def _colors(self, levels: Levels) -> Ints:
        chosen = levels.trying[: levels.counters[DEPTH] + 1]
        return (
            unpack(self._set_list.bits[chosen], len(self._set_list.near)).argmax(0).astype(np.int32)
        )
