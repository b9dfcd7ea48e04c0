"""The parts of a search in other processes: our own, or Dask's, which it moves and retries."""

from __future__ import annotations

import math
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

from cgcolor.solver.dask_connection import DaskConnection, cancellation
from cgcolor.solver.exact.part_tree import Node
from cgcolor.solver.exact.parts import Outcome, Part, SplittableSearch
from cgcolor.solver.runtime.pool import Crash, Pool
from cgcolor.solver.runtime.scheduler import POLL, Scheduler, TaskContext

if TYPE_CHECKING:
    from cgcolor.solver.exact.conquer import Conquest

TASKS_A_WORKER = 2  # one running, and one ready to follow it
MOST_PARTS_A_TASK = 32
RETRIES = 2
LOOK_SECONDS = 0.002
PATIENCE_SECONDS = 0.5  # for Dask to cancel the tasks; it drops them anyway when we disconnect


@contextmanager
def dispatched(conquest: Conquest) -> Iterator[None]:
    """While the block runs, the workers of the run's cluster take the search's parts."""
    assert conquest.context.scheduler.cluster
    dispatcher = _Dispatcher(conquest, conquest.context.scheduler.cluster)
    dispatcher.start()
    try:
        yield
    finally:
        dispatcher.ended.set()
        dispatcher.join(PATIENCE_SECONDS)


class _Dispatcher(threading.Thread):
    """It mostly waits, so it has a thread outside the scheduler's turns."""

    def __init__(self, conquest: Conquest, cluster: DaskConnection) -> None:
        super().__init__(daemon=True)
        self.ended = threading.Event()
        self._conquest, self._cluster = conquest, cluster
        self._going: dict[Any, list[Node]] = {}  # by future
        self._scattered: Any = None
        self._parts_done = 0.0

    def run(self) -> None:
        conquest, cluster = self._conquest, self._cluster
        try:
            self._dispatch()
        except Exception as error:
            if not self.ended.is_set():
                cause = " ".join(str(error).split()) or type(error).__name__
                conquest.context.scheduler.warn(f"a search went on without the cluster: {cause}")
        cluster.shares.pop(self, None)
        conquest.put_back([node for nodes in self._going.values() for node in nodes])
        conquest.remote_workers = 0
        with suppress(Exception):
            cluster.client.cancel(list(self._going))

    def _dispatch(self) -> None:
        from distributed import as_completed

        conquest, cluster = self._conquest, self._cluster
        arrivals = as_completed(loop=cluster.client.loop, with_results=True, raise_errors=False)
        while not (self.ended.wait(LOOK_SECONDS) or conquest.over):
            if conquest.tree.work < conquest.tuning.cluster_after:
                continue
            cluster.shares[self] = share = conquest.context.overall_share
            portion = share / sum(list(cluster.shares.values()))
            conquest.remote_workers = math.ceil(portion * cluster.threads())
            for future, answer in arrivals.next_batch(block=False):
                self._receive(future, answer)
            while conquest.tree.root.waiting and self._has_room() and self._scatter():
                if future := self._submit():
                    arrivals.add(future)

    def _has_room(self) -> bool:
        return len(self._going) < TASKS_A_WORKER * self._conquest.remote_workers

    def _scatter(self) -> bool:
        """Send what the parts share: at first, and again once all workers that had it are gone."""
        if self._scattered is None or self._scattered.status != "finished":
            try:
                shared = pickle.dumps(self._conquest.search)
                self._scattered = self._cluster.client.scatter(shared, hash=False, timeout=1)
            except TimeoutError:
                return False
        return True

    def _submit(self) -> Any:
        """Small parts travel together, as long as that leaves enough for the other workers."""
        conquest = self._conquest
        spare = conquest.tree.root.waiting // (TASKS_A_WORKER * conquest.remote_workers)
        nodes, budget = conquest.take(max(1, min(spare, MOST_PARTS_A_TASK, int(self._parts_done))))
        if not nodes:
            return None
        self._going[None] = nodes  # so that they come back if Dask refuses them
        job = [node.part for node in nodes], budget, conquest.context.tuning, time.time_ns()
        future = self._cluster.submit(__name__, pickle.dumps(job), self._scattered, retries=RETRIES)
        self._going[future] = self._going.pop(None)
        return future

    def _receive(self, future: Any, answer: Any) -> None:
        from distributed import KilledWorker

        nodes = self._going[future]
        if isinstance(answer, tuple):  # as `sys.exc_info` gives it
            if not isinstance(answer[1], KilledWorker):
                raise answer[1]
        elif not isinstance(answer, BaseException):  # which means that its data was lost
            outcomes = self._cluster.unpickled(answer)
            self._parts_done = len(outcomes) + 1 + (len(outcomes) == len(nodes)) * len(nodes)
            for outcome in outcomes:
                self._conquest.settle_remote(nodes[0], outcome)
                del nodes[0]
        self._conquest.put_back(self._going.pop(future))


def in_process(
    pool: Pool, search: SplittableSearch, part: Part, budget: float, context: TaskContext
) -> Outcome | None:
    """Wait while the pool's process works on the part. None if it fails to."""
    job = pickle.dumps(([part], budget, context.tuning, time.time_ns()))
    with suppress(OSError):
        pool.submit([partial(_work_on, job, pickle.dumps(search))])
        while not (ended := pool.collect(POLL)):
            context.check()
        if not isinstance(answer := ended[0][1], Crash):
            return pickle.loads(answer)[0]
    return None


def run_on_worker(job: bytes, shared: bytes) -> bytes:
    """A Dask task. It runs within Dask's own process, and so within its memory limit."""
    return _work_on(job, shared, cancellation())


def _work_on(job: bytes, shared: bytes, is_cancelled: Callable[[], bool] = bool) -> bytes:
    search, (parts, budget, tuning, seed) = _unpickled(shared), pickle.loads(job)
    outcomes: list[Outcome] = []

    def work(context: TaskContext) -> None:
        with context.until(is_cancelled):
            for part in parts:
                outcomes.append(search.timed(part, budget, context, lambda _: None))
                if context.spent > budget or outcomes[-1].coloring is not None:
                    return

    Scheduler(1, 0, threading.Event(), seed, tuning).run(work)
    return pickle.dumps(outcomes)


@lru_cache(4)
def _unpickled(shared: bytes) -> SplittableSearch:
    return pickle.loads(shared)
