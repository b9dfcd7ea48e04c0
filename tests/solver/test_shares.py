"""Time goes to what can still pay."""

import threading
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

from cgcolor.solver import Params, solve
from cgcolor.solver.lp.diving import Dive
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.portfolio.shares import Shares
from tests.solver import truth


def test_a_dive_has_paid_off_only_if_it_has_improved_the_coloring(monkeypatch):
    """Its local search also colors what the dive leaves over, which is no gain yet."""
    run, dives, stop = Dive.run, [], threading.Event()

    def watched(dive, solution):
        context, bounds = dive._context, dive._bounds
        mark, upper = context.spent_at_gain, bounds.upper
        run(dive, solution)
        dives.append((context.spent_at_gain > mark, bounds.upper < upper))
        if len(dives) == 6:
            stop.set()

    monkeypatch.setattr(Dive, "run", watched)
    params = Params(goal="exact", method="fast", threads=1, time_limit=0)
    solve(nx.gnp_random_graph(150, 0.5, 6), params, stop=stop)
    assert len(dives) == 6
    assert all(improved for paid_off, improved in dives if paid_off)


@pytest.mark.parametrize(
    ("asked", "foreseen", "fades"),
    [
        (3, {"list search": 3.0}, True),
        (3, {"list search": 3.0, "SAT in parts": 1e12}, True),
        (3, {"list search": np.inf}, False),
        (3, {}, False),
        (None, {"list search": 3.0}, False),  # its answer will leave a gap
    ],
)
def test_the_others_give_way_to_a_search_that_will_soon_end_the_run(asked, foreseen, fades):
    bounds = Bounds(Problem(truth.ours(nx.mycielski_graph(5))), threading.RLock(), asked=asked)
    job = SimpleNamespace(bounds=bounds, foreseen=foreseen)
    share = Shares().unless_decided(job, SimpleNamespace(spent=1.0, spent_at_gain=0.0))
    assert share < 0.1 if fades else share == 1
