"""Moves one vertex of a coloring, and as few others as a short search can manage.

The app calls this between two keys, so it loads no kernel. Colors count from 1, with 0 for none.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cgcolor.data.graph import Graph
from cgcolor.data.rules import Rules

Colors = NDArray[np.int64]


@dataclass(frozen=True)
class MovingTuning:
    """The limits of the search by ousting."""

    looks: int = 60_000  # at a color for a vertex, in all: about half a second
    tries: int = 8
    steps_a_vertex: int = 5  # in one try, at most
    tabu: int = 8  # steps in which a vertex may not go back to where it was ousted from


class Mover:
    """`rules` are by the graph's labels. A vertex that they fix never gives way."""

    def __init__(
        self,
        graph: Graph,
        rules: Rules,
        colors: Sequence[int],
        slots: int,
        tuning: MovingTuning | None = None,
    ) -> None:
        self._graph, self._rules, self._slots = graph, rules, slots
        self._tuning = tuning or MovingTuning()
        self._colors = np.array(colors, np.int64)
        self._sizes = np.array([rules.size(label) for label in graph.labels], np.int64)
        self._fixed = np.array([rules.fixes(label) for label in graph.labels], np.bool_)

    def clashes(self, vertex: int, color: int) -> list[int]:
        neighbors = self._graph.neighbors(vertex)
        return neighbors[self._colors[neighbors] == color].tolist()

    def is_open(self, vertex: int, color: int) -> bool:
        """Whether room can be made there, without moving a fixed vertex."""
        return self._in_the_way(self._colors, vertex, color) is not None

    def moved(self, vertex: int, color: int) -> list[int]:
        """For an open color. Where the search fails, those in the way are left without one."""
        plain = self._colors.copy()
        plain[self._in_the_way(plain, vertex, color) or []] = 0
        plain[vertex] = color
        if plain.all():
            return plain.tolist()
        self._fixed[vertex] = True
        found = [*self._by_kempe_chain(vertex, color), *self._by_ousting(plain)]
        return min(found, key=lambda each: (each != self._colors).sum(), default=plain).tolist()

    def _in_the_way(self, colors: Colors, vertex: int, color: int) -> list[int] | None:
        """Its neighbors there, and then the largest others until it fits. None if it cannot."""
        neighbors = self._graph.neighbors(vertex)
        ousted = neighbors[colors[neighbors] == color].tolist()
        if self._fixed[ousted].any():
            return None
        if (room := self._rules.room(color)) is None:
            return ousted
        stay = [v for v in np.flatnonzero(colors == color).tolist() if v not in (*ousted, vertex)]
        over = self._sizes[stay].sum() + self._sizes[vertex] - room
        movable = sorted((v for v in stay if not self._fixed[v]), key=self._sizes.__getitem__)
        while over > 0 and movable:
            enough = next((v for v in movable if self._sizes[v] >= over), movable[-1])
            movable.remove(enough)
            ousted.append(enough)
            over -= self._sizes[enough]
        return ousted if over <= 0 else None

    def _by_kempe_chain(self, vertex: int, color: int) -> Iterator[Colors]:
        before, colors, chain = self._colors, self._colors.copy(), [vertex]
        both = int(before[vertex]) + color
        colors[vertex] = color
        for v in chain:
            neighbors = self._graph.neighbors(v)
            clashing = neighbors[colors[neighbors] == colors[v]]
            clashing = clashing[before[clashing] == colors[v]]
            colors[clashing] = both - colors[v]
            chain += clashing.tolist()
        broken = self._rules.broken(dict(zip(self._graph.labels, colors.tolist(), strict=True)))
        if colors.all() and before[vertex] != color and not broken:
            yield colors

    def _by_ousting(self, start: Colors) -> Iterator[Colors]:
        """Each vertex without a color takes the one from which it ousts the fewest."""
        tuning = self._tuning
        draw, steps = random.Random(0), tuning.looks // tuning.tries // self._slots + 1
        steps = min(steps, tuning.steps_a_vertex * len(start))
        for _ in range(tuning.tries):
            colors, waiting = start.copy(), np.flatnonzero(start == 0).tolist()
            barred_until: dict[tuple[int, int], int] = {}
            for step in range(steps):
                if not waiting:
                    break
                v = waiting.pop(draw.randrange(len(waiting)))
                ways = [
                    (len(ousted), color != self._colors[v], draw.random(), color, ousted)
                    for color in range(1, self._slots + 1)
                    if barred_until.get((v, color), 0) <= step
                    and self._rules.permits(self._graph.labels[v], color)
                    and (ousted := self._in_the_way(colors, v, color)) is not None
                ]
                *_, color, ousted = min(ways, default=(0, [v]))
                colors[ousted], colors[v] = 0, color
                barred_until |= {(u, color): step + draw.randint(2, tuning.tabu) for u in ousted}
                waiting += ousted
            if not waiting:
                yield colors
