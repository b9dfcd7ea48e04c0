"""Cores, against a plain backtracking search."""

import itertools
import random
import threading
from collections import Counter

import networkx as nx
import pytest

from cgcolor.solver import Params, Rules, events, solve

EXPLAIN = {"method": "fast", "explain": True, "threads": 1}


def fits(graph, vertices, colors, rules=None):
    """Whether `vertices` can have the colors 1 to `colors`."""
    rules, given = rules or Rules(), {}

    def options(v):
        taken = {given.get(u) for u in graph[v]}
        last = max([rules.last_named, *given.values()]) + 1  # the later ones are alike
        return [
            color
            for color in range(1, min(colors, last) + 1)
            if color not in taken and not rules.broken(given | {v: color})
        ]

    def extend(left):
        if not left:
            return True
        v = min(left, key=lambda v: len(options(v)))
        for color in options(v):
            given[v] = color
            if extend(left - {v}):
                return True
            del given[v]
        return False

    return extend(set(vertices))


def assert_is_a_core(graph, result, colors, rules=None):
    core = set(result.core)
    assert result.core_minimal and len(core) == len(result.core)
    assert not fits(graph, core, colors, rules)
    assert all(fits(graph, core - {v}, colors, rules) for v in core)


def small_graph(rng):
    """Most have few large cliques, since a clique is a core at once."""
    count = rng.randint(5, 11)
    graph = nx.gnp_random_graph(count, rng.uniform(0.4, 1), rng.randrange(2**32))
    largest = rng.randint(2, 4)
    while len(clique := max(nx.find_cliques(graph), key=len)) > largest:
        graph.remove_edge(*rng.sample(clique, 2))
    for u, v in rng.sample(list(itertools.combinations(graph, 2)), count * (count - 1) // 2):
        common = graph.subgraph(set(graph[u]) & set(graph[v]))
        if max(map(len, nx.find_cliques(common)), default=0) + 2 <= largest:
            graph.add_edge(u, v)
    return graph


def test_cores_of_small_graphs_need_their_colors_and_can_spare_no_vertex():
    rng, beyond_cliques = random.Random(1), 0
    for _ in range(300):
        graph = small_graph(rng)
        question = rng.choice([{"goal": "exact"}, {"goal": "bound"}, {"colors": rng.randint(1, 4)}])
        result = solve(graph, Params(**EXPLAIN, **question))
        assert_is_a_core(graph, result, result.lower_bound - 1)
        drawn = {frozenset((result.core[u], result.core[v])) for u, v in result.core_edges}
        assert drawn == set(map(frozenset, graph.subgraph(result.core).edges))
        beyond_cliques += len(result.core) > result.lower_bound
    assert beyond_cliques > 60


def test_a_critical_graph_is_found_among_other_vertices():
    graph = nx.relabel_nodes(nx.mycielski_graph(5), lambda v: f"m{v}")
    hidden, rng = set(graph), random.Random(2)
    for v in range(40):
        graph.add_edges_from((v, u) for u in rng.sample(list(graph), 2))
    result = solve(graph, Params(**EXPLAIN, goal="exact"))
    assert (set(result.core), result.core_minimal) == (hidden, True)
    assert result.to_json()["core"] == result.core


@pytest.mark.parametrize(
    ("graph", "size"),
    [(nx.empty_graph(0), 0), (nx.empty_graph(3), 1), (nx.cycle_graph(2001), 2001)],
    ids=["nothing", "no edges", "long cycle"],
)
def test_extremes(graph, size):
    result = solve(graph, Params(**EXPLAIN))
    assert (len(result.core), result.core_minimal) == (size, True)


def test_a_core_that_was_cut_short_says_so_and_still_needs_its_colors():
    graph, stop = nx.circulant_graph(17, [1, 2, 4, 8]), threading.Event()

    def stop_at_the_core(event):
        if isinstance(event, events.CoreSearch):
            stop.set()

    result = solve(graph, Params(**EXPLAIN, goal="exact"), stop_at_the_core, stop=stop)
    assert len(result.clique) < result.lower_bound and result.to_json()["core_minimal"] is False
    assert not fits(graph, result.core, result.lower_bound - 1)


def test_without_the_option_there_is_no_core():
    result = solve(nx.cycle_graph(5), Params(method="fast"))
    assert result.core is None and "core" not in result.to_json()


def random_rules(graph, rng):
    def lists(share, sizes):
        chosen = [v for v in graph if rng.random() < share]
        return {v: rng.sample(range(1, 5), rng.randint(*sizes)) for v in chosen}

    return Rules(
        allowed=lists(rng.choice([0, 0.4, 0.9]), (1, 3)),
        forbidden=lists(rng.choice([0, 0.4]), (1, 2)),
        sizes={v: rng.randint(1, 4) for v in graph},
        capacity=rng.choice([None, None, rng.randint(3, 9)]),
    )


def rules_of(faults, sizes):
    def lists(kind):
        return {int(each["label"]): each["colors"] for each in faults if each["rule"] == kind}

    capacity = next((each["capacity"] for each in faults if each["rule"] == "capacity"), None)
    return Rules(
        allowed=lists("allowed"), forbidden=lists("forbidden"), sizes=sizes, capacity=capacity
    )


def test_with_rules_neither_a_vertex_nor_a_rule_of_the_core_can_be_spared():
    rng, seen = random.Random(3), Counter()
    for _ in range(150):
        graph = nx.gnp_random_graph(rng.randint(2, 8), rng.random(), rng.randrange(2**32))
        rules = random_rules(graph, rng)
        result = solve(graph, Params(**EXPLAIN, goal="exact"), rules=rules)
        colors = 4 + len(graph) if result.infeasible else result.lower_bound - 1
        assert_is_a_core(graph, result, colors, rules)
        faults = result.to_json().get("core_rules", [])
        assert not fits(graph, result.core, colors, rules_of(faults, rules.sizes))
        for fault in faults:
            others = [each for each in faults if each is not fault]
            assert fits(graph, result.core, colors, rules_of(others, rules.sizes))
            if fault["rule"] != "capacity":
                assert set(fault["colors"]) == getattr(rules, fault["rule"])[int(fault["label"])]
        seen.update({(result.status, each["rule"]) for each in faults})
    assert len(seen) == 6 and min(seen.values()) >= 3


@pytest.mark.parametrize(
    ("problem", "derive"), [("edges", nx.line_graph), ("distance-2", lambda g: nx.power(g, 2))]
)
def test_the_core_of_a_derived_problem_is_made_of_what_is_colored(problem, derive):
    rng = random.Random(4)
    for graph in [nx.petersen_graph(), nx.complete_graph(5), nx.cycle_graph(7)] + [
        nx.gnm_random_graph(8, rng.randint(6, 12), rng.randrange(2**32)) for _ in range(15)
    ]:
        result = solve(graph, Params(**EXPLAIN, goal="exact", problem=problem))
        derived = derive(graph)
        if problem == "edges":
            derived = nx.relabel_nodes(derived, lambda edge: f"{min(edge)}--{max(edge)}")
        assert_is_a_core(derived, result, result.lower_bound - 1)
