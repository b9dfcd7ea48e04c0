"""What an exact method provides so that its search can be shared out: cube and conquer.

A search for "are K colors enough?" is a tree. A *part* (a cube) is a subtree as plain data, which
any thread or machine can work on. Work on a part has a budget. What is left when the budget ends
comes back as smaller parts. (Heule, Kullmann, Wieringa and Biere, 2011.)
"""

from __future__ import annotations

import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from cgcolor.solver.continuation import State
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proofs import Proof
from cgcolor.solver.runtime.scheduler import TaskContext

Count = Callable[[int], None]  # is told of nodes or conflicts, as they are done
KEPT_PARTS = 2  # the heaviest that a split leaves are always handed out


class Part(NamedTuple):
    """A subtree. `weight` guesses at its work, beside the parts that were split off with it."""

    data: bytes
    weight: float = 1.0

    @classmethod
    def of(cls, *numbers: ArrayLike, weight: float = 1.0) -> Part:
        return cls(zlib.compress(np.hstack(numbers).astype("<i4").tobytes(), 1), weight)

    def numbers(self) -> Ints:
        """Raises ValueError."""
        try:
            return np.frombuffer(zlib.decompress(self.data), "<i4").astype(np.int32)
        except zlib.error as error:
            raise ValueError("a part is damaged") from error


Piece = bytes | Part  # steps of the proof, or a part whose steps belong in this place


@dataclass
class Outcome:
    """What came of work on a part: a coloring, or its proof with the gaps that are left."""

    pieces: list[Piece] = field(default_factory=list)
    coloring: Ints | None = None
    nodes: int = 0
    work: float = 0.0  # nominal seconds
    seconds: float = 0.0  # of a core


class SplittableSearch(ABC):
    """One question, with all that its parts share. It travels to a cluster's workers by pickle."""

    name: ClassVar[str]
    holds_gil: ClassVar[bool] = False  # so much that further threads need processes of their own
    least_budget: float = 0.0  # nominal seconds, where a split throws work away
    bytes_a_thread: int = 1

    def __init__(self, problem: Problem, colors: int, record: bool) -> None:
        self.problem, self.colors, self.record = problem, colors, record

    def identity(self) -> str:
        """Stored parts of the same problem fit this search only if this is the same."""
        return str(self.colors)

    @abstractmethod
    def root(self) -> Part:
        """The whole search."""

    @abstractmethod
    def unpacked(self, part: Part) -> Any:
        """The part in the method's own terms. Raises one of `DAMAGE` unless it is safe to use."""

    @abstractmethod
    def work(self, part: Part, budget: float, context: TaskContext, count: Count) -> Outcome:
        """Search for about `budget` nominal seconds. Raises OutOfRoom at a cap."""

    @abstractmethod
    def stitched(self, steps: list[bytes]) -> Proof:
        """The one proof that the steps of all parts make, given in the tree's order."""

    def upgraded(self, state: State) -> list[Piece]:
        """What was left in a checkpoint of release 0.2, which had no parts."""
        return [self.root()]

    def timed(self, part: Part, budget: float, context: TaskContext, count: Count) -> Outcome:
        """`work`, with its costs filled in."""
        work, seconds, nodes = context.spent, context.seconds, [0]

        def note(more: int) -> None:
            nodes.append(more)
            count(more)

        outcome = self.work(part, budget, context, note)
        if not self.least_budget:
            self._finish_small_parts(outcome, budget, context, note)
        context.book(self.name)
        outcome.work, outcome.seconds = context.spent - work, context.seconds - seconds
        outcome.nodes = sum(nodes)
        return outcome

    def _finish_small_parts(
        self, outcome: Outcome, budget: float, context: TaskContext, count: Count
    ) -> None:
        """Most parts that a split leaves are too small to hand out, and would swamp a cluster.

        So the lightest are done here, while the next looks likely to end within one more budget.
        """
        pieces, started, done = outcome.pieces, context.spent, 0.0
        while outcome.coloring is None and not context.cancelled():
            left = [(each.weight, at) for at, each in enumerate(pieces) if isinstance(each, Part)]
            if len(left) <= KEPT_PARTS:
                return
            weight, place = min(left)
            if done and (context.spent - started) * (done + weight) / done > budget:
                return
            more = self.work(cast(Part, pieces[place]), budget, context, count)
            pieces[place : place + 1], outcome.coloring = more.pieces, more.coloring
            done += weight
