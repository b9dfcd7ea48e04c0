"""What each method's name stands for. A method is a set of techniques, never a code path."""

from dataclasses import dataclass, replace
from typing import Literal

Method = Literal["standard", "fast", "paper", "scip"]
Initial = Literal["algorithm1", "singletons", "coloring", "maximal"]

SCIP_MAX_EDGES = 3300  # with more among the weighted vertices, one proof overruns SCIP's allowance


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """What one value of --method stands for: a master, a pricer, and their defaults."""

    about: str  # what it runs on, for the user; it must fit two lines of the form
    master: Literal["cvxpy", "cvxpy-warm", "direct"]
    exact_pricer: Literal["scip-edges", "scip-many", "scip-first", "search"]
    initial: Initial
    columns: int
    tolerance: float
    reductions: bool = False  # solve the parts that are left of the graph, in its place
    local_search: bool = False  # call the exact pricer only when local search finds no column
    approximate_master: bool = False  # fill the pool before the first simplex; needs local search
    backtracking: bool = False  # try to settle χ of a small graph before any LP
    shortlist: bool = False  # price from a list of heavy sets, where affordable; needs it too


_STANDARD = Recipe(
    about=(
        "An approximate master, then CVXPY. Local search, then SCIP, which hands over to "
        f"the integer search above {SCIP_MAX_EDGES:,} edges or after about 2 s."
    ),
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
    "fast": replace(
        _STANDARD,
        about=(
            "An approximate master, then a dense simplex. Local search, then the integer search, "
            "with a shortlist of the heavy sets that it meets."
        ),
        master="direct",
        exact_pricer="search",
        shortlist=True,
        backtracking=True,
    ),
    "paper": Recipe(
        about="CVXPY from scratch, and one column from SCIP, each iteration. It is slow.",
        master="cvxpy",
        exact_pricer="scip-edges",
        initial="maximal",
        columns=1,
        tolerance=1e-6,
    ),
    "scip": Recipe(
        about="CVXPY solves every master. SCIP gives every column, many a solve, and the proof.",
        master="cvxpy-warm",
        exact_pricer="scip-many",
        initial="coloring",
        columns=100,
        tolerance=1e-6,
        reductions=True,
    ),
}
