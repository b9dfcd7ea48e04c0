import threading

import pytest

from cgcolor.solver import Params
from cgcolor.solver.pace import Crew
from tests.solver import truth


def forever(pace):
    while True:
        pace.spend(0.001, "test")


def test_tasks_get_their_shares():
    def task(pace):
        with pace.team():
            other = pace.start(forever, share=0.25)
            for _ in range(1000):
                pace.spend(0.001, "test")
        return other.spent

    assert truth.on_pace(task) == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize("threads", [1, 2])
def test_no_more_tasks_run_than_there_are_threads(threads):
    running, most = set(), [0]

    def task(pace):
        for _ in range(30):
            running.add(pace)
            threading.Event().wait(0.001)
            most.append(len(running))
            running.remove(pace)
            pace.spend(0.01, "test")

    truth.on_pace(lambda pace: pace.together([task] * 4), threads)
    assert max(most) == threads


def test_the_deadline_ends_every_task():
    before = threading.active_count()
    assert not Crew(2, 0.05, threading.Event(), 0).run(lambda pace: pace.together([forever] * 5))
    assert threading.active_count() <= before


@pytest.mark.parametrize(
    "field, value",
    [("method", "best"), ("time_limit", -1), ("time_limit", float("nan")), ("threads", 0)],
)
def test_params_check_themselves(field, value):
    with pytest.raises(ValueError, match=field):
        Params(**{field: value})
