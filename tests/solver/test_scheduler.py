import threading

import pytest

from cgcolor.solver import Params
from cgcolor.solver.portfolio.shares import PayOff
from cgcolor.solver.runtime.scheduler import Allotment, Scheduler
from tests.solver import truth


def forever(context):
    while True:
        context.spend(0.001, "test")


def test_tasks_get_their_shares():
    def task(context):
        with context.task_group():
            other = context.start(forever, Allotment(0.25))
            for _ in range(1000):
                context.spend(0.001, "test")
        return other.spent

    assert truth.in_task(task) == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize("threads", [1, 2])
def test_no_more_tasks_run_than_there_are_threads(threads):
    running, counts = set(), [0]

    def task(context):
        for _ in range(30):
            running.add(context)
            threading.Event().wait(0.001)
            counts.append(len(running))
            running.remove(context)
            context.spend(0.01, "test")

    truth.in_task(lambda context: context.in_parallel([task] * 4), threads)
    assert max(counts) == threads


def test_the_deadline_ends_every_task():
    before = threading.active_count()
    assert not Scheduler(2, 0.05, threading.Event(), 0).run(
        lambda context: context.in_parallel([forever] * 5)
    )
    assert threading.active_count() <= before


@pytest.mark.parametrize(
    "field, value",
    [("method", "best"), ("time_limit", -1), ("time_limit", float("nan")), ("threads", 0)],
)
def test_params_check_themselves(field, value):
    with pytest.raises(ValueError, match=field):
        Params(**{field: value})


def test_the_leaders_share_scales_those_of_a_deputy_and_its_tasks():
    def deputy(context):
        context.in_parallel([forever] * 3)

    def task(context):
        with context.task_group():
            leader = context.start(lambda own: own.delegate(deputy), Allotment(0.25))
            for _ in range(1000):
                context.spend(0.001, "test")
        return leader.spent

    assert truth.in_task(task) == pytest.approx(3 * 0.25, abs=0.03)


@pytest.mark.parametrize("pays, share", [(True, 1.0), (False, 0.05)])
def test_a_share_holds_only_while_its_task_pays_off(pays, share):
    def search(context):
        while True:
            context.spend(0.001, "test")
            if pays:
                context.paid_off()
            context.review_share()

    def task(context):
        with context.task_group():
            other = context.start(search, PayOff(top=1, floor=0.05, patience=0.002).allotment())
            for _ in range(1000):
                context.spend(0.001, "test")
        return other.spent

    assert truth.in_task(task) == pytest.approx(share, abs=0.02)
