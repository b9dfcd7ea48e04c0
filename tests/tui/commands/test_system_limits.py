"""Signals, quotas and file systems, as a cluster has them."""

import errno
import fcntl
import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import closing
from functools import partial
from pathlib import Path

import networkx as nx
import pytest

from cgcolor.solver import Params, machine, solve
from cgcolor.solver.batch.sweep import local_jobs
from cgcolor.solver.runtime.pool import Pool
from cgcolor.solver.storage.errors import cause_of
from cgcolor.solver.storage.history import list_sessions
from tests.solver.workers.support import ENDLESS, PATIENCE, own_processes, wait_until
from tests.tui.commands.support import FAST, rows_of, started

BATCH = ("batch", "kneser-5-2", "--out", "out", *FAST)


def test_sigterm_prints_the_bounds_and_leaves_no_heartbeat():
    with started("solve", ENDLESS, "--time-limit", 0, "--json", *FAST) as process:
        (session,) = wait_until(list_sessions)
        wait_until(lambda: session.runs and session.runs[0].colors, session)
        assert session.paths.heartbeat.exists()
        process.terminate()
        out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, err, json.loads(out)["stop_reason"]) == (143, "", "stopped")
    assert not session.paths.heartbeat.exists()


def test_sigterm_to_every_process_of_a_batch_fails_no_run(tmp_path):
    with started("batch", ENDLESS, "--out", tmp_path, "--time-limit", 0, *FAST) as process:
        (worker,) = wait_until(lambda: own_processes("worker"))
        process.terminate()
        worker.terminate()
        process.communicate(timeout=PATIENCE)
    assert (process.returncode, rows_of(tmp_path)) == (143, [])
    assert not (tmp_path / ".host").exists()


ENTRY_POINTS = pytest.mark.parametrize("module", ["cgcolor.tui.commands", "cgcolor.tui.launch"])


def run_main(module, setup):
    code = f"import os, signal, sys\nfrom {module} import main\n{setup}\nmain([])"
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


@ENTRY_POINTS
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_the_first_imports_gives_no_traceback(module, number):
    hook = f"lambda event, what: event == 'import' and os.kill(os.getpid(), {int(number)})"
    ended = run_main(module, f"sys.addaudithook({hook})")
    assert (ended.returncode, ended.stderr) == (128 + number, "")


@ENTRY_POINTS
def test_windows_is_told_to_use_wsl(module):
    ended = run_main(module, "sys.platform = 'win32'; sys.modules['fcntl'] = None")
    assert ended.returncode == 1 and len(ended.stderr.splitlines()) == 1 and "WSL" in ended.stderr


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/job/step",
            {
                "job/cpu.max": "250000 100000",
                "job/step/cpu.max": "max 100000",
                "job/memory.max": "max",
                "job/step/memory.max": "700000000",
            },
        ),
        (
            "4:memory:/unseen/from/inside\n2:cpu,cpuacct:/job",
            {
                "cpu,cpuacct/cpu.cfs_quota_us": "-1",
                "cpu,cpuacct/cpu.cfs_period_us": "100000",
                "cpu,cpuacct/job/cpu.cfs_quota_us": "300000",
                "cpu,cpuacct/job/cpu.cfs_period_us": "100000",
                "memory/memory.limit_in_bytes": "700000000",
            },
        ),
    ],
)
def test_threads_and_jobs_keep_to_a_cgroup(membership, files, tmp_path, monkeypatch):
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(machine, "CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(machine, "_limits", machine._limits.__wrapped__)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert (Params().resolved().threads, machine.available_memory()) == (3, 700_000_000)
    assert local_jobs(None, [Params()]) == 2


def test_a_worker_over_its_memory_is_ended_and_says_why():
    with closing(Pool(1)) as pool:
        pool.submit([partial(signal.pause)])
        pool.limit_memory(1e12)
        assert pool.collect(0.1) == []
        [(_, crash)] = wait_until(lambda: pool.limit_memory(1e6) or pool.collect(0.1))
    assert "more than its 1 MB of memory" in crash.cause


@pytest.fixture
def no_locks(monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))

    monkeypatch.setattr(fcntl, "flock", flock)


def test_without_locks_a_batch_works_and_a_run_says_why_it_is_not_kept(cgcolor, no_locks):
    assert cgcolor(*BATCH).status == 0 and len(rows_of("out")) == 1
    ended = cgcolor("solve", "kneser-5-2", *FAST)
    assert ended.status == 0 and "has no locks" in ended.err and list_sessions() == []


def test_a_batch_on_another_host_keeps_the_folder_while_it_shows_life(cgcolor):
    Path("out").mkdir()
    Path("out/.host").write_text("another.invalid")
    cgcolor(*BATCH).assert_error(1, "another batch", ".host")
    os.utime("out/.host", (0, 0))
    assert cgcolor(*BATCH).status == 0 and len(rows_of("out")) == 1


@pytest.mark.parametrize("allowed", [0, 1, 3])
def test_a_thread_that_cannot_start_ends_the_run_with_advice(allowed, monkeypatch):
    start, count = threading.Thread.start, iter(range(10**6))

    def limited(thread):
        if thread.name == "cgcolor-task" and next(count) >= allowed:
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", limited)
    with pytest.raises(RuntimeError) as raised:
        solve(nx.gnp_random_graph(90, 0.5, 1), Params(method="fast", goal="exact", threads=2))
    assert "ulimit" in cause_of(raised.value)
    assert not [each for each in threading.enumerate() if each.name == "cgcolor-task"]


@pytest.mark.parametrize("command", [BATCH, ("solve", "random-60-0.5-1", "--json", *FAST)])
def test_progress_reaches_a_file_as_plain_lines(cgcolor, command):
    ended = cgcolor(*command, "--progress")
    assert ended.status == 0 and ended.err.endswith("\n") and "\x1b" not in ended.err
