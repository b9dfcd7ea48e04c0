"""Fractional colorings: the evidence behind an upper bound on χ_f. They are built on request."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cgcolor.solver.jit.primitives import Ints
from cgcolor.solver.model.master_solution import IN_USE, MasterSolution
from cgcolor.solver.model.problem import Problem

_NOISE = 1e-12  # an amount this small is what rounding left over


@dataclass
class UsedClass:
    """A color class, and its amount λ."""

    vertices: set[int]
    amount: float


Cover = list[UsedClass]  # each vertex is in classes whose amounts add up to its demand, or more


def of_coloring(problem: Problem, colors: Ints) -> Cover:
    """Each class of a coloring, with the number of its colors as its amount."""
    classes: dict[int, list[int]] = {}
    for v, color in zip(problem.owners.tolist(), colors.tolist(), strict=True):
        classes.setdefault(color, []).append(v)
    amounts: dict[tuple[int, ...], float] = {}
    for members in map(tuple, classes.values()):
        amounts[members] = amounts.get(members, 0.0) + 1
    return [UsedClass(set(members), amount) for members, amount in amounts.items()]


def of_solution(solution: MasterSolution) -> Cover:
    """The columns in use, made into a cover in the same way as for `MasterSolution.value`."""
    scale, lacking = solution.repair
    used = np.flatnonzero(solution.amounts > 0).tolist()
    cover = [
        UsedClass(set(solution.columns[j].tolist()), scale * solution.amounts[j]) for j in used
    ]
    return cover + [UsedClass({v}, lacking[v]) for v in np.flatnonzero(lacking > IN_USE).tolist()]


def of_odd_cycle(cycle: Ints) -> Cover:
    """Every rotation of a largest stable set. `cycle` has the vertices in their order."""
    half = len(cycle) // 2
    turns = (np.roll(cycle, step)[: 2 * half : 2] for step in range(len(cycle)))
    return [UsedClass(set(members.tolist()), 1 / half) for members in turns]


def relabeled(cover: Cover, vertices: Ints) -> Cover:
    """The same cover in a larger graph, where vertex v is `vertices[v]`."""
    return [UsedClass(set(vertices[list(each.vertices)].tolist()), each.amount) for each in cover]


def overlaid(covers: list[Cover], least_total: float) -> Cover:
    """One cover of parts with no edges between them: each is laid along the same line of colors."""
    ends = [np.cumsum([each.amount for each in cover]) for cover in covers]
    cuts = np.unique(np.concatenate([[0.0, least_total], *ends]))
    merged = [UsedClass(set(), amount) for amount in np.diff(cuts).tolist()]
    for cover, its_ends in zip(covers, ends, strict=True):
        for piece, place in zip(merged, np.searchsorted(its_ends, cuts[1:]).tolist(), strict=True):
            piece.vertices |= cover[place].vertices if place < len(cover) else set()
    return [piece for piece in merged if piece.amount > _NOISE]


def first_fit(cover: Cover, problem: Problem, v: int) -> None:
    """Put v, for exactly its demand, into the first classes that hold none of its neighbors."""
    neighbors, needed = problem.graph.neighbors(v).tolist(), float(problem.demands[v])
    for each in cover[:]:
        each.vertices.discard(v)
        if needed > _NOISE and each.vertices.isdisjoint(neighbors):
            if each.amount > needed + _NOISE:
                cover.append(UsedClass(each.vertices.copy(), each.amount - needed))
                each.amount = needed
            each.vertices.add(v)
            needed -= each.amount
