"""Columns from a user's code. Each is checked, and no bound ever rests on that code."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.columns import SCALE, Columns
from cgcolor.solver.model.master_solution import MasterSolution
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.pricing.exact_search import PricingResult
from cgcolor.solver.pricing.pricers import Pricer, PricingSettings
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.steering import NodeSets, UserPricer

NAME = "user"


class ClassReader:
    """Turns sets of the user's nodes into color classes of the user's graph."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self._problem = graph, Problem.of(graph)
        self._numbers = {label: v for v, label in enumerate(graph.labels)}

    def read(
        self, sets: NodeSets, source: str, check: Callable[[], object] = lambda: None
    ) -> list[list[int]]:
        """Without empty sets and repeats. Raises ValueError, which names the `source` and fault.

        `check` is called after each set, and may raise to end an endless supply.
        """
        classes: dict[frozenset[int], None] = {}
        for nodes in sets:
            classes[self._color_class(nodes, source)] = None
            check()
        return [sorted(each) for each in classes if each]

    def _color_class(self, nodes: Iterable[Hashable], source: str) -> frozenset[int]:
        graph, (sizes, capacity) = self.graph, self._problem.knapsack
        if not isinstance(nodes, Iterable):
            raise ValueError(f"{source} must give sets of nodes, but gave {nodes!r}")
        nodes = list(nodes)
        for node in nodes:
            if not isinstance(node, Hashable) or node not in self._numbers:
                raise ValueError(f"{source} gave a set with {node!r}, which is no node")
        members = frozenset(self._problem.with_groups([self._numbers[node] for node in nodes]))
        for v in sorted(members):
            if clashing := members.intersection(graph.neighbors(v).tolist()):
                pair = f"{graph.labels[v]!r} and {graph.labels[min(clashing)]!r}"
                raise ValueError(f"{source} gave no color class: {pair} are adjacent")
        if (load := int(sizes[list(members)].sum())) > capacity:
            excess = f"{nodes!r} has the size {load:,}, over the capacity of {capacity:,}"
            raise ValueError(f"{source} gave no color class: {excess}")
        return members


def as_columns(classes: list[list[int]], vertices: Ints) -> Columns:
    """For an LP on these `vertices`, which are all, but only the first of each group."""
    rows = {v: row for row, v in enumerate(vertices.tolist())}
    return Columns.of_sets([[rows[v] for v in members if v in rows] for members in classes])


@dataclass(frozen=True)
class UserFirst:
    """Asks the user's pricer. If none of its sets improves the master, `ours` prices."""

    ask: UserPricer
    reader: ClassReader
    vertices: Ints  # of the LP's rows
    pricing: PricingSettings
    ours: Pricer

    def price(self, solution: MasterSolution, context: TaskContext) -> PricingResult:
        duals = np.zeros(self.reader.graph.vertices)
        duals[self.vertices] = solution.weights / SCALE
        sets = self.ask(dict(zip(self.reader.graph.labels, duals.tolist(), strict=True)))
        classes = self.reader.read([] if sets is None else sets, "the pricer", context.check)
        columns = as_columns(classes, self.vertices)
        context.spend(work_costs.HANDOVER, NAME)
        heavy = columns.where(columns.weigh(solution.weights) > self.pricing.threshold(solution))
        if heavy:
            return PricingResult(heavy.heaviest(solution.weights, self.pricing.limit), None, NAME)
        return self.ours.price(solution, context)
