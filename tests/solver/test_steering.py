"""`iterate`, a user's pricer, and first columns."""

import itertools
import subprocess
import sys
import threading
import time

import networkx as nx
import pytest

import cgcolor

GROETZSCH = nx.relabel_nodes(nx.mycielski_graph(4), lambda v: f"v{v}")  # χ_f = 2.9
STABLE_SETS = list(nx.find_cliques(nx.complement(GROETZSCH)))


def heaviest(duals, sets=STABLE_SETS):
    return max(sets, key=lambda nodes: sum(duals[v] for v in nodes))


@pytest.mark.parametrize("method", ["standard", "fast", "paper", "scip"])
def test_each_step_is_a_solved_master_on_all_the_nodes(method):
    graph = GROETZSCH.copy()
    graph.add_edges_from([("v0", "leaf"), ("far", "away")])
    sets = list(nx.find_cliques(nx.complement(graph)))
    steps = list(cgcolor.iterate(graph, method=method, initial="singletons"))
    assert [step.number for step in steps] == list(range(1, len(steps) + 1))
    for step in steps:
        assert list(step.duals) == list(graph)
        assert step.value == pytest.approx(sum(step.duals.values()))
        assert step.value == pytest.approx(sum(amount for _, amount in step.cover))
        assert set().union(*(nodes for nodes, _ in step.cover)) == set(graph)
        most = sum(step.duals[v] for v in heaviest(step.duals, sets))
        assert step.farley == pytest.approx(step.value / most)
        assert step.farley <= step.lower <= 2.9 <= step.value
        for nodes, cost in step.entering:
            assert cost == pytest.approx(1 - sum(step.duals[v] for v in nodes)) and cost < 0
    assert all(step.entering for step in steps[:-1]) and not steps[-1].entering
    assert steps[-1].lower == pytest.approx(2.9)


def test_the_clock_stops_in_the_body_and_the_result_comes_last():
    steps = cgcolor.iterate(GROETZSCH, method="fast", time_limit=1000)
    next(steps)
    clock = time.perf_counter
    with pytest.MonkeyPatch.context() as patch, pytest.raises(StopIteration) as end:
        patch.setattr(time, "perf_counter", lambda: clock() + 5000)
        while True:
            next(steps)
    assert end.value.value.stop_reason == "converged" and end.value.value.seconds.total < 1000


def test_break_stops_the_run_and_leaves_the_users_event_alone():
    before, stop = threading.active_count(), threading.Event()
    for _ in cgcolor.iterate(nx.gnp_random_graph(300, 0.5, 1), method="fast", stop=stop):
        break
    assert threading.active_count() == before and not stop.is_set()


def test_a_program_may_end_in_the_middle():
    script = (
        "import cgcolor, networkx as nx\n"
        "steps = cgcolor.iterate(nx.mycielski_graph(4), method='fast'); next(steps)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, timeout=300)


@pytest.mark.parametrize("method", ["standard", "fast", "paper", "scip"])
def test_a_users_pricer_is_asked_first(method):
    options = {"method": method, "initial": "singletons"}
    result = cgcolor.solve(GROETZSCH, pricer=lambda duals: [heaviest(duals)], **options)
    assert result.iterations_by_pricer["user"] == result.iterations - 1
    assert result.fractional.lower == pytest.approx(2.9, rel=1e-5)


@pytest.mark.parametrize(
    "pricer",
    [
        lambda duals: None,
        lambda duals: [],
        lambda duals: [set(), ["v0", "v0"], ["v0"]],
        lambda duals: duals.update(dict.fromkeys(duals, 9.0)),
    ],
)
def test_its_silence_proves_nothing(pricer):
    result = cgcolor.solve(GROETZSCH, pricer=pricer, method="fast", initial="singletons")
    assert "user" not in result.iterations_by_pricer
    assert result.fractional.lower <= 2.9 <= result.fractional.upper < 2.9001


def test_an_endless_pricer_ends_with_the_run():
    stop = threading.Event()

    def pricer(duals):
        stop.set()
        return itertools.repeat(["v0"])

    assert (
        cgcolor.solve(GROETZSCH, pricer=pricer, stop=stop, method="fast").stop_reason == "stopped"
    )


@pytest.mark.parametrize(
    ("sets", "words"),
    [
        ([{"v0", "v1"}], "'v0' and 'v1' are adjacent"),
        ([{"v0", 7}], "7, which is no node"),
        ([3], "must give sets of nodes"),
        ([[["v0"]]], "no node"),
        ([["v5", "v6", "v7", "v8", "v9"]], "size 5, over the capacity of 4"),
    ],
)
def test_what_is_no_color_class_is_refused(sets, words):
    options = {"method": "fast"} | ({"capacity": 4} if "capacity" in words else {})
    with pytest.raises(ValueError, match=f"start_columns.*{words}"):
        cgcolor.solve(GROETZSCH, start_columns=sets, **options)
    with pytest.raises(ValueError, match=f"the pricer.*{words}"):
        list(cgcolor.iterate(GROETZSCH, pricer=lambda duals: sets, initial="singletons", **options))


def test_a_cover_as_first_columns_needs_one_iteration():
    cover = cgcolor.solve(GROETZSCH, method="fast").cover
    first = next(cgcolor.iterate(GROETZSCH, start_columns=(s for s, _ in cover), method="fast"))
    assert first.value == pytest.approx(2.9)


def test_steps_with_demands():
    steps = list(
        cgcolor.iterate(
            nx.cycle_graph(5), demands={0: 3, 1: 2, 2: 3, 3: 2, 4: 3}, initial="singletons"
        )
    )
    assert steps[0].value == pytest.approx(13) and steps[-1].value == pytest.approx(6.5)


def test_a_node_stands_for_its_group():
    options = {"together": [["v0", "v2"]], "method": "fast", "initial": "singletons"}
    sets = [each for each in STABLE_SETS if ("v0" in each) == ("v2" in each)]
    result = cgcolor.solve(GROETZSCH, pricer=lambda duals: [heaviest(duals, sets)], **options)
    assert result.iterations_by_pricer["user"] and result.fractional.lower == pytest.approx(19 / 6)
    with pytest.raises(ValueError, match="'v2' and 'v4' are adjacent"):
        cgcolor.solve(GROETZSCH, start_columns=[["v0", "v4"]], **options)
