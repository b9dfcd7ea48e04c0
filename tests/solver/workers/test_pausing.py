"""Pausing a session's run, the LPs that it stores, and the method that the app's runs take."""

import pytest

from cgcolor.solver.events import Note
from cgcolor.solver.storage import pausing
from cgcolor.solver.storage.lp_file import load_lps
from cgcolor.solver.storage.session import Session
from tests.solver.workers.support import ENDLESS, job, wait_until


@pytest.fixture
def session():
    session = Session.create()
    yield session
    session.stop_all()
    session.detach(wait=30)


def lps(session, run):
    return load_lps(session.paths.lps(run.number))


def test_steps_from_the_first_iteration(session):
    session.pause_next_run()
    (run,) = session.submit(job("mycielski-5"))
    for allowed in (1, 2, 3):
        if allowed > 1:
            session.pause_after(run, allowed)
        wait_until(lambda: run.paused_at and run.iterations >= allowed, session)  # noqa: B023
        assert [lp.iteration for lp in lps(session, run)] == list(range(1, allowed + 1))
    session.pause_after(run, None)
    wait_until(lambda: run.finished, session)
    assert run.result.stop_reason == "converged" and not run.paused_at
    assert len(lps(session, run)) == run.iterations and not lps(session, run)[-1].entering


def test_a_large_run_keeps_one_lp_and_a_pause_ends_with_its_app_or_a_stop(session):
    (run,) = session.submit(job(ENDLESS))
    wait_until(lambda: run.iterations > 2, session)
    session.pause_after(run, 0)
    wait_until(lambda: run.paused_at, session)
    paused_after = run.iterations
    assert [lp.iteration for lp in lps(session, run)] == [paused_after]
    pausing._held.pop(session.paths.pause_request(run.number)).release()  # as the app's death does
    wait_until(lambda: run.iterations > paused_after, session)
    session.pause_after(run, 0)
    wait_until(lambda: run.paused_at, session)
    session.stop(run)
    wait_until(lambda: run.finished, session)
    assert run.result.stop_reason == "stopped"


def test_a_small_graph_runs_on_cvxpy_and_scip_with_a_bound_each_iteration(session):
    usual, hurried, chosen = session.submit(
        job("queen-6x6", method="standard"),
        job("queen-6x6", method="standard", tuning={"scip_allowance": 0.01}),
        job("queen-6x6", method="fast"),
    )
    wait_until(lambda: chosen.finished, session)
    assert set(usual.by_master) == {"CVXPY"} and set(usual.by_pricer) - {"none needed"} == {"SCIP"}
    assert "SCIP" not in chosen.by_pricer
    assert {"SCIP", "local search"} <= set(hurried.by_pricer)
    for run, hand_overs in ((usual, 0), (hurried, 1)):
        assert sum(isinstance(e, Note) and "take over" in e.text for e in run.log) == hand_overs
        assert all(0 < each.farley <= each.bound <= 7 for each in run.curve)
        assert len({each.farley for each in run.curve}) > 3

    path = session.paths.lps(usual.number)
    damaged = bytearray(path.read_bytes())
    damaged[len(damaged) // 2] ^= 1
    path.write_bytes(damaged)
    assert lps(session, usual) == []
