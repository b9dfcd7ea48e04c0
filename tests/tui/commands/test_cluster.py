import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest
from distributed.versions import get_versions

from cgcolor.solver.workers import cluster as cluster_module
from tests.solver.workers.support import ENDLESS, PATIENCE, own_processes, wait_until
from tests.tui.commands.support import (
    FAST,
    assert_each_row_has_its_trace,
    assert_one_right_row_each,
    rows_of,
    started,
    write_small_graphs,
)

LOOPBACK = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")


class Dask:
    """Real `dask scheduler` and `dask worker` processes, in a folder that holds no graph."""

    def __init__(self, folder, held):
        self._folder, self._held = folder, held
        card = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().strip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]
        self._assert_on_loopback(self.scheduler)

    def add_worker(self):
        options = ("--nthreads", "1", "--no-nanny", "--local-directory", self._folder)
        worker = self._start("worker", self.address, *options)
        wait_until(lambda: len(self._listening(worker)) >= 2)  # for tasks, and for HTTP
        self._assert_on_loopback(worker)
        return worker

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        with (self._folder / "dask.log").open("ab") as log:
            process = psutil.Popen(command, cwd=self._folder, stdout=log, stderr=subprocess.STDOUT)
        self._held.callback(lambda: process.poll() is None and (process.kill(), process.wait()))
        return process

    def _listening(self, process):
        return [each.laddr.ip for each in process.net_connections() if each.status == "LISTEN"]

    def _assert_on_loopback(self, process):
        assert set(self._listening(process)) == {"127.0.0.1"}


@pytest.fixture
def dask(tmp_path_factory):
    with ExitStack() as held:
        yield Dask(tmp_path_factory.mktemp("dask"), held)


def test_a_worker_killed_midway_leaves_every_graph_one_right_row(cgcolor, dask, tmp_path):
    truth = write_small_graphs(tmp_path / "small.g6", 600)
    doomed = dask.add_worker()
    with started("batch", "small.g6", "--out", "out", "--scheduler", dask.address, *FAST) as batch:
        wait_until(lambda: len(rows_of("out")) > 20)
        doomed.kill()
        doomed.wait()
        assert len(rows_of("out")) < len(truth)
        dask.add_worker()
        dask.add_worker()
        _, errors = batch.communicate(timeout=PATIENCE)
    assert (batch.returncode, errors) == (0, "")
    assert_one_right_row_each(rows_of("out"), truth)
    assert_each_row_has_its_trace("out")


def test_a_batch_that_ends_frees_the_cluster_and_a_lost_scheduler_is_an_error(cgcolor, dask):
    dask.add_worker()
    command = ("batch", ENDLESS, "--out", "out", "--scheduler", dask.address, "--time-limit", 0)
    with started(*command, *FAST):
        wait_until(lambda: own_processes("worker"))
    wait_until(lambda: not own_processes("worker"))
    with started(*command, *FAST) as batch:
        wait_until(lambda: own_processes("worker"))
        dask.scheduler.kill()
        _, errors = batch.communicate(timeout=PATIENCE)
    assert batch.returncode == 1 and len(errors.splitlines()) == 1
    assert "lost the scheduler" in errors and rows_of("out") == []


def test_other_versions_are_an_error(cgcolor, dask, monkeypatch):
    dask.add_worker()
    command = ("batch", "kneser-5-2", "--out", "out", "--scheduler", dask.address)
    monkeypatch.setattr(cluster_module, "versions", lambda: {"cgcolor": "99.0"})
    cgcolor(*command).assert_error(1, "version mismatch", "cgcolor 99.0")
    here = {"packages": get_versions()["packages"] | {"distributed": "1999.1"}, "host": {}}
    monkeypatch.setattr("distributed.versions.get_versions", lambda **_: here)
    cgcolor(*command).assert_error(1, "version mismatch", "distributed 1999.1")
    assert rows_of("out") == []


def test_an_unreachable_scheduler_is_an_error(cgcolor, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 1)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        ended = cgcolor("batch", "kneser-5-2", "--out", "out", "--scheduler", address)
    ended.assert_error(1, address, "cannot reach")


def test_a_missing_extra_says_how_to_install_it(cgcolor, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ended = cgcolor("batch", "kneser-5-2", "--out", "out", "--scheduler", "unused")
    ended.assert_error(1, "cgcolor[cluster]")
    assert not os.path.exists("out/results.csv")
