"""The reduction for `--together`: each group that must share a color becomes one vertex."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.rules import MAX_SIZE, Rules
from cgcolor.data.safety import quoted
from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.bounds import Bounds, Reduction
from cgcolor.solver.model.covers import Cover, UsedClass
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.rule_proofs import Forced, NoColoring, OnGroups


@dataclass(frozen=True)
class _Group:
    """The label of a contracted vertex, for messages."""

    labels: tuple[object, ...]

    def __str__(self) -> str:
        return " + ".join(map(str, self.labels))


class Contraction(Reduction):
    """A group has the edges and the rules of all its members, and stands where its first does."""

    def __init__(self, whole: Bounds) -> None:
        self.whole, graph = whole, whole.graph
        self._firsts, self._group = np.unique(whole.problem.leaders, return_inverse=True)
        self._members: list[list[int]] = [[] for _ in self._firsts]
        for v, group in enumerate(self._group.tolist()):
            self._members[group].append(v)
        labels = [_Group(tuple(graph.labels[v] for v in members)) for members in self._members]
        tails, heads = graph.edge_arrays()
        contracted = Graph.from_edges(labels, self._group[tails], self._group[heads])
        contracted = replace(contracted, rules=_joined(Rules.of(graph), labels))
        self.part = Bounds(Problem.of(contracted), whole.lock, reduction=self)
        for edge in np.flatnonzero(self._group[tails] == self._group[heads])[:1]:
            one, other = (quoted(str(graph.labels[ends[edge]])) for ends in (tails, heads))
            proof = NoColoring(self._group[tails[[edge]]].astype(np.int32), Forced(0))
            whole.offer_infeasible(
                f"a color must be shared by {one} and {other}, which clash", OnGroups(proof)
            )
        self.lift(self.part)

    def contracted(self, start: list[int]) -> list[int]:
        """The groups' colors in the user's coloring; 0, a gap, where the members differ."""
        return [start[own[0]] * (len({start[v] for v in own}) == 1) for own in self._members]

    def vertices_of(self, part: Bounds) -> Ints:
        return self._firsts.astype(np.int32)

    def lift(self, part: Bounds) -> None:
        whole = self.whole
        if whole.infeasible:
            return
        for bound in (part.recorded_bound, part.lower_bound):
            whole.offer_lower(replace(bound, proof=OnGroups(bound.proof)))
        # These weights hold only with the groups, so they come after the proofs that say so.
        whole.offer_weighting(part.weighting.lifted(self.vertices_of(part)), part.weighting_method)
        if part.colored:
            whole.offer_coloring(part.colors[self._group], part.upper_method, wins_a_tie=True)
        whole.offer_fraction_upper(part.fraction_upper, self._cover)
        if part.refutation:
            whole.offer_infeasible(part.infeasible, OnGroups(part.refutation))

    def _cover(self) -> Cover | None:
        return [
            UsedClass({v for group in used.vertices for v in self._members[group]}, used.amount)
            for used in self.part.cover() or ()
        ]


def _joined(rules: Rules, groups: list[_Group]) -> Rules:
    allowed, forbidden = {}, {}
    for group in groups:
        if lists := [rules.allowed[label] for label in group.labels if label in rules.allowed]:
            allowed[group] = frozenset.intersection(*lists)
        forbidden[group] = {c for label in group.labels for c in rules.forbidden.get(label, ())}
    sizes = {group: min(sum(map(rules.size, group.labels)), MAX_SIZE) for group in groups}
    return replace(
        rules, allowed=allowed, forbidden=forbidden, sizes=sizes, together=(), demands={}
    )
