"""Tabu search for heavy stable sets. Finding none proves nothing.

A move pushes a vertex into the set and drops its neighbors. Each vertex has a 32-bit key: the
weight lost by pushing it in, above its own number. So one vector minimum picks the move, and one
masked addition for each vertex that enters or leaves keeps the keys right. The keys only steer:
a set's true weight is kept apart, in 64 bits.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import (
    BitRows,
    Bits,
    FlagRows,
    Ints,
    Longs,
    Offsets,
    Shorts,
    bit,
    helper,
    keep_loops_scalar,
    kernel,
    new_rng,
    pack,
    position,
    random_below,
    unpack,
    unsigned,
    without_lowest,
    word_of,
)
from cgcolor.solver.jit.vectors import (
    LANES,
    add,
    aligned_zeros,
    blend,
    least_lane,
    load,
    minimum,
    splat,
    store,
)
from cgcolor.solver.model.adjacency import Adjacency
from cgcolor.solver.model.columns import SCALE, Columns, made_maximal
from cgcolor.solver.runtime import work_costs

_NO_KEY = (1 << 31) - 1
_KEY_BITS = 28  # for a typical set's weight; a key that wraps around only steers badly
_LEAST_TENURE, _TENURE_SPREAD = 3, 8  # moves for which a dropped vertex stays out
_RING = 16  # more than the longest tenure
_WEIGHT, _SIGNATURE = range(2)
_WALK = 30  # moves; many short walks from the classes in use beat a long one
_CLIQUE_WALK, _CLIQUE_WALK_A_VERTEX = 100, 4  # a walk from nothing needs longer
_CLIQUE_UNIT = 1 << 16  # a vertex's weight in such a walk
_CLIQUE_NOISE = 1024  # added to it, or ties would always fall to the same vertices
_CLIQUE_HEADROOM = 4  # vertices beyond the size in hand, before the keys wrap


class _Walk(NamedTuple):
    neighbors: BitRows
    weights: Longs
    pull: Ints  # the weight in the keys' units
    first_keys: Ints
    keys: Ints
    members: Bits
    weighted: Bits
    free: Bits  # the weighted vertices that may enter
    due: BitRows  # by move, modulo _RING: the vertices whose tenure ends then
    signatures: Longs  # a random number a vertex; their XOR tells sets apart
    tally: Longs
    rng: Bits


class _HeaviestSets(NamedTuple):
    """The heaviest sets so far. A slot that is still empty has the threshold as its weight."""

    sets: BitRows
    weights: Longs
    signatures: Longs


class LocalSearch:
    """Seeks heavy stable sets of one graph, under weights that change from call to call."""

    def __init__(self, adjacency: Adjacency, random: np.random.Generator) -> None:
        self._adjacency = adjacency
        count, width = adjacency.rows.shape
        self._number_bits = (width - 1).bit_length()
        self.move_price = work_costs.LOCAL_SEARCH_MOVE + width * work_costs.LOCAL_SEARCH_MOVE_VERTEX
        self._walk = _Walk(
            neighbors=adjacency.bits,
            weights=np.zeros(count, np.int64),
            pull=np.zeros(count, np.int32),
            first_keys=np.zeros(width, np.int32),
            keys=aligned_zeros(width, np.int32),
            members=np.empty(width // LANES, np.uint64),
            weighted=np.empty(width // LANES, np.uint64),
            free=np.empty(width // LANES, np.uint64),
            due=np.empty((_RING, width // LANES), np.uint64),
            signatures=random.integers(0, 2**63, (count,)),
            tally=np.zeros(2, np.int64),
            rng=new_rng(random),
        )

    def heavier_than(
        self, threshold: int, weights: Longs, seeds: Columns, limit: int, work: float
    ) -> tuple[Columns, float]:
        """Up to `limit` maximal sets, from short walks that start at `seeds`, and the work."""
        sets, spent = self._run(threshold, weights, SCALE, seeds, limit, work, _WALK)
        return made_maximal(self._adjacency, sets, self._walk.rng), spent

    def larger_than(self, size: int, work: float) -> tuple[Ints, float]:
        """A stable set of more than `size` vertices, or an empty one, and the work spent."""
        noise = (self._walk.signatures >> 8) % _CLIQUE_NOISE
        np.random.default_rng(int(self._walk.rng[0])).shuffle(noise)
        unit, typical = _CLIQUE_UNIT, size + _CLIQUE_HEADROOM
        length = _CLIQUE_WALK + _CLIQUE_WALK_A_VERTEX * size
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
        walk.first_keys[:count] = np.arange(count) - walk.pull
        walk.weighted[:] = pack(weights > 0)
        heaviest = _HeaviestSets(
            np.zeros((limit, len(walk.members)), np.uint64),
            np.full(limit, threshold, np.int64),
            np.zeros(limit, np.int64),
        )
        moves = int(work / self.move_price) + 1
        moves = _search(walk, heaviest, seeds.starts, seeds.members, threshold, moves, length)
        spent = moves * self.move_price + work_costs.LOCAL_SEARCH_CALL
        return unpack(heaviest.sets[heaviest.weights > threshold], count), spent


@helper
def _toggle(walk: _Walk, v: int, sign: int) -> None:
    """Put v into the set (1), or take it out (-1). Either way it is not free afterward."""
    walk.members[word_of(v)] ^= bit(v)
    walk.free[word_of(v)] &= ~bit(v)
    walk.tally[_WEIGHT] += sign * walk.weights[v]
    walk.tally[_SIGNATURE] ^= walk.signatures[v]
    pull = splat(np.int32(sign * walk.pull[v]))
    for word in range(len(walk.members)):
        keys = load(walk.keys, word * LANES)
        store(walk.keys, word * LANES, blend(walk.neighbors[v, word], add(keys, pull), keys))


@helper
def _make_room(walk: _Walk, pick: int, move: int) -> None:
    """Drop the neighbors of `pick`. Each stays barred for a few moves."""
    for word in range(len(walk.members)):
        dropped = walk.members[word] & walk.neighbors[pick, word]
        while dropped:
            v, dropped = position(word, dropped), without_lowest(dropped)
            _toggle(walk, v, -1)
            tenure = _LEAST_TENURE + random_below(walk.rng, _TENURE_SPREAD)
            walk.due[(move + tenure) & (_RING - 1), word] |= bit(v)


@helper
def _least_free_key(walk: _Walk, move: int) -> int:
    """After freeing the vertices whose tenure ends at this move."""
    least, slot = splat(np.int32(_NO_KEY)), move & (_RING - 1)
    for word in range(len(walk.free)):
        walk.free[word] = free = walk.free[word] | walk.due[slot, word]
        walk.due[slot, word] = 0
        least = blend(free, minimum(least, load(walk.keys, word * LANES)), least)
    return int(least_lane(least))


@helper
def _restart(walk: _Walk, seed: Shorts) -> None:
    walk.tally[_WEIGHT] = walk.tally[_SIGNATURE] = 0
    for word in range(len(walk.members)):
        walk.members[word], walk.free[word] = 0, walk.weighted[word]
        store(walk.keys, word * LANES, load(walk.first_keys, word * LANES))
        for slot in range(_RING):
            walk.due[slot, word] = 0
    for v in seed:
        if walk.weights[v]:
            _toggle(walk, unsigned(v), 1)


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
    for move in range(length):
        key = _least_free_key(walk, move)
        pick = unsigned(key & (numbers - 1))
        if move == 0 or key == _NO_KEY:
            pick = unsigned(random_below(walk.rng, count))
        if walk.free[word_of(pick)] & bit(pick):
            _make_room(walk, pick, move)
            _toggle(walk, pick, 1)
        weight, signature = walk.tally[_WEIGHT], walk.tally[_SIGNATURE]
        if weight > heaviest.weights[slot] and _is_new(heaviest, signature):
            heaviest.weights[slot], heaviest.signatures[slot] = weight, signature
            for word in range(len(walk.members)):
                heaviest.sets[slot, word] = walk.members[word]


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
    keep_loops_scalar()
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
