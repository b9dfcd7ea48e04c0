"""Checks a search over the list of the stable sets that could be color classes.

A level has uncovered vertices, k colors left, and a list. Its invariant: if k stable sets that are
maximal among the uncovered vertices cover them all, then each is the uncovered part of a listed
set. docs/certificates.md shows that every step keeps this.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from cgcolor.solver.certificate import bitsets as bits
from cgcolor.solver.certificate.claims import Claim, Malformed, Node, Rejected, field, packed
from cgcolor.solver.certificate.listing import heavy_maximal_sets
from cgcolor.solver.certificate.parallel import Tick, check_all, thread_count
from cgcolor.solver.jit.arrays import BitRows, Bits, Longs, Shorts
from cgcolor.solver.jit.kernel import helper, kernel

CLOSE, TRY, WEIGH = 0, 1, 2
MAX_VERTICES = 1000
STEPS_A_CALL = 2000
STEPS_FOR_THREADS = 100_000
AT, DEPTH, TURN, TURNS = range(4)  # in `Levels.place`


class Levels(NamedTuple):
    """A level's list is the first `size[depth]` of the `sets`, which change places only there."""

    near: BitRows
    sets: BitRows
    size: Longs
    uncovered: BitRows
    colors: int
    place: Longs
    weights: Longs  # scratch space, by vertex
    totals: Longs  # by set
    spare: Bits


def check_list_tree(claim: Claim, node: Node) -> str:
    """Replay a search by column enumeration, over a list of stable sets that is built here."""
    colors, count = claim.refuted_colors(node), claim.graph.vertices
    steps = packed(node, "steps", max_width=2).astype(np.uint16)
    if count > MAX_VERTICES:
        raise Malformed(f"a list tree may have at most {MAX_VERTICES:,} vertices")
    weighting = field(node, "weighting", dict)
    weights, capacity = claim.weights(weighting), field(weighting, "capacity", int)
    # No class outweighs the capacity, so each must carry what the others cannot.
    lightest = max(int(weights.sum()) - (colors - 1) * capacity, 0)
    near = bits.as_bits(bits.matrix_of(claim.graph))
    claim.on_progress("a list of stable sets", None)
    sets, heaviest = heavy_maximal_sets(near, weights, min(lightest, capacity + 1))
    if heaviest > capacity:
        raise Rejected("a stable set is heavier than the capacity of its list tree")
    turns = thread_count() if len(steps) > STEPS_FOR_THREADS else 1
    places = np.array([(0, 0, turn, turns) for turn in range(turns)], np.int64)
    checks = [partial(_check_share, near, sets, colors, steps, place) for place in places]
    check_all(checks, lambda: claim.on_progress("a list tree", places[0, AT] / max(len(steps), 1)))
    return f"a search through a list of {len(sets):,} stable sets"


def _check_share(
    near: BitRows, sets: BitRows, colors: int, steps: Shorts, place: Longs, tick: Tick
) -> None:
    """Take all the steps, but check the subtrees of the first level only when it is our turn."""
    uncovered = np.tile(bits.as_bits(np.ones(len(near), np.bool_)), (colors + 1, 1))
    scratch = np.zeros(len(near), np.int64), np.zeros(len(sets), np.int64), uncovered[0].copy()
    size = np.full(colors + 1, len(sets))
    levels = Levels(near, sets.copy(), size, uncovered, colors, place, *scratch)
    while place[DEPTH] >= 0:
        if not _replay(levels, steps, STEPS_A_CALL):
            raise Rejected(f"its list tree fails at number {place[AT]:,} of its steps")
        tick()
    if place[AT] < len(steps):
        raise Rejected("its list tree goes on after its root is closed")


@helper
def _keep(levels: Levels, depth: int, least: int) -> None:
    """Shorten a list to the sets whose `totals` are at least `least`."""
    sets, kept = levels.sets, 0
    for number in range(levels.size[depth]):
        if levels.totals[number] >= least:
            for place in range(sets.shape[1]):
                sets[kept, place], sets[number, place] = sets[number, place], sets[kept, place]
            kept += 1
    levels.size[depth] = kept


@helper
def _weigh(levels: Levels, depth: int, steps: Shorts, at: int) -> int:
    """Each step returns where the next begins, or -1."""
    uncovered, total, heaviest = levels.uncovered[depth], 0, 0
    for v in range(len(levels.near)):
        if bits.holds(uncovered, v):
            if at >= len(steps):
                return -1
            levels.weights[v], total, at = steps[at], total + steps[at], at + 1
    for number in range(levels.size[depth]):
        levels.totals[number] = bits.weigh_common(levels.sets[number], uncovered, levels.weights)
        heaviest = max(heaviest, levels.totals[number])
    _keep(levels, depth, total - (levels.colors - depth - 1) * heaviest)
    return at


@helper
def _is_maximal(levels: Levels, members: Bits, uncovered: Bits) -> bool:
    unreached = levels.spare
    bits.subtract(unreached, uncovered, members)
    for place in range(len(members)):
        word = members[place] & uncovered[place]
        while word:
            bits.subtract(unreached, unreached, levels.near[bits.lowest(place, word)])
            word &= word - bits.ONE
    return bits.first(unreached) < 0


@helper
def _try(levels: Levels, depth: int, steps: Shorts, at: int) -> int:
    if depth == levels.colors or at >= len(steps) or at + steps[at] >= len(steps):
        return -1
    end, left, allowed = at + 1 + steps[at], levels.uncovered[depth + 1], levels.spare
    bits.assign(left, levels.uncovered[depth])
    bits.assign(allowed, left)
    for v in steps[at + 1 : end]:
        if v >= len(levels.near) or not bits.holds(allowed, v):
            return -1
        bits.flip(left, v)
        bits.flip(allowed, v)
        bits.subtract(allowed, allowed, levels.near[v])
    levels.size[depth + 1] = levels.size[depth]
    if depth == 0:
        levels.place[TURN] += 1
        if levels.place[TURN] % levels.place[TURNS]:
            levels.size[1] = 0  # another thread's: under an empty list, the steps cost nothing
    for number in range(levels.size[depth + 1]):
        levels.totals[number] = _is_maximal(levels, levels.sets[number], left)
    _keep(levels, depth + 1, 1)
    return end if bits.first(left) >= 0 else -1


@helper
def _close(levels: Levels, depth: int, at: int) -> int:
    uncovered, unlisted = levels.uncovered[depth], levels.spare
    bits.assign(unlisted, uncovered)
    for number in range(levels.size[depth] if depth < levels.colors else 0):
        bits.subtract(unlisted, unlisted, levels.sets[number])
    if bits.first(unlisted) < 0:
        return -1
    if depth:  # a set that adds nothing to the one that was tried is no better than it
        for number in range(levels.size[depth - 1]):
            levels.totals[number] = 0
            for place in range(len(uncovered)):
                levels.totals[number] |= (levels.sets[number, place] & uncovered[place]) != 0
        _keep(levels, depth - 1, 1)
    return at


@kernel
def _replay(levels: Levels, steps: Shorts, count: int) -> bool:
    """Take `count` more steps, or those that close the root. False if one is wrong or missing."""
    for _ in range(count):
        at, depth = levels.place[AT], levels.place[DEPTH]
        if depth < 0:
            break
        step, after = steps[at] if at < len(steps) else -1, -1
        if step == WEIGH:
            after = _weigh(levels, depth, steps, at + 1)
        elif step == TRY:
            after, depth = _try(levels, depth, steps, at + 1), depth + 1
        elif step == CLOSE:
            after, depth = _close(levels, depth, at + 1), depth - 1
        if after < 0:
            return False
        levels.place[AT], levels.place[DEPTH] = after, depth
    return True
