"""Seeks colorings that some of the graph's symmetries turn into themselves up to the colors' names.

A group of g symmetries ties each choice of a color to g - 1 others, so SAT has far fewer to make.
That no such coloring exists proves nothing, so this method gives colorings alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.exact import direct_encoding
from cgcolor.solver.exact.automorphisms import ACTIVITY, Automorphisms, generated
from cgcolor.solver.exact.method import DecisionMethod, OutOfRoom
from cgcolor.solver.exact.sat import run_solver
from cgcolor.solver.jit.primitives import IntRows, Ints
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext


@dataclass(frozen=True)
class SymmetryTuning:
    """How many groups are tried, and for how long."""

    draws: int = 24  # of automorphisms, and of groups from them, in each round
    longest_cycle: int = 500  # an automorphism of higher order is not worth taking powers of
    first_try: float = 0.15  # nominal seconds; it doubles with each round
    favor: float = 5.0  # a group of more than two gets so much more, since it searches far less


class SymmetricColoring(DecisionMethod):
    """Seeks with SAT a coloring that a group of automorphisms maps to itself. It proves nothing."""

    name = "symmetric coloring"

    def decide(self, colors: int, context: TaskContext) -> Ints:
        context.review_share()
        graph = self.bounds.graph
        clauses = (graph.edges + graph.vertices * colors // 2) * colors
        if clauses > direct_encoding.MAX_CLAUSES or not self.bounds.problem.fits_matrix:
            raise OutOfRoom
        automorphisms = Automorphisms(graph, context)
        if not automorphisms.may_exist:
            raise OutOfRoom
        tuning = context.tuning[SymmetryTuning]
        formula, work, refuted = _Formula(graph, colors, context), tuning.first_try, set[bytes]()
        while groups := _small_groups(automorphisms, colors, context):
            for group in groups:
                for renaming in _renamings(group, colors):
                    if (key := group.tobytes() + renaming.tobytes()) in refuted:
                        continue
                    context.review_share()
                    with context.for_work(work * (tuning.favor if len(group) > 2 else 1)):
                        if (found := formula.solve(group, renaming, context)) is not None:
                            return found
                        refuted.add(key)
            work *= 2
        raise OutOfRoom


def _small_groups(automorphisms: Automorphisms, most: int, context: TaskContext) -> list[IntRows]:
    """Some groups with 2 to `most` elements, the largest first."""
    tuning = context.tuning[SymmetryTuning]
    random, elements = context.random, list[Ints]()
    for _ in range(tuning.draws):
        image = automorphisms.draw()
        if image is not None and (powers := generated([image], tuning.longest_cycle)) is not None:
            elements.append(image)
            elements.append(powers[random.integers(len(powers))])
        context.review_share()
    groups = {}
    for element in elements:
        for generators in ([element], [element, elements[random.integers(len(elements))]]):
            group = generated(generators, most)
            if group is not None and len(group) > 1:
                groups[group.tobytes()] = group
        context.spend(
            work_costs.HANDOVER + most * len(element) * work_costs.SYMMETRY_VERTEX, ACTIVITY
        )
    return sorted(groups.values(), key=len, reverse=True)[: tuning.draws]


def _renamings(group: IntRows, colors: int) -> Iterator[IntRows]:
    """Ways for each symmetry to rename the colors: not at all, or as freely as it can.

    In a free orbit, the colors are the group's own elements. The colors left over stay as they are.
    """
    place = {element.tobytes(): number for number, element in enumerate(group)}
    products = np.array([[place[first[second].tobytes()] for second in group] for first in group])
    for free_orbits in (colors // len(group), 0):
        renaming = np.tile(np.arange(colors, dtype=np.int32), (len(group), 1))
        for start in range(0, free_orbits * len(group), len(group)):
            renaming[:, start : start + len(group)] = start + products
        yield renaming


def _clique_of_orbits(graph: Graph, group: IntRows, context: TaskContext) -> Iterator[int]:
    """Vertices whose images all differ, and together form a clique."""
    joinable = np.arange(graph.vertices)
    for v in context.random.permutation(graph.vertices).tolist():
        if v in joinable and set(group[1:, v].tolist()) <= set(graph.neighbors(v).tolist()):
            yield v
            for image in group[:, v].tolist():
                joinable = np.intersect1d(joinable, graph.neighbors(image))


class _Formula:
    """For any coloring. Each try merges the choices that its symmetries tie together."""

    def __init__(self, graph: Graph, colors: int, context: TaskContext) -> None:
        permitted = np.ones((graph.vertices, colors), np.bool_)
        cliques = tuple(direct_encoding.full_cliques(graph, permitted, context))
        self._literals = np.concatenate(list(direct_encoding.clauses(graph, permitted, cliques)))
        self._starts = np.append(0, np.flatnonzero(self._literals == 0)[:-1] + 1)  # of clauses
        self._graph = graph

    def solve(self, group: IntRows, renaming: IntRows, context: TaskContext) -> Ints | None:
        colors = renaming.shape[1]
        tied = group[:, :, None] * colors + renaming[:, None, :]
        variables = np.unique(tied.min(axis=0).ravel(), return_inverse=True)[1] + 1
        context.spend(
            work_costs.HANDOVER + len(self._literals) * work_costs.SYMMETRY_LITERAL, ACTIVITY
        )
        literals = np.sign(self._literals) * np.append(0, variables)[np.abs(self._literals)]
        if self._leaves_a_clause_false(literals):
            return None
        literals, clauses = self._without_repeats(literals, context)
        # Free orbits of colors are alike, so those of a clique may take them in order.
        firsts = np.flatnonzero(renaming[1] != renaming[0])[:: len(group)]
        fixed = zip(_clique_of_orbits(self._graph, group, context), firsts, strict=False)
        units = [each for v, color in fixed for each in (variables[v * colors + color], 0)]
        request = direct_encoding.as_request(np.append(literals, units))
        reply, _ = run_solver(request, clauses, False, context, lambda _: None)
        if not reply["verdict"]:
            return None
        taken = np.array(reply["model"])[variables - 1] > 0
        return taken.reshape(-1, colors).argmax(axis=1).astype(np.int32)

    def _leaves_a_clause_false(self, literals: Ints) -> bool:
        """Most tries fail so, and need no solver: a choice that is tied to its own rival is out."""
        out = np.zeros(literals.max() + 1, np.bool_)
        out[-literals[1:][(literals[1:] < 0) & (literals[1:] == literals[:-1])]] = True
        possible = (literals < 0) | ((literals > 0) & ~out[np.abs(literals)])
        return not np.logical_or.reduceat(possible, self._starts).all()

    def _without_repeats(self, literals: Ints, context: TaskContext) -> tuple[Ints, int]:
        hashes = context.random.integers(0, 2**64, 2 * literals.max() + 1, np.uint64)
        sums = np.add.reduceat(hashes[literals], self._starts)
        first = np.zeros(len(sums), np.bool_)
        first[np.unique(sums, return_index=True)[1]] = True
        lengths = np.diff(self._starts, append=len(literals))
        return literals[np.repeat(first, lengths)], int(first.sum())
