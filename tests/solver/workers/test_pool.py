import os
import signal
import subprocess
import sys
from contextlib import closing
from functools import partial

from cgcolor.solver import Params
from cgcolor.solver.runtime import pool as pool_module
from cgcolor.solver.runtime.pool import Crash, Pool
from tests.solver.workers.support import own_processes, wait_until


def outcomes(pool, *chunk):
    pool.submit(chunk)
    ended = []
    wait_until(lambda: ended.extend(pool.collect(1)) or not pool.busy)
    assert [task for task, _ in ended] == list(chunk)
    return [outcome for _, outcome in ended]


def test_a_process_stays_warm_and_has_one_blas_thread(monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    with closing(Pool(2)) as pool:
        assert outcomes(pool, os.getpid) == outcomes(pool, os.getpid) != [os.getpid()]
        assert outcomes(pool, partial(os.getenv, "OPENBLAS_NUM_THREADS")) == ["1"]


def test_a_crash_costs_one_task_of_its_chunk():
    crashes = [
        partial(signal.raise_signal, signal.SIGKILL),
        partial(signal.raise_signal, signal.SIGTERM),
        partial(os._exit, 3),
        partial(bytearray, 2**60),
        partial(int, "x"),
    ]
    with closing(Pool(1)) as pool:
        first, *crashed, last = outcomes(pool, partial(abs, -1), *crashes, partial(abs, -2))
    assert (first, last) == (1, 2)
    words = ["SIGKILL", "SIGTERM", "status 3", "out of memory", "ValueError"]
    for crash, word in zip(crashed, words, strict=True):
        assert isinstance(crash, Crash) and word in crash.cause


def test_a_process_that_died_while_idle_is_not_blamed_on_the_next_task():
    with closing(Pool(1)) as pool:
        (first,) = outcomes(pool, os.getpid)
        os.kill(first, signal.SIGKILL)
        os.waitid(os.P_PID, first, os.WEXITED | os.WNOWAIT)
        assert outcomes(pool, partial(abs, -5)) == [5]


def test_a_worker_may_have_children_and_they_end_with_it():
    sleeper = [sys.executable, "-c", "import time; time.sleep(600)"]
    with closing(Pool(1)) as pool:
        pool.submit([partial(subprocess.call, sleeper)])
        wait_until(lambda: len(own_processes()) == 2)
    wait_until(lambda: not own_processes())


def test_runs_at_once_share_the_cores(monkeypatch):
    monkeypatch.setattr(pool_module, "available_cores", lambda: 12)
    assert [Pool(size).fit(Params()).threads for size in (1, 4, 5, 12)] == [4, 3, 2, 1]
    assert [Pool(2).fit(Params(threads=asked)).threads for asked in (1, 6, 9)] == [1, 6, 6]
