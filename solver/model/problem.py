"""What is to be colored. A problem never changes; what is known about it is in `bounds.py`."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.rules import Rules
from cgcolor.solver.jit.primitives import FlagRows, Ints, Longs, new_rng
from cgcolor.solver.model import colorings
from cgcolor.solver.model.adjacency import MAX_DENSE_VERTICES, Adjacency, induced
from cgcolor.solver.model.columns import Columns, made_maximal, total_weight
from cgcolor.solver.model.constraints import Knapsack, Lists, group_leaders, lacking_seats, loads
from cgcolor.solver.model.proofs import FittingWeights, Weighting


class Problem:
    """Cover each vertex as often as it demands, with the fewest color classes.

    A class is a stable set (an independent set) of `graph` that fits the `knapsack`, and its color
    must be on the `lists` of all its members. Each field's default rules out nothing, so
    `Problem(graph)` is plain graph coloring.

    Two more rules reach the methods only through reductions. Color c holds `lacking[c]` less than
    the capacity, which goes with the lists into the palette graph. Vertex v must have the color
    of `leaders[v]`, and such groups are contracted before all else.
    """

    def __init__(
        self,
        graph: Graph,
        demands: Longs | None = None,
        knapsack: Knapsack | None = None,
        lists: Lists | None = None,
        lacking: Longs | None = None,
        leaders: Ints | None = None,
    ) -> None:
        self.graph = graph
        self.demands = np.ones(graph.vertices, np.int64) if demands is None else demands
        self.knapsack = knapsack or Knapsack.unlimited(graph.vertices)
        self.lists = lists or Lists.unlimited(graph.vertices)
        self.lacking = np.zeros(0, np.int64) if lacking is None else lacking
        alone = np.arange(graph.vertices, dtype=np.int32)
        self.leaders = alone if leaders is None else leaders
        self.has_groups = bool((self.leaders != alone).any())
        self.offsets = np.zeros(graph.vertices + 1, np.int64)  # see colorings.py
        np.cumsum(self.demands, out=self.offsets[1:])
        self.has_demands = bool(self.offsets[-1] > graph.vertices)
        self.has_capacity = self.knapsack.capacity > 0
        self.has_lists = self.lists.named > 0 or not self.lists.table.all()
        self.is_ruled = self.has_capacity or self.has_lists or self.has_groups
        self.is_plain = not (self.is_ruled or self.has_demands)

    @classmethod
    def of(cls, graph: Graph) -> Problem:
        """The problem that a graph poses with its `rules`."""
        if not (rules := graph.rules):
            return cls(graph)
        labels = graph.labels
        limits = Knapsack.of(rules, labels), Lists.of(rules, labels), lacking_seats(rules)
        return cls(graph, rules.demand(labels), *limits, group_leaders(rules, labels))

    def as_graph(self) -> Graph:
        """The graph with its demands and its capacity as `rules`, as the checker takes it."""
        if self.graph.rules or self.is_plain:
            return self.graph
        sizes, demands = (
            dict(zip(self.graph.labels, each.tolist(), strict=True))
            for each in (self.knapsack.sizes, self.demands)
        )
        rules = Rules(sizes=sizes, capacity=self.knapsack.capacity or None, demands=demands)
        return replace(self.graph, rules=rules)

    # Color classes, and weights on the vertices

    @property
    def fits_matrix(self) -> bool:
        """Whether it may have an `adjacency`, and so an LP."""
        return self.graph.vertices <= MAX_DENSE_VERTICES

    @cached_property
    def adjacency(self) -> Adjacency:
        return Adjacency.of(self.graph)

    @cached_property
    def conflicts(self) -> Adjacency:
        """The pairs that share no class: neighbors, and two that are too large together."""
        if not self.has_capacity:
            return self.adjacency
        sizes, capacity = self.knapsack
        apart = self.adjacency.matrix | (sizes[:, None] > capacity - sizes)
        np.fill_diagonal(apart, False)
        return Adjacency.of_matrix(apart)

    def with_groups(self, vertices: list[int]) -> list[int]:
        """These vertices and all that must share their color, sorted."""
        if not self.has_groups:
            return sorted(vertices)
        return np.flatnonzero(np.isin(self.leaders, self.leaders[vertices])).tolist()

    def maximal(self, classes: FlagRows, random: np.random.Generator) -> Columns:
        """Each class, extended at random until no vertex can join. Overwrites `classes`."""
        return made_maximal(self.adjacency, classes, new_rng(random), self.knapsack)

    def weighting(self, weights: Longs, heaviest: int) -> Weighting:
        """The proof that these weights give, where no class is heavier than `heaviest`."""
        return (FittingWeights if self.has_capacity else Weighting).of_all(weights, heaviest)

    def farley_bound(self, weighting: Weighting) -> Fraction:
        """The lower bound on χ_f: the weight to be covered, over that of the heaviest class."""
        total = total_weight(weighting.weights, self.demands[weighting.vertices])
        return Fraction(total, weighting.max_class_weight)

    # Colorings

    @cached_property
    def owners(self) -> Ints:
        """For each place in a coloring, its vertex."""
        return np.repeat(np.arange(self.graph.vertices, dtype=np.int32), self.demands)

    def places(self, vertices: Ints) -> Ints | Longs:
        """Where a coloring holds the colors of these vertices."""
        if not self.has_demands:
            return vertices
        counts = self.demands[vertices]
        ends = np.repeat(self.offsets[vertices + 1] - np.cumsum(counts), counts)
        return ends + np.arange(len(ends))

    def keeps(self, colors: Ints) -> bool:
        """Whether the coloring meets every demand, and respects every edge and every rule."""
        if not colorings.is_proper(self.graph, colors, self.offsets):
            return False
        if not self.is_ruled:
            return True
        (table, row), (sizes, capacity) = self.lists, self.knapsack
        permitted = table[row[self.owners], np.minimum(colors, self.lists.named)].all()
        if self.has_groups and (colors != colors[self.leaders]).any():
            return False
        held = loads(colors, sizes[self.owners])
        return bool(permitted and (held + self.empty_loads(len(held))).max(initial=0) <= capacity)

    def empty_loads(self, colors: int) -> Longs:
        """The load that each of so many colors begins with: the seats that it lacks."""
        return np.pad(self.lacking[:colors], (0, max(0, colors - len(self.lacking))))

    def checked(self, colors: Ints) -> tuple[Ints, int]:
        """A private copy of a coloring that `keeps` all, and the number of its colors.

        Unused colors are closed up, but one that a rule names keeps its number.
        """
        if not self.keeps(colors):
            raise AssertionError("a coloring failed its check")
        used = np.bincount(colors, minlength=self.lists.named) > 0
        used[: self.lists.named] = True
        colors = (np.cumsum(used, dtype=np.int32) - 1)[colors]
        return colors, int(colors.max(initial=-1)) + 1

    def completed(self, parts: list[tuple[Ints, Ints]], rest: Ints | None = None) -> Ints:
        """A coloring from the colors of some sets of vertices, with first fit for the gaps.

        `rest` is the order for first fit; by default the hardest go first. Only lists, or a size
        above the capacity, can leave a gap.
        """
        colors = np.full(self.offsets[-1], -1, np.int32)
        for vertices, given in parts:
            colors[self.places(vertices)] = given
        order = np.ascontiguousarray(self._hardest_first() if rest is None else rest, np.int32)
        rules = self.knapsack, self.lists, self.lacking
        colorings.first_fit(self.graph, self.offsets, *rules, colors, order)
        return colors

    def classes(self, colors: Ints) -> Columns:
        """The classes of a coloring that leaves no color unused, in the order of their colors."""
        return Columns.of_sizes(np.bincount(colors), self.owners[np.argsort(colors, kind="stable")])

    def _hardest_first(self) -> Longs:
        """Those with the fewest allowed colors, and among those the largest and best connected."""
        (table, row), (sizes, capacity) = self.lists, self.knapsack
        choices = np.where(table[:, -1], table.shape[1], table.sum(axis=1))[row]
        share = sizes / max(1, capacity) + self.graph.degrees() / max(1, self.graph.vertices)
        return np.lexsort((-share * self.demands, choices))

    # Children

    def among(self, vertices: Ints, demands: Longs | None = None) -> Problem:
        """The problem on these vertices, which are sorted, perhaps with other demands for them."""
        demands = self.demands[vertices] if demands is None else demands
        knapsack, lists = self.knapsack.among(vertices), self.lists.among(vertices)
        return Problem(induced(self.graph, vertices), demands, knapsack, lists, self.lacking)

    def fix(self, classes: Columns, times: Longs) -> tuple[Problem, Ints]:
        """What is left to cover once each class is used so many times, and its vertices here."""
        covered = classes.coverage(times.astype(np.float64), self.graph.vertices)
        left = self.demands - covered.astype(np.int64)
        kept = np.flatnonzero(left > 0).astype(np.int32)
        return self.among(kept, left[kept]), kept

    def apart(self, u: int, v: int) -> Problem:
        """The child in which u and v share no color: an edge joins them."""
        matrix = self.adjacency.matrix.copy()
        matrix[u, v] = matrix[v, u] = True
        return self._of_matrix(matrix, self.demands, self.knapsack.sizes)

    def together(self, u: int, v: int) -> tuple[Problem, Longs]:
        """The child in which u and v share a color, and for each of its vertices the number here.

        A new vertex, which has the number n here, stands for the shared color. It takes one unit
        of demand from each, and a vertex with no demand left is gone. With demands of 1 this is
        the contraction of u and v.
        """
        count, sizes = self.graph.vertices, self.knapsack.sizes
        matrix = np.pad(self.adjacency.matrix, (0, 1))
        matrix[count] = matrix[:, count] = matrix[u] | matrix[v]
        matrix[count, [u, v]] = matrix[[u, v], count] = True
        demands, order = np.append(self.demands, 1), np.arange(count + 1)
        demands[[u, v]] -= 1
        if not demands[u]:
            order[[u, count]] = count, u
        order = order[demands[order] > 0]
        sizes = np.append(sizes, sizes[u] + sizes[v])
        return self._of_matrix(matrix[order][:, order], demands[order], sizes[order]), order

    def _of_matrix(self, matrix: FlagRows, demands: Longs, sizes: Longs) -> Problem:
        assert not self.has_lists, "lists reach the tree only as a palette graph"
        indptr = np.append(0, np.cumsum(np.count_nonzero(matrix, axis=1)))
        graph = Graph(range(len(matrix)), indptr, np.nonzero(matrix)[1].astype(np.int32))
        return Problem(graph, demands, Knapsack(sizes, self.knapsack.capacity))


@dataclass(frozen=True, eq=False)
class Restriction:
    """The problem on the `kept` vertices of another, and the way back."""

    parent: Problem
    kept: Ints  # sorted
    removed: Ints = field(default_factory=lambda: np.zeros(0, np.int32))  # in order of removal

    @cached_property
    def problem(self) -> Problem:
        is_whole = len(self.kept) == self.parent.graph.vertices
        return self.parent if is_whole else self.parent.among(self.kept)

    def lift_coloring(self, colors: Ints) -> Ints:
        return self.parent.completed([(self.kept, colors)], self.removed[::-1])
