"""The two kinds of element that a core is made of: vertices, and then their rules."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.rules import MAX_SIZE, Rules
from cgcolor.solver.explanation.deletion import Conflict
from cgcolor.solver.explanation.questions import Questions, part_of
from cgcolor.solver.explanation.rotation import HOLE, rotate
from cgcolor.solver.explanation.support import peeled, support
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.result import Result


class VertexConflict(Conflict):
    """Vertices that, with all their rules, do not fit in `colors`."""

    def __init__(self, graph: Graph, kept: Ints, colors: int, questions: Questions) -> None:
        super().__init__(graph.vertices, kept)
        self._graph, self.colors, self._questions = graph, colors, questions
        self._keep(kept)

    def likeliest_first(self) -> Ints:
        return self.kept[np.argsort(self.part.degrees(), kind="stable")]

    def drop(self, block: Ints) -> bool:
        stays = ~np.isin(self.kept, block)
        rest = part_of(self._graph, self.kept[stays])
        answer = self._questions.ask(rest, self.colors)
        if isinstance(answer, Result):
            self._keep(self.kept[stays][support(rest, answer, self.colors + 1)])
        elif len(block) == 1:
            self._learn_from(np.insert(answer, np.argmin(stays), HOLE))
        return isinstance(answer, Result)

    def _keep(self, vertices: Ints) -> None:
        if len(vertices) > 1:
            vertices = vertices[peeled(part_of(self._graph, vertices), self.colors + 1)]
        self.kept, self.part = vertices, part_of(self._graph, vertices)
        is_clique = self.part.rules is None and len(vertices) == self.colors + 1
        self.necessary[vertices] |= is_clique or len(vertices) == 1

    def _learn_from(self, coloring: Ints) -> None:
        necessary = self.necessary[self.kept]
        if self.part.rules and self.part.rules.together:  # a rotation would part the groups
            return
        rotate(
            self.part,
            coloring,
            self.colors,
            necessary,
            self._questions.random,
            self._questions.rotation,
        )
        self.necessary[self.kept] = necessary


class RuleConflict(Conflict):
    """Rules under which a graph, labeled from 0, does not fit in `colors`."""

    def __init__(self, graph: Graph, colors: int, questions: Questions) -> None:
        self._graph, self._colors, self._questions = graph, colors, questions
        self._rules = rules = graph.rules or Rules()
        self._each: list[tuple[str, int]] = [
            *(("allowed", v) for v in sorted(rules.allowed)),
            *(("forbidden", v) for v in sorted(rules.forbidden) if rules.forbidden[v]),
            *(("together", number) for number in range(len(rules.together))),
            *(("seats", color) for color in rules.fewer_seats),
            *([("capacity", 0)] if rules.capacity is not None else []),
        ]
        super().__init__(len(self._each), np.arange(len(self._each), dtype=np.int32))

    def drop(self, block: Ints) -> bool:
        rest = self.kept[~np.isin(self.kept, block)]
        rules = self._only(rest)
        graph = replace(self._graph, rules=rules if rules.binding else None)
        if is_refuted := isinstance(self._questions.ask(graph, self._colors), Result):
            self.kept = rest
        return is_refuted

    def keep_lists(self) -> None:
        """Where no number of colors will do, a vertex without its list is as good as dropped."""
        self.necessary |= [kind == "allowed" for kind, _ in self._each]

    def described(self, labels: list[str]) -> list[dict[str, Any]]:
        """The kept rules, as `Result.core_rules` has them."""
        rules = self._only(self.kept)
        lists: list[dict[str, Any]] = [
            {"rule": kind, "label": labels[v], "colors": sorted(colors)}
            for kind in ("allowed", "forbidden")
            for v, colors in getattr(rules, kind).items()
        ]
        lists += [
            {"rule": "together", "labels": [labels[v] for v in each]} for each in rules.together
        ]
        lists += [{"rule": "seats", "color": c, "seats": n} for c, n in rules.fewer_seats.items()]
        total = sum(map(rules.size, self._graph.labels))
        capacity = {"rule": "capacity", "capacity": rules.capacity, "size": total}
        return [*lists, capacity] if self._keeps_capacity(self.kept) else lists

    def _keeps_capacity(self, numbers: Ints) -> bool:
        return any(self._each[number][0] == "capacity" for number in numbers.tolist())

    def _only(self, numbers: Ints) -> Rules:
        kept, rules = [self._each[number] for number in numbers.tolist()], self._rules
        seats = {color: rules.seats[color] for kind, color in kept if kind == "seats"}
        no_limit = MAX_SIZE if seats else None  # with None, the most seats would be the capacity
        return replace(
            rules,
            together=[rules.together[number] for kind, number in kept if kind == "together"],
            seats=seats,
            allowed={v: rules.allowed[v] for kind, v in kept if kind == "allowed"},
            forbidden={v: rules.forbidden[v] for kind, v in kept if kind == "forbidden"},
            capacity=rules.capacity if ("capacity", 0) in kept else no_limit,
        )
