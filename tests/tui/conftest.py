import time

import psutil
import pytest

from cgcolor.solver.storage.session import Session
from tests.tui.terminal import our_processes

LEAVING_SECONDS = 60


@pytest.fixture
def no_process_left(private_user_folders):
    """Fails a test whose app or workers outlive it, and ends them."""
    yield
    deadline = time.monotonic() + LEAVING_SECONDS
    while (left := our_processes()) and time.monotonic() < deadline:
        time.sleep(0.05)
    for process in left:
        process.kill()
    psutil.wait_procs(left, LEAVING_SECONDS)
    assert not left


@pytest.fixture
def idle_worker(monkeypatch, tmp_path):
    """Sessions believe that they have a worker, so none starts and queued runs stay queued."""
    monkeypatch.setattr(Session, "live", True)
    monkeypatch.chdir(tmp_path)
    for name, value in (("COLORTERM", "truecolor"), ("TERM", "xterm-256color")):
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("NO_COLOR", raising=False)
