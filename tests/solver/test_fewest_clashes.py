"""The fewest clashes, seats by slot, groups and days, against brute force."""

import copy
import itertools
import json
import random
import threading
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cgcolor.data import InputError
from cgcolor.data.graph import Graph
from cgcolor.solver import Params, Rules, events, solve
from cgcolor.solver.certificate import make_certificate, verify
from cgcolor.solver.runtime.scheduler import Scheduler
from cgcolor.solver.timetable import clash_bounds
from cgcolor.solver.timetable.clash_annealing import BARRED
from cgcolor.solver.timetable.sittings import Sittings
from tests.solver.checkers import both_accept
from tests.solver.test_arranging import enrolled, solved


class Case:
    """A few exams with rules by the seed. Each row of `ways(slots)` keeps all of the rules."""

    def __init__(self, seed, exams=7, students=14, slots=3):
        draw, colors = random.Random(seed), range(1, slots + 1)
        self.exams, self.slots = exams, slots
        self.students = [draw.sample(range(exams), draw.randint(2, 3)) for _ in range(students)]
        self.pairs = [pair for own in self.students for pair in itertools.combinations(own, 2)]
        graph = enrolled(exams, self.students)
        if seed % 2:  # without weights
            graph = Graph(graph.labels, graph.indptr, graph.indices)
            self.pairs = {tuple(sorted(pair)) for pair in self.pairs}
        self.sizes = [draw.randint(1, 6) for _ in range(exams)]
        mean = sum(self.sizes) // slots

        def sometimes(rule):
            return rule if seed > 7 and draw.random() < 0.5 else type(rule)()

        self.allowed = sometimes({v: draw.sample(colors, draw.randint(1, 2)) for v in (0, 1)})
        self.forbidden = sometimes({v: [draw.choice(colors)] for v in (1, 2)})
        self.seats = sometimes({c: max(1, mean + draw.randint(-3, 6)) for c in colors})
        self.together = sometimes([draw.sample(range(exams), 2) for _ in range(draw.randint(1, 2))])
        rules = {
            name: getattr(self, name) for name in ("allowed", "forbidden", "seats", "together")
        }
        self.graph = graph.with_rules(Rules(**rules, sizes=dict(enumerate(self.sizes))))

    def ways(self, slots):
        ways = np.indices([slots] * self.exams, np.int8).reshape(self.exams, -1).T + 1
        for v, colors in self.allowed.items():
            ways = ways[np.isin(ways[:, v], colors)]
        for v, colors in self.forbidden.items():
            ways = ways[~np.isin(ways[:, v], colors)]
        for u, v in self.together:
            ways = ways[ways[:, u] == ways[:, v]]
        for c in range(1, slots + 1) if self.seats else ():
            ways = ways[(ways == c) @ self.sizes <= self.seats.get(c, max(self.seats.values()))]
        return ways

    def costs(self, ways):
        return sum((ways[:, u] == ways[:, v]).astype(int) for u, v in self.pairs)


def is_among(coloring, ways):
    return (ways == list(coloring.values())).all(axis=1).any()


@pytest.mark.parametrize("seed", range(60))
def test_the_fewest_clashes_are_found_and_proved(seed):
    case = Case(seed, slots=2 + seed % 3)
    ways = case.ways(case.slots)
    result = solved(case.graph, colors=case.slots, fewest_clashes=True, threads=1 + seed % 2)
    if not len(ways):
        assert result.to_json()["clashes"] is None and "may be" not in result.no_assignment
        return
    found, least = result.clashes, case.costs(ways).min()
    assert (found.cost, found.lower, result.colorable) == (least, least, least == 0)
    assert is_among(found.coloring, ways)
    assert case.costs(np.array([list(found.coloring.values())])) == [least]
    assert sum(weight for *_, weight in found.pairs) == least
    if result.coloring:
        assert case.costs(np.array([list(result.coloring.values())])) == [0]


@pytest.mark.parametrize("seed", range(40))
def test_each_bound_holds_by_itself(seed):
    """In a run, the annealing may meet a bound that is too high before it shows."""
    case = Case(seed, exams=9, students=30)
    sittings = Sittings.of(case.graph, 3)
    least = case.costs(case.ways(3)).min(initial=BARRED + sittings.inner_weight)

    def task(context):
        order, weights = clash_bounds.densest_last(sittings)
        packed = max(clash_bounds.clique_packing(weights, 3, context), default=0)
        *_, (last, _) = clash_bounds.russian_dolls(sittings, order, weights, context)
        assert packed <= last == least - sittings.inner_weight

    assert Scheduler(1, 0, threading.Event(), 0).run(task)


@pytest.mark.parametrize("seed", range(8, 68))
def test_seats_and_groups_give_the_optimum_with_a_certificate(seed):
    case = Case(seed, exams=6, students=3)
    result = solved(case.graph, goal="exact", record_proof=True)
    fewest = next((k for k in range(1, 8) if (case.costs(case.ways(k)) == 0).any()), None)
    assert (result.upper_bound, result.status) == (fewest, "optimal" if fewest else "infeasible")
    certificate = json.loads(json.dumps(make_certificate(case.graph, result)))
    verdict = verify(case.graph, certificate)
    assert both_accept(case.graph, certificate["proof"], certificate["lower_bound"])
    assert verdict.infeasible if fewest is None else verdict.lower_bound == fewest
    assert fewest is None or is_among(result.coloring, case.ways(fewest))


def test_a_large_clique_costs_what_turan_says():
    found = solved(nx.complete_graph(100), colors=7, fewest_clashes=True).clashes
    assert found.cost == found.lower == 2 * 15 * 14 // 2 + 5 * 14 * 13 // 2


def test_named_slots_stand_for_the_colors_and_one_of_them_is_needed():
    triangle, params = nx.complete_graph(3), Params(fewest_clashes=True)
    found = solve(triangle, params, rules=Rules(slots=["Mon", "Tue"])).to_json()
    assert (found["upper_bound"], found["clashes"]["cost"], found["colorable"]) == (3, 1, False)
    with pytest.raises(InputError, match="--colors K"):
        solve(triangle, params)


def test_a_start_is_never_made_worse_even_by_a_run_that_is_stopped_at_once():
    graph, stop, heard = nx.gnp_random_graph(60, 0.5, 1), threading.Event(), []

    def stop_later(event):
        heard.extend([event.cost] if isinstance(event, events.Clashing) else [])
        if len(set(heard)) > 1:
            stop.set()

    params = Params(method="fast", colors=5, fewest_clashes=True, threads=1)
    first = solve(graph, params, stop_later, stop=stop).clashes
    again = solve(graph, params, stop=stop, start=first.coloring)
    assert again.clashes.coloring == first.coloring and not again.warnings
    assert solve(graph, params, stop=stop).clashes.cost > first.cost > first.lower


@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_spreading_avoids_a_second_exam_on_a_day_first(seed):
    case, day = Case(seed, exams=6, students=4, slots=6), np.array([0, 1, 1, 1, 1, 2, 3])
    rules = replace(case.graph.rules, days=list("aaaabc"))
    ways = case.ways(6)
    if not len(ways := ways[case.costs(ways) == 0]):
        assert not solved(case.graph, colors=6).colorable
        return
    result = solved(case.graph.with_rules(rules), colors=6, spread=True)
    same_day = case.costs(day[ways])
    apart = [abs(ways[:, u] - ways[:, v]).astype(int) for u, v in case.pairs]
    least = min(zip(same_day, sum(2 ** (5 - each) for each in apart), strict=True))
    assert (result.same_day, round(result.spread_cost * 4)) == least
    assert is_among(result.coloring, ways[same_day == result.same_day])


def test_spreading_adds_no_clash():
    case = Case(0, exams=10, students=50, slots=6)
    graph = case.graph.with_rules(Rules(days=list("aabbcc")))
    plain = solved(graph, colors=6, fewest_clashes=True)
    spread = solved(graph, colors=6, fewest_clashes=True, spread=True)
    assert spread.clashes.cost == plain.clashes.cost > 0
    slots = np.array([list(spread.clashes.coloring.values())])
    assert case.costs((slots + 1) // 2) == [spread.same_day] and spread.same_day < plain.same_day


@pytest.mark.parametrize("seed", range(8, 48))
def test_a_core_with_seats_and_groups_needs_its_colors_and_each_of_its_exams(seed):
    case = Case(seed, exams=6, students=3)
    result = solved(case.graph, goal="exact", explain=True)
    too_few = 7 if result.infeasible else result.lower_bound - 1

    def fits(kept):
        part = copy.copy(case)
        part.sizes = [size * (v in kept) for v, size in enumerate(case.sizes)]
        part.pairs = [pair for pair in case.pairs if set(pair) <= kept]
        part.allowed = {v: own for v, own in case.allowed.items() if v in kept}
        part.forbidden = {v: own for v, own in case.forbidden.items() if v in kept}
        groups = (sorted(kept.intersection(group)) for group in case.graph.rules.together)
        part.together = [pair for group in groups for pair in itertools.pairwise(group)]
        ways = part.ways(too_few)
        return not kept or (len(ways) and np.any(part.costs(ways) == 0))

    core = set(result.core)
    assert result.core_minimal and not fits(core) and all(fits(core - {v}) for v in core)
    shared = Counter(tuple(sorted(pair)) for pair in case.pairs if set(pair) <= core)
    lightest = sorted(shared.values())[:10] if case.graph.groups else []
    assert [students for *_, students in result.core_pairs] == lightest
