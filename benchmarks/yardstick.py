"""The yardstick for speed: the plainest fast column generation, on one core.

It has no stabilization, no reductions and no sparse pricer, and shares no code with the solver.
Figures are stated in its time, so a change to it outdates them all.
"""

import sys

import highspy
import numpy as np
from numba import njit
from numba.cpython.unsafe.numbers import trailing_zeros

SCALE = 1 << 40  # duals are floored to integers, so that a pricing proof is exact
ENTER = SCALE + (SCALE >> 22)  # a column enters only above this weight
ONE = np.uint64(1)


@njit
def make_maximal(adjacent, member):
    blocked = member.copy()
    for v in np.flatnonzero(member):
        blocked |= adjacent[v]
    for v in np.random.permutation(len(member)):
        if not blocked[v]:
            member[v] = True
            blocked |= adjacent[v]


@njit
def local_search(adjacent, weight, steps, most):
    """Tabu search over stable sets: push a vertex in, drop its neighbors. Keeps the heaviest."""
    n = len(weight)
    found, value = np.zeros((most, n), np.bool_), np.full(most, ENTER)
    member, loss, tabu = np.zeros(n, np.bool_), np.zeros(n, np.int64), np.zeros(n, np.int64)
    total = 0
    for step in range(1, steps):
        pick, gain = -1, -(1 << 62)
        for v in range(n):
            if weight[v] - loss[v] > gain and weight[v] > 0 and not member[v] and tabu[v] < step:
                pick, gain = v, weight[v] - loss[v]
        if pick < 0 or step % 40 == 0:
            pick = np.random.randint(n)
            if member[pick]:
                continue
        for u in range(n):
            if member[u] and adjacent[pick, u]:
                member[u], tabu[u] = False, step + 3 + np.random.randint(5)
                total -= weight[u]
                for x in range(n):
                    loss[x] -= weight[u] * adjacent[u, x]
        member[pick] = True
        total += weight[pick]
        for x in range(n):
            loss[x] += weight[pick] * adjacent[pick, x]
        worst = np.argmin(value)
        if total > value[worst] and not (value == total).any():
            found[worst], value[worst] = member, total
    return found[value > ENTER]


@njit
def exact_search(adjacent, weight, most):
    """Bitset branch and bound with a weighted clique-cover bound. Empty: no column can enter."""
    order = np.argsort(-weight)[: (weight > 0).sum()]
    n, w = len(order), weight[order]
    words = (n + 63) // 64
    near = np.zeros((n, words), np.uint64)
    free, branch = np.zeros((n + 1, words), np.uint64), np.zeros((n + 1, words), np.uint64)
    for i in range(n):
        free[0, i >> 6] |= ONE << np.uint64(i & 63)
        for j in range(n):
            if adjacent[order[i], order[j]]:
                near[i, j >> 6] |= ONE << np.uint64(j & 63)
    found, count = np.zeros((most, len(weight)), np.bool_), 0
    path, total = np.zeros(n + 1, np.int64), np.zeros(n + 2, np.int64)
    left, clique = np.zeros(n, np.int64), np.zeros(n, np.int64)
    room = np.zeros(words, np.uint64)
    depth, fresh = 0, True
    while depth >= 0:
        if fresh:  # cover what the slack can pay for; branch on the rest
            slack, todo = ENTER - total[depth], branch[depth]
            todo[:] = free[depth]
            left[:] = w
            while slack > 0:
                size, pay = 0, slack
                room[:] = todo
                for k in range(words):
                    while room[k]:
                        v = 64 * k + np.int64(trailing_zeros(room[k]))
                        clique[size], size, pay = v, size + 1, min(pay, left[v])
                        for j in range(k, words):
                            room[j] &= near[v, j]
                if size == 0:
                    break
                slack -= pay
                for v in clique[:size]:
                    left[v] -= pay
                    if left[v] == 0:
                        todo[v >> 6] &= ~(ONE << np.uint64(v & 63))
        v = -1
        for k in range(words):
            if branch[depth, k]:
                v = 64 * k + np.int64(trailing_zeros(branch[depth, k]))
                break
        if v < 0:
            depth, fresh = depth - 1, False
            continue
        branch[depth, v >> 6] &= ~(ONE << np.uint64(v & 63))
        free[depth, v >> 6] &= ~(ONE << np.uint64(v & 63))
        path[depth], total[depth + 1] = v, total[depth] + w[v]
        if total[depth + 1] > ENTER:
            for u in path[: depth + 1]:
                found[count, order[u]] = True
            count, fresh = count + 1, False
            if count == most:
                break
            continue
        for k in range(words):
            free[depth + 1, k] = free[depth, k] & ~near[v, k]
        depth, fresh = depth + 1, True
    return found[:count]


def root_bound(adjacent):
    n = len(adjacent)
    lp = highspy.Highs()
    for option, value in {"output_flag": False, "presolve": "off", "simplex_strategy": 4}.items():
        lp.setOptionValue(option, value)
    lp.addRows(n, np.ones(n), np.full(n, highspy.kHighsInf), 0, [], [], [])

    def add(member):
        make_maximal(adjacent, member)
        rows = np.flatnonzero(member).astype(np.int32)
        lp.addCol(1.0, 0.0, highspy.kHighsInf, len(rows), rows, np.ones(len(rows)))
        return member

    covered = np.zeros(n, np.bool_)
    for v in range(n):
        if not covered[v]:
            covered |= add(np.arange(n) == v)
    for rounds in range(1, sys.maxsize):
        lp.run()
        assert lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
        solution, value = lp.getSolution(), lp.getObjectiveValue()
        weight = (np.maximum(solution.row_dual, 0) * SCALE).astype(np.int64)
        columns = local_search(adjacent, weight, 10 * n, 30)
        if not len(columns):
            columns = local_search(adjacent, weight, 100 * n, 30)
        if not len(columns):
            columns = exact_search(adjacent, weight, 30)
        if not len(columns):
            bound = -(-int(weight.sum()) // ENTER)
            return {"fractional": value, "lower_bound": bound, "iterations": rounds}
        if lp.getNumCol() > 6 * n:
            stale = np.sort(np.argsort(solution.col_dual)[3 * n :]).astype(np.int32)
            stale = stale[np.array(solution.col_dual)[stale] > 1e-6]
            lp.deleteCols(len(stale), stale)
        for member in columns:
            add(member)
