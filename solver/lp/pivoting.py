"""The primal simplex on the covering LP, with the basis's inverse held whole.

Variable v < n is the surplus of vertex v, with column -e_v and cost 0. Variable n + j is column j,
with cost 1. One pass over the inverse updates it and gives what steepest-edge pricing needs
(Goldfarb and Reid, 1977). The kernels return their steps: one for each entry of the inverse.
"""

from typing import NamedTuple

import numpy as np

from cgcolor.solver.jit.primitives import FloatRows, Floats, Ints, Offsets, Shorts, helper, kernel

OPTIMAL = 1e-9  # a reduced cost above minus this counts as 0
_LEAST_PIVOT = 1e-7
_OVERSHOOT = 1e-11  # Harris's: how far below 0 a value may go for the sake of a larger pivot
_ZERO = 1e-13  # an entry of the inverse that is only rounding noise
_ENTRY, _VARIABLE = 5, 25  # steps for each member of a column, and for each variable


class Basis(NamedTuple):
    """By slot, of which there is one for each vertex."""

    inverse: FloatRows  # row v is the image of e_v
    variables: Ints
    values: Floats
    image: Floats  # of the entering column
    pivot_row: Floats  # by vertex, as is the next
    overlaps: Floats  # of each row of `inverse` with `image`


class Variables(NamedTuple):
    """The columns, and for each variable its place in the basis and its prices."""

    starts: Offsets
    members: Shorts
    slots: Ints  # -1 outside the basis
    reduced: Floats
    norms: Floats  # the squared length of the edge; 0 where it is not known yet


@helper
def _load_image(basis: Basis, pool: Variables, variable: int) -> int:
    image, count = basis.image, len(basis.image)
    if variable < count:
        row = basis.inverse[variable]
        for k in range(count):
            image[k] = -row[k]
        return count
    first, last = pool.starts[variable - count], pool.starts[variable - count + 1]
    for k in range(count):
        image[k] = 0.0
    for at in range(first, last):
        row = basis.inverse[pool.members[at]]
        for k in range(count):
            image[k] += row[k]
    return count * (np.int64(last) - np.int64(first))  # type: ignore[return-value]


@helper
def _norm(image: Floats) -> float:
    total = 1.0
    for k in range(len(image)):
        total += image[k] * image[k]
    return total


@helper
def _blocking_slot(basis: Basis, sign: float, room: float) -> int:
    """The slot whose value reaches 0 first, as `sign` times the image is taken off; or -1."""
    image, values = basis.image, basis.values
    limit = room
    for k in range(len(image)):
        rate = sign * image[k]
        if values[k] + _OVERSHOOT < limit * rate and rate > _LEAST_PIVOT:
            limit = (values[k] + _OVERSHOOT) / rate
    slot, largest = -1, _LEAST_PIVOT
    if limit < room:
        for k in range(len(image)):
            rate = sign * image[k]
            if values[k] <= limit * rate and rate > largest:
                slot, largest = k, rate
    return slot


@helper
def _move(basis: Basis, step: float) -> None:
    for k in range(len(basis.values)):
        basis.values[k] = max(basis.values[k] - step * basis.image[k], 0.0)


@helper
def _exchange(basis: Basis, pool: Variables, slot: int, entering: int, overlaps: bool) -> int:
    """Update the inverse, and leave the new `pivot_row` and, if asked, the old `overlaps`."""
    image, count, steps = basis.image, len(basis.image), 0
    scale = 1 / image[slot]
    for v in range(count):
        row, overlap = basis.inverse[v], 0.0
        factor = row[slot] * scale
        if abs(factor) > _ZERO:
            for k in range(count):
                overlap += row[k] * image[k]
                row[k] -= factor * image[k]
            steps += count
        else:
            factor = 0.0
            if pool.slots[v] >= 0:  # the row of a basic surplus is a unit vector
                overlap = -image[pool.slots[v]]
            elif overlaps:
                for k in range(count):
                    overlap += row[k] * image[k]
                steps += count // 2
        row[slot] = basis.pivot_row[v] = factor
        basis.overlaps[v] = overlap
    pool.slots[basis.variables[slot]] = -1
    pool.slots[entering], basis.variables[slot] = slot, entering
    return steps + _VARIABLE * count


@helper
def _update(
    pool: Variables, j: int, along: float, overlap: float, cost: float, norm: float
) -> None:
    pool.reduced[j] -= along * cost
    pool.norms[j] = max(pool.norms[j] + along * (along * norm - 2 * overlap), 1 + along * along)


@helper
def _update_prices(basis: Basis, pool: Variables, cost: float, norm: float) -> int:
    """`cost` and `norm` are those that the entering variable had."""
    count, steps = len(basis.image), _VARIABLE * len(pool.slots)
    for v in range(count):
        if pool.slots[v] < 0:
            _update(pool, v, -basis.pivot_row[v], -basis.overlaps[v], cost, norm)
    for j in range(len(pool.slots) - count):
        if pool.slots[count + j] < 0:
            along = overlap = 0.0
            for at in range(pool.starts[j], pool.starts[j + 1]):
                along += basis.pivot_row[pool.members[at]]
                overlap += basis.overlaps[pool.members[at]]
                steps += _ENTRY
            _update(pool, count + j, along, overlap, cost, norm)
    return steps


@helper
def _steepest(pool: Variables) -> int:
    pick, steepest = -1, 0.0
    for j in range(len(pool.reduced)):
        gain = max(-pool.reduced[j] - OPTIMAL, 0.0)
        if gain * gain > steepest * pool.norms[j]:
            pick, steepest = j, gain * gain / pool.norms[j]
    return pick


@kernel
def pivot(basis: Basis, pool: Variables, budget: int) -> int:
    """Pivot for `budget` steps. Fewer are taken only if no pivot is left to make."""
    steps = 0
    while steps < budget:
        entering = _steepest(pool)
        if entering < 0:
            break
        steps += _load_image(basis, pool, entering)
        slot = _blocking_slot(basis, 1.0, 1e30)
        if slot < 0:
            break
        cost, norm, rate = pool.reduced[entering], _norm(basis.image), basis.image[slot]
        leaving, step = basis.variables[slot], basis.values[slot] / rate
        _move(basis, step)
        steps += _exchange(basis, pool, slot, entering, True)
        steps += _update_prices(basis, pool, cost, norm)
        basis.values[slot], pool.reduced[entering] = step, 0.0
        pool.reduced[leaving], pool.norms[leaving] = -cost / rate, norm / (rate * rate)
    return steps


@kernel
def push(basis: Basis, pool: Variables, columns: Ints, amounts: Floats) -> int:
    """Move each of `columns` from its amount, at no loss, to 0 or into the basis."""
    count, steps = len(basis.image), 0
    for j in columns:
        steps += _load_image(basis, pool, count + j)
        cost = 1.0
        for k in range(count):
            cost -= basis.image[k] if basis.variables[k] >= count else 0.0
        rising = cost < -OPTIMAL
        slot = _blocking_slot(basis, 1.0 if rising else -1.0, 1e30 if rising else amounts[j])
        step = -amounts[j] if slot < 0 else basis.values[slot] / basis.image[slot]
        _move(basis, step)
        if slot >= 0:
            steps += _exchange(basis, pool, slot, count + j, False)
            basis.values[slot] = max(amounts[j] + step, 0.0)
    return steps


@kernel
def measure_edges(basis: Basis, pool: Variables, budget: int) -> int:
    """Fill in the `norms` that are not known. Fewer steps than `budget` mean that none is left."""
    steps = 0
    for variable in range(len(pool.norms)):
        if pool.norms[variable] == 0 and pool.slots[variable] < 0 and steps < budget:
            steps += _load_image(basis, pool, variable)
            pool.norms[variable] = _norm(basis.image)
    return steps


@kernel
def price(basis: Basis, pool: Variables, duals: Floats) -> float:
    """Refine `duals`, and set the reduced costs. Returns how far off a basic one still is."""
    count, errors, worst = len(duals), basis.image, 0.0
    for refining in (True, False):
        for v in range(count):
            pool.reduced[v] = duals[v]
        for j in range(len(pool.slots) - count):
            weight = 0.0
            for at in range(pool.starts[j], pool.starts[j + 1]):
                weight += duals[pool.members[at]]
            pool.reduced[count + j] = 1 - weight
        worst = 0.0
        for k in range(count):
            errors[k], pool.reduced[basis.variables[k]] = pool.reduced[basis.variables[k]], 0.0
            worst += abs(errors[k])
        for v in range(count if refining else 0):
            row, change = basis.inverse[v], 0.0
            for k in range(count):
                change += row[k] * errors[k]
            duals[v] += change
    return worst


@kernel
def top_up(pool: Variables, order: Ints, amounts: Floats, surplus: Floats) -> None:
    """Raise the columns, in `order`, until no vertex that they hold has a surplus below 0."""
    for j in order:
        members, short = pool.members[pool.starts[j] : pool.starts[j + 1]], 0.0
        for v in members:
            short = max(short, -surplus[v])
        amounts[j] += short
        for v in members:
            surplus[v] += short


def steps_to_price(pool: Variables) -> int:
    """What one pass over all variables costs."""
    return _ENTRY * len(pool.members) + _VARIABLE * len(pool.slots)
