"""HEAD (Moalic and Gondran, 2018): two parents breed, and a tabu search improves each child.

What matters most is the length of that search. With too few moves the parents soon become alike,
far from a coloring. With too many a child forgets what it inherited, and they never come closer.
So the way in which each population ends sets the moves for the next.
"""

import itertools
import math
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.heuristics.tabu import Plan
from cgcolor.solver.jit.primitives import Bits, IntRows, Ints, kernel, new_rng, random_below
from cgcolor.solver.model.memory import Memory
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.tuning import DEFAULTS


@dataclass(frozen=True)
class EvolutionTuning:
    """Agreement is the share of the vertices that two parents put into matching classes."""

    generations_a_cycle: int = DEFAULTS["generations_a_cycle"]
    child_moves: int = DEFAULTS["child_moves"]  # for each color,
    least_moves: int = 2  # and at least this many for each vertex
    max_moves: int = 200_000
    merged: float = 0.99  # parents that agree on this much have nothing to exchange
    alike: float = 0.9  # those that stall on less have too many moves to merge
    unrelated: float = 0.45  # and those that agree on less have not begun to converge
    patience: int = 20  # cycles without a record, beside as many as the last record took
    growth: float = 1.5  # of the moves after a merger; its inverse where parents stayed unrelated
    slow_growth: float = 1.2  # where they stalled alike; its inverse where they stalled apart


class Evolution:
    """Breeds one population after another, for a `TabuSearch` to improve.

    The first parent hands down `lead` classes for each one of the second. The moves a child are
    kept in `memory` under `name`, for other threads, fewer colors and a resumed run.
    """

    def __init__(self, lead: int, memory: Memory, name: str, context: TaskContext) -> None:
        self._lead, self._memory, self._name = lead, memory, name
        self._tuning, self._random = context.tuning[EvolutionTuning], context.random
        self._parents: list[Ints] = []  # and after them the elite of the cycle before

    def plan(self, count: int, colors: int) -> Plan:
        """The walks for `count` vertices. It goes on with the last plan's parents, if they fit."""
        tuning = self._tuning
        first = self._lead * max(tuning.child_moves * colors, tuning.least_moves * count)
        while True:
            if not self._parents or len(self._parents[0]) != count:
                self._parents = list(self._random.integers(0, colors, (3, count), np.int32))
            known = self._memory.recall(self._name)
            moves = min(max(known if type(known) is int else first, first // 2), tuning.max_moves)
            factor = yield from self._breed(colors, moves)
            self._memory.keep(self._name, int(moves * factor) + 1)
            self._parents = []

    def _breed(
        self, colors: int, moves: int
    ) -> Generator[tuple[Ints, int], tuple[Ints, int], float]:
        """Until the parents merge or stall. Returns the factor for the next population's moves."""
        tuning, parents, rng = self._tuning, self._parents, new_rng(self._random)
        record, record_cycle = math.inf, 0
        for cycle in itertools.count(1):
            elite, fewest = parents[0], math.inf
            for _ in range(tuning.generations_a_cycle):
                for place, pair in enumerate((parents[:2], parents[1::-1])):
                    parents[place], faults = yield crossover(pair, colors, self._lead, rng), moves
                    if faults <= fewest:
                        elite, fewest = parents[place], faults
            if fewest < record:
                record, record_cycle = fewest, cycle
            if cycle > 2 * record_cycle + tuning.patience:
                break
            # The best of the cycle before comes back, which keeps the pair from merging.
            parents[0], parents[2] = parents[2], elite
            if agreement(parents[0], parents[1]) >= tuning.merged:
                return tuning.growth
        if (agreed := agreement(parents[0], parents[1])) >= tuning.alike:
            return tuning.slow_growth
        return 1 / (tuning.slow_growth if agreed >= tuning.unrelated else tuning.growth)


def agreement(first: Ints, second: Ints) -> float:
    """The share of the vertices on which two assignments agree, whatever the colors' names."""
    colors = int(max(first.max(), second.max())) + 1
    pairs, shared = np.unique(first.astype(np.int64) * colors + second, return_counts=True)
    most_shared = np.zeros(colors, np.int64)
    np.maximum.at(most_shared, pairs // colors, shared)
    return float(most_shared.sum() / len(first))


def crossover(parents: list[Ints], colors: int, lead: int, rng: Bits) -> Ints:
    """GPX (Galinier and Hao, 1999). A vertex that the child inherits from neither parent has -1."""
    both, child = np.array(parents), np.full(len(parents[0]), -1, np.int32)
    _inherit(both, np.zeros((2, both.max() + 1), np.int32), colors, lead, child, rng)
    return child


@kernel
def _inherit(
    parents: IntRows, sizes: IntRows, colors: int, lead: int, child: Ints, rng: Bits
) -> None:
    """The parents take turns to hand down their largest class among the vertices still left."""
    classes = sizes.shape[1]
    for v in range(len(child)):
        sizes[0, parents[0, v]] += 1
        sizes[1, parents[1, v]] += 1
    for color in range(colors):
        donor = 1 if color % (lead + 1) == lead else 0
        largest = c = random_below(rng, classes)
        for _ in range(classes):
            c = c + 1 if c + 1 < classes else 0
            if sizes[donor, c] > sizes[donor, largest]:
                largest = c
        for v in range(len(child)):
            if parents[donor, v] == largest and child[v] < 0:
                child[v] = color
                sizes[0, parents[0, v]] -= 1
                sizes[1, parents[1, v]] -= 1
