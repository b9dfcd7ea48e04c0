"""The tuned numbers that a user may set, and how a run's values reach its algorithms.

An algorithm declares its numbers as the fields of a class, and gets this run's instance with
`context.tuning[ItsClass]`. A field that is named in `PARAMETERS` takes the user's value.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

Group = TypeVar("Group")


class Parameter(NamedTuple):
    """A number for `--set`. Its default's type says whether it must be whole."""

    default: int | float
    least: int | float
    most: int | float
    meaning: str


PARAMETERS: dict[str, Parameter] = {
    # The master
    "pool_size": Parameter(3, 2, 1000, "Columns a vertex, above which the master retires a third"),
    "approximate_from": Parameter(50, 1, 10**6, "Vertices from which an approximate master begins"),
    "smoothing": Parameter(
        0.7, 0.0, 0.99, "Share of its duals that the approximate master keeps in a sweep"
    ),
    "sweeps": Parameter(
        20, 1, 10_000, "Sweeps of the approximate master between two pricing rounds"
    ),
    "penalty": Parameter(
        0.07, 1e-3, 10.0, "The approximate master's penalty on uncovered demand, in mean duals"
    ),
    # Pricing
    "pricing_moves": Parameter(15, 1, 10_000, "Moves a vertex, in one try of the local search"),
    "scip_allowance": Parameter(
        1.25, 0.0, 1e6, "Nominal seconds of SCIP before our search takes over"
    ),
    "node_columns": Parameter(
        30, 1, 10_000, "Columns an iteration, in the tree and in careful dives"
    ),
    # Colorings
    "tenure_spread": Parameter(10, 1, 1000, "A tabu tenure's random part is below this"),
    "tenure_percent": Parameter(60, 0, 1000, "Tabu tenure, in percent of the vertices at fault"),
    "child_moves": Parameter(100, 1, 10**5, "HEAD's first moves a child, for each color"),
    "generations_a_cycle": Parameter(10, 1, 1000, "HEAD's generations before its elite comes back"),
    "weighted_share": Parameter(1.0, 0.01, 100.0, "Time of each weighted search; HEAD's is 3"),
    "far_share": Parameter(0.25, 0.0, 100.0, "Time for aiming several colors lower; 0 is off"),
    "dive_noise": Parameter(0.3, 0.0, 10.0, "Random share added to each λ, so that dives differ"),
    "dive_dead_ends": Parameter(30, 1, 10**6, "Dead ends after which a dive starts afresh"),
    # The exact methods
    "branching_amount": Parameter(0.55, 0.01, 0.99, "The λ that the best pair to branch on shares"),
    "theta_vertices": Parameter(1200, 0, 4096, "The most vertices of the theta bound; 0 is off"),
    "part_seconds": Parameter(3.0, 1e-4, 3600, "The most work on a part before it is split"),
    "proof_megabytes": Parameter(200, 0, 10**6, "The cap on the steps that one search records"),
    # Shares of the time
    "lp_share": Parameter(1.0, 0.01, 100.0, "Factor on the time of the LP and the trees"),
    "local_search_share": Parameter(1.0, 0.0, 100.0, "Factor on the time of the coloring searches"),
    "diving_share": Parameter(1.0, 0.0, 100.0, "Factor on the time of the dives"),
    "sat_share": Parameter(1.0, 0.0, 100.0, "Factor on the time of SAT"),
    "symmetry_share": Parameter(1.0, 0.0, 100.0, "Factor on the time for symmetric colorings"),
    "subgraph_share": Parameter(1.0, 0.0, 100.0, "Factor on the time for hard subgraphs"),
    "early_bounds_share": Parameter(1.0, 0.0, 100.0, "Factor on the time for early bounds"),
}
DEFAULTS: dict[str, Any] = {name: parameter.default for name, parameter in PARAMETERS.items()}
# Names that an earlier release had. Scripts and stored runs may still give them, to no effect.
RETIRED: set[str] = set()


class Tuning:
    """One run's tuned numbers. `chosen` holds those that the user set, by name."""

    def __init__(self, chosen: Mapping[str, float] | None = None) -> None:
        self._chosen = dict(chosen or {})
        self._groups: dict[type, Any] = {}

    def __getitem__(self, group: type[Group]) -> Group:
        """The instance of a dataclass or a named tuple that has the user's values in its fields."""
        if group not in self._groups:
            own = self._chosen.keys() & PARAMETERS.keys() & group.__annotations__.keys()
            self._groups[group] = group(**{name: self._chosen[name] for name in own})
        return self._groups[group]
