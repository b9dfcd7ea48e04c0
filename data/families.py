"""Generated graphs. A name such as `kneser-7-2` holds all that is needed to build one."""

from __future__ import annotations

import math
import random
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, combinations, product
from typing import TYPE_CHECKING

from cgcolor.data import catalog, limits
from cgcolor.data.errors import InputError
from cgcolor.data.instance import Instance, Known

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

LISTED = (
    *(f"random-100-0.5-{seed}" for seed in range(1, 6)),
    *("random-40-0.5-1", "random-70-0.5-1", "random-100-0.1-1", "random-100-0.9-1"),
    "random-200-0.5-1",
    *("cycle-5", "petersen"),
    *(f"mycielski-{colors}" for colors in range(3, 9)),
    *(f"queen-{side}x{side}" for side in range(5, 11)),
    *("kneser-5-2", "kneser-7-2", "kneser-7-3", "kneser-8-3", "kneser-9-3", "kneser-10-4"),
    *("sudoku-4x4", "sudoku-9x9", "sudoku-16x16"),
)

Edges = Iterable[tuple[int, int]]


@dataclass(frozen=True)
class Recipe:
    """A graph's size, known at once, and the means to build it."""

    family: str
    vertices: int
    edges: int  # for a random graph, the expected number
    make_edges: Callable[[], Edges]
    make_labels: Callable[[], Iterable[str]] | None = None  # None numbers them from 1
    known: Known | None = None


def describe(name: str) -> Instance | None:
    """The built-in instance of this name, or None where it is no such name."""
    recipe = _recipe(name)
    if recipe is None:
        return None
    edges: int | None = recipe.edges
    if recipe.family == "random":
        edges = sum(1 for _ in recipe.make_edges()) if recipe.edges < 50_000 else None
    return Instance(name, "built-in", recipe.family, recipe.vertices, edges, recipe.known)


def build(name: str) -> Graph:
    """Generate the built-in graph of this name. Raises InputError where there is none."""
    import numpy as np

    from cgcolor.data.graph import Graph

    recipe = _recipe(name)
    if recipe is None:
        raise InputError(name, "no built-in graph has this name")
    labels = recipe.make_labels() if recipe.make_labels else map(str, range(1, recipe.vertices + 1))
    ends = np.fromiter(chain.from_iterable(recipe.make_edges()), np.int32)
    return Graph.from_edges(list(labels), ends[0::2], ends[1::2], name)


def _random(count: int, chance: float, seed: int) -> Recipe:
    def edges() -> Iterator[tuple[int, int]]:
        # Skipping ahead to the next edge keeps the work in step with the edges, not the pairs.
        # Python promises the same `random()` for a seed in every release; numpy does not.
        draw, pair = random.Random(seed).random, -1
        while chance > 0:
            pair += 1 + int(math.log(1 - draw()) / math.log1p(-chance))
            if pair >= math.comb(count, 2):
                return
            high = (1 + math.isqrt(1 + 8 * pair)) // 2
            yield pair - math.comb(high, 2), high

    return Recipe("random", count, round(chance * math.comb(count, 2)), edges)


def _cycle(length: int) -> Recipe | None:
    def edges() -> Edges:
        return ((v, (v + 1) % length) for v in range(length))

    if length < 3:
        return None
    colors = 2 + length % 2
    known = Known(colors, colors, "the parity of its length", length / (length // 2))
    return Recipe("cycle", length, length, edges, known=known)


def _petersen() -> Recipe:
    """The Kneser graph K(5, 2), numbered as a 9-cycle with three chords and a hub."""
    ring = [(v, (v + 1) % 9) for v in range(9)]
    edges = ring + [pair for v in (0, 3, 6) for pair in ((v, 9), (v + 1, (v + 5) % 9))]
    return Recipe("kneser", 10, 15, lambda: edges, known=Known(3, 3, "Lovász 1978", 2.5))


def _mycielski(colors: int) -> Recipe | None:
    def edges() -> Edges:
        count, pairs = 2, [(0, 1)]
        for _ in range(colors - 2):
            pairs += [pair for u, v in pairs for pair in ((u, v + count), (v, u + count))]
            pairs += [(count + v, 2 * count) for v in range(count)]
            count = 2 * count + 1
        return pairs

    if colors < 2:
        return None
    vertices = 3 * 2 ** (colors - 2) - 1
    size = (7 * 3 ** (colors - 2) + 1) // 2 - vertices - 1
    return Recipe("mycielski", vertices, size, edges, known=Known(colors, colors, "Mycielski 1955"))


def _queen(rows: int, columns: int) -> Recipe:
    def edges() -> Iterator[tuple[int, int]]:
        for row, column in product(range(rows), range(columns)):
            for down, right in ((0, 1), (1, -1), (1, 0), (1, 1)):
                r, c = row + down, column + right
                while r < rows and 0 <= c < columns:
                    yield row * columns + column, r * columns + c
                    r, c = r + down, c + right

    straight = rows * math.comb(columns, 2) + columns * math.comb(rows, 2)
    diagonal = 2 * sum((rows - step) * (columns - step) for step in range(1, min(rows, columns)))
    listed = catalog.entries().get(f"queen{min(rows, columns)}_{max(rows, columns)}")
    size, known = straight + diagonal, listed.known if listed else None
    return Recipe("queen", rows * columns, size, edges, lambda: _squares(rows, columns), known)


def _kneser(items: int, size: int) -> Recipe | None:
    def subsets() -> Iterable[tuple[int, ...]]:
        return combinations(range(1, items + 1), size)

    def edges() -> Iterator[tuple[int, int]]:
        number = {subset: v for v, subset in enumerate(subsets())}
        for subset, v in number.items():
            rest = [item for item in range(subset[0], items + 1) if item not in subset]
            yield from ((v, number[other]) for other in combinations(rest, size))

    if not 0 < 2 * size <= items:
        return None
    vertices, colors = math.comb(items, size), items - 2 * size + 2
    return Recipe(
        "kneser",
        vertices,
        vertices * math.comb(items - size, size) // 2,
        edges,
        lambda: ("_".join(map(str, subset)) for subset in subsets()),
        Known(colors, colors, "Lovász 1978", items / size),
    )


def _sudoku(side: int, other_side: int) -> Recipe | None:
    box = math.isqrt(side)

    def edges() -> Iterator[tuple[int, int]]:
        for k in range(side):
            corner = k // box * box * side + k % box * box
            yield from combinations(range(k * side, (k + 1) * side), 2)
            yield from combinations(range(k, side * side, side), 2)
            yield from combinations((corner + i // box * side + i % box for i in range(side)), 2)

    if side != other_side or box * box != side:
        return None
    size = side * side * (3 * side - 2 * box - 1) // 2
    known = Known(side, side, "any filled grid", side)
    return Recipe("sudoku", side * side, size, edges, lambda: _squares(side, side), known)


def _squares(rows: int, columns: int) -> Iterable[str]:
    return (f"r{r + 1}c{c + 1}" for r, c in product(range(rows), range(columns)))


_PATTERNS: dict[str, Callable[..., Recipe | None]] = {
    r"random-(\d{1,12})-(0\.\d{1,12})-(\d{1,12})": _random,
    r"cycle-(\d{1,12})": _cycle,
    r"petersen": _petersen,
    r"mycielski-(\d{1,2})": _mycielski,
    r"queen-(\d{1,4})x(\d{1,4})": _queen,
    r"kneser-(\d{1,3})-(\d{1,2})": _kneser,
    r"sudoku-(\d{1,4})x(\d{1,4})": _sudoku,
}


def _recipe(name: str) -> Recipe | None:
    for pattern, family in _PATTERNS.items():
        if match := re.fullmatch(pattern, name, re.ASCII):
            recipe = family(*(float(word) if "." in word else int(word) for word in match.groups()))
            if recipe:
                limits.check_size(name, recipe.vertices, recipe.edges)
            return recipe
    return None
