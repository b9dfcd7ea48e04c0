"""`iterate`: column generation as a Python loop."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Generator, Hashable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any

from cgcolor.solver.api import Request, solve_from
from cgcolor.solver.params import Params
from cgcolor.solver.result import Result
from cgcolor.solver.watching import Describe, LpSnapshot

LOOK_SECONDS = 0.1  # how often a paused run looks whether its program has ended


@dataclass(frozen=True, kw_only=True)
class Step:
    """One iteration of column generation."""

    number: int  # from 1
    value: float  # of the restricted master (RMP): an upper bound on χ_f
    lower: float  # the best proved lower bound on χ_f
    farley: float | None  # the lower bound that this step's duals prove, where that was cheap
    duals: dict[Hashable, float]  # the RMP's own, so a color class may weigh more than 1
    cover: list[tuple[frozenset[Hashable], float]]  # the columns in use, with their λ
    entering: list[tuple[frozenset[Hashable], float]]  # with their reduced costs, the best first
    pricer: str


def iterate(
    graph: Any, params: Params | None = None, **options: Any
) -> Generator[Step, None, Result]:
    """Solve as `solve` does, with its keywords, and pause after each iteration.

    The time limit does not run during the loop's body. Leaving the loop stops the run. A graph that
    its first bounds settle has no iteration. The generator returns the `Result`.
    """
    stepper = _Stepper(options.pop("stop", None))
    on_event = options.pop("on_event", None)
    return stepper.steps(Request.of(graph, params, watcher=stepper, **options), on_event)


class _Stepper:
    """A watcher that hands each iteration from the run's threads to the user's, and waits."""

    live, paused_seconds = True, 0.0

    def __init__(self, stop: threading.Event | None) -> None:
        self._stop = _EitherEvent(stop)
        self._unseen: deque[Describe] = deque()
        self._handed: SimpleQueue[Describe | None] = SimpleQueue()  # None at the run's end
        self._go_on = threading.Semaphore(0)

    def see(self, describe: Describe) -> None:
        self._unseen.append(describe)

    def wants_pause(self, iterations: int) -> bool:
        return bool(self._unseen) and not self._stop.is_set()

    def pause(self, iterations: int) -> None:
        while self.wants_pause(iterations):
            self._handed.put(self._unseen[0])
            while not self._go_on.acquire(timeout=LOOK_SECONDS) and not self._stop.is_set():
                if not threading.main_thread().is_alive():  # Python would wait for us forever
                    self._stop.set()
            self._unseen.popleft()

    def steps(self, request: Request, on_event: Any) -> Generator[Step, None, Result]:
        (continuation, graph, params), outcome = request, Future[Result]()

        def run() -> None:
            try:
                outcome.set_result(solve_from(continuation, graph, params, on_event, self._stop))
            except BaseException as error:
                outcome.set_exception(error)
            self._handed.put(None)

        thread = threading.Thread(target=run, name="cgcolor-iterate")
        thread.start()
        try:
            while describe := self._handed.get():
                yield _step(describe(None), graph.labels)
                self._go_on.release()
            return outcome.result()
        finally:
            self._stop.set()
            self._go_on.release()
            thread.join()


class _EitherEvent(threading.Event):
    """Set when the user's event is, too. Setting it leaves the user's alone."""

    def __init__(self, other: threading.Event | None) -> None:
        super().__init__()
        self._other = other or threading.Event()

    def is_set(self) -> bool:
        return super().is_set() or self._other.is_set()


def _step(lp: LpSnapshot, labels: Sequence[Hashable]) -> Step:
    def nodes(members: list[int]) -> frozenset[Hashable]:
        return frozenset(labels[v] for v in members)

    duals = dict(zip(lp.vertices, lp.duals, strict=True))
    return Step(
        number=lp.iteration,
        value=lp.value,
        lower=lp.lower,
        farley=lp.farley,
        duals={label: duals.get(v, 0.0) for v, label in enumerate(labels)},
        cover=[(nodes(members), amount) for members, amount in lp.cover],
        entering=[(nodes(members), 1 - weight) for members, weight in lp.entering],
        pricer=lp.pricer,
    )
