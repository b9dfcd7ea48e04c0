"""The tree of a column enumeration in parts. A part is one level of the tree.

Its numbers are the depth, the pivots so far, the classes chosen above it, the basis of its LP, and
its list. A part that runs long is split into the classes that its level would still try.
"""

from __future__ import annotations

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from cgcolor.solver.continuation import State
from cgcolor.solver.exact import enumeration_tree as tree
from cgcolor.solver.exact.enumeration_simplex import Sets
from cgcolor.solver.exact.enumeration_tree import DEPTH, FLOOR, HALT, LOGGED, NODES, OUTCOME, Levels
from cgcolor.solver.exact.evidence import ListTree, Packed
from cgcolor.solver.exact.parts import Count, Outcome, Part, Piece, SplittableSearch
from cgcolor.solver.jit.primitives import BitRows, Ints, pack, unpack
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.memory import whole_numbers
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import Proof, Weighting
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import SLICE, Cancelled, TaskContext
from cgcolor.solver.tuning import Tuning

SLICES_A_PART = 4  # at least, so that a part keeps to a short budget too


@dataclass(frozen=True)
class EnumerationTuning:
    """The numbers of a column enumeration, beside those of its kernel."""

    list_copies: int = 16  # the room for the lists of all levels; a part that fills it is split
    spare_room: int = 100_000
    cost_noise: float = 1e-3  # with less, the simplex stalls where many sets weigh the same
    many_colors: int = 32  # noise and grain widen the gap once a color, so above this they shrink
    even_weights_work: float = 0.2  # nominal seconds to try them
    # Fitted on random graphs: a level's work follows a power of its gap, and falls with depth.
    least_gap: float = 0.3
    gap_power: float = 8.0
    a_level_deeper: float = 0.5


class EnumerationSearch(SplittableSearch):
    """Can `colors` of the stable sets in `bits` cover the vertices?"""

    name = "list search"

    def __init__(
        self,
        problem: Problem,
        colors: int,
        record: bool,
        weighting: Weighting,
        bits: BitRows,
        tuning: Tuning,
    ) -> None:
        super().__init__(problem, colors, record)
        self._weighting, self._tuning = weighting, tuning[EnumerationTuning]
        self._count = count = problem.graph.vertices
        self._width = (count + 16) // 16 * 16  # with the padding vertex, in whole vectors
        self._room = self._tuning.list_copies * len(bits) + self._tuning.spare_room
        self.bytes_a_thread = 4 * (colors + 1) * count * self._width + 12 * self._room
        # Sets are sorted by size, so that loops over their members are predictable.
        sizes = np.bitwise_count(bits).sum(1)
        order = np.argsort(sizes, kind="stable")
        padded = Columns.of_rows(
            np.column_stack([unpack(bits[order], count), sizes[order] % 2 == 1])
        )
        finer = 1 << (colors // self._tuning.many_colors).bit_length()
        # The noise is the same in every stretch of a run, so that a stored basis stays optimal.
        noise = np.random.default_rng(0).random(len(bits), np.float32) * self._tuning.cost_noise
        numbers = tuning[tree.TreeTuning]
        numbers = numbers._replace(grain=max(1, numbers.grain // finer))
        sets, near = Sets(padded.starts, padded.members, 1 + noise / finer), problem.adjacency.bits
        self._list = tree.SetList(sets, bits[order], near, colors, record, numbers)
        self._step_cost = work_costs.ENUMERATION_STEP * max(1.0, len(sets.members) / len(bits) / 4)
        self._spare: list[tuple[Levels, tree.Workspace]] = []

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_spare": []}

    def identity(self) -> str:
        """The list has been made anew, under weights that were checked. It must be the same."""
        return f"{self.colors} {hashlib.sha256(self._list.bits.tobytes()).hexdigest()}"

    def root(self) -> Part:
        return self._part([], ~np.arange(self._count), np.arange(len(self._list.bits)))

    def unpacked(self, part: Part) -> tuple[Ints, Ints, Ints, int]:
        numbers, listed = part.numbers(), len(self._list.bits)
        depth = int(numbers[0])
        chosen, basic, steps = np.split(numbers[2:], [depth, depth + self._count])
        if not 0 <= depth <= self.colors or len(basic) != self._count or (steps[1:] <= 0).any():
            raise ValueError("a part is no level of the tree")
        return (
            whole_numbers(chosen, np.int32, listed),
            whole_numbers(basic, np.int32, listed, least=-self._count),
            whole_numbers(np.cumsum(steps), np.int32, listed),
            int(numbers[1]),
        )

    def work(self, part: Part, budget: float, context: TaskContext, count: Count) -> Outcome:
        try:
            levels, space = self._spare.pop()
        except IndexError:
            levels, space = self._new_levels(), tree.new_workspace(self._list, self._width)
        self._enter(levels, *self.unpacked(part))
        counters, pieces, started = levels.counters, list[Piece](), context.spent
        floor, largest = int(counters[FLOOR]), 0.0  # the weight of a part for one of its classes
        a_slice = int(min(SLICE, budget / SLICES_A_PART) / self._step_cost) + 1

        def advance() -> None:
            counters[NODES] = 0
            steps = tree.search(self._list, levels, space, a_slice)
            if self.record and counters[LOGGED]:
                log = space.log[: counters[LOGGED]].astype("<u2").tobytes()
                if pieces and isinstance(last := pieces[-1], bytes):
                    pieces[-1] = last + log
                else:
                    pieces.append(log)
            count(int(counters[NODES]))
            context.spend(steps * self._step_cost + work_costs.ENUMERATION_CALL, self.name)

        def split_off() -> None:
            """The level above goes on as if its class had failed."""
            depth = counters[DEPTH]
            listed = levels.listed[levels.first[depth] : levels.last[depth]]
            level = levels.trying[:depth], levels.basic[depth], listed
            pieces.append(self._part(*level, levels.effort[depth], levels.gap[depth]))
            counters[OUTCOME] = tree.REFUTED if depth == floor else tree.SEARCHING
            if depth > floor:
                counters[DEPTH] -= 1
                tree.strike_off(levels, depth - 1)

        with suppress(Cancelled):  # what is left is handed back all the same
            while counters[OUTCOME] == tree.SEARCHING:
                if context.spent > started + budget:
                    counters[HALT] = floor + 1
                is_small = self._weight(floor, levels.gap[floor]) <= largest
                if largest and (is_small or context.spent > started + 2 * budget):
                    counters[HALT] = floor  # the floor's other classes stay one part
                advance()
                if counters[OUTCOME] == tree.HALTED:
                    if counters[DEPTH] == floor + 1:
                        largest = max(largest, self._weight(floor + 1, levels.gap[floor + 1]))
                    split_off()
        while counters[OUTCOME] in (tree.SEARCHING, tree.HALTED):
            split_off()
        outcome = Outcome(pieces)
        if counters[OUTCOME] == tree.COVERED:
            classes = self._list.bits[levels.trying[: counters[DEPTH] + 1]]
            outcome.coloring = unpack(classes, self._count).argmax(0).astype(np.int32)
        self._spare.append((levels, space))
        return outcome

    def stitched(self, steps: list[bytes]) -> Proof:
        return ListTree(
            self.colors, self._weighting, Packed.of([np.frombuffer(each, "<u2") for each in steps])
        )

    def upgraded(self, state: State) -> list[Piece]:
        if state["tree"] != self.identity() or not state["portions"]:
            raise ValueError("it is another tree")
        pieces: list[Piece] = []
        for portion in state["portions"]:
            pieces.append(whole_numbers(portion["log"], "<u2", 1 << 16).tobytes())
            if levels := portion.get("levels"):
                floor, deepest = levels["counters"][[FLOOR, DEPTH]]
                for depth in range(deepest, floor - 1, -1):
                    listed = levels["listed"][levels["first"][depth] : levels["last"][depth]]
                    listed = listed[(listed != levels["trying"][depth]) | (depth == deepest)]
                    part = self._part(levels["trying"][:depth], levels["basic"][depth], listed)
                    self.unpacked(part)
                    pieces.append(part)
        return pieces

    def _part(self, chosen: Any, basic: Any, listed: Any, effort: int = 0, gap: int = 0) -> Part:
        weight = self._weight(len(chosen), gap)
        return Part.of(
            len(chosen), effort, chosen, basic, np.diff(listed, prepend=0), weight=weight
        )

    def _weight(self, depth: int, gap: int) -> float:
        room = max(gap, 0) / tree.UNIT + self._tuning.least_gap
        return float(room**self._tuning.gap_power * self._tuning.a_level_deeper**depth)

    def _new_levels(self) -> Levels:
        depths, count, width = self.colors + 1, self._count, self._width
        first, last, trying, age, effort, gap = np.zeros((6, depths), np.int64)
        return Levels(
            inverse=np.zeros((depths, count, width), np.float32),
            norms=np.ones((depths, count), np.float32),
            amounts=np.zeros((depths, count), np.float32),
            basic=np.zeros((depths, count), np.int32),
            banned=np.zeros((depths, count), np.bool_),
            duals=np.zeros((depths, width), np.float32),
            uncovered=np.zeros((depths, width), np.bool_),
            uncovered_bits=np.zeros((depths, self._list.bits.shape[1]), np.uint64),
            first=first,
            last=last,
            trying=trying,
            age=age,
            effort=effort,
            gap=gap,
            listed=np.empty(self._room, np.int32),
            reduced=np.empty(self._room, np.float32),
            shortfall=np.empty(self._room, np.int32),
            counters=np.zeros(LOGGED + 1, np.int64),
        )

    def _enter(self, levels: Levels, chosen: Ints, basic: Ints, listed: Ints, effort: int) -> None:
        """Make this the floor. Its age has the kernel build the rest from the basis."""
        depth, uncovered = len(chosen), ~unpack(self._list.bits[chosen], self._count).any(0)
        levels.counters[:] = 0
        levels.counters[[DEPTH, FLOOR, HALT]] = depth, depth, self.colors + 1
        levels.trying[:depth], levels.basic[depth] = chosen, basic
        levels.uncovered[depth, : self._count] = uncovered
        levels.uncovered_bits[depth] = pack(np.asarray(uncovered))
        levels.listed[: len(listed)] = listed
        levels.first[depth], levels.last[depth], levels.effort[depth] = 0, len(listed), effort
        levels.age[depth] = self._list.tuning.reinvert_after + 1
