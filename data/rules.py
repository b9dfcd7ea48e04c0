"""What a coloring must keep besides the edges: allowed colors, a capacity, and demands."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from cgcolor.data.derived import Origin
    from cgcolor.data.graph import Graph

MAX_COLOR = 10_000  # that a rule may name: each color up to it becomes a vertex
MAX_SIZE = 10**9  # so that the sizes of all vertices add up within 64 bits
MAX_DEMAND = 1_000_000  # of all vertices together, since a coloring lists each of their colors
_SEVERAL = (list, tuple, set, frozenset)  # hold the colors of one vertex
_BY_LABEL = ("allowed", "forbidden", "sizes", "demands")  # the fields that name vertices


@dataclass(frozen=True, kw_only=True)
class Rules:
    """Rules by the vertices' labels. A color is a number from 1, or a name in `slots`.

    A vertex that `allowed` does not name is free, and one color fixes it. No color holds more
    than `capacity` in size. A vertex gets as many different colors as `demands` says, and its size
    counts in each of them. The vertices of each group in `together` share a color.

    `seats` gives single colors less room than `capacity`, which is by default the most seats that
    any has. `days` has the day of each slot. Raises ValueError for a rule that makes no sense.
    """

    allowed: Mapping[Any, Any] = field(default_factory=dict)  # kept as frozensets of numbers
    forbidden: Mapping[Any, Any] = field(default_factory=dict)
    slots: Sequence[str] = ()  # names for the first colors; they set no limit
    sizes: Mapping[Any, int] = field(default_factory=dict)  # 1 for a vertex that is not named
    capacity: int | None = None
    demands: Mapping[Any, int] = field(default_factory=dict)  # 1 for a vertex that is not named
    together: Sequence[Sequence[Any]] = ()  # kept as disjoint groups
    seats: Mapping[Any, int] = field(default_factory=dict)  # kept by the color's number
    days: Sequence[str] = ()  # of the first colors; each later one has a day to itself

    def __post_init__(self) -> None:
        slots = tuple(map(str, self.slots))
        if len(set(slots)) < len(slots):
            raise ValueError("two slots have the same name")
        object.__setattr__(self, "slots", slots)
        for what, least, limit in (("size", 0, MAX_SIZE), ("demand", 1, MAX_DEMAND)):
            given = getattr(self, f"{what}s").items()
            table = {key: _whole(n, least, f"the {what} of {key}", limit) for key, n in given}
            object.__setattr__(self, f"{what}s", MappingProxyType(table))
        if self.has_demands and sum(self.demands.values()) > MAX_DEMAND:
            raise ValueError(f"the demands add up to more than the limit of {MAX_DEMAND:,}")
        for kind in ("allowed", "forbidden"):
            lists = {key: self._numbers(each) for key, each in getattr(self, kind).items()}
            object.__setattr__(self, kind, MappingProxyType(lists))
        seats = {self._number(c): _whole(n, 0, f"the seats of {c}") for c, n in self.seats.items()}
        object.__setattr__(self, "seats", MappingProxyType(seats))
        capacity = max(seats.values(), default=None) if self.capacity is None else self.capacity
        if capacity is not None:
            object.__setattr__(self, "capacity", _whole(capacity, 1, "the capacity"))
        object.__setattr__(self, "days", tuple(map(str, self.days)))
        object.__setattr__(self, "together", _disjoint(self.together))

    def __hash__(self) -> int:
        return hash((frozenset(self.allowed), frozenset(self.forbidden), self.capacity))

    def __reduce__(self) -> tuple[Any, ...]:
        fields = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return _rebuilt, (fields | {name: dict(fields[name]) for name in (*_BY_LABEL, "seats")},)

    @classmethod
    def of(cls, graph: Graph) -> Rules:
        """The graph's rules. Without any, they still hold its sizes."""
        return graph.rules or cls().fitted(graph)

    @property
    def names_colors(self) -> bool:
        """Whether colors differ, so that they may never be renumbered."""
        return bool(self.allowed) or any(self.forbidden.values()) or bool(self.fewer_seats)

    @cached_property
    def fewer_seats(self) -> dict[int, int]:
        """The seats of the colors that hold less than the capacity."""
        return {color: n for color, n in sorted(self.seats.items()) if n < (self.capacity or 0)}

    @cached_property
    def has_demands(self) -> bool:
        """Whether some vertex needs more than one color, which makes this a multi-coloring."""
        return any(demand != 1 for demand in self.demands.values())

    @property
    def binding(self) -> bool:
        """Whether they rule out any coloring. Names and sizes alone do not."""
        return bool(self.names_colors or self.capacity or self.has_demands or self.together)

    @property
    def last_named(self) -> int:
        """The highest color that a rule names. All above it are alike."""
        lists = (*self.allowed.values(), *self.forbidden.values(), self.fewer_seats)
        return max((max(colors, default=0) for colors in lists), default=0)

    def permits(self, label: Hashable, color: int) -> bool:
        is_allowed = label not in self.allowed or color in self.allowed[label]
        return is_allowed and color not in self.forbidden.get(label, ())

    def size(self, label: Hashable) -> int:
        return self.sizes.get(label, 1)

    def room(self, color: int) -> int | None:
        """The most that this color may hold in size; None without a limit."""
        return self.fewer_seats.get(color, self.capacity)

    def demand(self, labels: Sequence[Hashable]) -> NDArray[np.int64]:
        """The number of colors that each of these vertices needs, as a vector."""
        import numpy as np

        if not self.demands:
            return np.ones(len(labels), np.int64)
        return np.array([self.demands.get(label, 1) for label in labels], np.int64)

    def owners(self, labels: Sequence[Hashable]) -> Sequence[int]:
        """The vertex at each place of a flat coloring, which lists vertex 0's colors, then 1's."""
        if not self.has_demands:
            return range(len(labels))
        return [v for v, label in enumerate(labels) for _ in range(self.demands.get(label, 1))]

    def by_label(self, labels: Sequence[Hashable], flat: Iterable[int]) -> dict[Any, Any]:
        """A flat coloring by label: a color for each, or with demands a sorted list."""
        if not self.has_demands:
            return dict(zip(labels, flat, strict=False))
        coloring: dict[Any, list[int]] = {}
        for v, color in sorted(zip(self.owners(labels), flat, strict=False)):
            coloring.setdefault(labels[v], []).append(color)
        return coloring

    def slot(self, color: int) -> str:
        """The color's name, or else its number."""
        return self.slots[color - 1] if 0 < color <= len(self.slots) else str(color)

    def loads(self, coloring: Mapping[Any, Any], colors: int = 0) -> list[int]:
        """The size in each color, from 1 to the highest in use, or to `colors` if that is more."""
        loads = [0] * max(colors, max(flattened(coloring.values()), default=0))
        for label, held in coloring.items():
            for color in held if type(held) in _SEVERAL else (held,):
                loads[color - 1] += self.sizes.get(label, 1)
        return loads

    def broken(self, coloring: Mapping[Any, Any]) -> list[str]:
        """A sentence for each rule that the coloring breaks. Edges are not looked at.

        A vertex has one color, or a list of them.
        """
        pairs = assignments(coloring)
        faults = [
            f"{label} may not have {self._color(color)}"
            for label, color in pairs
            if not self.permits(label, color)
        ]
        if self.has_demands or len(pairs) != len(coloring):
            counts = Counter(label for label, _ in set(pairs))
            faults += [
                f"{label} needs {demand:,} color{'s' * (demand > 1)} and has {counts[label]:,}"
                for label in coloring
                if counts[label] != (demand := self.demands.get(label, 1))
            ]
        if self.capacity is not None:
            loads: Counter[int] = Counter()
            for label, color in pairs:
                loads[color] += self.size(label)
            faults += [
                f"{self._color(color)} holds {load:,}, over the capacity of {room:,}"
                for color, load in sorted(loads.items())
                if load > (room := self.fewer_seats.get(color, self.capacity))
            ]
        for group in self.together:
            given = [label for label in group if label in coloring]
            faults += [
                f"{given[0]} and {label} must be together, and are not"
                for label in given
                if coloring[label] != coloring[given[0]]
            ]
        return faults

    def restricted(self, labels: Iterable[Hashable]) -> Rules:
        """The rules of these vertices alone."""
        return self.relabeled({label: label for label in labels})

    def relabeled(self, names: Mapping[Any, Hashable]) -> Rules:
        """Each vertex in `names` under its new label. The others are left out."""

        def renamed(table: Mapping[Any, Any]) -> Any:
            return {names[label]: value for label, value in table.items() if label in names}

        tables = {name: renamed(getattr(self, name)) for name in _BY_LABEL}
        groups = [[names[label] for label in group if label in names] for group in self.together]
        return replace(self, together=groups, **tables)

    def fixes(self, label: Hashable) -> bool:
        return len(self.allowed.get(label, ())) == 1

    def pinned(self, label: Hashable, color: int) -> Rules:
        """With this vertex fixed to this color, in place of the rules that it had."""
        freed = self.freed(label)
        return replace(freed, allowed={**freed.allowed, label: color})

    def freed(self, label: Hashable) -> Rules:
        """With any color allowed for this vertex."""
        allowed, forbidden = dict(self.allowed), dict(self.forbidden)
        allowed.pop(label, None)
        forbidden.pop(label, None)
        return replace(self, allowed=allowed, forbidden=forbidden)

    def fitted(self, graph: Graph) -> Rules:
        """By the graph's own labels, where an exam with no size has the number of its students.

        A label may be given as its text, and an edge as the pair of its ends. Raises ValueError for
        one that the graph lacks.
        """
        names: dict[Any, Hashable] = dict(zip(graph.label_texts(), graph.labels, strict=True))
        names |= {label: label for label in graph.labels}
        named = [label for name in _BY_LABEL for label in getattr(self, name)]
        named += [label for group in self.together for label in group]
        if named and graph.origin and graph.origin.problem == "edges":
            names |= _by_ends(graph.origin, graph.labels)
        for label in named:
            if names.setdefault(label, names.get(str(label))) is None:
                raise ValueError(f"a rule names {label!r}, which is no vertex of the graph")
        rules = self.relabeled(names)
        if graph.groups is None:
            return rules
        import numpy as np

        students = np.bincount(graph.groups.indices, minlength=graph.vertices).tolist()
        return replace(
            rules, sizes=dict(zip(graph.labels, students, strict=True)) | {**rules.sizes}
        )

    def by_text(self, graph: Graph) -> Rules:
        """By the texts of the graph's labels, as they are stored."""
        return self.relabeled(dict(zip(graph.labels, graph.label_texts(), strict=True)))

    def summary(self) -> str:
        """Such as "2 fixed, 1 with forbidden colors, capacity 90"."""
        fixed = sum(len(colors) == 1 for colors in self.allowed.values())
        counts = {
            "fixed": fixed,
            "with allowed colors": len(self.allowed) - fixed,
            "with forbidden colors": sum(map(bool, self.forbidden.values())),
            "with several colors": sum(demand > 1 for demand in self.demands.values()),
            "kept together": sum(map(len, self.together)),
        }
        parts = [f"{count:,} {what}" for what, count in counts.items() if count]
        if self.capacity is not None:
            least = f"{min(self.fewer_seats.values()):,} to " if self.fewer_seats else ""
            parts.append(f"capacity {least}{self.capacity:,}")
        return ", ".join(parts)

    def canonical_text(self, labels: Sequence[Hashable]) -> str:
        """The rules of these vertices, for a fingerprint. What rules out nothing is left out."""
        lists = [
            [sorted(self.allowed[label] - self.forbidden.get(label, frozenset())), None]
            if label in self.allowed
            else [None, sorted(self.forbidden.get(label, ()))]
            for label in labels
        ]
        sizes = None if self.capacity is None else list(map(self.size, labels))
        demands = [self.demand(labels).tolist()] if self.has_demands else []
        place = {label: v for v, label in enumerate(labels)} if self.together else {}
        groups = sorted(sorted(place[label] for label in group) for group in self.together)
        more = {"seats": list(self.fewer_seats.items()), "together": groups}
        calendar = [more] if any(more.values()) else []
        return json.dumps([lists, sizes, self.capacity, *demands, *calendar])

    def to_json(self) -> dict[str, Any]:
        optional = {
            "demands": {str(label): demand for label, demand in self.demands.items()},
            "together": [list(map(str, group)) for group in self.together],
            "seats": list(map(list, self.seats.items())),  # as pairs, since JSON's keys are text
            "days": list(self.days),
        }
        return {
            "allowed": {str(label): sorted(each) for label, each in self.allowed.items()},
            "forbidden": {str(label): sorted(each) for label, each in self.forbidden.items()},
            "slots": list(self.slots),
            "sizes": {str(label): size for label, size in self.sizes.items()},
            "capacity": self.capacity,
        } | {key: value for key, value in optional.items() if value}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any] | None) -> Rules | None:
        if stored is None:
            return None
        stored = {**stored, "seats": dict(stored.get("seats", ()))}
        return cls(**{key: stored[key] for key in cls.__dataclass_fields__ if key in stored})

    def _numbers(self, colors: Any) -> frozenset[int]:
        several = isinstance(colors, Iterable) and not isinstance(colors, str)
        return frozenset(map(self._number, colors if several else [colors]))

    def _number(self, color: Any) -> int:
        if not isinstance(color, str):
            return _whole(color, 1, "a color", MAX_COLOR)
        if color not in self.slots:
            raise ValueError(f"no slot is called {color!r}")
        return self.slots.index(color) + 1

    def _color(self, color: int) -> str:
        return self.slot(color) if color <= len(self.slots) else f"color {color}"


def flattened(colors: Iterable[Any]) -> list[Any]:
    """One list of colors, from a color or a list of them for each vertex."""
    return [color for held in colors for color in (held if type(held) in _SEVERAL else [held])]


def assignments(coloring: Mapping[Any, Any]) -> list[tuple[Any, int]]:
    """Each (label, color) of a coloring, where a label has one color or a list of them."""
    return [(label, color) for label, held in coloring.items() for color in flattened([held])]


def _disjoint(groups: Iterable[Iterable[Hashable]]) -> tuple[tuple[Hashable, ...], ...]:
    """Groups that overlap are joined, and those of one vertex are dropped."""
    group_of: dict[Hashable, tuple[Hashable, ...]] = {}
    for group in groups:
        if isinstance(group, str) or not isinstance(group, Iterable):
            raise ValueError(f"together must list groups of vertices, not {group!r}")
        joined = dict.fromkeys(each for label in group for each in group_of.get(label, [label]))
        group_of |= dict.fromkeys(joined, tuple(joined))
    return tuple(group for label, group in group_of.items() if group[1:] and group[0] == label)


def _by_ends(origin: Origin, labels: Sequence[Hashable]) -> dict[Any, Hashable]:
    """Of parallel edges, their ends name the first."""
    tails, heads = ([origin.graph.labels[v] for v in ends.tolist()] for ends in origin.ends())
    edges = reversed(list(zip(tails, heads, labels, strict=True)))
    return {ends: label for u, v, label in edges for ends in ((u, v), (v, u))}


def _whole(value: Any, least: int, what: str, limit: int = MAX_SIZE) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= limit
    ):
        raise ValueError(f"{what} must be a whole number from {least} to {limit:,}, not {value!r}")
    return int(value)


def _rebuilt(fields: dict[str, Any]) -> Rules:
    return Rules(**fields)
