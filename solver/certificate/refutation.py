"""Checks a SAT solver's lemmas by reverse unit propagation, from a formula that it builds itself.

Each lemma must follow from the clauses before it: with its literals false, unit propagation meets
a clause that is all false. The last lemma is empty, so the formula cannot be satisfied.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.certificate.claims import (
    Claim,
    Malformed,
    Node,
    Rejected,
    field,
    packed,
    require_clique,
)
from cgcolor.solver.certificate.formula import formula, variables
from cgcolor.solver.jit.arrays import Flags, IntRows, Ints, Longs
from cgcolor.solver.jit.kernel import helper, kernel

MAX_FORMULA = 10_000_000  # colors times edges and vertices
MAX_LEMMAS = 10_000_000
MAX_LITERALS = 100_000_000
CLAUSES_A_CALL = 4000
NEXT, BLOCKER = 0, 1  # in a watch
ASSIGNED, PROPAGATED, REFUTED = 0, 1, 2  # in `_State.counts`


class Clauses(NamedTuple):
    """The formula's, and then the lemmas."""

    literals: Ints  # each clause ends with 0
    starts: Ints
    last_use: Ints  # the clause is passed over once this one has been checked
    given: int  # the number of the first lemma
    variables: int


class _State(NamedTuple):
    """Watch 2c + i belongs to clause c's literal i. A clause matters once one of them is false."""

    true: Flags  # by literal
    trail: Ints
    first_watch: Ints  # by literal, or -1
    watches: IntRows  # the next of its literal, and another literal of its clause
    counts: Longs


def check_refutation(claim: Claim, node: Node) -> str:
    """A SAT proof that the graph has no coloring with the node's `colors`."""
    return check_lemmas(claim, read_clauses(claim, node))


def check_lemmas(claim: Claim, clauses: Clauses) -> str:
    """Check each lemma in turn by reverse unit propagation (RUP)."""
    count, size = len(clauses.starts), 2 * clauses.variables + 2
    state = _State(
        true=np.zeros(size, np.bool_),
        trail=np.zeros(size, np.int32),
        first_watch=np.full(size, -1, np.int32),
        watches=np.zeros((2 * count, 2), np.int32),
        counts=np.zeros(3, np.int64),
    )
    lemmas = count - clauses.given
    for start in range(0, count, CLAUSES_A_CALL):
        claim.on_progress("a SAT proof", max(start - clauses.given, 0) / lemmas)
        wrong = _add_clauses(clauses, state, start, min(start + CLAUSES_A_CALL, count))
        if wrong >= 0:
            raise Rejected(f"lemma {wrong - clauses.given + 1:,} of its SAT proof does not follow")
    return f"a SAT proof of {lemmas:,} lemma{'s' * (lemmas > 1)}"


def read_clauses(claim: Claim, node: Node) -> Clauses:
    """The coloring formula that a `refutation` is about, followed by its lemmas."""
    graph, colors, clique = claim.graph, claim.refuted_colors(node), field(node, "clique", int)
    if colors < 2 or not 1 <= clique <= colors:
        raise Malformed("a SAT proof needs 2 colors or more, and a clique of 1 up to as many")
    require_clique(graph, np.arange(clique))
    if (graph.edges + graph.vertices) * colors > MAX_FORMULA:
        raise Malformed("its SAT proof is too large to check")
    return with_lemmas(formula(graph, colors, clique), variables(graph, colors), node)


def with_lemmas(given_literals: Ints, last_variable: int, node: Node) -> Clauses:
    """A formula, followed by the node's lemmas. Only their form is checked here."""
    lemmas, last_uses = packed(node, "lemmas", max_width=4), packed(node, "last_uses", max_width=4)
    if len(lemmas) > MAX_LITERALS or len(last_uses) > MAX_LEMMAS:
        raise Malformed("its SAT proof is too large to check")
    if len(lemmas) - np.count_nonzero(lemmas) != len(last_uses):
        raise Rejected("its SAT proof does not have one last use for each lemma")
    if not len(lemmas) or lemmas[-2:].any():
        raise Rejected("its SAT proof does not end with the empty lemma")
    if int(lemmas.max()) > 2 * last_variable + 1 or (lemmas == 1).any():
        raise Rejected("its SAT proof has a variable that the formula does not")
    literals = np.concatenate([given_literals, lemmas], dtype=np.int32)
    starts = np.append(0, np.flatnonzero(literals == 0)[:-1] + 1).astype(np.int32)
    given = len(starts) - len(last_uses)
    last_use = np.full(len(starts), len(starts), np.int32)
    last_use[given:] = given + np.minimum(last_uses, len(last_uses), dtype=np.int64)
    return Clauses(literals, starts, last_use, given, last_variable)


@helper
def _make_true(state: _State, literal: int) -> None:
    if not state.true[literal]:
        state.true[literal], state.trail[state.counts[ASSIGNED]] = True, literal
        state.counts[ASSIGNED] += 1


@helper
def _watch(state: _State, watch: int, literal: int, blocker: int) -> None:
    state.watches[watch, NEXT], state.watches[watch, BLOCKER] = state.first_watch[literal], blocker
    state.first_watch[literal] = watch


@helper
def _meets_conflict(clauses: Clauses, state: _State, now: int) -> bool:
    """Unit propagation, while clause `now` is checked."""
    literals, true, watches, counts = clauses.literals, state.true, state.watches, state.counts
    while counts[PROPAGATED] < counts[ASSIGNED]:
        false = state.trail[counts[PROPAGATED]] ^ 1
        counts[PROPAGATED] += 1
        previous, following = -1, state.first_watch[false]
        while following >= 0:
            watch, following = following, watches[following, NEXT]
            if true[watches[watch, BLOCKER]]:
                previous = watch
                continue
            if clauses.last_use[watch >> 1] >= now:
                start, side = clauses.starts[watch >> 1], watch & 1
                other, at = literals[start + 1 - side], start + 2
                while not true[other] and literals[at] and true[literals[at] ^ 1]:
                    at += 1
                if true[other] or not literals[at]:
                    if true[other ^ 1]:
                        return True
                    _make_true(state, other)
                    previous, watches[watch, BLOCKER] = watch, other
                    continue
                literals[start + side], literals[at] = literals[at], false
                _watch(state, watch, literals[start + side], other)
            if previous < 0:
                state.first_watch[false] = following
            else:
                watches[previous, NEXT] = following
    return False


@helper
def _follows(clauses: Clauses, state: _State, clause: int) -> bool:
    fixed, at = state.counts[ASSIGNED], clauses.starts[clause]
    while clauses.literals[at] and not state.true[clauses.literals[at]]:
        _make_true(state, clauses.literals[at] ^ 1)
        at += 1
    conflict = clauses.literals[at] != 0 or _meets_conflict(clauses, state, clause)
    for literal in state.trail[fixed : state.counts[ASSIGNED]]:
        state.true[literal] = False
    state.counts[ASSIGNED] = state.counts[PROPAGATED] = fixed
    return conflict


@kernel
def _add_clauses(clauses: Clauses, state: _State, first: int, end: int) -> int:
    """Returns a lemma that does not follow, or -1. After a conflict, everything follows."""
    literals = clauses.literals
    for clause in range(first, end):
        if state.counts[REFUTED]:
            break
        if clause >= clauses.given and not _follows(clauses, state, clause):
            return clause
        start = at = free = clauses.starts[clause]
        while literals[at]:  # the literals that are not false come first
            if not state.true[literals[at] ^ 1]:
                literals[free], literals[at], free = literals[at], literals[free], free + 1
            at += 1
        if free - start >= 2:
            _watch(state, 2 * clause, literals[start], literals[start + 1])
            _watch(state, 2 * clause + 1, literals[start + 1], literals[start])
        elif free > start:
            _make_true(state, literals[start])
        state.counts[REFUTED] = free == start or _meets_conflict(clauses, state, clause)
    return -1
