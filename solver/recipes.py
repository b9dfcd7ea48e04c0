"""What each method's name stands for. A method is a set of techniques, never a code path."""

from dataclasses import dataclass, replace
from typing import Literal

Method = Literal["standard", "fast", "paper", "scip"]
Initial = Literal["algorithm1", "singletons", "coloring", "maximal"]


@dataclass(frozen=True, kw_only=True)
class Recipe:
    master: Literal["cvxpy", "cvxpy-warm", "direct"]
    exact_pricer: Literal["scip-edges", "scip-many", "scip-first", "search"]
    initial: Initial
    columns: int
    tolerance: float
    reductions: bool = False  # solve the parts that are left of the graph, in its place
    local_search: bool = False  # call the exact pricer only when local search finds no column
    approximate_master: bool = False  # fill the pool before the first simplex; needs local search


_STANDARD = Recipe(
    master="cvxpy-warm",
    exact_pricer="scip-first",
    initial="coloring",
    columns=50,
    tolerance=2e-7,
    reductions=True,
    local_search=True,
    approximate_master=True,
)

RECIPES: dict[str, Recipe] = {
    "standard": _STANDARD,
    "fast": replace(_STANDARD, master="direct", exact_pricer="search"),
    "paper": Recipe(
        master="cvxpy", exact_pricer="scip-edges", initial="maximal", columns=1, tolerance=1e-6
    ),
    "scip": Recipe(
        master="cvxpy-warm",
        exact_pricer="scip-many",
        initial="coloring",
        columns=100,
        tolerance=1e-6,
        reductions=True,
    ),
}
