"""The answer as a picture: the matrix in the order of the colors, and small graphs drawn."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from rich.text import Text

from cgcolor.data import printable
from cgcolor.tui.report.text import class_color

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

MOST_DRAWN_VERTICES = 20
HALVES = " ▀▄█"
LONGEST_LABEL = 8

Cell = tuple[str, str]


def matrix_slots(colors: Sequence[int], most: int) -> NDArray[np.int64]:
    """Each vertex's row among at most `most`. Rows mix classes only if those outnumber them."""
    color = np.asarray(colors, np.int64)
    order = np.argsort(color, kind="stable")
    sizes = np.unique(color, return_counts=True)[1]
    count, slots = len(color), np.empty(len(color), np.int64)
    if count <= most or len(sizes) > most:
        slots[order] = np.arange(count) * min(count, most) // count
        return slots
    rows = 1 + (sizes - 1) * (most - len(sizes)) // (count - len(sizes))
    within = np.arange(count) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    first_row = np.repeat(np.cumsum(rows) - rows, sizes)
    slots[order] = first_row + within * np.repeat(rows, sizes) // np.repeat(sizes, sizes)
    return slots


def matrix(graph: Graph, colors: Sequence[int], most: int) -> list[Text]:
    """At most `most` pixels a side, two to a line. A pixel is set where it holds any edge."""
    slots = matrix_slots(colors, most)
    side = int(slots.max()) + 1
    edges = np.zeros((side, side), np.bool_)
    edges[np.repeat(slots, graph.degrees()), slots[graph.indices]] = True
    owner = np.zeros(side, np.int64)
    owner[slots] = colors
    pixels = np.repeat(np.arange(side), most // side).tolist()

    def cell(rows: list[int], column: int) -> Cell:
        shape = sum(int(edges[row, column]) << half for half, row in enumerate(rows))
        in_block = shape != 3 and owner[column] in owner[rows]
        return HALVES[shape], f"#77809a on {class_color(owner[column])}" if in_block else "#77809a"

    return [
        Text.assemble(*(cell(pixels[top : top + 2], column) for column in pixels))
        for top in range(0, len(pixels), 2)
    ]


def drawing(
    graph: Graph, colors: Sequence[int], width: int, height: int, complement: bool
) -> list[Text]:
    """Vertices around a circle, class by class. Lines within a class are heavy and in its color."""
    labels = [f"{_short(label)}:{color}" for label, color in zip(graph.labels, colors, strict=True)]
    places = _around_a_circle(colors, width - max(map(len, labels)), height)
    shift = max(map(len, labels)) // 2
    canvas: list[list[Cell]] = [[(" ", "")] * width for _ in range(height)]
    pairs = [
        (u, v)
        for u, v in combinations(range(graph.vertices), 2)
        if (v in graph.neighbors(u)) != complement
    ]
    for u, v in sorted(pairs, key=lambda pair: colors[pair[0]] == colors[pair[1]]):
        dot = ("●", class_color(colors[u])) if colors[u] == colors[v] else ("·", "dim")
        for x, y in _line(places[u], places[v]):
            canvas[y][x + shift] = dot
    for label, color, (x, y) in zip(labels, colors, places, strict=True):
        start = x + shift - len(label) // 2
        style = f"bold #10131a on {class_color(color)}"
        canvas[y][start : start + len(label)] = [(letter, style) for letter in label]
    return [Text.assemble(*row) for row in canvas]


def _short(label: object) -> str:
    text = printable(label)
    return text if len(text) <= LONGEST_LABEL else f"{text[: LONGEST_LABEL - 1]}…"


def _around_a_circle(colors: Sequence[int], width: int, height: int) -> list[tuple[int, int]]:
    order = sorted(range(len(colors)), key=colors.__getitem__)
    middle_x, middle_y = (width - 1) / 2, (height - 1) / 2
    reach = min(middle_x, 2.4 * middle_y)  # a cell is about twice as high as wide
    angles = {v: 2 * math.pi * place / len(order) for place, v in enumerate(order)}
    return [
        (round(middle_x + reach * math.sin(angle)), round(middle_y * (1 - math.cos(angle))))
        for _, angle in sorted(angles.items())
    ]


def _line(start: tuple[int, int], end: tuple[int, int]) -> list[tuple[int, int]]:
    steps = max(abs(end[0] - start[0]), abs(end[1] - start[1]))
    xs, ys = (
        np.linspace(a, b, steps + 1).round().astype(int) for a, b in zip(start, end, strict=True)
    )
    return list(zip(xs.tolist(), ys.tolist(), strict=True))
