"""Simulated annealing over proper colorings, with Kempe chains.

A move swaps two colors on a set of vertices that is closed under the edges between those colors:
one Kempe chain, two of them, or both classes whole. So no move makes a clash, and two neighbors
that both move stay as far apart as they were.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    FlagRows,
    IntRows,
    Ints,
    Longs,
    bit,
    helper,
    kernel,
    position,
    random_below,
    signed,
    without_lowest,
    word_of,
)
from cgcolor.solver.timetable.measures import PENALTIES, REACH
from cgcolor.solver.timetable.sittings import Sittings

_WINDOW = 16  # slots read around an exam's own; wider than its reach, so that the loop vectorizes
_DRAW = 1 << 30
_MOVE, _VERTEX = 30, 20  # steps for each move and each vertex of it, beside words and neighbors
_HOPELESS = 20  # temperatures; a move that loses more is not worth a logarithm


class AnnealingTuning(NamedTuple):
    """How the moves are drawn."""

    usual_chain: int = 64  # a chain m times as long is followed to its end once in m tries
    class_swaps: int = 3  # for as many moves as there are vertices


class Space(NamedTuple):
    """What never changes. A vertex's neighbors are the words of a bitset that are not 0."""

    word_starts: Longs
    word_places: Ints
    words: Bits
    pair_starts: Longs
    partners: Ints
    shared: Ints  # students, with each partner
    penalties: Ints  # by the place in a window, which begins REACH slots back
    sizes: Longs
    allowed: FlagRows  # by vertex and color; without rows where all are allowed
    days: Ints  # by color
    tuning: AnnealingTuning

    @classmethod
    def of(
        cls, sittings: Sittings, shared: sparse.csr_array, days: Ints, tuning: AnnealingTuning
    ) -> Space:
        """Its vertices are the sittings."""
        graph, allowed = sittings.weights, sittings.allowed
        owners = np.repeat(np.arange(len(sittings), dtype=np.int64), np.diff(graph.indptr))
        firsts = np.flatnonzero(np.diff(owners << 32 | graph.indices >> 6, prepend=-1))
        bits = np.uint64(1) << (graph.indices & 63).astype(np.uint64)
        return cls(
            word_starts=np.searchsorted(firsts, graph.indptr).astype(np.int64),
            word_places=graph.indices[firsts].astype(np.int32) >> 6,
            words=np.bitwise_or.reduceat(bits, firsts),
            pair_starts=shared.indptr.astype(np.int64),
            partners=shared.indices.astype(np.int32),
            shared=shared.data.astype(np.int32),
            penalties=PENALTIES.take(abs(np.arange(_WINDOW) - REACH), mode="clip").astype(np.int32),
            sizes=sittings.sizes,
            allowed=allowed[:0] if allowed.all() else allowed,
            days=days,
            tuning=tuning,
        )


class Aim(NamedTuple):
    """The energy is the spread, or else the squared loads; and a price on loads out of range."""

    spread: bool
    lightest: int
    heaviest: Longs  # by color
    two_chains: int  # percent of the moves
    day_price: int = 0  # in the spread, of each student with two exams on one day


class State(NamedTuple):
    """A proper coloring, with the tables that weigh a move."""

    colors: Ints
    members: BitRows  # by color
    loads: Longs
    near: IntRows  # by vertex and REACH + color: the students that it shares with that color
    by_day: IntRows  # the same by vertex and day, where days have a price
    chain: Ints
    in_chain: Bits
    rng: Bits

    @classmethod
    def of(cls, space: Space, aim: Aim, colors: Ints, slots: int, rng: Bits) -> State:
        count, words = len(colors), -(-len(colors) // 64)
        state = cls(
            colors=colors.copy(),
            members=np.zeros((slots, words), np.uint64),
            loads=np.zeros(slots, np.int64),
            near=np.zeros((count if aim.spread else 0, slots + _WINDOW), np.int32),
            by_day=np.zeros((count if aim.day_price else 0, slots), np.int32),
            chain=np.empty(count, np.int32),
            in_chain=np.zeros(words, np.uint64),
            rng=rng,
        )
        _fill(space, aim, state)
        return state


@kernel
def _fill(space: Space, aim: Aim, state: State) -> None:
    for v, color in enumerate(state.colors):
        state.members[color, word_of(v)] |= bit(v)
        state.loads[color] += space.sizes[v]
        if aim.spread:
            for pair in range(space.pair_starts[v], space.pair_starts[v + 1]):
                state.near[space.partners[pair], REACH + color] += space.shared[pair]
                if aim.day_price:
                    state.by_day[space.partners[pair], space.days[color]] += space.shared[pair]


@kernel
def anneal(
    space: Space, aim: Aim, state: State, temperature: float, price: float, gap: float, budget: int
) -> tuple[float, int]:
    """Returns what is left of `gap`, the cost above its bound, and the steps spent.

    Ends early when no gap is left and all loads are in range. Each unit out of range costs `price`.
    """
    steps, excess = 0, 0
    for color, load in enumerate(state.loads):
        excess += _excess(aim, color, load)
    while steps < budget and (gap > 0 or excess):
        first, second, length = _choose(space.tuning, aim, state)
        length, whole, looked_at = _close(space, state, first, second, length)
        steps += _MOVE + looked_at
        if whole:
            shift = _shift(space, state, first, length)
            was_first, was_second = state.loads[first], state.loads[second]
            more = _excess(aim, first, was_first - shift) + _excess(aim, second, was_second + shift)
            more -= _excess(aim, first, was_first) + _excess(aim, second, was_second)
            if aim.spread:
                change = float(_spread_change(space, state, first, second, length))
                if aim.day_price and space.days[first] != space.days[second]:
                    change += float(aim.day_price) * _day_change(
                        space, state, first, second, length
                    )
            else:
                change = 2.0 * shift * (shift + was_second - was_first)
            if _accepts(state.rng, change + price * more, temperature):
                steps += _swap(space, aim, state, first, second, length)
                gap, excess = gap + change, excess + more
        for place in range(length):
            state.in_chain[word_of(state.chain[place])] = 0
    return gap, steps


@helper
def _excess(aim: Aim, color: int, load: int) -> int:
    return max(0, load - aim.heaviest[color], aim.lightest - load)


@helper
def _accepts(rng: Bits, loss: float, temperature: float) -> bool:
    if loss <= 0 or loss > _HOPELESS * temperature:
        return loss <= 0
    return loss < -temperature * math.log((random_below(rng, _DRAW) + 1) / _DRAW)


@helper
def _take(state: State, place: int | np.uint64, word: int, length: int) -> int:
    """Add the vertices in one word of a bitset to the chain, and return its length."""
    state.in_chain[place] |= word
    while word:
        state.chain[length] = position(place, word)
        length += 1
        word = without_lowest(word)
    return length


@helper
def _choose(tuning: AnnealingTuning, aim: Aim, state: State) -> tuple[int, int, int]:
    """Two colors, and how many vertices the chain begins with."""
    count, slots = len(state.colors), len(state.loads)
    v, u = random_below(state.rng, count), random_below(state.rng, count)
    first, second = signed(state.colors[v]), random_below(state.rng, slots - 1)
    second += second >= first
    length = 0
    if random_below(state.rng, count + tuning.class_swaps) < tuning.class_swaps:
        for place in range(len(state.in_chain)):
            both = state.members[first, place] | state.members[second, place]
            length = _take(state, place, both, length)
        return first, second, length
    if random_below(state.rng, 100) < aim.two_chains and state.colors[u] != first:
        second, length = signed(state.colors[u]), _take(state, u >> 6, bit(u), length)
    return first, second, _take(state, v >> 6, bit(v), length)


@helper
def _close(
    space: Space, state: State, first: int, second: int, length: int
) -> tuple[int, bool, int]:
    """Grow the chain. Returns its length, whether it is closed and allowed, and the steps spent."""
    limit = length + space.tuning.usual_chain * _DRAW / (random_below(state.rng, _DRAW) + 1)
    done, steps = 0, 0
    while done < length < limit:
        v = np.uint64(state.chain[done])
        target = np.uint64(first + second - state.colors[v])
        if len(space.allowed) and not space.allowed[v, target]:
            break
        start, end = np.uint64(space.word_starts[v]), np.uint64(space.word_starts[v + np.uint64(1)])
        for entry in range(start, end):
            place = np.uint64(space.word_places[entry])
            new = space.words[entry] & state.members[target, place] & ~state.in_chain[place]
            length = _take(state, place, new, length)
        done += 1
        steps += _VERTEX + signed(end - start)
    return length, done == length, steps


@helper
def _shift(space: Space, state: State, first: int, length: int) -> int:
    """The size that the move takes from the first color to the second."""
    shift = 0
    for place in range(length):
        v = np.uint64(state.chain[place])
        shift += space.sizes[v] if state.colors[v] == first else -space.sizes[v]
    return shift


@helper
def _spread_change(space: Space, state: State, first: int, second: int, length: int) -> int:
    between = space.penalties[REACH + min(abs(first - second), REACH + 1)]
    change = 0
    for place in range(length):
        v = np.uint64(state.chain[place])
        old = np.uint64(state.colors[v])
        new = np.uint64(first + second) - old
        change += between * state.near[v, new + np.uint64(REACH)]  # these move too
        for offset in range(np.uint64(_WINDOW)):
            closer = state.near[v, new + offset] - state.near[v, old + offset]
            change += space.penalties[offset] * closer
    return change


@helper
def _day_change(space: Space, state: State, first: int, second: int, length: int) -> int:
    """How many more pairs of a student's exams fall on one day, for colors of different days."""
    change = 0
    for v in state.chain[:length]:
        old = state.colors[v]
        new = first + second - old
        change += state.by_day[v, space.days[new]] - state.by_day[v, space.days[old]]
        change -= state.near[v, REACH + new]  # these leave that day as it arrives
    return change


@helper
def _swap(space: Space, aim: Aim, state: State, first: int, second: int, length: int) -> int:
    steps = 0
    for v in state.chain[:length]:
        old = state.colors[v]
        new = first + second - old
        state.colors[v] = new
        state.members[old, word_of(v)] ^= bit(v)
        state.members[new, word_of(v)] ^= bit(v)
        state.loads[old] -= space.sizes[v]
        state.loads[new] += space.sizes[v]
        if aim.spread:
            left, entered = np.uint64(REACH + old), np.uint64(REACH + new)
            start, end = np.uint64(space.pair_starts[v]), np.uint64(space.pair_starts[v + 1])
            for pair in range(start, end):
                partner = np.uint64(space.partners[pair])
                state.near[partner, left] -= space.shared[pair]
                state.near[partner, entered] += space.shared[pair]
                if aim.day_price:
                    state.by_day[partner, space.days[old]] -= space.shared[pair]
                    state.by_day[partner, space.days[new]] += space.shared[pair]
            steps += signed(end - start)
    return steps
