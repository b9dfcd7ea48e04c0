"""The columns that the first master starts from."""

import numpy as np

from cgcolor.solver.kernels import (
    BitRows,
    Bits,
    Ints,
    bit,
    count_bits,
    kernel,
    new_dice,
    pack,
    position,
    signed,
    without_lowest,
    word_of,
)
from cgcolor.solver.pace import Pace
from cgcolor.solver.params import Initial
from cgcolor.solver.pieces import Piece
from cgcolor.solver.pricing.columns import Columns, made_maximal
from cgcolor.solver.subgraphs import Dense


def first_columns(piece: Piece, initial: Initial, pace: Pace) -> Columns:
    count = piece.graph.vertices
    if initial == "singletons":
        return Columns.of_coloring(np.arange(count, dtype=np.int32))
    if initial == "algorithm1":
        return Columns.of_coloring(algorithm1(piece.dense, pace))
    return maximal_classes(piece.dense, piece.colors, pace)


def maximal_classes(dense: Dense, colors: Ints, pace: Pace) -> Columns:
    classes = Columns.of_coloring(colors).rows(dense.vertices)
    return made_maximal(dense, classes, new_dice(pace.random))


def algorithm1(dense: Dense, pace: Pace) -> Ints:
    """The paper's greedy cover of the complement by cliques, as a coloring."""
    apart = dense.complement().bits
    colors = np.full(dense.vertices, -1, np.int32)
    color = 0
    while (uncovered := colors < 0).any():
        candidates, v = pack(uncovered), int(uncovered.argmax())
        steps = 0
        while v >= 0:
            colors[v] = color
            v = _narrow(apart, candidates, v)
            steps += 1
            if v < 0 or steps % 16 == 0:
                pace.spend(apart.size * 2e-9, "first columns")
        color += 1
    return colors


@kernel
def _narrow(apart: BitRows, candidates: Bits, joined: int) -> int:
    """Keep the candidates that suit `joined`. Returns the one that suits most others, or -1."""
    candidates[word_of(joined)] &= ~bit(joined)
    for k in range(len(candidates)):
        candidates[k] &= apart[joined, k]
    pick, most = -1, -1
    for k in range(len(candidates)):
        word = candidates[k]
        while word:
            u = position(k, word)
            word = without_lowest(word)
            suited = 0
            for j in range(len(candidates)):
                suited += count_bits(apart[u, j] & candidates[j])
            if suited > most:
                pick, most = signed(u), suited
    return pick
