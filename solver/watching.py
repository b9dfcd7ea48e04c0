"""Following column generation one iteration at a time: what can be seen, and who may pause it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

SMALL_GRAPH = 60  # vertices; up to here CVXPY and SCIP are quick, and every LP is worth keeping
NO_PRICING = "none needed"  # the pricer of an iteration whose value has met a proved bound

WeightedSet = tuple[list[int], float]


@dataclass(frozen=True, kw_only=True)
class LpSnapshot:
    """One iteration's restricted master (RMP), in plain data and the user's vertex numbers."""

    iteration: int
    value: float  # the RMP's own, so that of a part if the graph was reduced
    lower: float  # the best proved lower bound on the whole graph's χ_f
    farley: float | None  # the lower bound that these duals prove, if pricing was exact
    vertices: list[int]  # the RMP's rows
    demands: list[int]
    duals: list[float]
    cover: list[WeightedSet]  # columns in use with their λ, the largest first
    in_use: int  # more than `cover` lists, where that was cut short
    entering: list[WeightedSet]  # new columns with their dual weight, the heaviest first
    pricer: str
    exact: bool  # the master was solved by a simplex, and not just approximately


Describe = Callable[[int | None], LpSnapshot]  # takes the most vertices to list in all columns


class Watcher(Protocol):
    """Looks at each iteration of a run. The run's clock stands still during `pause`."""

    live: bool  # somebody looks on, so it is worth a little time to show more
    paused_seconds: float  # in all; the run adds to it

    def see(self, describe: Describe) -> None:
        """Called after each iteration. `describe` may be called later, from any thread."""

    def wants_pause(self, iterations: int) -> bool:
        """Asked after each iteration, and between slices of any other work."""

    def pause(self, iterations: int) -> None:
        """Return once the run may go on."""
