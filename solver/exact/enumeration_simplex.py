"""A dense dual simplex, with steepest edge, for the covering LP over a list of stable sets.

It works in 32-bit floats and is trusted for nothing: its duals only suggest weights, which the
enumeration checks in integers. The basis stays dual feasible as the search goes on, since covering
a vertex only zeroes its right-hand side, and a set that leaves the list is only fixed at 0.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import Flags, Ints, Offsets, Shorts, SingleRows, Singles, helper

ZERO, ONE = np.float32(0), np.float32(1)
_FEASIBLE = np.float32(2e-4)  # these tolerances suit 32-bit floats
_PIVOT = np.float32(2e-3)
_REINVERSION_PIVOT = np.float32(1e-3)
_NEGLIGIBLE = 1e-6
_SLACK = np.float32(2e-5)  # in the ratio test, so that larger pivots win near ties
_UNBLOCKED = np.float32(1e6)
_UNBOUNDED_STEP = np.float32(30)  # along a ray that nothing blocks: far enough to close the level


class Sets(NamedTuple):
    """Every listed set. The costs are 1 and a little noise, which breaks ties."""

    starts: Offsets
    members: Shorts
    costs: Singles


class Basis(NamedTuple):
    """By row. `basic` is a set's number, or ~v for the surplus of vertex v."""

    inverse: SingleRows
    norms: Singles
    amounts: Singles
    basic: Ints
    banned: Flags  # the row's set has left the list
    duals: Singles  # by vertex
    uncovered: Flags  # by vertex


class Scratch(NamedTuple):
    """Vectors that one pivot needs."""

    ray: Singles
    column: Singles
    slopes: Singles


@helper
def is_idle(basis: Basis, row: int) -> bool:
    """The surplus of a covered vertex may take any value, so its row needs no upkeep."""
    return basis.basic[row] < 0 and not basis.uncovered[~basis.basic[row]]


@helper
def total_over(sets: Sets, number: int, values: Singles) -> np.float32:
    """The sum of `values` over the members of a set."""
    total, at = ZERO, np.uint64(sets.starts[np.uint32(number)])
    last = np.uint64(sets.starts[np.uint32(number + 1)])
    while at < last:  # sets are padded to an even size
        total += values[sets.members[at]] + values[sets.members[at + np.uint64(1)]]
        at += np.uint64(2)
    return total


@helper
def reset(basis: Basis) -> None:
    """The basis of all surpluses."""
    basis.duals[:] = 0
    for row in range(len(basis.basic)):
        basis.inverse[row, :] = 0
        basis.inverse[row, row], basis.norms[row] = -1, 1
        basis.amounts[row] = -1 if basis.uncovered[row] else 0
        basis.basic[row], basis.banned[row] = ~row, False


@helper
def _load_column(sets: Sets, basis: Basis, entering: int, column: Singles, whole: bool) -> None:
    for row in range(len(basis.basic)):
        if not whole and is_idle(basis, row):
            column[row] = 0
        elif entering < 0:
            column[row] = -basis.inverse[row, ~entering]
        else:
            column[row] = total_over(sets, entering, basis.inverse[row])


@helper
def _exchange(basis: Basis, leaving: int, entering: int, scratch: Scratch) -> None:
    column, lead = scratch.column, scratch.ray
    scale = ONE / column[leaving]
    for v in range(len(lead)):
        lead[v] = basis.inverse[leaving, v] * scale
    basis.inverse[leaving, :] = 0
    amount = basis.amounts[leaving] * scale
    column[leaving], basis.amounts[leaving] = -1, 0
    for row in range(len(basis.basic)):
        factor, entries, norm = column[row], basis.inverse[row], ZERO
        if abs(factor) < _NEGLIGIBLE:
            continue
        for v in range(len(lead)):
            entry = entries[v] - factor * lead[v]
            entries[v] = entry
            norm += entry * entry
        basis.norms[row] = norm
        basis.amounts[row] -= factor * amount
    basis.basic[leaving], basis.banned[leaving] = entering, False


@helper
def _leaving_row(basis: Basis) -> int:
    leaving, best = -1, ZERO
    for row in range(len(basis.basic)):
        amount = basis.amounts[row]
        excess = abs(amount) if basis.banned[row] else -amount
        if (
            excess > _FEASIBLE
            and excess * excess > best * basis.norms[row]
            and not is_idle(basis, row)
        ):
            leaving, best = row, excess * excess / basis.norms[row]
    return leaving


@helper
def pivot(sets: Sets, basis: Basis, listed: Ints, reduced: Singles, scratch: Scratch) -> bool:
    """One step. False if there is none left to take."""
    leaving = _leaving_row(basis)
    if leaving < 0:
        return False
    ray, slopes, duals = scratch.ray, scratch.slopes, basis.duals
    sign = -ONE if basis.amounts[leaving] < 0 else ONE
    for v in range(len(ray)):
        ray[v] = sign * basis.inverse[leaving, v]

    entering, cost, slope = 0, _UNBLOCKED, ONE
    for v in range(len(basis.basic)):
        if -ray[v] > _PIVOT and (duals[v] + _SLACK) * slope < -ray[v] * cost:
            entering, cost, slope = ~v, duals[v] + _SLACK, -ray[v]
    for place in range(len(listed)):
        rise = total_over(sets, listed[place], ray)
        slopes[place] = rise
        if (reduced[place] + _SLACK) * slope < rise * cost and rise > _PIVOT:
            entering, cost, slope = listed[place], reduced[place] + _SLACK, rise

    blocked = bool(cost < _UNBLOCKED)
    step = (cost - _SLACK) / slope if blocked else _UNBOUNDED_STEP
    for v in range(len(ray)):
        duals[v] = max(duals[v] + step * ray[v], ZERO)
    for place in range(len(listed)):
        reduced[place] = max(reduced[place] - step * slopes[place], ZERO)
    if blocked:
        _load_column(sets, basis, entering, scratch.column, False)
        _exchange(basis, leaving, entering, scratch)
    return blocked


@helper
def reinvert(sets: Sets, basis: Basis, wanted: Ints, scratch: Scratch) -> None:
    """Rebuild the inverse, the amounts and the duals, whose rounding errors have piled up."""
    count = len(basis.basic)
    keeps_surplus = scratch.slopes
    keeps_surplus[:count] = 0
    for row in range(count):
        wanted[row] = basis.basic[row]
        if wanted[row] < 0:
            keeps_surplus[~wanted[row]] = 1
    reset(basis)
    for entering in wanted[:count]:
        if entering < 0:
            continue
        _load_column(sets, basis, entering, scratch.column, True)
        leaving, largest = -1, _REINVERSION_PIVOT
        for row in range(count):
            replaceable = basis.basic[row] < 0 and not keeps_surplus[row]
            if replaceable and abs(scratch.column[row]) > largest:
                leaving, largest = row, abs(scratch.column[row])
        if leaving >= 0:
            _exchange(basis, leaving, entering, scratch)
    for row in range(count):
        if basis.basic[row] >= 0:
            for v in range(len(basis.duals)):
                basis.duals[v] += sets.costs[basis.basic[row]] * basis.inverse[row, v]
