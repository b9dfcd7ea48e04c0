import os
import signal
from pathlib import Path

import pytest

from cgcolor.solver.jit import cache
from cgcolor.solver.preparation import AHEAD_VARIABLE

# Compiled kernels are keyed by their content, so tests and their processes share the usual ones.
os.environ[cache.FOLDER_VARIABLE] = str(cache.folder())
os.environ[AHEAD_VARIABLE] = "0"  # or a changed kernel would leave a process behind a test

# Under nohup or "&" these are ignored, and so they would be in the processes that tests signal.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)
if signal.getsignal(signal.SIGHUP) is signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda *_: None)
# This replaces the catalog's addresses, also for fixtures of any scope and for child processes.
os.environ["CGCOLOR_MIRROR"] = (Path(__file__).parent / "no-such-mirror").as_uri()


@pytest.fixture(autouse=True)
def private_user_folders(tmp_path_factory, monkeypatch):
    """But for those kernels, no test reads or writes the folders of the person who runs it."""
    home = tmp_path_factory.mktemp("user")
    for kind in ("STATE", "CACHE", "CONFIG"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(home / kind.lower()))
    monkeypatch.delenv("CGCOLOR_INSTANCES", raising=False)


@pytest.fixture
def work_clock(monkeypatch):
    """A time limit counts nominal seconds of work, so a slow machine stops at the same point."""
    monkeypatch.setattr("cgcolor.solver.runtime.scheduler.Scheduler.clock", lambda self: self.spent)
