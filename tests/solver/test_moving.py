"""Moving one vertex of a coloring."""

import itertools
import random

import networkx as nx

from cgcolor.data import Rules
from cgcolor.data.graph import Graph
from cgcolor.solver.timetable.moving import Mover


def test_moves_keep_every_rule_and_change_about_as_little_as_can_be():
    extra = []
    for seed in range(60):
        draw, graph = random.Random(seed), nx.gnp_random_graph(6, 0.4, seed)
        sizes = {v: draw.randint(1, 4) for v in graph}
        capacity = sum(sizes.values()) // 3 + 2 if seed % 2 else None
        rules = Rules(allowed={5: 1}, forbidden={4: 2}, sizes=sizes, capacity=capacity)
        sound = [
            colors
            for colors in itertools.product((1, 2, 3), repeat=6)
            if all(colors[u] != colors[v] for u, v in graph.edges)
            and not rules.broken(dict(enumerate(colors)))
        ]
        if not sound:
            continue
        start = draw.choice(sound)
        color = start[0] % 3 + 1
        mover = Mover(Graph.from_networkx(graph), rules.pinned(0, color), start, 3)
        ways = [colors for colors in sound if colors[0] == color]
        if not mover.is_open(0, color):
            assert not ways
            continue
        moved = tuple(mover.moved(0, color))
        assert moved in ways if ways else (0 in moved and moved[0] == color and moved[5] == 1)
        if ways:
            changes = [sum(map(int.__ne__, colors, start)) for colors in (moved, *ways)]
            extra.append(changes[0] - min(changes))
    assert len(extra) > 20 and sum(extra) <= len(extra) // 10
