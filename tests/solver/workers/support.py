"""Waiting, and finding the processes that a test has caused."""

import os
import time
from contextlib import suppress

import psutil
import pytest

from cgcolor.data import resolve_one
from cgcolor.solver import Params
from cgcolor.solver.storage.records import Job

PATIENCE = 300  # seconds; a first run compiles the solver
# Far too hard to converge, so it runs until it is stopped.
ENDLESS = "random-900-0.5-1"


def job(name, **values):
    usual = {"method": "fast", "threads": 1, "time_limit": 0}
    return Job(resolve_one(str(name)), Params(**usual | values))


def wait_until(condition, *stores):
    deadline = time.monotonic() + PATIENCE
    while True:
        for store in stores:
            store.refresh()
        if found := condition():
            return found
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def own_processes(module=""):
    """Each test has a state folder of its own, and all that it starts inherits the variable."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            ours = process.environ().get("XDG_STATE_HOME") == os.environ["XDG_STATE_HOME"]
            named = not module or f"cgcolor.solver.workers.{module}" in process.cmdline()
            if ours and named and process.pid != os.getpid():
                found.append(process)
    return found


@pytest.fixture(autouse=True)
def no_process_left(private_user_folders):
    yield
    deadline = time.monotonic() + 30
    while (left := own_processes()) and time.monotonic() < deadline:
        time.sleep(0.05)
    for process in left:
        with suppress(psutil.Error):
            process.kill()
    assert not left


def assert_proper(graph, colors, count):
    assert len(colors) == graph.vertices
    assert set(colors) <= set(range(1, count + 1))
    assert all(colors[u] != colors[v] for u, v in zip(*graph.edge_arrays(), strict=True))
