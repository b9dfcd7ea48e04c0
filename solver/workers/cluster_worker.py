"""What a Dask worker does with a chunk: hands it to a warm process of our own.

So a crash costs one row and not the Dask worker, and runs on several of its threads share no GIL.
"""

from __future__ import annotations

import math
import pickle
import threading
from typing import Any

from cgcolor.solver.dask_connection import cancellation
from cgcolor.solver.runtime.pool import Pool

IDLE_SECONDS = 60

_idle: dict[Pool, threading.Timer] = {}


def run_on_worker(payload: bytes) -> bytes:
    """Run the pickled tasks of a batch, and return their pickled outcomes."""
    pool, is_cancelled = _borrow(), cancellation()
    outcomes: list[Any] = []
    try:
        pool.submit(pickle.loads(payload))
        while pool.busy and not is_cancelled():
            outcomes += [outcome for _, outcome in pool.collect(0.5)]
            pool.limit_memory(_memory_for_a_task())
    finally:
        if pool.busy:
            pool.close()
        _put_back(pool)
    return pickle.dumps(outcomes)


def _borrow() -> Pool:
    try:
        pool, timer = _idle.popitem()
    except KeyError:
        return Pool(1)
    timer.cancel()
    return pool


def _put_back(pool: Pool) -> None:
    timer = _idle[pool] = threading.Timer(IDLE_SECONDS, _retire, [pool])
    timer.daemon = True
    timer.start()


def _retire(pool: Pool) -> None:
    if _idle.pop(pool, None) is not None:
        pool.close()


def _memory_for_a_task() -> float:
    """Dask's memory limit sees only its own process, so each of ours keeps to a thread's share."""
    from distributed import get_worker

    worker = get_worker()
    return (worker.memory_manager.memory_limit or math.inf) / worker.state.nthreads
