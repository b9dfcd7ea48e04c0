"""A small core, drawn around a circle."""

from __future__ import annotations

import math
from itertools import combinations

from rich.text import Text

from cgcolor.solver.storage.run import Run
from cgcolor.tui.report.pictures import (
    LONGEST_LABEL,
    QUADRANTS,
    Cell,
    Place,
    put_label,
    short_label,
    straight_line,
)
from cgcolor.tui.report.vocabulary import vocabulary

MAX_LINES = 48  # more than this are a blot
MIN_HEIGHT, MAX_HEIGHT = 11, 25
MAX_LABEL = 20
LINE, LABEL = "blue", "bold reverse"

Pair = tuple[int, int]


def core_drawing(run: Run, width: int, height: int = MAX_HEIGHT) -> list[Text]:
    """With its caption; empty where there is no core, or it would not be legible."""
    result = run.result
    if not (result and result.core and result.core_edges):
        return []
    size, edges = len(result.core), {(u, v) for u, v in result.core_edges}
    is_dense = len(edges) > MAX_LINES
    pairs = set(combinations(range(size), 2)) - edges if is_dense else edges
    height = min(height - 1, MAX_HEIGHT, max(MIN_HEIGHT, 2 * size - 1))
    if not 0 < len(pairs) <= MAX_LINES or height < max(MIN_HEIGHT, size // 2 + 2):
        return []
    limit = min(max(2 * width // size, LONGEST_LABEL), MAX_LABEL, width // 4)
    labels = [f" {short_label(label, limit)} " for label in result.core]
    places = _places(_tour(size, pairs), max(Text(each).cell_len for each in labels), width, height)
    canvas: list[list[Cell]] = [[(" ", "")] * width for _ in range(height)]
    for u, v in pairs:
        for (x, y), quadrant in straight_line(places[u], places[v]):
            drawn = max(QUADRANTS.find(canvas[y][x][0]), 0)
            canvas[y][x] = "·" if is_dense else QUADRANTS[drawn | quadrant], LINE
    for v, label in enumerate(labels):
        put_label(canvas, places[v], label, LABEL)
    lines = [Text.assemble(*row) for row in canvas]
    if any(label.strip() not in lines[places[v][1]] for v, label in enumerate(labels)):
        return []  # one name covers another
    caption = "All clash, but for the dotted pairs." if is_dense else "A line joins two that clash."
    return [*lines, Text(vocabulary(run).say(caption), "dim")]


def _tour(size: int, pairs: set[Pair]) -> list[int]:
    """An order in which many lines join neighbors on the circle, by Warnsdorff's rule."""
    near = [{u for pair in pairs if v in pair for u in pair} - {v} for v in range(size)]
    tour: list[int] = []
    left = set(range(size))
    while left:
        choices = (near[tour[-1]] & left if tour else left) or left
        tour.append(min(choices, key=lambda v: (len(near[v] & left), v)))
        left.remove(tour[-1])
    return tour


def _places(tour: list[int], label_width: int, width: int, height: int) -> dict[int, Place]:
    middle_y = (height - 1) / 2
    reach = min(
        (width - label_width - 2) / 2, max(2.4 * middle_y, label_width * max(len(tour) / 5, 1.3))
    )
    middle_x = reach + label_width / 2
    angles = {v: 2 * math.pi * place / len(tour) for place, v in enumerate(tour)}
    return {
        v: (round(middle_x + reach * math.sin(angle)), round(middle_y * (1 - math.cos(angle))))
        for v, angle in angles.items()
    }
