"""Checks the independent parts of one proof on several threads. The kernels release the GIL."""

import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait

from cgcolor.solver.machine import available_cores

MAX_THREADS = 16  # each holds a graph or a list of its own
REPORT_SECONDS = 0.05
_PREFIX = "cgcolor-check"

Tick = Callable[..., None]  # a check calls it now and then, with any arguments; it may raise


def thread_count() -> int:
    """A part that has parts of its own checks them in turn."""
    is_inner = threading.current_thread().name.startswith(_PREFIX)
    return 1 if is_inner else min(available_cores(), MAX_THREADS)


def check_all(checks: Iterable[Callable[[Tick], object]], report: Callable[[], None]) -> None:
    """Call each check, and raise what the first to fail raises.

    Only this thread calls `report`. If that raises, the checks end at their next tick.
    """
    threads, ended, going = thread_count(), threading.Event(), deque[Future[object]]()

    def tick(*_: object) -> None:
        if ended.is_set():
            raise CancelledError

    def finish_first() -> None:
        while not wait([going[0]], REPORT_SECONDS).done:
            report()
        going.popleft().result()
        report()

    with ThreadPoolExecutor(threads, _PREFIX) as pool:
        try:
            for check in checks:
                if threads == 1:
                    check(lambda *_: report())
                    report()
                    continue
                going.append(pool.submit(check, tick))
                if len(going) > 2 * threads:
                    finish_first()
            while going:
                finish_first()
        finally:
            ended.set()
