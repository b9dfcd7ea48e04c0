"""Balance and spread, against brute force."""

import itertools
import random
import threading
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cgcolor.data import load, resolve_one
from cgcolor.data.graph import Graph, Groups
from cgcolor.solver import Params, Rules, events, solve
from cgcolor.solver.certificate import make_certificate, verify
from cgcolor.solver.timetable.annealing import Aim, AnnealingTuning, Space, State, anneal
from cgcolor.solver.timetable.measures import Spread, evenest_loads
from cgcolor.solver.timetable.sittings import Sittings


def enrolled(exams, students):
    pairs = np.array([pair for taken in students for pair in itertools.combinations(taken, 2)])
    starts = np.cumsum([0, *map(len, students)])
    taken = np.array([exam for taken in students for exam in sorted(taken)], np.int32)
    graph = Graph.from_edges(range(exams), *pairs.reshape(-1, 2).T)
    return replace(graph, groups=Groups(starts, taken))


def cost(students, colors):
    pairs = (pair for taken in students for pair in itertools.combinations(taken, 2))
    apart = (abs(colors[u] - colors[v]) for u, v in pairs)
    return sum(2 ** (5 - distance) for distance in apart if distance <= 5)


def loads(sizes, colors, slots):
    return [
        sum(s for s, c in zip(sizes, colors, strict=True) if c == k) for k in range(1, slots + 1)
    ]


def squares(numbers):
    return sum(number**2 for number in numbers)


def solved(graph, rules=None, on_event=None, **params):
    return solve(graph, Params(**{"method": "fast", "threads": 1} | params), on_event, rules=rules)


class Case:
    """Six exams in four slots, with rules by the seed."""

    def __init__(self, seed, ruled):
        draw = random.Random(seed)
        self.students = [draw.sample(range(6), draw.choice([1, 2, 2])) for _ in range(7)]
        self.graph = enrolled(6, self.students)
        self.sizes = [draw.randint(1, 9) for _ in range(6)]
        self.allowed = {v: draw.sample(range(1, 5), v) for v in (1, 2) if ruled and seed % 2}
        self.forbidden = {v: [draw.randint(1, 4)] for v in (0, 3) if ruled and seed % 3}
        self.capacity = sum(self.sizes) // 4 + 5 if ruled and seed % 5 < 3 else None
        lists = {"allowed": self.allowed, "forbidden": self.forbidden}
        self.rules = Rules(**lists, sizes=dict(enumerate(self.sizes)), capacity=self.capacity)
        self.colorings = list(filter(self.keeps, itertools.product(range(1, 5), repeat=6)))

    def keeps(self, colors):
        return (
            all(len({colors[v] for v in taken}) == len(taken) for taken in self.students)
            and all(colors[v] in listed for v, listed in self.allowed.items())
            and not any(colors[v] in listed for v, listed in self.forbidden.items())
            and (not self.capacity or max(loads(self.sizes, colors, 4)) <= self.capacity)
        )


@pytest.mark.parametrize("ruled", [False, True])
def test_small_timetables_are_the_best_of_all(ruled):
    proved = 0
    for seed in range(15):
        case = Case(seed, ruled)
        if not case.colorings:
            continue
        even, apart, both = (
            solved(case.graph, case.rules, colors=4, balance=balance, spread=spread)
            for balance, spread in [(True, False), (False, True), (True, True)]
        )
        for result in (even, apart, both):
            colors = tuple(result.coloring.values())
            assert colors in case.colorings and result.loads == loads(case.sizes, colors, 4)
        assert squares(even.loads) == min(squares(loads(case.sizes, c, 4)) for c in case.colorings)
        least = min(cost(case.students, colors) for colors in case.colorings)
        assert apart.spread_cost == cost(case.students, apart.coloring) / 7 == least / 7
        assert both.spread_cost == cost(case.students, both.coloring) / 7
        assert not both.spread_proved or both.spread_cost == apart.spread_cost
        assert not both.balance_proved or squares(both.loads) == squares(even.loads)
        proved += even.balance_proved
    assert 0 < proved < 15


def test_no_loads_are_more_even_than_the_bound():
    draw = random.Random(0)
    for _ in range(60):
        slots, unit = draw.randint(1, 4), draw.choice([1, 3])
        sizes = [unit * draw.choice([0, 1, 2, 3, 20]) for _ in range(draw.randint(1, 5))]
        ways = itertools.product(range(1, slots + 1), repeat=len(sizes))
        bound = evenest_loads(sizes, slots)
        assert (len(bound), sum(bound)) == (slots, sum(sizes))
        assert squares(bound) <= min(squares(loads(sizes, way, slots)) for way in ways)


def test_the_bound_on_spread_is_exact_for_one_student():
    for exams, slots in itertools.product(range(1, 6), range(5, 16)):
        student = [list(range(exams))]
        least = min(cost(student, way) for way in itertools.combinations(range(slots), exams))
        assert Spread.of(enrolled(exams, student)).least_total(slots) == least


def test_the_kernel_keeps_count_of_the_cost_across_words_and_windows():
    draw = random.Random(1)
    students = [draw.sample(range(150), 3) for _ in range(400)]
    graph = enrolled(150, students)
    colors = np.array(list(solved(graph, colors=20).coloring.values()), np.int32) - 1
    days = np.arange(20, dtype=np.int32) // 7
    space = Space.of(Sittings.of(graph, 20), Spread.of(graph).shared, days, AnnealingTuning())
    aim = Aim(True, 0, np.full(20, 1200), 50, day_price=3)

    def energy(colors):
        pairs = (pair for taken in students for pair in itertools.combinations(colors[taken], 2))
        return cost(students, colors) + 3 * sum(a // 7 == b // 7 for a, b in pairs)

    state = State.of(space, aim, colors, 20, np.ones(1, np.uint64))
    gap, _ = anneal(space, aim, state, 20.0, 0.0, float(energy(colors)), 10**6)
    assert (state.colors != colors).sum() > 100 and gap == energy(state.colors)
    assert all(len(set(state.colors[taken])) == 3 for taken in students)
    assert state.loads.tolist() == np.bincount(state.colors, space.sizes, 20).tolist()


@pytest.mark.parametrize("threads", [1, 2])
def test_twelve_exams_with_one_clash_come_out_even(threads):
    graph, heard = nx.compose(nx.empty_graph(12), nx.path_graph(2)), []
    result = solved(graph, on_event=heard.append, balance=True, threads=threads)
    assert (result.loads, result.balance_proved, result.status) == ([6, 6], True, "optimal")
    steps = [event for event in heard if isinstance(event, events.Arranged)]
    assert (steps[0].heaviest, steps[-1].colors) == (11, list(result.coloring.values()))


def test_a_search_that_cannot_meet_its_bound_ends_without_a_time_limit():
    result = solved(nx.star_graph(9), balance=True, time_limit=0)
    assert (sorted(result.loads), result.balance_proved) == ([1, 9], False)


def test_all_the_colors_asked_for_are_used_and_the_bounds_stay():
    graph = Graph.from_networkx(nx.cycle_graph(6))
    result = solved(graph, spread=True, colors=7)
    assert set(result.coloring.values()) == {1, 7} and len(result.loads) == 7
    assert (result.spread_cost, result.spread_proved, result.upper_bound) == (0, True, 2)
    assert verify(graph, make_certificate(graph, result)).upper_bound == 2


def test_spreading_keeps_the_balance_within_its_leeway():
    graph = nx.gnp_random_graph(24, 0.1, seed=1)
    alone, both = (solved(graph, spread=True, balance=each, colors=4) for each in (False, True))
    assert max(alone.loads) > 6 and both.loads == [6] * 4


def test_a_gap_that_stays_open_leaves_time_to_balance(work_clock):
    graph, heard = load(resolve_one("random-150-0.5-1")), []
    result = solved(graph, on_event=heard.append, goal="exact", balance=True, time_limit=2)
    assert (result.status, result.stop_reason) == ("bounded", "time_limit")
    assert any(isinstance(event, events.Arranged) for event in heard)
    assert len(result.loads) == result.upper_bound


def test_a_stop_keeps_the_best_so_far():
    stop, heard = threading.Event(), []

    def listen(event):
        if isinstance(event, events.Arranged):
            heard.append(event.spread_cost)
            if len(heard) == 2:
                stop.set()

    params = Params(colors=20, spread=True, method="fast", threads=2)
    result = solve(nx.gnp_random_graph(60, 0.3, seed=1), params, listen, stop=stop)
    assert result.spread_cost == min(heard) < heard[0]


@pytest.mark.parametrize("graph", [nx.empty_graph(count) for count in (0, 1, 4)])
@pytest.mark.parametrize("colors", [None, 2, 10**9])
def test_graphs_without_edges(graph, colors):
    result = solved(graph, balance=True, spread=True, colors=colors)
    assert (sum(result.loads), result.spread_cost) == (len(graph), 0)
    assert bool(result.warnings) == (colors == 10**9)


def test_too_few_colors_are_not_arranged():
    result = solved(nx.complete_graph(4), balance=True, colors=3)
    assert (result.colorable, result.loads) == (False, [1] * 4)
