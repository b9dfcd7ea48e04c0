import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from importlib import metadata

import networkx as nx
import psutil
import pytest
from distributed.versions import get_versions

from cgcolor.solver import dask_connection
from cgcolor.solver.exact.conquer import Conquest
from cgcolor.solver.model.proof_data import encode
from cgcolor.solver.storage.history import list_sessions
from tests.solver import truth
from tests.solver.checkers import both_accept
from tests.solver.searches import by_branching, by_cubes, by_enumeration, ignore, split_often
from tests.solver.workers.support import ENDLESS, PATIENCE, own_processes, wait_until
from tests.tui.commands.support import (
    FAST,
    assert_each_row_has_its_trace,
    assert_one_right_row_each,
    rows_of,
    started,
    write_small_graphs,
)

HARD = "random-100-0.5-14"  # some seconds of column enumeration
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
    known = write_small_graphs(tmp_path / "small.g6", 600)
    doomed = dask.add_worker()
    with started("batch", "small.g6", "--out", "out", "--scheduler", dask.address, *FAST) as batch:
        wait_until(lambda: len(rows_of("out")) > 20)
        doomed.kill()
        doomed.wait()
        assert len(rows_of("out")) < len(known)
        dask.add_worker()
        dask.add_worker()
        _, errors = batch.communicate(timeout=PATIENCE)
    assert (batch.returncode, errors) == (0, "")
    assert_one_right_row_each(rows_of("out"), known)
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
    usual = metadata.version
    monkeypatch.setattr(
        metadata, "version", lambda name: "99.0" if name == "cgcolor" else usual(name)
    )
    cgcolor(*command).assert_error(1, "version mismatch", "cgcolor 99.0")
    here = {"packages": get_versions()["packages"] | {"distributed": "1999.1"}, "host": {}}
    monkeypatch.setattr("distributed.versions.get_versions", lambda **_: here)
    cgcolor(*command).assert_error(1, "version mismatch", "distributed 1999.1")
    assert rows_of("out") == []


def test_an_unreachable_scheduler_is_an_error(cgcolor, monkeypatch):
    monkeypatch.setattr(dask_connection, "CONNECT_SECONDS", 1)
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


def nodes_so_far():
    runs = [run for session in list_sessions() for run in session.refresh()]
    search = runs and runs[0].searches.get("list search")
    return search.nodes if search else 0


def test_one_search_outlives_its_workers_and_its_client(cgcolor, dask):
    """Only column enumeration may work, so that its nodes count the work."""
    others = ("local_search", "diving", "sat", "symmetry", "subgraph")
    alone = [word for name in others for word in ("--set", f"{name}_share=0")]
    question = (HARD, "--colors", 14, "--time-limit", 0, "--record-proof", *alone, *FAST)
    whole = cgcolor("solve", *question, "--json", "--no-history").json
    assert whole["colorable"] is False
    shared = ("--scheduler", dask.address, "--set", "part_seconds=0.05")
    doomed = dask.add_worker()
    with started("solve", *question, *shared):
        wait_until(lambda: nodes_so_far() > 0.35 * whole["nodes"])
        dask.add_worker()
        doomed.kill()
        checkpoint = list_sessions()[0].paths.checkpoint(1)
        since = time.time()
        wait_until(lambda: checkpoint.exists() and checkpoint.stat().st_mtime > since)
        wait_until(lambda: nodes_so_far() > 0.5 * whole["nodes"])
    resumed = cgcolor("resume", *shared, "--json", "--certificate", "c.json").json
    assert (resumed["colorable"], resumed["warnings"]) == (False, [])
    assert resumed["nodes"] < 0.9 * whole["nodes"]
    assert "Verified: 15" in cgcolor("verify", HARD, "c.json").out.replace("χ = ", "")


@pytest.mark.parametrize("method", [by_enumeration, by_branching, by_cubes])
def test_a_worker_does_the_parts_of_each_method(method, dask, monkeypatch):
    split_often(monkeypatch, send_after=0)
    dask.add_worker()
    graph, remote, warnings, settle = nx.mycielski_graph(5), [], [], Conquest.settle_remote
    monkeypatch.setattr(Conquest, "settle_remote", lambda *given: remote.append(settle(*given)))
    monkeypatch.setattr(Conquest, "_work", lambda self, context: wait_until(lambda: self.over))
    decide = method(ours := truth.ours(graph))

    def task(context):
        with closing(dask_connection.DaskConnection(dask.address)) as cluster:
            context.scheduler.cluster, context.scheduler.warn = cluster, warnings.append
            return [decide(colors, context, ignore, True) for colors in (4, 5)]

    proof, coloring = truth.in_task(task)
    assert both_accept(ours, encode(proof), 5) and len(remote) >= 2 and not warnings
    truth.assert_proper(graph, coloring, 5)


def test_a_search_goes_on_here_when_the_scheduler_is_lost(dask, monkeypatch):
    split_often(monkeypatch, send_after=0)
    dask.add_worker()
    warnings, settle, work = [], Conquest.settle_remote, Conquest._work
    monkeypatch.setattr(
        Conquest, "settle_remote", lambda *given: (settle(*given), dask.scheduler.kill())
    )
    monkeypatch.setattr(
        Conquest, "_work", lambda *given: wait_until(lambda: warnings) and work(*given)
    )
    decide = by_branching(ours := truth.ours(nx.mycielski_graph(5)))

    def task(context):
        with closing(dask_connection.DaskConnection(dask.address)) as cluster:
            context.scheduler.cluster, context.scheduler.warn = cluster, warnings.append
            return decide(4, context, ignore, True)

    assert both_accept(ours, encode(truth.in_task(task)), 5)
    assert "without the cluster" in warnings[0]
