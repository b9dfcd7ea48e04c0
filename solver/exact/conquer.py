"""Runs a splittable search on this run's threads and on its cluster, until it has the answer."""

from __future__ import annotations

import hashlib
import math
import threading
from collections.abc import Callable
from contextlib import closing, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from cgcolor.solver.certificate import check_bound
from cgcolor.solver.continuation import State
from cgcolor.solver.exact.evidence import ProofTuning
from cgcolor.solver.exact.method import Answer, OutOfRoom
from cgcolor.solver.exact.part_tree import Node, PartTree
from cgcolor.solver.exact.parts import Outcome, Part, SplittableSearch
from cgcolor.solver.exact.remote_parts import dispatched, in_process
from cgcolor.solver.exact.spool import Spool
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.machine import available_memory
from cgcolor.solver.model.memory import DAMAGE, Memory
from cgcolor.solver.model.proof_data import encode
from cgcolor.solver.model.proofs import LowerBound, NotRecorded, Proof
from cgcolor.solver.result import Outlook
from cgcolor.solver.runtime.pool import Pool
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext
from cgcolor.solver.tuning import DEFAULTS

VERSION = 1  # of a stored state
MEMORY_SHARE = 0.5  # of the machine's, for the threads of one search
BYTES_A_PROCESS = 300_000_000  # with its libraries
IDLE_WAIT = 1e-3  # seconds, between two looks for a part

OnProgress = Callable[[int, Outlook | None], None]  # the new nodes, and the outlook


@dataclass(frozen=True)
class PartTuning:
    """Budgets for a part, in nominal seconds."""

    part_seconds: float = DEFAULTS["part_seconds"]  # the longest
    least_budget: float = 0.05  # a shorter part is not worth splitting,
    hurried_budget: float = 0.01  # unless workers are short of parts, or there is no outlook yet
    parts_a_worker: int = 10  # in the work that is done, and in the work that is left
    a_task: float = 3e-3  # about what Dask's scheduler spends on one, so that it keeps up
    cluster_after: float = 1.0  # a shorter search is not worth sending to another process

    def budget(self, tree: PartTree, workers: int) -> float:
        """Short at the start and at the end, so that no worker waits for another."""
        if tree.work_left is None or (workers > 1 and tree.open < 2 * workers):
            at_work = min(tree.open, workers)
            return min(max(self.hurried_budget, at_work * self.a_task), self.part_seconds)
        scale = min(tree.work, tree.work_left or math.inf) / (self.parts_a_worker * workers)
        return min(max(scale, self.least_budget, workers * self.a_task), self.part_seconds)


class Conquest:
    """One search in progress. Any thread may take a part, and settle it."""

    def __init__(
        self, search: SplittableSearch, context: TaskContext, on_progress: OnProgress
    ) -> None:
        self.search, self.context, self._on_progress = search, context, on_progress
        self.tuning = context.tuning[PartTuning]
        self.tree = PartTree(search.root(), context.random)
        self.remote_workers = 0
        self._threads = min(
            context.scheduler.threads,
            int(MEMORY_SHARE * available_memory()) // search.bytes_a_thread,
        )
        self._lock = threading.RLock()
        self._spool = Spool(False, 0, None)
        self._seconds, self._used_cluster, self._out_of_room = 0.0, False, False
        self._closed = False
        self._coloring: Ints | None = None
        self._outlook: Outlook | None = None

    @property
    def over(self) -> bool:
        return self._coloring is not None or self._out_of_room or self.tree.root.ended

    def run(self, memory: Memory | None = None, cluster: bool = True) -> Answer:
        """Go on from what `memory` holds, and leave the open parts there. Raises OutOfRoom.

        If the proof fails its check, the search runs once more, without the `cluster`.
        """
        search, memory, answer = self.search, memory or Memory(), None
        if not self._threads:
            raise OutOfRoom
        most = self.context.tuning[ProofTuning].most_bytes
        self._spool = Spool(search.record, most, self._spool_path())
        try:
            with suppress(*DAMAGE):
                self._restore(memory.recall(search.name))
            with memory.keeping(search.name, self._state):
                self._search(cluster)
                answer = self._proof() if self._coloring is None else self._coloring
        finally:
            with self._lock:
                self._closed = True  # other threads may still bring what nobody needs
            self._spool.close(keep=answer is None and self.context.scheduler.over())
            if answer is not None or not self.context.scheduler.over():
                self._on_progress(0, None)
        memory.keep(search.name, None)
        if answer is None and cluster:
            return Conquest(search, self.context, self._on_progress).run(memory, cluster=False)
        return NotRecorded() if answer is None else answer

    def take(self, most: int = 1) -> tuple[list[Node], float]:
        """Up to `most` open parts, and the budget for each."""
        with self._lock:
            nodes = [node for _ in range(most) if (node := self.tree.take())]
            budget = self.tuning.budget(self.tree, self.remote_workers or self._threads)
        return nodes, max(budget, self.search.least_budget)

    def put_back(self, nodes: list[Node]) -> None:
        with self._lock:
            for node in nodes:
                self.tree.put_back(node)

    def settle(self, node: Node, outcome: Outcome) -> None:
        if outcome.coloring is not None:
            self._coloring = outcome.coloring
            return
        with self._lock:
            if self._closed:
                return
            tree, spool = self.tree, self._spool
            pieces = [
                piece if isinstance(piece, Part) else spool.write(piece)
                for piece in outcome.pieces
                if isinstance(piece, Part) or (piece and spool.on)
            ]
            tree.settle(node, outcome.work, pieces)
            self._seconds += outcome.seconds
            self._review_outlook()
        self._count(0)

    def settle_remote(self, node: Node, outcome: Outcome) -> None:
        """Check a worker's outcome as far as that can be done at once. Raises one of `DAMAGE`."""
        parts = [piece for piece in outcome.pieces if not isinstance(piece, bytes)]
        for part in parts:
            self.search.unpacked(part)
        amounts = outcome.work, outcome.seconds, *(part.weight for part in parts)
        if not all(0 <= amount < math.inf for amount in amounts):
            raise ValueError("a cost is out of range")
        if outcome.coloring is not None:
            try:
                outcome.coloring, colors = self.search.problem.checked(outcome.coloring)
            except AssertionError as error:
                raise ValueError(error) from error
            if colors > self.search.colors:
                raise ValueError("a coloring has too many colors")
        self._used_cluster = True
        self.settle(node, outcome)
        self._count(outcome.nodes)

    def _search(self, cluster: bool) -> None:
        context = self.context
        remote = dispatched(self) if cluster and context.scheduler.cluster else nullcontext()
        with remote, context.until(lambda: self.over):
            context.in_parallel([self._work] * self._threads)
        if self._out_of_room and self._coloring is None:
            raise OutOfRoom

    def _work(self, context: TaskContext) -> None:
        """This thread has other tasks too, so it would hold up a cluster by taking parts."""
        has_room = MEMORY_SHARE * available_memory() > self._threads * BYTES_A_PROCESS
        may_send = self.search.holds_gil and has_room and context is not self.context
        with closing(Pool(1)) as pool:
            while not self.over:
                context.share = self.context.share
                nodes, budget = self.take(0 if self.remote_workers else 1)
                if not nodes:
                    threading.Event().wait(IDLE_WAIT)
                    context.spend(SLICE, self.search.name)
                    continue
                part, outcome = nodes[0].part, None
                if may_send and self.tree.work > self.tuning.cluster_after:
                    outcome = in_process(pool, self.search, part, budget, context)
                    may_send = outcome is not None
                try:
                    self.settle(
                        nodes[0], outcome or self.search.timed(part, budget, context, self._count)
                    )
                except OutOfRoom:
                    self._out_of_room = True
                if outcome:
                    self._count(outcome.nodes)
                    context.spend(outcome.work, self.search.name)
                context.check()

    def _count(self, nodes: int) -> None:
        with self._lock:
            if not self._closed:
                self._on_progress(nodes, self._outlook)

    def _review_outlook(self) -> None:
        done, left = self.tree.work, self.tree.work_left
        if done and left is not None:
            seconds = left * (self._seconds / done)
            self._outlook = Outlook(self.search.colors, done / (done + left), seconds)

    def _proof(self) -> Proof | None:
        """None if its steps are damaged, or some are from the cluster and the checker objects."""
        search, context = self.search, self.context
        try:
            if not self._spool.on:
                return NotRecorded()
            proof = search.stitched([self._spool.read(span) for span in self.tree.root.proof])
            if self._used_cluster and proof.recorded:
                bound = encode(LowerBound(search.colors + 1, search.name, proof))
                check_bound(search.problem.as_graph(), bound, lambda *_: context.check())
                context.book("checking")
        except (OSError, *DAMAGE) as error:
            context.scheduler.warn(f"a proof failed its check ({error}), and is derived again here")
            return None
        return proof

    def _spool_path(self) -> Path | None:
        stem, search = self.context.scheduler.spool_stem, self.search
        if not (stem and search.record):
            return None
        name = f"{search.name} {search.identity()} {search.problem.as_graph().fingerprint()}"
        return Path(f"{stem}.{hashlib.sha256(name.encode()).hexdigest()[:16]}.steps")

    def _state(self) -> State | None:
        with self._lock:
            if self._coloring is not None or self._out_of_room:
                return None
            return {
                "version": VERSION,
                "search": self.search.identity(),
                "asked to record": self.search.record,
                "recorded": self._spool.on,
                "steps": self._spool.size,
                "seconds": self._seconds,
                "used a cluster": self._used_cluster,
                "parts": self.tree.state(),
            }

    def _restore(self, state: State) -> None:
        """Raises one of `DAMAGE`, and is then as before."""
        search, spool = self.search, self._spool
        if search.record and not state["asked to record"]:
            return
        recorded = spool.on and bool(state["recorded"])
        if "version" not in state:
            pieces, spool.on = search.upgraded(state), recorded
            return self.settle(self.take()[0][0], Outcome(pieces))
        if (state["version"], state["search"]) != (VERSION, search.identity()):
            return
        tree, seconds = PartTree.restored(state["parts"], self.context.random), state["seconds"]
        for node in tree.nodes():
            if node.data:
                search.unpacked(node.part)
        spool.go_on_from(state["steps"] if recorded else 0)
        self.tree, self._seconds, spool.on = tree, float(seconds), recorded
        self._used_cluster = bool(state["used a cluster"])
        self._review_outlook()
