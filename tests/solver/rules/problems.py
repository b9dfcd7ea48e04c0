"""Small seeded problems with rules, and their answers by brute force."""

import itertools
import random
from dataclasses import dataclass

import networkx as nx

from cgcolor.data import Rules
from cgcolor.data.graph import Graph

KINDS = ("fixed", "allowed", "forbidden", "capacity", "sizes")
MIXES = [mix for count in range(1, 6) for mix in itertools.combinations(KINDS, count)]


@dataclass
class Case:
    """In plain sets and numbers, so that the truth does not rest on `Rules`."""

    graph: nx.Graph
    allowed: dict
    forbidden: dict
    sizes: dict
    capacity: int | None

    @property
    def rules(self):
        tables = {"allowed": self.allowed, "forbidden": self.forbidden, "sizes": self.sizes}
        return Rules(**tables, capacity=self.capacity)

    @property
    def ruled(self):
        return Graph.from_networkx(self.graph).with_rules(self.rules)

    def fits(self, v, color, coloring):
        sharing = [u for u in coloring if coloring[u] == color and u != v]
        load = sum(self.sizes.get(u, 1) for u in (v, *sharing))
        return (
            color in self.allowed.get(v, [color])
            and color not in self.forbidden.get(v, [])
            and not any(u in self.graph[v] for u in sharing)
            and (self.capacity is None or load <= self.capacity)
        )

    def keeps(self, coloring):
        complete = set(coloring) == set(self.graph) and min(coloring.values()) >= 1
        return complete and all(self.fits(v, color, coloring) for v, color in coloring.items())

    def fewest(self):
        """The least K, or None. Of the colors that no rule names, one unused is tried."""
        named = max(itertools.chain([0], *self.allowed.values(), *self.forbidden.values()))
        order = sorted(self.graph, key=lambda v: (v not in self.allowed, -self.graph.degree(v)))
        best = named + len(order) + 1

        def extend(coloring, highest):
            nonlocal best
            if len(coloring) == len(order):
                best = highest
                return
            v = order[len(coloring)]
            for color in range(1, max(named, highest) + 2):
                if max(color, highest) < best and self.fits(v, color, coloring):
                    extend(coloring | {v: color}, max(color, highest))

        extend({}, 0)
        return best if best <= named + len(order) else None


def seeded(seed):
    draw, mix = random.Random(seed), MIXES[seed % len(MIXES)]
    count, palette = draw.randint(1, 10), range(1, draw.randint(3, 6))
    graph = nx.gnp_random_graph(count, draw.uniform(0.1, 0.7), seed)
    graph = nx.relabel_nodes(graph, {v: f"v{v}" for v in graph})

    def lists(kind, share, length):
        chosen = [v for v in graph if kind in mix and draw.random() < share]
        return {v: set(draw.sample(palette, min(length, len(palette)))) for v in chosen}

    allowed = lists("allowed", draw.choice([0.5, 1]), draw.randint(2, 3)) | lists("fixed", 0.2, 1)
    sizes = {v: draw.randint(0, 9) for v in graph if "sizes" in mix}
    capacity = (draw.randint(8, 16) if sizes else draw.randint(1, 4)) if "capacity" in mix else None
    return Case(graph, allowed, lists("forbidden", 0.5, draw.randint(1, 2)), sizes, capacity)


def tight(seed):
    """Nothing is forced, and the sizes nearly fill the colors, so the first bounds seldom do."""
    draw = random.Random(seed)
    graph = nx.gnp_random_graph(draw.randint(8, 11), draw.uniform(0.2, 0.55), seed)
    listed = [v for v in graph if seed % 3 and draw.random() < 0.8]
    allowed = {v: set(draw.sample(range(1, 5), draw.choice([2, 3, 3]))) for v in listed}
    if seed % 3 == 1:
        return Case(graph, allowed, {}, {}, None)
    sizes = {v: draw.randint(3, 12) for v in graph}
    return Case(graph, allowed, {}, sizes, max(12, sum(sizes.values()) // 4 + draw.randint(0, 2)))
