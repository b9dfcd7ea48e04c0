"""Checks the independent parts of one proof on several threads. The kernels release the GIL."""

import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from dataclasses import replace

from cgcolor.solver.certificate.claims import Claim
from cgcolor.solver.machine import available_cores

MAX_THREADS = 16  # each holds a graph or a list of its own
REPORT_SECONDS = 0.05
_PREFIX = "cgcolor-check"


def thread_count() -> int:
    """A part that has parts of its own checks them in turn."""
    is_inner = threading.current_thread().name.startswith(_PREFIX)
    return 1 if is_inner else min(available_cores(), MAX_THREADS)


def check_all(
    claim: Claim, checks: Iterable[Callable[[Claim], object]], report: Callable[[], None]
) -> None:
    """Call each check with the claim, and raise what the first to fail raises.

    Only this thread calls `report`. If that raises, the checks end at their next progress.
    """
    threads, ended, going = thread_count(), threading.Event(), deque[Future[object]]()

    def on_progress(*_: object) -> None:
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
                    check(claim)
                    report()
                    continue
                going.append(pool.submit(check, replace(claim, on_progress=on_progress)))
                if len(going) > 2 * threads:
                    finish_first()
            while going:
                finish_first()
        finally:
            ended.set()
