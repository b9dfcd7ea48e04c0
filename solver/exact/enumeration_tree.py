"""The kernel of column enumeration: can the uncovered vertices be covered with the colors left?

The invariant of a level: its list has every set that is maximal among the uncovered vertices and
is a class of some such cover. So if no listed set outweighs K under some weights, then a cover by
k classes has Σ(K - weight of a class) ≤ kK - Σw, the gap. A level whose gap is negative is closed,
and a set that falls short of K by more than the gap is struck off. Both tests are in integers.

A level tries one set as a class, a level deeper. If that fails, it strikes the set off and goes on.
Each step that changes a list goes into the log, from which a checker can take the same steps.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.exact.enumeration_simplex import (
    Basis,
    Scratch,
    Sets,
    pivot,
    reinvert,
    reset,
    total_over,
)
from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    FlagRows,
    IntRows,
    Ints,
    Longs,
    Shorts,
    SingleGrids,
    SingleRows,
    Singles,
    helper,
    kernel,
    position,
    signed,
    without_lowest,
)

DEPTH, FLOOR, HALT, NODES, OUTCOME, PIVOTS, HEAVIEST, LOGGED = range(8)
SEARCHING, HALTED, REFUTED, COVERED = range(4)
CLOSE, TRY, WEIGH = range(3)  # steps in the log
UNIT = 1 << 15  # the integer weight of a dual of 1
MAX_WEIGHT = (1 << 16) - 1  # so that it fits the log, and a set's weight fits 32 bits
_LOG_ROOM = 1 << 16
_SEEN_SLOTS = 1 << 14
_PIVOT_STEPS, _ENTRIES_A_STEP, _STEPS_A_SET = 50, 30, 4  # for a pivot, and to copy a list


class TreeTuning(NamedTuple):
    """The numbers that the kernel reads."""

    burst: int = 12  # pivots between two checks
    reinvert_after: int = 600  # pivots
    # Pivots a row before a set is tried anyway; the root's weights matter most.
    root_patience: int = 40
    patience: int = 4
    in_use: float = 1e-3  # a smaller amount is noise
    least_room: int = 32  # of UNIT, so that sets with no room to spare still count
    overshoot: float = 1.0005  # a dual value this far above the colors left survives the rounding
    grain: int = 8  # of UNIT, a power of 2: recorded weights are rounded to it, to compress well
    worth_recording: float = 0.4  # weights that leave more of a list would mostly swell the proof


class SetList(NamedTuple):
    """The question: every listed set, the adjacency in `near`, and the colors to cover with."""

    sets: Sets
    bits: BitRows
    near: BitRows
    colors: int
    recorded: bool
    tuning: TreeTuning


class Levels(NamedTuple):
    """By depth. A level's list is `listed[first[depth]:last[depth]]`."""

    inverse: SingleGrids
    norms: SingleRows
    amounts: SingleRows
    basic: IntRows
    banned: FlagRows
    duals: SingleRows
    uncovered: FlagRows
    uncovered_bits: BitRows
    first: Longs
    last: Longs
    trying: Longs
    age: Longs  # pivots since the inverse was rebuilt
    effort: Longs  # pivots since the level last tried a set
    gap: Longs
    listed: Ints
    reduced: Singles
    shortfall: Ints  # K less the set's weight
    counters: Longs


class Workspace(NamedTuple):
    """One thread's scratch arrays, since a kernel cannot allocate."""

    simplex: Scratch
    weights: Ints
    scores: Singles
    wanted: Ints
    stamp: Longs  # a number that is new for each pass over a list
    stamps: Longs  # by set: the pass that last found it listed
    seen: Longs  # a hash table of sets, each with its pass above its number
    blocked: Bits
    log: Shorts  # the steps of one call


def new_workspace(set_list: SetList, width: int) -> Workspace:
    """`width` is the number of vertices, with their padding."""
    count, words = set_list.bits.shape
    ray, column, scores = np.zeros((3, width), np.float32)
    return Workspace(
        Scratch(ray, column, np.zeros(count + width, np.float32)),
        np.zeros(width, np.int32),
        scores,
        np.zeros(width, np.int32),
        np.zeros(1, np.int64),
        np.zeros(count, np.int64),
        np.zeros(_SEEN_SLOTS, np.int64),
        np.zeros(words, np.uint64),
        np.zeros(_LOG_ROOM + 3 * width, np.uint16),
    )


@helper
def _basis(levels: Levels, depth: int) -> Basis:
    return Basis(
        levels.inverse[depth],
        levels.norms[depth],
        levels.amounts[depth],
        levels.basic[depth],
        levels.banned[depth],
        levels.duals[depth],
        levels.uncovered[depth],
    )


@helper
def _log(levels: Levels, space: Workspace, number: int) -> None:
    space.log[levels.counters[LOGGED]] = number
    levels.counters[LOGGED] += 1


@helper
def _ban_unlisted(set_list: SetList, levels: Levels, depth: int, space: Workspace) -> bool:
    """Whether a set that is in use has just been banned."""
    space.stamp[0] += 1
    stamp, in_use = space.stamp[0], False
    for number in levels.listed[levels.first[depth] : levels.last[depth]]:
        space.stamps[np.uint32(number)] = stamp
    for row, number in enumerate(levels.basic[depth]):
        if number >= 0 and space.stamps[number] != stamp and not levels.banned[depth, row]:
            levels.banned[depth, row] = True
            in_use |= levels.amounts[depth, row] > set_list.tuning.in_use
    return in_use


@helper
def _check(set_list: SetList, levels: Levels, depth: int, space: Workspace, solved: bool) -> bool:
    """Weigh the list in integers and strike off what cannot be used. False closes the level."""
    sets, weights, total = set_list.sets, space.weights, 0
    grain = set_list.tuning.grain if set_list.recorded else 1
    for v in range(len(set_list.near)):
        # Floored after rounding, so that NaN gives 0.
        weight = min(max(signed(levels.duals[depth, v] * UNIT + grain // 2), 0), MAX_WEIGHT)
        weights[v] = weight & -grain if levels.uncovered[depth, v] else 0
        total += weights[v]
    listed = levels.listed[levels.first[depth] : levels.last[depth]]
    reduced = levels.reduced[levels.first[depth] : levels.last[depth]]
    shortfall = levels.shortfall[levels.first[depth] : levels.last[depth]]
    heaviest = 0
    for place in range(len(listed)):
        number, weight = np.uint32(listed[place]), 0
        at, last = np.uint64(sets.starts[number]), np.uint64(sets.starts[number + np.uint32(1)])
        while at < last:
            weight += weights[sets.members[at]] + weights[sets.members[at + np.uint64(1)]]
            at += np.uint64(2)
        shortfall[place], heaviest = weight, max(heaviest, weight)
    gap, levels.counters[HEAVIEST] = (set_list.colors - depth) * heaviest - total, heaviest
    if set_list.recorded and not solved:
        staying = 0
        for place in range(len(listed)):
            staying += heaviest - shortfall[place] <= gap
        if staying > set_list.tuning.worth_recording * len(listed):
            return True
    kept = np.uint64(0)
    for place in range(len(listed)):
        short = heaviest - shortfall[place]
        listed[kept], reduced[kept], shortfall[kept] = listed[place], reduced[place], short
        kept += np.uint64(short <= gap)
    levels.last[depth], levels.gap[depth] = levels.first[depth] + signed(kept), gap
    if signed(kept) < len(listed):
        _log(levels, space, WEIGH)
        for v in range(len(set_list.near)):
            if levels.uncovered[depth, v]:
                _log(levels, space, weights[v])
    return signed(kept) > 0


@helper
def _choose(set_list: SetList, levels: Levels, depth: int, space: Workspace) -> int:
    """The best set of the vertex whose sets leave least room in all, or -1 if a vertex has none."""
    sets, scores, gap = set_list.sets, space.scores, levels.gap[depth]
    first, last = levels.first[depth], levels.last[depth]
    scores[:] = 0
    for place in range(first, last):
        room = np.float32((gap - levels.shortfall[place] + set_list.tuning.least_room) / UNIT)
        number = levels.listed[place]
        for v in sets.members[sets.starts[number] : sets.starts[number + 1]]:
            scores[v] += room * room
    vertex = -1
    for v in range(len(set_list.near)):
        if levels.uncovered[depth, v] and (vertex < 0 or scores[v] < scores[vertex]):
            vertex = v
    word, mask = vertex >> 6, np.uint64(1) << np.uint64(vertex & 63)
    pick, highest = -1, np.float32(set_list.tuning.in_use)
    for row, number in enumerate(levels.basic[depth]):
        usable = number >= 0 and not levels.banned[depth, row]
        if usable and set_list.bits[number, word] & mask and levels.amounts[depth, row] > highest:
            pick, highest = number, levels.amounts[depth, row]
    if pick < 0:
        least = 1 << 62
        for place in range(first, last):
            if set_list.bits[levels.listed[place], word] & mask and levels.shortfall[place] < least:
                pick, least = levels.listed[place], levels.shortfall[place]
    return pick


@helper
def _is_needed(
    set_list: SetList, number: int, uncovered: Bits, space: Workspace, stamp: int
) -> bool:
    """Is the set's uncovered part maximal, and the first of its kind in this list?"""
    blocked, bits, code = space.blocked, set_list.bits, np.uint64(0)
    for k in range(len(blocked)):
        blocked[k] = bits[number, k]
        code = (code ^ (bits[number, k] & uncovered[k])) * np.uint64(0x9E3779B97F4A7C15)
    for k in range(len(blocked)):
        word = bits[number, k] & uncovered[k]
        while word:
            v = position(k, word)
            word = without_lowest(word)
            for j in range(len(blocked)):
                blocked[j] |= set_list.near[v, j]
    for k in range(len(blocked)):
        if uncovered[k] & ~blocked[k]:
            return False
    slot = code >> np.uint64(50)
    if space.seen[slot] >> 24 == stamp:
        twin, difference = space.seen[slot] & ((1 << 24) - 1), np.uint64(0)
        for k in range(len(blocked)):
            difference |= (bits[number, k] ^ bits[twin, k]) & uncovered[k]
        if not difference:
            return False
    space.seen[slot] = stamp << 24 | number
    return True


@helper
def _copy_basis(levels: Levels, depth: int) -> None:
    child = depth + 1
    for row in range(levels.basic.shape[1]):
        source, target = levels.inverse[depth, row], levels.inverse[child, row]
        for v in range(len(source)):
            target[v] = source[v]
        levels.norms[child, row] = levels.norms[depth, row]
        levels.amounts[child, row] = levels.amounts[depth, row]
        levels.basic[child, row] = levels.basic[depth, row]
        levels.banned[child, row] = levels.banned[depth, row]
    for v in range(levels.duals.shape[1]):
        levels.duals[child, v] = levels.duals[depth, v]
        levels.uncovered[child, v] = levels.uncovered[depth, v]
    levels.age[child], levels.effort[child] = levels.age[depth], 0
    levels.gap[child] = levels.gap[depth]


@helper
def _descend(set_list: SetList, levels: Levels, depth: int, space: Workspace) -> bool:
    """Make the set that `depth` is trying a class. True if that covers everything."""
    sets, child, chosen = set_list.sets, depth + 1, levels.trying[depth]
    uncovered, left = levels.uncovered_bits[child], np.uint64(0)
    for k in range(len(uncovered)):
        uncovered[k] = levels.uncovered_bits[depth, k] & ~set_list.bits[chosen, k]
        left |= uncovered[k]
    if not left:
        return True
    _copy_basis(levels, depth)
    members = sets.members[sets.starts[chosen] : sets.starts[chosen + 1]]
    size = 0
    for v in members:
        size += levels.uncovered[child, v]
    _log(levels, space, TRY)
    _log(levels, space, size)
    for v in members:
        if levels.uncovered[child, v]:
            _log(levels, space, v)
            levels.uncovered[child, v] = False
            for row in range(levels.basic.shape[1]):
                levels.amounts[child, row] -= levels.inverse[child, row, v]
    space.stamp[0] += 1
    levels.first[child] = end = levels.last[depth]
    for place in range(levels.first[depth], levels.last[depth]):
        number = levels.listed[place]
        if _is_needed(set_list, number, uncovered, space, space.stamp[0]):
            levels.listed[end], levels.reduced[end] = number, levels.reduced[place]
            end += 1
    levels.last[child] = end
    _ban_unlisted(set_list, levels, child, space)
    return False


@helper
def _strike_off(levels: Levels, depth: int) -> None:
    """The set that `depth` was trying is no class of any cover."""
    end = levels.first[depth]
    for place in range(levels.first[depth], levels.last[depth]):
        levels.listed[end], levels.reduced[end] = levels.listed[place], levels.reduced[place]
        end += levels.listed[place] != levels.trying[depth]
    levels.last[depth], levels.effort[depth] = end, min(levels.effort[depth], 0)
    for row, number in enumerate(levels.basic[depth]):
        levels.banned[depth, row] |= number == levels.trying[depth]


@helper
def _improve_duals(set_list: SetList, levels: Levels, depth: int, space: Workspace) -> bool:
    """A burst of pivots. True if there is no more to gain, or no more patience."""
    basis, sets = _basis(levels, depth), set_list.sets
    listed = levels.listed[levels.first[depth] : levels.last[depth]]
    reduced = levels.reduced[levels.first[depth] : levels.last[depth]]
    if levels.age[depth] > set_list.tuning.reinvert_after:
        reinvert(sets, basis, space.wanted, space.simplex)
        for place in range(len(listed)):
            cost = sets.costs[listed[place]] - total_over(sets, listed[place], basis.duals)
            reduced[place] = max(cost, 0)
        _ban_unlisted(set_list, levels, depth, space)
        levels.age[depth] = 0
    for _ in range(set_list.tuning.burst):
        if not pivot(sets, basis, listed, reduced, space.simplex):
            return True
        levels.age[depth] += 1
        levels.effort[depth] += 1
        levels.counters[PIVOTS] += 1
        value = np.float32(0)
        for v in range(len(basis.duals)):
            value += basis.duals[v] if basis.uncovered[v] else np.float32(0)
        if value > (set_list.colors - depth) * set_list.tuning.overshoot:
            break
    patience = set_list.tuning.root_patience if depth == 0 else set_list.tuning.patience
    return levels.effort[depth] > patience * len(basis.basic)


@helper
def _has_broken_down(set_list: SetList, levels: Levels, depth: int) -> bool:
    """Rounding errors have left a set so far above 1 that the last check lost a whole color."""
    return (levels.counters[HEAVIEST] - UNIT) * (set_list.colors - depth) > UNIT


@helper
def _start_afresh(set_list: SetList, levels: Levels, depth: int) -> None:
    """The dual simplex cannot mend a basis that is not dual feasible, and nor can those below."""
    reset(_basis(levels, depth))
    for place in range(levels.first[depth], levels.last[depth]):
        levels.reduced[place] = set_list.sets.costs[levels.listed[place]]
    levels.age[depth] = 0
    levels.effort[depth] = -set_list.tuning.root_patience * levels.basic.shape[1]


@kernel
def strike_off(levels: Levels, depth: int) -> None:
    """Remove the set that `depth` was trying from its list."""
    _strike_off(levels, depth)


@kernel
def search(set_list: SetList, levels: Levels, space: Workspace, budget: int) -> int:
    """Go on for `budget` steps, or until the outcome is known for the levels from the floor up.

    It halts where a level at the depth `counters[HALT]` or beyond is about to try a set, and where
    there is no room for one more list.
    """
    counters, depth, steps = levels.counters, levels.counters[DEPTH], 0
    counters[LOGGED] = 0
    while steps < budget and counters[OUTCOME] == SEARCHING and counters[LOGGED] < _LOG_ROOM:
        size, pivots = levels.last[depth] - levels.first[depth], counters[PIVOTS]
        is_open = size > 0 and depth < set_list.colors
        solved = is_open and _improve_duals(set_list, levels, depth, space)
        a_pivot = size + levels.inverse[depth].size // _ENTRIES_A_STEP + _PIVOT_STEPS
        steps += (counters[PIVOTS] - pivots + 2) * a_pivot
        if is_open and _check(set_list, levels, depth, space, solved):
            if _ban_unlisted(set_list, levels, depth, space) or not solved:
                continue
            levels.trying[depth] = _choose(set_list, levels, depth, space)
            is_full = levels.last[depth] + size > len(levels.listed)
            is_broken = _has_broken_down(set_list, levels, depth)
            halts = is_full or (depth >= counters[HALT] and not is_broken)
            if levels.trying[depth] >= 0 and halts:
                counters[OUTCOME] = HALTED
                break
            if levels.trying[depth] >= 0:
                counters[NODES] += 1
                if _descend(set_list, levels, depth, space):
                    counters[OUTCOME] = COVERED
                else:
                    depth, steps = depth + 1, steps + _STEPS_A_SET * size
                    if is_broken:
                        for level in range(depth - 1, depth + 1):
                            _start_afresh(set_list, levels, level)
                continue
        _log(levels, space, CLOSE)
        if depth == counters[FLOOR]:
            counters[OUTCOME] = REFUTED
        else:
            depth -= 1
            _strike_off(levels, depth)
    counters[DEPTH] = depth
    return steps
