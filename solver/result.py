"""What a run proved."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from cgcolor.solver.lp_solution import LpSolution

SCHEMA = 1
_WHERE_KNOWN = (
    *("spread_cost", "balance_proved", "spread_proved"),
    *("same_day", "same_day_students", "back_to_back_students"),
)
NONE_FOUND = "none was found in the time, and there may be none"  # as `no_assignment`
MAX_DRAWN_CORE = 24  # vertices

Status = Literal["optimal", "bounded", "infeasible", "unknown"]
StopReason = Literal[
    "converged", "bounds_met", "decided", "time_limit", "iteration_limit", "stopped"
]


@dataclass(frozen=True)
class Fractional:
    """lower ≤ χ_f ≤ upper, however the run ended."""

    lower: float
    upper: float
    converged: bool


@dataclass(frozen=True)
class Seconds:
    """Where the time went. `bound` is the time to the end of column generation."""

    master: float
    pricing: float
    bound: float
    total: float
    parts: dict[str, float]  # by activity: "master", "coloring", each pricer, each exact method


@dataclass(frozen=True)
class Outlook:
    """An estimate for a search on "are `colors` enough?", from a sample. No bound rests on it."""

    colors: int
    done: float  # from 0 to 1
    core_seconds_left: float


@dataclass(frozen=True)
class Evidence:
    """No stable set weighs more than `capacity`, so χ ≥ χ_f ≥ sum(weights) / capacity."""

    weights: dict[int, int]  # by vertex number; the others weigh 0
    capacity: int

    @property
    def colors(self) -> int:
        return -(-sum(self.weights.values()) // self.capacity)


@dataclass(frozen=True, kw_only=True)
class Clashes:
    """The best assignment found to too few colors. It keeps every rule, but not every edge."""

    coloring: dict[Hashable, int]
    cost: int  # the weight of the edges that clash
    lower: int  # proved: no assignment costs less
    pairs: list[tuple[Hashable, Hashable, int]]  # those edges with their weights, heaviest first
    students: int | None  # who have a clash; None without enrollments
    loads: list[int]
    spread_cost: float | None

    def relabeled(self, name: Callable[[Any], Any]) -> Clashes:
        coloring = {name(label): color for label, color in self.coloring.items()}
        pairs = [(name(u), name(v), weight) for u, v, weight in self.pairs]
        return replace(self, coloring=coloring, pairs=pairs)

    def to_json(self) -> dict[str, Any]:
        texts = self.relabeled(str)
        return vars(texts) | {"pairs": list(map(list, texts.pairs))}


@dataclass(frozen=True, kw_only=True)
class Result:
    """The proved bounds on χ, the coloring behind the upper one, and the work that they took."""

    name: str
    vertices: int
    edges: int
    lower_bound: int
    upper_bound: int | None  # None only with rules, where there is no coloring or none was found
    lower_method: str
    upper_method: str
    stop_reason: StopReason
    fractional: Fractional
    colorable: bool | None
    coloring: dict[Hashable, Any] | None  # in the vertices' order; with demands, each has a list
    clique: list[Hashable]
    initial_columns: int
    iterations: int
    nodes: int
    seconds: Seconds
    warnings: list[str]
    evidence: Evidence
    proof: dict[str, Any] | None = field(default=None, repr=False)  # see model/proof_data.py
    proof_apart: int = 0  # in a stored result: the bound whose proof has a file of its own
    outlook: Outlook | None = None  # of the search that was cut off nearest to its end
    iterations_by_master: dict[str, int] = field(default_factory=dict)
    iterations_by_pricer: dict[str, int] = field(default_factory=dict)
    infeasible: str = ""  # why no number of colors keeps the rules, where that is proved
    infeasible_unrecorded: bool = False  # the steps of that proof were not kept
    loads: list[int] | None = None  # with rules: the size in each color, in order
    spread_cost: float | None = None  # Carter's measure
    balance_proved: bool | None = None  # False for the best found; None where it was not asked for
    spread_proved: bool | None = None
    clashes: Clashes | None = None  # with `fewest_clashes`
    no_assignment: str = ""  # why there is none of those
    # Where slots have days. These are about the coloring in `clashes`, if there is one.
    same_day: int | None = None  # pairs of one student's exams
    same_day_students: int | None = None
    back_to_back_students: int | None = None
    fewest: list[int] | None = None  # the colors behind `upper_bound`, if `coloring` has more
    # With `explain`: vertices that need `lower_bound` colors by themselves, or that no colors fit.
    core: list[Hashable] | None = None
    core_minimal: bool | None = None  # whether each of them, and each of these rules, is needed
    core_rules: list[dict[str, Any]] = field(default_factory=list)
    core_pairs: list[list[Any]] = field(default_factory=list)  # its lightest edges, in students
    core_edges: list[list[int]] | None = field(default=None, repr=False)  # by place; if small
    lp: LpSolution | None = field(default=None, repr=False, compare=False)  # it is not stored

    @property
    def duals(self) -> dict[Hashable, float] | None:
        """A weight for each node, under which no color class weighs more than 1.

        Their sum, each times its demand, is `fractional.lower`.
        """
        if self.lp is None:
            return None
        weights, heaviest = self.evidence.weights, self.evidence.capacity
        return {label: weights.get(v, 0) / heaviest for v, label in enumerate(self.lp.labels)}

    @property
    def cover(self) -> list[tuple[frozenset[Hashable], float]] | None:
        """Color classes with amounts λ that cover each demand, and sum to `fractional.upper`.

        None where that bound rests on a theorem, as for edges, or where no coloring is known.
        """
        if not self.lp or (classes := self.lp.classes()) is None:
            return None
        labels = self.lp.labels
        return [(frozenset(labels[v] for v in members), amount) for members, amount in classes]

    def lp_json(self) -> dict[str, Any]:
        """The keys that `--lp` adds to `to_json`."""
        assert self.lp
        texts, classes = list(map(str, self.lp.labels)), self.lp.classes()
        return {
            "duals": {str(label): dual for label, dual in (self.duals or {}).items()},
            "cover": classes
            and [
                {"vertices": [texts[v] for v in members], "weight": amount}
                for members, amount in classes
            ],
        }

    @property
    def status(self) -> Status:
        if self.upper_bound is None:
            return "infeasible" if self.infeasible else "unknown"
        return "optimal" if self.lower_bound == self.upper_bound else "bounded"

    @property
    def certified_bound(self) -> int:
        """The lower bound that a certificate of this result proves."""
        if self.proof:
            return self.proof["colors"]
        return max(self.proof_apart, len(self.clique), self.evidence.colors)

    @property
    def certified_in_full(self) -> bool:
        """Whether a certificate proves all that this result claims."""
        if self.infeasible:
            return not self.infeasible_unrecorded
        return self.certified_bound >= self.lower_bound

    def to_json(self) -> dict[str, Any]:
        """The object that `cgcolor solve --json` prints."""
        coloring = self.coloring and {str(label): color for label, color in self.coloring.items()}
        return {
            "schema": SCHEMA,
            "instance": {"name": self.name, "vertices": self.vertices, "edges": self.edges},
            "status": self.status,
            "stop_reason": self.stop_reason,
            "lower_bound": self.lower_bound,
            "upper_bound": self.upper_bound,
            "lower_method": self.lower_method,
            "upper_method": self.upper_method,
            "fractional": asdict(self.fractional),
            "colorable": self.colorable,
            "coloring": coloring,
            **({} if self.loads is None else {"loads": list(self.loads)}),
            **{key: vars(self)[key] for key in _WHERE_KNOWN if vars(self)[key] is not None},
            **({"infeasible": self.infeasible} if self.infeasible else {}),
            **({"clashes": self.clashes.to_json()} if self.clashes else {}),
            **(
                {"clashes": None, "no_assignment": self.no_assignment} if self.no_assignment else {}
            ),
            "clique": [str(label) for label in self.clique],
            **self._core_json(),
            "initial_columns": self.initial_columns,
            "iterations": self.iterations,
            "iterations_by_master": dict(self.iterations_by_master),
            "iterations_by_pricer": dict(self.iterations_by_pricer),
            "nodes": self.nodes,
            "outlook": self.outlook and asdict(self.outlook),
            "seconds": asdict(self.seconds),
            "warnings": list(self.warnings),
        }

    def _core_json(self) -> dict[str, Any]:
        if self.core is None:
            return {}
        more = {key: vars(self)[key] for key in ("core_rules", "core_pairs") if vars(self)[key]}
        return {"core": list(map(str, self.core)), "core_minimal": self.core_minimal, **more}


def proof_size(proof: object) -> int:
    """Roughly how many bytes a proof, given as plain data, takes as JSON."""
    if isinstance(proof, dict):
        return sum(map(proof_size, proof.values()))
    if isinstance(proof, list):
        return (
            8 * len(proof)
            if isinstance(proof[:1] and proof[0], int)
            else sum(map(proof_size, proof))
        )
    return len(proof) if isinstance(proof, str) else 0
