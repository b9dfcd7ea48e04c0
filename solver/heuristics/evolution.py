"""HEAD (Moalic and Gondran): two assignments breed by their largest classes, then run TabuCol."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.heuristics.tabu import Tabu
from cgcolor.solver.jit.primitives import Bits, IntRows, Ints, kernel, new_rng, random_below
from cgcolor.solver.runtime.scheduler import TaskContext


@dataclass(frozen=True)
class EvolutionTuning:
    generations_a_cycle: int = 10  # as published
    legs_of_a_walk: int = 50  # of plain tabu search, before each population
    first_moves_a_vertex: int = 8  # a child's tabu search; half as many again after each restart
    max_moves: int = 200_000
    merged: float = 0.99  # parents that agree on this share have nothing to exchange


TUNING = EvolutionTuning()


def evolve(tabu: Tabu, start: Ints, colors: int, context: TaskContext) -> Iterator[Ints | None]:
    """Yields after each tabu search: a coloring, or None if it failed."""
    count, rng = len(start), new_rng(context.random)
    moves = min(TUNING.max_moves, TUNING.first_moves_a_vertex * count)

    def fresh() -> Ints:
        return context.random.integers(0, colors, count, np.int32)

    while True:
        # One long walk beats many short ones on sparse graphs.
        best, clashes = tabu.improve(start, moves)
        for _ in range(TUNING.legs_of_a_walk):
            yield None if clashes else best
            best, clashes = tabu.go_on(moves)
        yield None if clashes else best
        parents, old_elite = [fresh(), fresh()], fresh()
        while _differ(parents[0], parents[1], colors):
            elite, fewest = parents[0], count * count
            for _ in range(TUNING.generations_a_cycle):
                children = []
                for first, second in (parents, parents[::-1]):
                    child, clashes = tabu.improve(_cross(first, second, colors, rng), moves)
                    yield None if clashes else child
                    children.append(child)
                    if clashes < fewest:
                        elite, fewest = child, clashes
                parents = children
            # The best of the cycle before comes back, which keeps the pair from merging.
            parents[0], old_elite = old_elite, elite
        start, moves = fresh(), min(TUNING.max_moves, moves * 3 // 2)


def _differ(first: Ints, second: Ints, colors: int) -> bool:
    """Do the two still differ, whatever the colors' names?"""
    pairs, shared = np.unique(first.astype(np.int64) * colors + second, return_counts=True)
    most_shared = np.zeros(colors, np.int64)
    np.maximum.at(most_shared, pairs // colors, shared)
    return bool(most_shared.sum() < TUNING.merged * len(first))


def _cross(first: Ints, second: Ints, colors: int, rng: Bits) -> Ints:
    parents = np.stack([first, second])
    sizes = np.stack([np.bincount(parent, minlength=colors) for parent in parents])
    child = np.full(len(first), -1, np.int32)
    _inherit(parents, sizes.astype(np.int32), child, rng)
    return child


@kernel
def _inherit(parents: IntRows, sizes: IntRows, child: Ints, rng: Bits) -> None:
    """The parents take turns to hand down their largest class among the vertices still left."""
    colors = sizes.shape[1]
    for color in range(colors):
        donor, offset = color % 2, random_below(rng, colors)
        largest = offset
        for step in range(colors):
            if sizes[donor, (offset + step) % colors] > sizes[donor, largest]:
                largest = (offset + step) % colors
        for v in range(len(child)):
            if parents[donor, v] == largest and child[v] < 0:
                child[v] = color
                sizes[0, parents[0, v]] -= 1
                sizes[1, parents[1, v]] -= 1
    for v in range(len(child)):
        if child[v] < 0:
            child[v] = random_below(rng, colors)
