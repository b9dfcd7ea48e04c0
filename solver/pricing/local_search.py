"""Tabu search for heavy stable sets. Finding none proves nothing.

A move pushes a vertex into the set and drops its neighbors. Each vertex has a 32-bit key: the gain
of pushing it in, above its own number. So one vectorized maximum picks the move, and one
vectorized pass for each vertex that enters or leaves keeps the keys right. The keys only steer:
a set's true weight is kept apart, in 64 bits.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import (
    Bits,
    FlagRows,
    Ints,
    Longs,
    Offsets,
    Shorts,
    helper,
    kernel,
    new_rng,
    random_below,
    signed,
)
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns, made_maximal
from cgcolor.solver.runtime import work_costs

_BARRED = 1 << 30  # taken off the key of a vertex that may not enter
_KEY_BITS = 28  # for a typical set's weight, which stays well below _BARRED
_RING = 16  # more than the longest tenure
_SIZE, _WEIGHT, _SIGNATURE = range(3)
_INSIDE, _FREE = -3, -2  # in `next_due`, for a vertex that is on no list


class LocalSearchTuning(NamedTuple):
    walk_length: int = 30  # moves; many short walks from the classes in use beat a long one
    clique_walk: int = 100  # a walk from nothing needs longer,
    clique_walk_a_vertex: int = 4  # and more for each vertex that it seeks
    clique_unit: int = 1 << 16  # a vertex's weight in such a walk
    clique_noise: int = 1024  # added to it, or ties would always fall to the same vertices
    clique_headroom: int = 4  # vertices beyond the size in hand, before the keys wrap
    least_tenure: int = 3
    tenure_spread: int = 8


TUNING = LocalSearchTuning()


class _Walk(NamedTuple):
    rows: FlagRows
    weights: Longs
    pull: Ints  # the weight in the keys' units
    first_keys: Ints
    keys: Ints
    members: Ints
    due: Ints  # by move, modulo _RING: the first vertex whose tenure ends then
    next_due: Ints
    signatures: Longs  # a random number a vertex; their XOR tells sets apart
    tally: Longs
    rng: Bits


class _HeaviestSets(NamedTuple):
    """The heaviest sets so far. A slot that is still empty has the threshold as its weight."""

    sets: FlagRows
    weights: Longs
    signatures: Longs
    best: Ints


class LocalSearch:
    def __init__(self, adjacency: Adjacency, random: np.random.Generator) -> None:
        self._adjacency = adjacency
        count, width = adjacency.rows.shape
        self._number_bits = (width - 1).bit_length()
        self.move_price = work_costs.LOCAL_SEARCH_MOVE + width * work_costs.LOCAL_SEARCH_MOVE_VERTEX
        self._walk = _Walk(
            rows=adjacency.rows,
            weights=np.zeros(count, np.int64),
            pull=np.zeros(count, np.int32),
            first_keys=np.full(width, -_BARRED, np.int32),
            keys=np.empty(width, np.int32),
            members=np.empty(count, np.int32),
            due=np.empty(_RING, np.int32),
            next_due=np.empty(count, np.int32),
            signatures=random.integers(0, 2**63, (count,)),
            tally=np.zeros(3, np.int64),
            rng=new_rng(random),
        )

    def heavier_than(
        self, threshold: int, weights: Longs, seeds: Columns, limit: int, work: float
    ) -> tuple[Columns, float]:
        """Up to `limit` maximal sets, from short walks that start at `seeds`, and the work."""
        sets, spent = self._run(threshold, weights, SCALE, seeds, limit, work, TUNING.walk_length)
        return made_maximal(self._adjacency, sets, self._walk.rng), spent

    def larger_than(self, size: int, work: float) -> tuple[Ints, float]:
        """A stable set of more than `size` vertices, or an empty one, and the work spent."""
        noise = (self._walk.signatures >> 8) % TUNING.clique_noise
        np.random.default_rng(int(self._walk.rng[0])).shuffle(noise)
        unit, typical = TUNING.clique_unit, size + TUNING.clique_headroom
        length = TUNING.clique_walk + TUNING.clique_walk_a_vertex * size
        sets, spent = self._run(
            (size + 1) * unit - 1, unit + noise, typical * unit, Columns.none(), 1, work, length
        )
        return np.flatnonzero(sets).astype(np.int32), spent

    def _run(
        self,
        threshold: int,
        weights: Longs,
        typical: int,
        seeds: Columns,
        limit: int,
        work: float,
        length: int,
    ) -> tuple[FlagRows, float]:
        walk, count = self._walk, len(weights)
        walk.weights[:] = weights
        units = weights * (2.0 ** (_KEY_BITS - self._number_bits) / typical)
        walk.pull[:] = np.ceil(units).astype(np.int32) << self._number_bits
        walk.first_keys[:count] = np.where(weights > 0, walk.pull, -_BARRED) + np.arange(count)
        heaviest = _HeaviestSets(
            np.zeros((limit, count), np.bool_),
            np.full(limit, threshold, np.int64),
            np.zeros(limit, np.int64),
            np.empty(count, np.int32),
        )
        moves = int(work / self.move_price) + 1
        moves = _search(walk, heaviest, seeds.starts, seeds.members, threshold, moves, length)
        spent = moves * self.move_price + work_costs.LOCAL_SEARCH_CALL
        return heaviest.sets[heaviest.weights > threshold], spent


@helper
def _shift_keys(walk: _Walk, v: int, amount: np.int32) -> None:
    row, keys = walk.rows[v], walk.keys
    for u in range(len(keys)):
        keys[u] = np.int32(keys[u] + (amount if row[u] else np.int32(0)))


@helper
def _enter(walk: _Walk, v: int) -> None:
    walk.members[walk.tally[_SIZE]], walk.next_due[v] = v, _INSIDE
    walk.tally[_SIZE] += 1
    walk.tally[_WEIGHT] += walk.weights[v]
    walk.tally[_SIGNATURE] ^= walk.signatures[v]
    walk.keys[v] -= _BARRED
    _shift_keys(walk, v, np.int32(-walk.pull[v]))


@helper
def _make_room(walk: _Walk, pick: int, move: int) -> None:
    """Drop the neighbors of `pick`. Each stays barred for a few moves."""
    row, place = walk.rows[pick], 0
    while place < walk.tally[_SIZE]:
        v = walk.members[place]
        if not row[np.uint32(v)]:
            place += 1
            continue
        walk.tally[_SIZE] -= 1
        walk.members[place] = walk.members[walk.tally[_SIZE]]
        walk.tally[_WEIGHT] -= walk.weights[v]
        walk.tally[_SIGNATURE] ^= walk.signatures[v]
        _shift_keys(walk, v, walk.pull[v])
        tenure = TUNING.least_tenure + random_below(walk.rng, TUNING.tenure_spread)
        slot = (move + tenure) & (_RING - 1)
        walk.next_due[v], walk.due[slot] = walk.due[slot], v


@helper
def _lift_bars(walk: _Walk, move: int) -> None:
    v = walk.due[move & (_RING - 1)]
    walk.due[move & (_RING - 1)] = -1
    while v >= 0:
        walk.keys[v] += _BARRED
        following = walk.next_due[v]
        walk.next_due[v], v = _FREE, following


@helper
def _best_key(keys: Ints) -> np.int32:
    best = np.int32(-(1 << 31))
    for u in range(len(keys)):
        best = max(best, keys[u])
    return best


@helper
def _restart(walk: _Walk, seed: Shorts) -> None:
    for v in range(len(walk.next_due)):
        walk.next_due[v] = _FREE
    walk.tally[:] = 0
    walk.due[:] = -1
    for u in range(len(walk.keys)):
        walk.keys[u] = walk.first_keys[u]
    for v in seed:
        if walk.weights[v]:
            _enter(walk, v)


@helper
def _is_new(heaviest: _HeaviestSets, signature: int) -> bool:
    known = 0
    for slot in range(len(heaviest.signatures)):
        known += heaviest.signatures[slot] == signature
    return known == 0


@helper
def _lightest_slot(heaviest: _HeaviestSets) -> int:
    lightest = 0
    for slot in range(len(heaviest.weights)):
        if heaviest.weights[slot] < heaviest.weights[lightest]:
            lightest = slot
    return lightest


@helper
def _take_walk(walk: _Walk, heaviest: _HeaviestSets, slot: int, length: int) -> None:
    """Make `length` moves, and put the heaviest new set into `slot` if it beats what is there."""
    count, numbers = len(walk.weights), 1
    while numbers < len(walk.keys):
        numbers *= 2
    best_size, best_weight, best_signature = 0, heaviest.weights[slot], 0
    for move in range(length):
        _lift_bars(walk, move)
        key = _best_key(walk.keys)
        pick = signed(key) & (numbers - 1)
        if move == 0 or key < -_BARRED // 2:
            pick = random_below(walk.rng, count)
        # Keys may wrap around, so they are not trusted to say who may enter.
        if pick < count and walk.next_due[pick] == _FREE and walk.weights[pick]:
            _make_room(walk, pick, move)
            _enter(walk, pick)
        if walk.tally[_WEIGHT] > best_weight and _is_new(heaviest, walk.tally[_SIGNATURE]):
            best_size, best_weight = walk.tally[_SIZE], walk.tally[_WEIGHT]
            best_signature = walk.tally[_SIGNATURE]
            for place in range(best_size):
                heaviest.best[place] = walk.members[place]
    if best_size:
        heaviest.weights[slot], heaviest.signatures[slot] = best_weight, best_signature
        heaviest.sets[slot, :] = False
        for v in heaviest.best[:best_size]:
            heaviest.sets[slot, v] = True


@kernel
def _search(
    walk: _Walk,
    heaviest: _HeaviestSets,
    starts: Offsets,
    members: Shorts,
    threshold: int,
    moves: int,
    length: int,
) -> int:
    made = 0
    while made < moves:
        seed = members[:0]
        if len(starts) > 1:
            column = random_below(walk.rng, len(starts) - 1)
            seed = members[starts[column] : starts[column + 1]]
        _restart(walk, seed)
        _take_walk(walk, heaviest, _lightest_slot(heaviest), length + len(seed))
        made += length + len(seed) + len(seed) // 3
    return made
