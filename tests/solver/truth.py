"""Slow and obvious answers, which share nothing with the solver."""

import itertools
import random
import threading

import networkx as nx
import numpy as np
from pysat.solvers import Solver
from scipy.optimize import linprog

from cgcolor.data.graph import Graph
from cgcolor.solver.runtime.scheduler import Scheduler


def maximal_stable_sets(graph):
    return list(nx.find_cliques(nx.complement(graph)))


def heaviest_stable_set(graph, weights):
    return max((sum(int(weights[v]) for v in s) for s in maximal_stable_sets(graph)), default=0)


def fractional_chromatic_number(graph):
    """The full LP, with a column for every maximal stable set."""
    sets = maximal_stable_sets(graph)
    if not sets:
        return 0.0
    covers = np.array([[v in members for members in sets] for v in graph], float)
    return linprog(np.ones(len(sets)), A_ub=-covers, b_ub=-np.ones(len(graph))).fun


def is_colorable(graph, colors):
    """The direct encoding, on another SAT solver than the product's."""
    variable = {pair: n + 1 for n, pair in enumerate(itertools.product(graph, range(colors)))}
    clique = max(nx.find_cliques(graph), key=len, default=[])
    if len(clique) > colors:
        return False
    with Solver(name="glucose4") as solver:
        for v in graph:
            solver.add_clause([variable[v, c] for c in range(colors)])
        for (u, v), c in itertools.product(graph.edges, range(colors)):
            solver.add_clause([-variable[u, c], -variable[v, c]])
        return solver.solve([variable[v, c] for c, v in enumerate(clique)])


def chromatic_number(graph):
    return next(colors for colors in itertools.count() if is_colorable(graph, colors))


def assert_proper(graph, coloring, colors):
    assert all(coloring[u] != coloring[v] for u, v in graph.edges() if u != v)
    assert len({coloring[v] for v in graph}) <= colors


def assert_true(result, graph, fraction, chi):
    assert result.fractional.lower <= fraction + 1e-9
    assert result.fractional.upper >= fraction - 1e-9
    assert result.lower_bound <= chi <= result.upper_bound
    assert set(result.coloring.values()) == set(range(1, result.upper_bound + 1))
    assert_proper(graph, result.coloring, result.upper_bound)


def shuffled(graph, seed):
    nodes = list(graph)
    random.Random(seed).shuffle(nodes)
    copy = nx.empty_graph(len(nodes))
    copy.add_edges_from((nodes.index(u), nodes.index(v)) for u, v in graph.edges)
    return copy


def zoo(count, largest, seed=0):
    """Random graphs, and Mycielskians, unions and joins of them. Many have χ above ⌈χ_f⌉."""
    rng = random.Random(seed)

    def plain(limit):
        size = rng.randint(max(2, limit // 2), max(2, limit))
        return nx.gnp_random_graph(size, rng.uniform(0.15, 0.85), rng.randrange(10**9))

    def thinned(graph):
        graph.remove_edges_from(rng.sample(list(graph.edges), rng.randint(0, 1)))
        return graph

    def apart():
        return nx.disjoint_union(plain(largest // 2), plain(largest // 2))

    makers = [
        lambda: plain(largest),
        lambda: plain(largest),
        lambda: nx.mycielskian(plain(largest // 2 - 1)),
        lambda: thinned(nx.mycielskian(plain(largest // 4), 2)),
        apart,
        lambda: nx.complement(apart()),
    ]
    return [shuffled(makers[number % len(makers)](), number) for number in range(count)]


def ours(graph):
    return Graph.from_networkx(graph)


def in_task(task, threads=1, seed=0):
    """What `task(context)` returns."""
    answers = []
    assert Scheduler(threads, 0, threading.Event(), seed).run(
        lambda context: answers.append(task(context))
    )
    return answers[0]
