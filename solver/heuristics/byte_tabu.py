"""The moves of TabuCol and PartialCol, on a table of bytes that vectors update and scan.

`table` has a row for each color, which counts each vertex's neighbors of that color. So a move
adds a vertex's neighbors to one row and subtracts them from another, 64 at a time. A cell that may
not be chosen, since it is tabu or the vertex's own color, has `_BARRED` added to it. A wheel
indexed by time takes that off again, so the scan needs no test for tabu, and has no aspiration.

Only a vertex at fault may move: one that clashes (TabuCol), or that has no color (PartialCol).
These are `listed`, and `scores` has a second copy of their cells, a vertex after another:

    scores[slot * colors + c] = table[c, listed[slot]] + _LIMIT - faults of listed[slot]

That is `_LIMIT` plus the change that the move makes to all faults, so the best move is the least
byte of `scores`. Bytes suffice while no count reaches `_LIMIT`, and the search stops when one does.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.heuristics.tabu_state import (
    FAULTS,
    FEWEST,
    LISTED,
    MOVES,
    OVERFLOWED,
    Walk,
    draw_tenure,
)
from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    Bytes,
    Ints,
    Offsets,
    bit,
    count_bits,
    helper,
    kernel,
    position,
    random_below,
    signed,
    unsigned,
    without_lowest,
    word_of,
)
from cgcolor.solver.jit.vectors import (
    LANES,
    add,
    aligned_zeros,
    blend,
    equal_lanes,
    least_lane,
    load,
    minimum,
    splat,
    store,
)

_LIMIT, _BARRED = 64, 128
_WHEEL = 1024  # a power of two; a longer tenure is cut to fit
_VERTEX_BITS = 16  # of an entry on the wheel, below its color
_MOVE, _WORD, _SCORES_A_STEP = 45, 3, 50  # fitted to the time of a move


class Table(NamedTuple):
    """The graph as bitsets, and all that follows from a walk's colors."""

    neighbors: BitRows
    partial: bool  # PartialCol
    members: BitRows  # by color
    table: Bytes
    width: int  # of a row of `table`
    listed: Offsets
    slot: Ints  # in `listed`, or -1
    lift: Bytes  # by slot: what `scores` has on top of `table`
    scores: Bytes  # its last byte takes the writes that are meant for no slot
    due: Ints  # by move, modulo _WHEEL: the first cell that is tabu no longer, or -1
    next_due: Ints  # by cell
    touched: Offsets  # scratch space, as is the next
    ties: Bits

    @classmethod
    def of(cls, neighbors: BitRows, colors: int, partial: bool) -> "Table":
        count, words = neighbors.shape
        width = (words | 1) * LANES  # odd, or the cells of a vertex would crowd few cache sets
        return cls(
            neighbors,
            partial,
            members=np.empty((colors, words), np.uint64),
            table=aligned_zeros(colors * width, np.uint8),
            width=width,
            listed=np.empty(count, np.uint32),
            slot=np.empty(count, np.int32),
            lift=np.empty(count, np.uint8),
            scores=aligned_zeros(count * colors + 2 * LANES, np.uint8),
            due=np.empty(_WHEEL, np.int32),
            next_due=np.empty(colors * width, np.int32),
            touched=np.empty(count + 1, np.uint32),
            ties=np.empty(count * colors // LANES + 1, np.uint64),
        )


@helper
def _toggle(state: Table, v: int, color: int, amount: int) -> bool:
    """Put v into a class (1) or take it out (-1). True if a count now stands at the limit."""
    state.members[unsigned(color), word_of(v)] ^= bit(v)
    room = splat(np.uint8(255))
    for word in range(state.neighbors.shape[1]):
        start = color * state.width + word * LANES
        cells = load(state.table, start)
        cells = blend(
            state.neighbors[unsigned(v), word], add(cells, splat(np.uint8(amount))), cells
        )
        store(state.table, start, cells)
        # Doubling drops the bar, and makes this 0 for a count at the limit.
        room = minimum(room, add(add(cells, cells), splat(np.uint8(2 * _LIMIT))))
    return bool(equal_lanes(room, splat(np.uint8(0))))


@helper
def _touch_neighbors(state: Table, v: int, color: int, count: int) -> int:
    """Append v's neighbors of `color` to the first `count` of `touched`. Returns the new count."""
    for word in range(state.neighbors.shape[1]):
        found = state.neighbors[unsigned(v), word] & state.members[unsigned(color), word]
        while True:  # a word seldom has two, so writing blindly saves a mispredicted branch
            state.touched[unsigned(count)] = position(word, found | bit(63))
            count += found != 0
            found = without_lowest(found)
            if not found:
                break
    return count


@helper
def _relist(state: Table, v: int, color: int, listed: int) -> int:
    """Bring v's place among the `listed` in line with its faults. Returns their new number."""
    colors, slot, scores = len(state.members), signed(state.slot[unsigned(v)]), state.scores
    faults = 1 if color < 0 else state.table[unsigned(color * state.width + v)] - _BARRED
    if faults and (slot < 0 or state.lift[unsigned(slot)] != _LIMIT - faults):
        if slot < 0:
            slot, listed = listed, listed + 1
            state.slot[unsigned(v)], state.listed[unsigned(slot)] = slot, v
        state.lift[unsigned(slot)] = lift = _LIMIT - faults
        for c in range(colors):
            scores[unsigned(slot * colors + c)] = state.table[unsigned(c * state.width + v)] + lift
    elif not faults and slot >= 0:
        listed -= 1
        state.listed[unsigned(slot)] = last = state.listed[unsigned(listed)]
        state.lift[unsigned(slot)] = state.lift[unsigned(listed)]
        state.slot[last], state.slot[unsigned(v)] = slot, -1
        for start in range(0, colors, LANES):
            inside = ~unsigned(0) >> unsigned(max(0, start + LANES - colors))
            source, target = listed * colors + start, slot * colors + start
            store(scores, target, blend(inside, load(scores, source), load(scores, target)))
    return listed


@helper
def _least_score(scores: Bytes, end: int, ties: Bits, rng: Bits) -> tuple[int, int]:
    """The place and value of the least byte before `end`. All that tie are equally likely."""
    store(scores, end, splat(np.uint8(255)))
    vectors, lowest, count = (end + LANES - 1) // LANES, splat(np.uint8(255)), 0
    for i in range(vectors):
        lowest = minimum(lowest, load(scores, i * LANES))
    least = least_lane(lowest)
    for i in range(vectors):
        ties[i] = mask = equal_lanes(load(scores, i * LANES), splat(np.uint8(least)))
        count += count_bits(mask)
    rank, holder = random_below(rng, count), 0
    while rank >= count_bits(ties[unsigned(holder)]):
        rank -= count_bits(ties[unsigned(holder)])
        holder += 1
    mask = ties[unsigned(holder)]
    for _ in range(rank):
        mask = without_lowest(mask)
    return signed(position(holder, mask)), least


@helper
def _keep_barred(state: Table, v: int, color: int, now: int, tenure: int) -> None:
    """Leave the bar on the color that v has just lost for `tenure` more moves."""
    time = unsigned((now + min(tenure, _WHEEL - 1)) & (_WHEEL - 1))
    state.next_due[unsigned(color * state.width + v)] = state.due[time]
    state.due[time] = color << _VERTEX_BITS | v


@helper
def _lift_bars(state: Table, now: int) -> None:
    time = unsigned(now & (_WHEEL - 1))
    entry, state.due[time] = state.due[time], -1
    while entry >= 0:
        color, v = entry >> _VERTEX_BITS, entry & (1 << _VERTEX_BITS) - 1
        cell, slot = unsigned(color * state.width + v), state.slot[v]
        copy = slot * len(state.members) + color if slot >= 0 else len(state.scores) - 1
        state.table[cell] -= _BARRED
        state.scores[unsigned(copy)] -= _BARRED
        entry = state.next_due[cell]


@helper
def _copy_two_rows(state: Table, first: int, second: int, listed: int) -> None:
    """Bring the scores of two colors up to date."""
    table, scores, colors = state.table, state.scores, len(state.members)
    for slot in range(listed):
        v, lift = state.listed[slot], state.lift[slot]
        scores[unsigned(slot * colors + first)] = table[unsigned(first * state.width + v)] + lift
        scores[unsigned(slot * colors + second)] = table[unsigned(second * state.width + v)] + lift


@kernel
def begin(state: Table, walk: Walk) -> None:
    """Set up for `walk.colors`. Under PartialCol, a vertex that would clash loses its color."""
    colors, counts = walk.colors, walk.counts
    state.table[:] = 0
    state.members[:] = 0
    state.due[:] = -1
    for v in range(len(colors)):
        cell, state.slot[v] = colors[v] * state.width + v, -1
        if colors[v] < 0 or (state.partial and state.table[cell]):
            colors[v] = -1
            counts[FAULTS] += 1
        else:
            counts[FAULTS] += state.table[cell]
            state.table[cell] += _BARRED
            counts[OVERFLOWED] |= _toggle(state, v, colors[v], 1)
    for v in range(len(colors)):
        counts[LISTED] = _relist(state, v, colors[v], counts[LISTED])


@kernel
def search(state: Table, walk: Walk, moves: int, budget: int) -> int:
    """Go on to move number `moves`, or for `budget` steps. Returns the steps taken."""
    colors, counts, touched, steps = walk.colors, walk.counts, state.touched, 0
    classes, words = state.members.shape
    while counts[FAULTS] and not counts[OVERFLOWED] and counts[MOVES] < moves and steps < budget:
        _lift_bars(state, counts[MOVES])
        counts[MOVES] += 1
        listed = counts[LISTED]
        steps += _MOVE + _WORD * words + classes + listed + listed * classes // _SCORES_A_STEP
        place, score = _least_score(state.scores, listed * classes, state.ties, walk.rng)
        if score >= _BARRED:
            continue
        slot = signed(np.uint32(place) // np.uint32(classes))
        v, new = signed(state.listed[slot]), place - slot * classes
        counts[FAULTS] += score - _LIMIT
        counts[OVERFLOWED] = _toggle(state, v, new, 1)
        state.table[unsigned(new * state.width + v)] += _BARRED
        touched[0], count = v, _touch_neighbors(state, v, new, 1)
        # Those that lose the color `old`: v under TabuCol, and its neighbors under PartialCol.
        if state.partial:
            old, first, end = new, 1, count
        else:
            old, first, end = colors[v], 0, 1
            count = _touch_neighbors(state, v, old, count)
        for i in range(first, end):
            colors[touched[i]] = -1
            _toggle(state, signed(touched[i]), old, -1)
        colors[v] = new
        for i in range(count):
            listed = _relist(state, signed(touched[i]), colors[touched[i]], listed)
        for i in range(first, end):
            tenure = draw_tenure(walk.tenure, listed, walk.rng)
            _keep_barred(state, signed(touched[i]), old, counts[MOVES], tenure)
        _copy_two_rows(state, old, new, listed)
        counts[LISTED] = listed
        if counts[FAULTS] <= counts[FEWEST]:
            counts[FEWEST] = counts[FAULTS]
            for u in range(len(colors)):
                walk.best[u] = colors[u]
    return steps
