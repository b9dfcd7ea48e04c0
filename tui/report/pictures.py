"""The answer as a picture: the matrix in the order of the colors, and small graphs drawn."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len
from rich.text import Text

from cgcolor.data import printable
from cgcolor.tui.report.text import class_color

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

MAX_DRAWN_VERTICES = 20
INK = "#77809a"
SHADES = 5
BLOCK_TINT = 0.45
HALVES = " ▀▄█"
# By bits: upper left, upper right, lower left, lower right.
QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
LONGEST_LABEL = 8

Place = tuple[int, int]
Cell = tuple[str, str]
Fade = Callable[[str, float], str]


def matrix_slots(colors: Sequence[int], most: int) -> NDArray[np.int64]:
    """Each vertex's row among at most `most`. Rows mix classes only if those outnumber them."""
    color = np.asarray(colors, np.int64)
    order = np.argsort(color, kind="stable")
    sizes = np.unique(color, return_counts=True)[1]
    count, slots = len(color), np.empty(len(color), np.int64)
    if count <= most or len(sizes) > most:
        slots[order] = np.arange(count) * min(count, most) // count
        return slots
    shared_out = np.cumsum(sizes - 1) * (most - len(sizes)) // (count - len(sizes))
    rows = 1 + np.diff(shared_out, prepend=0)
    within = np.arange(count) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    first_row = np.repeat(np.cumsum(rows) - rows, sizes)
    slots[order] = first_row + within * np.repeat(rows, sizes) // np.repeat(sizes, sizes)
    return slots


def matrix(graph: Graph, colors: Sequence[int], most: int, faded: Fade) -> list[Text]:
    """At most `most` pixels a side, two to a line, each as strong as its share of edges.

    `faded(color, strength)` mixes a color with the background.
    """
    slots = matrix_slots(colors, most)
    side, members = int(slots.max()) + 1, np.bincount(slots)
    arcs = np.repeat(slots, graph.degrees()) * side + slots[graph.indices]
    density = np.bincount(arcs, minlength=side**2).reshape(side, side) / np.outer(members, members)
    shades = np.ceil(SHADES * density / (density.max() or 1)).astype(int).tolist()
    owner = dict(zip(slots.tolist(), colors, strict=True))
    pixels = np.repeat(np.arange(side), most // side).tolist()

    def cell(rows: list[int], column: int) -> Cell:
        halves = [shades[row][column] for row in rows]
        shape = sum(bool(shade) << half for half, shade in enumerate(halves))
        style = faded(INK, 0.25 + 0.75 * max(halves) / SHADES) if shape else INK
        if shape != 3 and owner[column] in map(owner.get, rows):
            style += f" on {faded(class_color(owner[column]), BLOCK_TINT)}"
        return HALVES[shape], style

    return [
        Text.assemble(*(cell(pixels[top : top + 2], column) for column in pixels))
        for top in range(0, len(pixels), 2)
    ]


def drawing(
    graph: Graph, colors: Sequence[int], width: int, height: int, complement: bool
) -> list[Text]:
    """Vertices around a circle, class by class. A line within a class has the class's color."""
    labels = [
        f"{short_label(label)}:{color}" for label, color in zip(graph.labels, colors, strict=True)
    ]
    styles = [f"bold #10131a on {class_color(color)}" for color in colors]
    size = width, height, max(map(cell_len, labels))
    return _on_a_circle(graph, colors, labels, styles, size, complement)


def lit_drawing(graph: Graph, lit: Collection[int], width: int, height: int) -> list[Text]:
    """Vertices around a circle in their own order. The `lit` ones stand in brackets."""
    names = [short_label(label) for label in graph.labels]
    labels = [f"[{name}]" if v in lit else name for v, name in enumerate(names)]
    longest = max(map(cell_len, names)) + len("[]")  # so that no vertex moves when it lights up
    styles = ["bold green reverse" if v in lit else "bold" for v in range(graph.vertices)]
    return _on_a_circle(
        graph, range(graph.vertices), labels, styles, (width, height, longest), False
    )


def _on_a_circle(
    graph: Graph,
    colors: Sequence[int],
    labels: list[str],
    styles: list[str],
    size: tuple[int, int, int],
    complement: bool,
) -> list[Text]:
    width, height, longest = size  # of the picture, and of a label
    places = [(x + longest // 2, y) for x, y in _around_a_circle(colors, width - longest, height)]
    across: dict[Place, int] = {}
    within: dict[Place, int] = {}
    canvas: list[list[Cell]] = [[(" ", "")] * width for _ in range(height)]
    pairs = combinations(range(graph.vertices), 2)
    for u, v in (pair for pair in pairs if (pair[1] in graph.neighbors(pair[0])) != complement):
        layer = within if colors[u] == colors[v] else across
        for place, quadrant in straight_line(places[u], places[v]):
            layer[place] = layer.get(place, 0) | quadrant
            x, y = place
            if layer is within:
                canvas[y][x] = QUADRANTS[layer[place]], class_color(colors[u])
            elif place not in within:
                canvas[y][x] = ("·", INK) if complement else (QUADRANTS[layer[place]], INK)
    for label, style, place in zip(labels, styles, places, strict=True):
        put_label(canvas, place, label, style)
    return [Text.assemble(*row) for row in canvas]


def put_label(canvas: list[list[Cell]], middle: Place, label: str, style: str) -> None:
    """A wide letter is followed by an empty cell."""
    cells = [(each, style) for letter in label for each in (letter, "")[: cell_len(letter) or 1]]
    start = max(middle[0] - len(cells) // 2, 0)
    canvas[middle[1]][start : start + len(cells)] = cells


def short_label(label: object, limit: int = LONGEST_LABEL) -> str:
    """Cut in the middle, since names often differ only in their last number."""
    text, tail = printable(label), (limit - 1) // 2
    return text if len(text) <= limit else f"{text[: limit - 1 - tail]}…{text[-tail:]}"


def _around_a_circle(colors: Sequence[int], width: int, height: int) -> list[Place]:
    order = sorted(range(len(colors)), key=colors.__getitem__)
    middle_x, middle_y = (width - 1) / 2, (height - 1) / 2
    reach = min(middle_x, 2.4 * middle_y)  # a cell is about twice as high as wide
    angles = {v: 2 * math.pi * place / len(order) for place, v in enumerate(order)}
    return [
        (round(middle_x + reach * math.sin(angle)), round(middle_y * (1 - math.cos(angle))))
        for _, angle in sorted(angles.items())
    ]


def straight_line(start: Place, end: Place) -> Iterator[tuple[Place, int]]:
    """The quadrants between the middles of two cells."""
    steps = 2 * max(abs(end[0] - start[0]), abs(end[1] - start[1]))
    xs, ys = (np.linspace(2 * a + 1, 2 * b + 1, steps + 1) for a, b in zip(start, end, strict=True))
    for x, y in zip(map(round, xs), map(round, ys), strict=True):
        yield (x // 2, y // 2), 1 << (x % 2 + 2 * (y % 2))
