import os
import resource
import stat
import subprocess
import sys
import time

import pytest

from cgcolor.solver.certificate import verify
from cgcolor.solver.params import available_cores
from cgcolor.solver.storage import journal, records
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.history import list_sessions, open_store, session_to_resume
from cgcolor.solver.storage.session import Session
from tests.solver.workers.support import ENDLESS, assert_proper, job, own_processes, wait_until

APP = f"""
import time
from cgcolor.data import resolve_one
from cgcolor.solver import Params
from cgcolor.solver.storage.session import Job, Session

params = Params(method="fast", threads=1, time_limit=0)
session = Session.create()
session.submit(*(Job(resolve_one(name), params) for name in ("{ENDLESS}", "kneser-5-2")))
time.sleep(600)
"""


@pytest.fixture
def session():
    session = Session.create()
    yield session
    session.refresh()
    session.stop_all()
    session.detach(wait=30)


def start_endless(session, *others):
    runs = session.submit(job(ENDLESS), *map(job, others))
    wait_until(lambda: runs[0].colors and runs[0].lower_bound, session)
    return runs


def assert_keeps_its_coloring(session, run):
    again = open_store(session.name)
    stored = again.runs[run.number - 1]
    assert (stored.state, stored.upper_bound) == (run.state, run.upper_bound)
    assert_proper(again.graph(stored), stored.colors, stored.upper_bound)


def test_a_queue_runs_in_order_past_a_bad_file_and_keeps_its_graphs(session, tmp_path):
    good, bad = tmp_path / "good.col", tmp_path / "bad.col"
    good.write_text("p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n")
    bad.write_text("p edge 2 1\ne 1 x\n")
    failed, done = session.submit(job(bad), job(good))
    wait_until(lambda: not session.busy, session)
    assert failed.state == "failed" and "bad.col, line 2" in failed.cause
    assert (done.state, done.lower_bound, done.upper_bound) == ("done", 3, 3)
    assert session.refresh() == []

    good.write_text("p edge 2 1\ne 1 2\n")
    graph = session.graph(done)
    assert graph.edges == 5 and verify(graph, session.certificate(done)).lower_bound == 3
    session.paths.graph(done.number).unlink()
    with pytest.raises(JobError, match="has changed"):
        session.graph(done)

    with pytest.raises(JobError, match="in use"):
        Session(session.folder).delete()
    session.detach(wait=30)
    for path in [session.folder.parent, session.folder, *session.folder.iterdir()]:
        assert not stat.S_IMODE(path.stat().st_mode) & 0o077, path
    assert session_to_resume() is None
    session.delete()
    assert list_sessions() == []


def test_a_stop_keeps_the_bounds_and_takes_a_waiting_run_off_the_queue(session):
    going, waiting = start_endless(session, "kneser-5-2")
    session.stop_all()
    wait_until(lambda: not session.busy, session)
    assert going.result.stop_reason == "stopped"
    assert_keeps_its_coloring(session, going)
    assert (waiting.state, waiting.upper_bound) == ("interrupted", None)


def test_a_stop_ends_a_read_that_never_would(session, tmp_path):
    path = tmp_path / "stalled.col"
    path.touch()
    stalled = job(path)
    path.unlink()
    os.mkfifo(path)
    run, after = session.submit(stalled, job("kneser-5-2"))
    wait_until(lambda: run.active, session)
    session.stop(run)
    wait_until(lambda: not session.busy, session)
    assert (run.state, after.state) == ("interrupted", "done")


def test_runs_outlive_an_app_that_is_killed():
    with subprocess.Popen([sys.executable, "-c", APP]) as app:
        try:
            watcher = wait_until(session_to_resume)
            wait_until(lambda: watcher.runs[0].colors, watcher)
        finally:
            app.kill()
    found = session_to_resume()
    assert found.live and [run.state for run in found.runs] == ["running", "queued"]
    found.stop(found.runs[0])
    wait_until(lambda: not own_processes())
    watcher.refresh()
    for each in (watcher, session_to_resume()):
        assert [run.state for run in each.runs] == ["done", "done"]


def test_a_worker_that_dies_fails_its_run_and_the_queue_goes_on(session):
    killed, after = start_endless(session, "kneser-5-2")
    (worker,) = own_processes("worker")
    worker.kill()
    wait_until(lambda: not session.busy, session)
    assert killed.state == "failed" and "SIGKILL" in killed.cause
    assert_keeps_its_coloring(session, killed)
    assert after.state == "done"


def test_killing_the_supervisor_interrupts_the_run_and_the_next_app_resumes_the_queue(session):
    killed, after = start_endless(session, "kneser-5-2")
    session.detach()
    (supervisor,) = own_processes("supervisor")
    supervisor.kill()
    wait_until(lambda: not own_processes() and not session.busy, session)
    assert (killed.state, after.state) == ("interrupted", "interrupted")
    assert_keeps_its_coloring(session, killed)
    session.attach()
    wait_until(lambda: after.state == "done", session)
    assert killed.state == "interrupted"


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux's prlimit")
def test_when_writes_fail_the_run_is_interrupted_with_all_that_was_recorded(session):
    (run,) = start_endless(session)
    (worker,) = own_processes("worker")
    room = session.paths.journal(1).stat().st_size + 10
    resource.prlimit(worker.pid, resource.RLIMIT_FSIZE, (room, room))
    wait_until(lambda: not session.busy, session)
    assert run.state == "interrupted"
    assert_keeps_its_coloring(session, run)


@pytest.mark.skipif(available_cores() < 2, reason="needs two cores")
def test_two_jobs_go_at_once_and_share_the_cores(session):
    session.set_jobs(2)
    runs = session.submit(*[job(ENDLESS, threads=None)] * 3)
    wait_until(lambda: runs[0].state == runs[1].state == "running", session)
    assert runs[2].state == "queued"
    assert runs[0].params.threads + runs[1].params.threads <= available_cores()


def test_an_idle_worker_waits_for_the_last_app_and_an_empty_session_leaves_nothing(session):
    second = Session(session.folder)
    session.attach()
    second.attach()
    wait_until(lambda: own_processes("worker"))
    session.detach(wait=30)
    assert second.live and session.folder.exists()
    second.detach(wait=30)
    assert not session.folder.exists()


def test_another_hosts_worker_is_believed_only_while_its_heartbeat_is_fresh(session):
    (number,) = session.enqueue(job("kneser-5-2"))
    journal.append(session.paths.journal(number), records.started())
    session.paths.heartbeat.write_text("another.invalid")
    session.attach()
    (run,) = session.refresh()
    assert session.live and run.active and not own_processes()
    session.detach()
    os.utime(session.paths.heartbeat, (0, time.time() - 3600))
    session.refresh()
    assert not session.live and run.state == "interrupted"


def test_a_state_folder_that_cannot_be_made_is_a_clear_error(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    with pytest.raises(JobError, match="cannot store a session"):
        Session.create()


def test_the_apps_side_loads_no_numerical_library():
    heavy = {"numpy", "numba", "cvxpy", "pyscipopt", "highspy", "textual", "distributed"}
    code = "import sys, cgcolor.solver.storage.history, cgcolor.tui.commands; print(*sys.modules)"
    assert not heavy & set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
