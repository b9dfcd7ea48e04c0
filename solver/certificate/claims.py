"""What every kind of evidence is checked against, and how its untrusted fields are read."""

from __future__ import annotations

import binascii
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from cgcolor.data.graph import Graph
from cgcolor.data.rules import Rules
from cgcolor.data.safety import quoted

MAX_NESTING = 100  # proofs within proofs
MAX_HELD_EDGES = 60_000_000  # in the graphs of a proof and of all those around it
MAX_RATIO = 4  # of packed numbers to their deflated size
MAX_NUMBER = 2**62 - 1  # so that two of them add up in 64 bits
# The kinds of proof that count demands. Any other must stand inside a "graph of cliques".
WITH_DEMANDS = frozenset(
    {"clique", "weights", "subgraph", "sum", "branching tree", "graph of cliques"}
    | {"no coloring", "oversize", "fitting weights"}
)

Node = dict[str, Any]
Numbers = NDArray[np.int64]
Check = Callable[["Claim", Node], str]  # raises, or says in a few words what the evidence was
OnProgress = Callable[[str, float | None], None]  # what is being checked, and the share done

Value = TypeVar("Value")
_TYPES = {int: "a whole number", str: "text", dict: "an object", list: "a list"}


class Malformed(ValueError):
    """This is no certificate that we can read."""


class Rejected(ValueError):
    """The certificate does not prove what it claims."""


@dataclass(frozen=True)
class Claim:
    """The colors 1 to `colors` - 1 are too few for `graph`, under the rules that it carries."""

    graph: Graph
    colors: int
    checks: Mapping[str, Check]  # by kind
    on_progress: OnProgress
    nesting: int = 0
    held_edges: int = 0

    @property
    def rules(self) -> Rules:
        """They may also name vertices outside the graph, which mean nothing here."""
        return self.graph.rules or Rules()

    @property
    def demands(self) -> Numbers:
        """The number of colors that each vertex needs."""
        return self.rules.demand(self.graph.labels)

    def check(self, node: Node, **changes: Any) -> str:
        """Check that `node` proves this claim, or the one with another `graph` or `colors`."""
        kind = field(node, "kind", str)
        if kind not in self.checks:
            raise Malformed(f"evidence of the kind {quoted(kind)} is unknown to this cgcolor")
        if self.nesting >= MAX_NESTING:
            raise Malformed(f"its proofs are nested more than {MAX_NESTING} deep")
        inner = replace(self, nesting=self.nesting + 1, **changes)
        if kind not in WITH_DEMANDS and inner.rules.has_demands and (inner.demands > 1).any():
            raise Rejected(f'a proof of the kind "{kind}" is only for demands of 1')
        held = self.held_edges + inner.graph.edges * (inner.graph.indices is not self.graph.indices)
        if held > MAX_HELD_EDGES:
            raise Malformed(f"its nested subgraphs have more than {MAX_HELD_EDGES:,} edges in all")
        return self.checks[kind](replace(inner, held_edges=held), node)

    def vertices(self, node: Node, key: str = "vertices") -> Numbers:
        """A field that lists distinct vertices of the graph."""
        listed = numbers(node, key)
        if len(listed) and listed.max() >= self.graph.vertices:
            raise Rejected(f"the graph has no vertex number {listed.max()}")
        if len(np.unique(listed)) < len(listed):
            raise Rejected(f'a vertex stands twice in "{key}"')
        return listed

    def weights(self, node: Node) -> Numbers:
        """A weight for every vertex, from the `weights` of a node's `vertices`."""
        vertices, given = self.vertices(node), numbers(node, "weights")
        if len(given) != len(vertices):
            raise Malformed('"weights" must have one for each vertex')
        total_of(given.tolist())
        weights = np.zeros(self.graph.vertices, np.int64)
        weights[vertices] = given
        return weights

    def refuted_colors(self, node: Node) -> int:
        """The number of colors that a search has found too few."""
        colors = field(node, "colors", int)
        if colors + 1 < self.colors:
            raise Rejected(f"a search that rules out {colors} colors does not prove {self.colors}")
        if not 0 < colors < self.graph.vertices:
            raise Rejected(f"no search can rule out {colors} colors for its vertices")
        return colors


def quietly(what: str, done: float | None) -> None:
    """The `on_progress` of a caller who shows none."""


def field(holder: object, key: str, kind: type[Value]) -> Value:
    """A JSON object's field, which must have this type. A number must not be negative or huge."""
    value = holder.get(key) if isinstance(holder, dict) else None
    if type(value) is not kind:
        raise Malformed(f"{quoted(key)} must be {_TYPES[kind]}")
    if isinstance(value, int) and not 0 <= value <= MAX_NUMBER:
        raise Malformed(f"{quoted(key)} must be from 0 to {MAX_NUMBER}")
    return value


def numbers(holder: object, key: str) -> Numbers:
    """A field that lists whole numbers, none of them negative."""
    listed = field(holder, key, list)
    if not all(type(each) is int and 0 <= each <= MAX_NUMBER for each in listed):
        raise Malformed(f"{quoted(key)} must list whole numbers from 0 to {MAX_NUMBER}")
    return np.array(listed, np.int64)


def packed(holder: object, key: str, max_width: int = 8) -> NDArray[Any]:
    """A field that holds many whole numbers, as Base64."""
    inner = field(holder, key, dict)
    width, text = field(inner, "width", int), field(inner, "data", str)
    if width not in (1, 2, 4, 8) or width > max_width:
        raise Malformed(f'the width of "{key}" must be a power of 2, up to {max_width}')
    try:
        data = binascii.a2b_base64(text, strict_mode=True)
        if inner.get("deflated") is True:
            planes = (stream := zlib.decompressobj()).decompress(data, MAX_RATIO * len(data) + 1)
            if not stream.eof:
                raise ValueError("cut off, or too large")
            data = np.frombuffer(planes, np.uint8).reshape(width, -1).T.tobytes()
        return np.frombuffer(data, f"<u{width}")
    except (ValueError, zlib.error) as error:
        raise Malformed(f'"{key}" must hold numbers of {width} bytes, as Base64') from error


def total_of(weights: list[int]) -> int:
    """The sum of the weights, which must fit the kernels' 64 bits."""
    if (total := sum(weights)) > MAX_NUMBER:
        raise Malformed(f"its weights add up to more than {MAX_NUMBER}")
    return total


def class_share(weights: list[int], demands: list[int], colors: int) -> int:
    """The weight that the heaviest class must reach, if `colors` - 1 classes meet the demands.

    Above the sum of the weights no set reaches it, so it is cut off there to fit 64 bits.
    """
    covered = sum(weight * demand for weight, demand in zip(weights, demands, strict=True))
    if colors and not covered:
        raise Rejected("its weights are all 0")
    unreachable = total_of(weights) + 1
    return min(-(-covered // (colors - 1)), unreachable) if colors > 1 else unreachable


def induced(graph: Graph, vertices: Numbers) -> Graph:
    """The subgraph on distinct `vertices`, numbered by their places in the list, with the rules."""
    if np.array_equal(vertices, np.arange(graph.vertices)):
        return Graph(graph.labels, graph.indptr, graph.indices, rules=graph.rules)
    place = np.full(graph.vertices, -1, np.int32)
    place[vertices] = np.arange(len(vertices))
    tails, heads = (place[ends] for ends in graph.edge_arrays())
    inside = (tails >= 0) & (heads >= 0)
    labels = [graph.labels[v] for v in vertices.tolist()]
    return replace(Graph.from_edges(labels, tails[inside], heads[inside]), rules=graph.rules)


def require_clique(graph: Graph, vertices: Numbers) -> None:
    """Raise Rejected unless these distinct vertices are all adjacent."""
    if induced(graph, vertices).edges != len(vertices) * (len(vertices) - 1) // 2:
        raise Rejected("its clique holds two vertices that are not adjacent")
