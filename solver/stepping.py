"""`iterate`: column generation as a Python loop."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Generator, Hashable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any

from cgcolor.solver.api import solve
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
    stepper, outcome = _Stepper(options.pop("stop", None)), Future[Result]()

    def run() -> None:
        try:
            outcome.set_result(solve(graph, params, stop=stepper, _watch=stepper.watch, **options))
        except BaseException as error:
            outcome.set_exception(error)
        stepper.steps.put(None)

    thread = threading.Thread(target=run, name="cgcolor-iterate")
    thread.start()
    try:
        while step := stepper.steps.get():
            yield step
            stepper.go_on.release()
        return outcome.result()
    finally:
        stepper.set()
        stepper.go_on.release()
        thread.join()


class _Stepper(threading.Event):
    """A watcher that hands each iteration to the user's thread, and waits for it.

    It is also the run's request to stop: set by us, or through the user's own event.
    """

    live, paused_seconds = True, 0.0

    def __init__(self, users_stop: threading.Event | None) -> None:
        super().__init__()
        self.steps: SimpleQueue[Step | None] = SimpleQueue()  # None at the run's end
        self.go_on = threading.Semaphore(0)
        self._users_stop = users_stop or threading.Event()
        self._unseen: deque[Describe] = deque()

    def watch(self, graph: Any) -> _Stepper:
        self._labels = graph.labels
        return self

    def is_set(self) -> bool:
        return super().is_set() or self._users_stop.is_set()

    def see(self, describe: Describe) -> None:
        self._unseen.append(describe)

    def wants_pause(self, iterations: int) -> bool:
        return bool(self._unseen) and not self.is_set()

    def pause(self, iterations: int) -> None:
        while self.wants_pause(iterations):
            self.steps.put(_step(self._unseen[0](None), self._labels))
            while not self.go_on.acquire(timeout=LOOK_SECONDS) and not self.is_set():
                if not threading.main_thread().is_alive():  # Python would wait for us forever
                    self.set()
            self._unseen.popleft()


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
