"""Shares the cores among tasks, and ends them all at one deadline.

A task is a plain function on a thread of its own. At most `threads` of them run at once, and each
calls `TaskContext.spend` after a slice of work. There the turn passes to the task that is furthest
behind its share, and there a task that is no longer wanted is cancelled.

Work is counted in nominal seconds, at the costs in `work_costs.py`. With one thread the order of
the slices, and so the whole result, follows from the seed.
"""

from __future__ import annotations

import math
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cgcolor.solver.dask_connection import DaskConnection
from cgcolor.solver.tuning import Tuning

SLICE = 0.002  # nominal seconds between two calls of `spend`, where a task can choose
GRACE = 0.7  # seconds to wait for a task that is stuck in a library, before leaving it behind

POLL = 0.02  # seconds between two looks at the clock, by a thread that only waits

Task = Callable[["TaskContext"], object]


class Allotment(NamedTuple):
    """A task's share of the time. It starts `after` that much work by the others."""

    share: float = 1.0
    after: float = 0.0
    rule: Callable[[TaskContext], float] | None = None  # gives the share at each `review_share`

    def times(self, factor: float) -> Allotment:
        rule = self.rule
        if factor == 1 or rule is None:
            return self._replace(share=factor * self.share)
        return Allotment(factor * self.share, self.after, lambda context: factor * rule(context))


class Cancelled(Exception):
    """Unwinds a task whose work is no longer wanted."""


class Scheduler:
    """The tasks of one run."""

    def __init__(
        self,
        threads: int,
        time_limit: float,
        stop: threading.Event,
        seed: int,
        tuning: Tuning | None = None,
    ) -> None:
        self.threads, self.tuning = threads, tuning or Tuning()
        self.seconds: dict[str, float] = defaultdict(float)
        self.nominal: dict[str, float] = defaultdict(float)
        self.spent = 0.0
        self.extra_seconds: Callable[[], float] = float  # added to the time limit, as the run goes
        self.between_slices: Callable[[], None] = lambda: None  # where a run may be paused
        self.warn: Callable[[str], None] = lambda _: None  # for the result, from any task
        self.cluster: DaskConnection | None = None
        self.spool_stem: Path | None = None  # begins the names of files that a resumption needs
        self._pause: tuple[float, float | None] = 0.0, None  # earlier ones in all; this one's start
        self._pausing = threading.Lock()
        self._started = self.clock()
        self._deadline = self._started + (time_limit or math.inf)
        self._stop = stop
        self._seeds = np.random.SeedSequence(seed)
        self._lock = threading.Lock()
        self._free = threads
        self._waiting: list[TaskContext] = []
        self._threads: list[threading.Thread] = []
        self._error: BaseException | None = None
        self._interrupted = False
        self._closed = False

    def go_on_from(self, seconds: float, parts: Mapping[str, float], stretches: int) -> None:
        """Count on from earlier stretches of the run, and draw other numbers than they did."""
        self._started -= seconds
        self.seconds.update(parts)
        self._seeds = np.random.SeedSequence(self._seeds.entropy, spawn_key=(stretches, 0))

    def clock(self) -> float:
        """Seconds, of which none pass while the run is paused."""
        paused, since = self._pause
        return (since or time.perf_counter()) - paused

    @contextmanager
    def clock_stopped(self) -> Iterator[None]:
        """For one thread at a time; the others wait here."""
        with self._pausing:
            paused, since = self._pause = self._pause[0], time.perf_counter()
            try:
                yield
            finally:
                self._pause = paused + time.perf_counter() - since, None

    def elapsed(self) -> float:
        return self.clock() - self._started

    def remaining(self) -> float:
        return self._deadline + self.extra_seconds() - self.clock()

    def stopped(self) -> bool:
        return self._interrupted or self._stop.is_set()

    def over(self) -> bool:
        return self._closed or self.stopped() or self.remaining() <= 0

    def run(self, task: Task) -> bool:
        """Run `task` and all that it starts. True if it came to its own end."""
        first = TaskContext(self, task, None, Allotment())
        try:
            self._enqueue(first)
            while not first._done.wait(POLL) and not self.over():
                pass
        except KeyboardInterrupt:
            self._interrupted = True
        self._closed = True
        give_up = time.perf_counter() + GRACE
        for thread in list(self._threads):
            thread.join(max(0.0, give_up - time.perf_counter()))
        if self._error:
            raise self._error
        return first._completed

    def _enqueue(self, context: TaskContext) -> None:
        with self._lock:
            self._waiting.append(context)
            self._dispatch()

    def _dispatch(self) -> None:
        """Give each free thread to the waiting task that is furthest behind."""
        while self._free and self._waiting:
            due = [context for context in self._waiting if context._not_before <= self.spent]
            if not due and self._free < self.threads:
                return
            context = min(due or self._waiting, key=lambda context: context._served)
            self._waiting.remove(context)
            self._free -= 1
            context._wake()

    def _someone_due(self, served: float) -> bool:
        return any(
            context._not_before <= self.spent and (self._free or context._served + SLICE < served)
            for context in self._waiting
        )


class TaskContext:
    """One task's handle on the scheduler."""

    def __init__(
        self,
        scheduler: Scheduler,
        task: Task,
        parent: TaskContext | None,
        allotment: Allotment,
    ) -> None:
        self.scheduler, self.tuning = scheduler, scheduler.tuning
        self.share, self.share_rule, after = allotment.share, allotment.rule, allotment.after
        self.spent = 0.0
        self.seconds = 0.0  # on the clock, while it had a thread
        self.spent_at_gain = 0.0  # when this task last improved a bound
        self._task = task
        self._seed = scheduler._seeds.spawn(1)[0]
        self._served: float = parent._served + after if parent else 0.0
        self._not_before = scheduler.spent + after
        self._endings: list[Callable[[], bool]] = list(parent._endings) if parent else []
        self._leader: TaskContext | None = parent._leader if parent else None
        self._turn = threading.Semaphore(0)
        self._done = threading.Event()
        self._started = self._completed = False
        self._joiner: TaskContext | None = None
        self._mark = 0.0

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)

    @property
    def overall_share(self) -> float:
        return self.share * (self._leader.share if self._leader else 1)

    def cancelled(self) -> bool:
        return self.scheduler.over() or any(ending() for ending in self._endings)

    def check(self) -> None:
        if self.cancelled():
            raise Cancelled

    def book(self, activity: str) -> None:
        """Put the time since the last booking down to `activity`."""
        now = self.scheduler.clock()
        with self.scheduler._lock:
            self.scheduler.seconds[activity] += now - self._mark
        self.seconds, self._mark = self.seconds + now - self._mark, now

    def spend(self, work: float, activity: str) -> None:
        """End a slice of work, and let others have their turn."""
        scheduler = self.scheduler
        self.book(activity)
        self.spent += work
        leader = self._leader
        self._served += work / self.overall_share
        with scheduler._lock:
            if leader:
                leader.spent += work
            scheduler.spent += work
            scheduler.nominal[activity] += work
            must_wait = scheduler._someone_due(self._served)
            if must_wait:
                scheduler._free += 1
                scheduler._waiting.append(self)
                scheduler._dispatch()
        if must_wait:
            self._turn.acquire()
            self._mark = scheduler.clock()
        scheduler.between_slices()
        self.check()

    @contextmanager
    def until(self, ending: Callable[[], bool]) -> Iterator[None]:
        """Leave the block, and cancel what it started, once `ending()` holds. It must stay true."""
        self._endings.append(ending)
        try:
            yield
        except Cancelled:
            if not ending():
                raise
        finally:
            self._endings.pop()

    def for_work(self, work: float) -> AbstractContextManager[None]:
        """Leave the block once this task has spent `work` more."""
        stop_at = self.spent + work
        return self.until(lambda: self.spent > stop_at)

    @contextmanager
    def at_share(self, allotment: Allotment) -> Iterator[None]:
        before = self.share, self.share_rule
        self.share, self.share_rule = allotment.share, allotment.rule
        try:
            yield
        finally:
            self.share, self.share_rule = before

    def paid_off(self) -> None:
        self.spent_at_gain = self.spent

    def review_share(self) -> None:
        if self.share_rule:
            self.share = self.share_rule(self)

    def start(self, task: Task, allotment: Allotment) -> TaskContext:
        """Start a task that ends with this one's `until` blocks."""
        other = TaskContext(self.scheduler, task, self, allotment)
        self.scheduler._enqueue(other)
        return other

    @contextmanager
    def task_group(self) -> Iterator[None]:
        """Tasks started in this block are cancelled when it ends."""
        ended = threading.Event()
        self._endings.append(ended.is_set)
        try:
            yield
        finally:
            self._endings.pop()
            ended.set()
            with self.scheduler._lock:
                self.scheduler._waiting = [
                    context
                    for context in self.scheduler._waiting
                    if context._started or context._joiner or ended.is_set not in context._endings
                ]

    def in_parallel(self, tasks: Sequence[Task]) -> None:
        """Run the first task here and the others beside it, and return when all have finished."""
        with self.task_group():
            others = [self.start(task, Allotment(self.share)) for task in tasks[1:]]
            tasks[0](self)
            self.wait_for(others)

    def wait_for(self, others: Sequence[TaskContext]) -> None:
        """Give up the turn until these tasks have finished. Raises Cancelled if one of them was."""
        for other in others:
            self._join(other)
            if not other._completed:
                raise Cancelled

    def delegate(self, task: Task) -> None:
        """Wait for `task`. Its work, and its tasks', counts here; this share scales theirs."""
        with self.task_group():
            deputy = TaskContext(self.scheduler, task, self, Allotment())
            deputy._leader = self
            self.scheduler._enqueue(deputy)
            self._join(deputy)
        self.check()

    def _join(self, other: TaskContext) -> None:
        with self.scheduler._lock:
            if other._done.is_set():
                return
            other._joiner = self
            self.scheduler._free += 1
            self.scheduler._dispatch()
        self._turn.acquire()
        self._served = max(self._served, other._served)
        self._mark = self.scheduler.clock()

    def _wake(self) -> None:
        if self._started:
            self._turn.release()
            return
        self._started = True
        # No daemon: a thread that returns from HiGHS while Python shuts down aborts the process.
        thread = threading.Thread(target=self._live, daemon=False, name="cgcolor-task")
        try:
            thread.start()
        except RuntimeError as error:  # a limit of the system; the run ends, and says so
            self.scheduler._error, self.scheduler._closed = self.scheduler._error or error, True
            return self._retire()
        self.scheduler._threads = [
            *filter(threading.Thread.is_alive, self.scheduler._threads),
            thread,
        ]

    def _live(self) -> None:
        scheduler = self.scheduler
        self._mark = scheduler.clock()
        try:
            # The first task always begins, so that even the shortest run has its first bounds.
            if not self._endings or not self.cancelled():
                self._task(self)
                self._completed = True
        except Cancelled:
            pass
        except BaseException as error:
            scheduler._error = scheduler._error or error
            scheduler._closed = True
        with scheduler._lock:
            self._retire()
            scheduler._dispatch()

    def _retire(self) -> None:
        self._done.set()
        if self._joiner:
            self.scheduler._waiting.append(self._joiner)
        self.scheduler._free += 1
