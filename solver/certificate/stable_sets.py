"""The checker's own search for a heavy stable set. Sets of vertices are Python integers."""

from collections.abc import Iterator


def has_stable_set(neighbors: dict[int, list[int]], weights: dict[int, int], target: int) -> bool:
    """Does some stable set weigh `target` or more?"""
    order = sorted((v for v in weights if weights[v]), key=lambda v: -weights[v])
    place = {v: number for number, v in enumerate(order)}
    near = [sum(1 << place[u] for u in neighbors[v] if u in place) for v in order]
    sparse = 5 * sum(row.bit_count() for row in near) < len(near) ** 2
    todo = [((1 << len(order)) - 1, [weights[v] for v in order], target)]
    while todo:
        free, weight, needed = todo.pop()
        if sparse:
            free, weight, needed = _fold_leaves(near, free, weight, needed)
        if needed <= 0:
            return True
        branches = list(_members(_unpaid(near, free, weight, needed - 1)))
        if sparse and branches:
            branches = [max(_members(free), key=lambda v: (near[v] & free).bit_count())]
            todo.append((free & ~(1 << branches[0]), weight, needed))
        for v in branches:
            free &= ~(1 << v)
            todo.append((free & ~near[v], weight, needed - weight[v]))
    return False


def _members(vertices: int) -> Iterator[int]:
    while vertices:
        yield (vertices & -vertices).bit_length() - 1
        vertices &= vertices - 1


def _unpaid(near: list[int], free: int, weight: list[int], budget: int) -> int:
    """The vertices not paid off once `budget` is spent on cliques.

    A stable set meets each clique at most once, so one among the others weighs at most `budget`.
    """
    owed: dict[int, int] = {}
    while free and budget:
        clique, room, price = [], free, budget
        while room:
            v = (room & -room).bit_length() - 1
            clique.append(v)
            room &= near[v]
            price = min(price, owed.setdefault(v, weight[v]))
        budget -= price
        for v in clique:
            owed[v] -= price
            if not owed[v]:
                free ^= 1 << v
    return free


def _fold_leaves(
    near: list[int], free: int, weight: list[int], needed: int
) -> tuple[int, list[int], int]:
    """Count in each vertex with at most one neighbor, which is then worth only the difference."""
    weight, unseen = weight.copy(), list(_members(free))
    while unseen:
        v = unseen.pop()
        if free >> v & 1 and (near[v] & free).bit_count() <= 1:
            free ^= 1 << v
            needed -= weight[v]
            for u in _members(near[v] & free):
                weight[u] -= weight[v]
                unseen.append(u)
                if weight[u] <= 0:
                    free ^= 1 << u
                    unseen.extend(_members(near[u] & free))
    return free, weight, needed
