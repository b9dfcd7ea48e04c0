"""What a run reports while it goes. Every field is plain JSON, and vertices are numbers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Phase:
    """The run turned to other work, such as "column generation"."""

    seconds: float
    name: str


@dataclass(frozen=True)
class Iteration:
    """One round of column generation."""

    seconds: float
    number: int
    rmp: float  # an upper bound on χ_f, and no lower bound on anything
    bound: float  # the best proved lower bound on χ_f so far
    reduced_cost: float | None  # of the best column that pricing found
    added: int
    columns: int
    pricer: str
    master: str = ""
    farley: float | None = None  # the bound that these duals prove, where pricing was exact


@dataclass(frozen=True)
class FractionalBounds:
    """The proved interval around χ_f narrowed."""

    seconds: float
    lower: float
    upper: float


@dataclass(frozen=True)
class LowerBound:
    """χ ≥ value is proved."""

    seconds: float
    value: int
    method: str


@dataclass(frozen=True)
class UpperBound:
    """A checked coloring: vertex v has `colors[v]`, from 1 to value."""

    seconds: float
    value: int
    method: str
    colors: list[int]


@dataclass(frozen=True)
class Arranged:
    """A checked coloring that is better balanced or spread. It may use all the colors asked for."""

    seconds: float
    lightest: int  # of the colors' loads
    heaviest: int
    spread_cost: float | None
    colors: list[int]
    same_day: int | None = None  # pairs of a student's exams on one day, where slots have days


@dataclass(frozen=True)
class Clashing:
    """The best assignment to the colors asked for. It is no proper coloring, unless it costs 0."""

    seconds: float
    cost: int  # the weight of its clashes
    lower: int  # proved: no assignment costs less
    students: int | None  # who have a clash; None without enrollments
    about: list[int]  # the colors and a checksum of the weights, which `lower` holds for
    colors: list[int]


@dataclass(frozen=True)
class Clique:
    """The largest clique so far."""

    seconds: float
    vertices: list[int]


@dataclass(frozen=True)
class Search:
    """Progress of one method of the exact phase on the question "are `colors` enough?"."""

    seconds: float
    method: str
    colors: int
    nodes: int  # tree nodes, SAT conflicts or local search moves
    done: float | None  # estimated share of its tree that is closed; None where nobody can say
    core_seconds_left: float | None = None  # estimated with it


@dataclass(frozen=True)
class CoreSearch:
    """Progress of `explain`: so many vertices need the colors, and so many of them must stay."""

    seconds: float
    vertices: int
    necessary: int


@dataclass(frozen=True)
class Note:
    """A sentence for the log."""

    seconds: float
    text: str


Event = (
    Phase
    | Iteration
    | FractionalBounds
    | LowerBound
    | UpperBound
    | Arranged
    | Clashing
    | Clique
    | Search
    | CoreSearch
    | Note
)
OnEvent = Callable[[Event], None]
