"""The protocol of exact methods."""

from __future__ import annotations

from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass, field

from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.lp.root import Relaxation
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.proofs import LowerBound, Proof
from cgcolor.solver.params import Params
from cgcolor.solver.result import Outlook
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import TaskContext

Answer = Ints | Proof  # to "are k colors enough?": a coloring, or why there is none


class OutOfRoom(Exception):
    """The method met one of its caps, and so has no answer."""


@dataclass
class ExactState:
    """What the methods on one part of a problem share."""

    bounds: Bounds
    params: Params
    reporter: Reporter
    relaxation: Relaxation | None  # None where the LP is out of reach
    listing: bool = False  # column enumeration has its list, and is walking its tree
    # By method, once it has an outlook: the work that its task will have done on this question.
    foreseen: dict[str, float] = field(default_factory=dict)


class ExactMethod(ABC):
    """A method that can close the gap between the bounds."""

    name: str  # for the log, and for the bounds that it proves

    def __init__(self, state: ExactState) -> None:
        self.state, self.bounds, self.reporter = state, state.bounds, state.reporter

    @abstractmethod
    def run(self, context: TaskContext) -> None:
        """Offer bounds to the part, until cancelled or until there is no more to give."""


class DecisionMethod(ExactMethod):
    """Asks whether the proved number of colors is enough, until another method has answered."""

    _asked_at = 0.0  # the task's work, when it took up the question in hand

    @abstractmethod
    def decide(self, colors: int, context: TaskContext) -> Answer:
        """Raises OutOfRoom at a cap, and the method then drops out."""

    def run(self, context: TaskContext) -> None:
        with suppress(OutOfRoom):
            while True:
                self._answer(self.bounds.enough(), context)
                context.spend(work_costs.HANDOVER, self.name)

    def report(
        self, colors: int, count: int, outlook: Outlook | None, context: TaskContext
    ) -> None:
        """Tell the user and the other strategies how far the search is."""
        if outlook:
            self.state.foreseen[self.name] = (context.spent - self._asked_at) / outlook.done
        else:
            self.state.foreseen.pop(self.name, None)
        self.reporter.search(self.name, colors, count, outlook)

    def _answer(self, colors: int, context: TaskContext) -> None:
        self._asked_at = context.spent
        with context.until(lambda: self.bounds.lower > colors):
            answer = self.decide(colors, context)
            if isinstance(answer, Proof):
                self.bounds.offer_lower(LowerBound(colors + 1, self.name, answer))
            else:
                self.bounds.offer_coloring(answer, self.name)
