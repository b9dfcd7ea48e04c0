"""The pricing problem by itself: the heaviest independent set of a user's graph."""

from __future__ import annotations

import math
import threading
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from cgcolor.solver.params import OPTIONS

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph
    from cgcolor.solver.pricing.heaviest_set import HeaviestSet
    from cgcolor.solver.runtime.scheduler import TaskContext

WEIGHT_BITS = 62  # for the sum of all weights, so that no sum in a kernel overflows
FIRST_ROUND = 0.002  # nominal seconds of exact search on each component; each round doubles it
SIDE_SHARE = 0.2  # of a round, for the local search, and again for tightening the bound
SPLIT_BELOW = 0.3  # a denser graph is mostly one component, so looking for them is a waste
_ACTIVITY = "independent set"


@dataclass(frozen=True)
class IndependentSet:
    """No two of `nodes` are adjacent, and no independent set weighs more than `bound`."""

    nodes: frozenset[Hashable]
    weight: float
    bound: float  # proved; it equals `weight` when that is optimal


def max_weight_independent_set(
    graph: Any, weights: Any = None, *, time_limit: float = 0, stop: threading.Event | None = None
) -> IndependentSet:
    """Find the heaviest set of nodes with no edge among them.

    `graph` is anything that `solve` takes. `weights` are integers or floats, by node or in the
    order of the nodes; by default each is 1. A node that weighs 0 or less is never chosen.

    The search is in integers: floats are rounded up to 62 binary digits of the weights' sum.
    The time limit in seconds (0 means none), `stop` or Ctrl+C ends the search with the best set so
    far and a proved bound. Raises ValueError for a weight that is missing or not finite.
    """
    import numpy as np

    from cgcolor.data.conversion import as_graph
    from cgcolor.solver.jit.kernel import LATENESS
    from cgcolor.solver.runtime.scheduler import Allotment, Cancelled, Scheduler, TaskContext

    graph, time_limit = as_graph(graph), OPTIONS["time_limit"].checked(time_limit)
    given = _by_vertex(weights, graph.labels)
    whole = float not in map(type, given)
    units, shift = _in_units(given, whole)
    chosen, parts = _components(graph, np.array(units, np.int64))
    scheduler, late = Scheduler(1, time_limit, stop or threading.Event(), 0), LATENESS.seconds()
    scheduler.extra_seconds = lambda: LATENESS.seconds() - late  # loading kernels takes no time
    search = partial(_search, [part for _, part in parts])
    with suppress(Cancelled, KeyboardInterrupt):  # it works in short slices, so it needs no thread
        search(TaskContext(scheduler, search, None, Allotment()))

    chosen += [v for vertices, part in parts for v in vertices[part.members].tolist() if units[v]]
    weight = (sum if whole else math.fsum)(given[v] for v in chosen)
    most = sum(units[v] for v in chosen) + sum(part.bound - part.weight for _, part in parts)
    if whole:
        bound: float = most << -shift
    elif all(part.proved for _, part in parts):
        bound = weight
    else:
        bound = math.nextafter(math.ldexp(most, -shift), math.inf)
    return IndependentSet(frozenset(graph.labels[v] for v in chosen), weight, bound)


def _by_vertex(weights: Any, labels: Sequence[Hashable]) -> list[Any]:
    """Python's own int or float for each vertex."""
    if weights is None:
        return [1] * len(labels)
    if isinstance(weights, Mapping) or hasattr(weights, "items"):  # a pandas series has labels too
        named = dict(weights.items())
        weights = [named.get(label) for label in labels]
    if len(weights := list(weights)) != len(labels):
        raise ValueError(f"there are {len(weights):,} weights for {len(labels):,} nodes")
    if set(map(type, weights)) <= {int}:
        return weights
    for label, weight in zip(labels, weights, strict=True):
        if not isinstance(weight, Real) or weight != weight or abs(weight) == math.inf:
            raise ValueError(f"the weight of {label!r} must be a finite number, not {weight!r}")
    return [int(each) if isinstance(each, Integral) else float(each) for each in weights]


def _in_units(weights: list[Any], whole: bool) -> tuple[list[int], int]:
    """The weights times 2**shift, and that shift. They are rounded up, so a bound stays true."""
    positive = [weight if weight > 0 else 0 for weight in weights]
    if whole:
        shift = min(0, WEIGHT_BITS - sum(positive).bit_length())
        return [-(-weight >> -shift) for weight in positive], shift
    shift = WEIGHT_BITS - math.frexp(math.fsum(positive))[1]
    return [math.ceil(math.ldexp(weight, shift)) for weight in positive], shift


def _components(graph: Graph, units: Any) -> tuple[list[int], list[tuple[Any, HeaviestSet]]]:
    """Among the vertices with weight: those with no neighbor, and a search for each component."""
    import numpy as np

    from cgcolor.solver.model.adjacency import MAX_DENSE_VERTICES, Adjacency, induced
    from cgcolor.solver.pricing.heaviest_set import HeaviestSet
    from cgcolor.solver.reductions.structure import components

    if graph.density > SPLIT_BELOW and graph.vertices <= MAX_DENSE_VERTICES and units.any():
        return [], [(np.arange(graph.vertices), HeaviestSet(Adjacency.of(graph), units))]
    support = np.flatnonzero(units).astype(np.int32)
    labels = components(induced(graph, support))
    alone, parts = [], []
    for vertices in np.split(support[labels.argsort(kind="stable")], np.bincount(labels).cumsum()):
        if len(vertices) > MAX_DENSE_VERTICES:
            raise ValueError(f"a connected part may have at most {MAX_DENSE_VERTICES:,} nodes")
        if len(vertices) > 1:
            adjacency = Adjacency.of(induced(graph, vertices))
            parts.append((vertices, HeaviestSet(adjacency, units[vertices])))
        else:
            alone += vertices.tolist()
    return alone, parts


def _search(parts: list[HeaviestSet], context: TaskContext) -> None:
    """In rounds of growing length, so that a hard component keeps no other from its answer."""
    work = FIRST_ROUND
    while parts := [part for part in parts if not part.proved]:
        for part in parts:
            if work > FIRST_ROUND:  # an easy graph is done sooner without these
                part.improve(context, SIDE_SHARE * work, _ACTIVITY)
                part.tighten(context, SIDE_SHARE * work, _ACTIVITY)
            part.prove(context, work, _ACTIVITY)
        work *= 2
