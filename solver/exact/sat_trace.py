"""Trims CaDiCaL's trace to the lemmas that its contradiction rests on.

The trace is binary LRAT, which names the clauses behind each lemma, so one pass from its end finds
what is needed and where each lemma is used last. A record is "a", the lemma's number, its literals,
0, the numbers of the clauses behind it, 0; or "d", numbers, 0. Each number is twice its value, plus
1 if negative, in groups of 7 bits. So a byte of 0 stands only for an end.
"""

from __future__ import annotations

import os
from itertools import pairwise
from typing import IO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgcolor.solver.exact.evidence import Packed, ProofTuning
from cgcolor.solver.jit.primitives import Ints, Longs, helper, kernel, signed
from cgcolor.solver.runtime.scheduler import TaskContext

Bytes = NDArray[np.uint8]

_ADDED, _MORE = ord("a"), 0x80
_KEPT, _LITERALS = range(2)


class _Kept(NamedTuple):
    """Last lemma first."""

    literals: Ints  # each lemma's come after a 0
    used_by: Ints  # by lemma: the last to use it, counted from the end, from 1
    counters: Longs


def trimmed(
    trace: IO[bytes], turn_ends: list[int], context: TaskContext
) -> tuple[Packed, Packed] | None:
    """The lemmas and their last uses, or None at the cap. Turns end between records."""
    literals, used_by, size = [], [], 0
    most = context.tuning[ProofTuning].most_bytes
    counters, users = np.zeros(2, np.int64), np.zeros(0, np.int32)
    for end, start in pairwise([*turn_ends[::-1], 0]):
        context.check()
        block = np.frombuffer(os.pread(trace.fileno(), end - start, start), np.uint8).copy()
        starts = np.empty(len(block) // 4 + 1, np.int64)
        starts = starts[: _find_lemmas(block, starts)]
        if not len(users) and len(starts):
            users = np.zeros(_highest_number(block, starts) + 1, np.int32)
        kept = _Kept(np.empty(len(block), np.int32), np.empty(len(starts), np.int32), counters)
        before, counters[_LITERALS] = counters[_KEPT], 0
        _keep_needed(block, starts, users, kept)
        piece = kept.literals[: counters[_LITERALS]]
        literals.append(piece[::-1].astype(np.min_scalar_type(piece.max(initial=0))))
        used_by.append(kept.used_by[: counters[_KEPT] - before][::-1].copy())
        if (size := size + literals[-1].nbytes + used_by[-1].nbytes) > most:
            return None
    if not counters[_KEPT]:
        return None
    return Packed.of(literals[::-1]), Packed.of([counters[_KEPT] - np.concatenate(used_by[::-1])])


@helper
def _number(block: Bytes, at: int) -> tuple[int, int]:
    """The number at a place, and the next place."""
    value = shift = 0
    while at < len(block):
        byte = signed(block[at])
        value, shift, at = value | (byte & (_MORE - 1)) << shift, shift + 7, at + 1
        if byte < _MORE:
            break
    return value, at


@kernel
def _find_lemmas(block: Bytes, starts: Longs) -> int:
    count = at = 0
    while at < len(block) and count < len(starts):
        added = block[at] == _ADDED
        starts[count], count = at + 1, count + added
        for _ in range(1 + added):
            while at < len(block) and block[at]:
                at += 1
            at += 1
    return count


@kernel
def _highest_number(block: Bytes, starts: Longs) -> int:
    highest = 0
    for start in starts:
        highest = max(highest, _number(block, start)[0] >> 1)
    return highest


@kernel
def _keep_needed(block: Bytes, starts: Longs, users: Ints, kept: _Kept) -> None:
    """`users` has, by a clause's number, the last kept lemma that rests on it, or 0."""
    counters, count = kept.counters, 0
    for start in starts[::-1]:
        number, at = _number(block, start)
        literal, at = _number(block, at)
        contradiction = not counters[_KEPT] and not literal
        if not (contradiction or (number >> 1 < len(users) and users[number >> 1])):
            continue
        counters[_KEPT] += 1
        kept.used_by[count], count = max(users[number >> 1], 1), count + 1
        kept.literals[counters[_LITERALS]] = 0
        counters[_LITERALS] += 1
        while literal:
            kept.literals[counters[_LITERALS]] = literal
            counters[_LITERALS] += 1
            literal, at = _number(block, at)
        behind, at = _number(block, at)
        while behind:
            if behind >> 1 < len(users) and not users[behind >> 1]:
                users[behind >> 1] = counters[_KEPT]
            behind, at = _number(block, at)
