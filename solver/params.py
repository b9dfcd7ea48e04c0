"""What a run is asked to do. An option is one field of Params; options.py says what it may hold."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from cgcolor.data.derived import ProblemName
from cgcolor.data.rules import MAX_SIZE
from cgcolor.solver.machine import available_cores as available_cores
from cgcolor.solver.options import ParamError as ParamError
from cgcolor.solver.options import option, options_of
from cgcolor.solver.recipes import RECIPES, Initial, Method

Goal = Literal["bound", "exact"]

MAX_DEFAULT_THREADS = 4
NOT_WITH_DEMANDS = "does not combine with demands, since it assumes one color for each vertex"
_ONE_COLOR_EACH = ("explain", "balance", "spread", "together", "fewest_clashes")
_RULE_FILE: dict[str, Any] = {"file": True, "remembered": False, "unset": "none"}


@dataclass(frozen=True, kw_only=True)
class Params:
    """The settings of one run. None leaves the choice to the method."""

    method: Method = option(
        "standard",
        "How the LP is solved.",
        form="main",
        hint={
            "standard": "CVXPY master; local search, then SCIP",
            "fast": "The quickest master and pricer",
            "paper": "As published: a SCIP column at a time",
            "scip": "CVXPY and SCIP alone, to convergence",
        },
    )
    goal: Goal = option(
        "bound",
        "Stop at the fractional chromatic number, or go on until the bounds meet.",
        form="main",
        hint={
            "bound": "Stop at χ_f, the bound of the LP",
            "exact": "Go on until the bounds on χ meet",
        },
    )
    colors: int | None = option(
        None,
        "Only answer whether K colors are enough.",
        placeholder="K",
        form="main",
        hint="Only ask whether this many are enough",
        unset="not asked",
        remembered=False,
    )
    time_limit: float = option(
        60.0,
        "One deadline for all phases; 0 means none.",
        placeholder="SECONDS",
        span=(0, math.inf),
        form="main",
        hint="Seconds for the whole run; 0 means none",
    )
    max_iterations: int | None = option(
        None,
        "Stop column generation after N iterations.",
        label="Iterations",
        hint="Stop column generation after so many",
        unset="no limit",
    )
    columns: int | None = option(
        None,
        "Columns added an iteration. By default, the method's.",
        span=(1, 10_000),
        hint="The most that one iteration may add",
    )
    initial: Initial | None = option(
        None,
        "The first columns. By default, the method's.",
        label="First columns",
        hint={
            "auto": "The method's own choice",
            "algorithm1": "The paper's Algorithm 1, as printed",
            "maximal": "Algorithm 1, with maximal cliques",
            "singletons": "A class for each vertex",
            "coloring": "The classes of a good coloring",
        },
    )
    tolerance: float | None = option(
        None,
        "The reduced cost that counts as 0. By default, the method's.",
        span=(1e-9, 0.1),
        label="Tolerance ε",
        hint="Converged when no reduced cost is under -ε",
    )
    seed: int = option(
        0,
        "With one thread and no deadline hit, it fixes the result.",
        span=(0, 2**63 - 1),
        form="main",
        hint="With one thread, it fixes the result",
    )
    threads: int | None = option(
        None,
        f"Threads for one run. By default, its cores, at most {MAX_DEFAULT_THREADS}.",
        span=(1, 1024),
        form="main",
        hint=f"For one run; auto is the cores, at most {MAX_DEFAULT_THREADS}",
    )
    scheduler: str | None = option(
        None,
        "Share the work among the workers of this Dask cluster.",
        placeholder="ADDRESS",
        remembered=False,
        hint="A Dask cluster that shares the search",
        unset="none",
    )
    explain: bool = option(
        False,
        "Also find a core: a minimal part that needs as many colors as the lower bound.",
        hint="Also find the part that needs the colors",
        remembered=False,
    )
    record_proof: bool = option(
        False,
        "Keep the steps of the searches, for a certificate. Asking for one turns this on.",
        hint="Keep the searches' steps for a certificate",
    )
    start: str | None = option(
        None,
        "A coloring to start from, in any format that --coloring writes.",
        file=True,
        remembered=False,
        hint="A file with a coloring to start from",
        unset="none",
    )
    allowed: str | None = option(
        None,
        "A table of label,colors, or the f lines of a DIMACS file. One color fixes a vertex.",
        hint="A table of label,colors; one color fixes",
        **_RULE_FILE,
    )
    forbidden: str | None = option(
        None,
        "A table of label,colors that a vertex may not have.",
        hint="A table of label,colors it may not have",
        **_RULE_FILE,
    )
    slots: str | None = option(
        None,
        "Names for the colors, in order: one a line, or a table of slot,seats,day.",
        hint="Names in order, or a table slot,seats,day",
        **_RULE_FILE,
    )
    capacity: int | None = option(
        None,
        "No color holds more than N in size.",
        span=(1, MAX_SIZE),
        remembered=False,
        hint="No color holds more than this in size",
        unset="no limit",
    )
    sizes: str | None = option(
        None,
        "A table of label,size. By default, an exam's students, or else 1.",
        hint="A table of label,size; else its students",
        **_RULE_FILE,
    )
    demands: str | None = option(
        None,
        "A table of label,demand, or the n lines of a DIMACS file. A vertex gets that many colors.",
        hint="A table of label,demand: colors for each",
        **_RULE_FILE,
    )
    together: str | None = option(
        None,
        "A table in which each row names vertices that must share a color.",
        hint="A table; each row shares one color",
        **_RULE_FILE,
    )
    problem: ProblemName = option(
        "vertices",
        "What is colored. An edge's label is U--V.",
        remembered=False,
        hint={
            "vertices": "Neighbors get different colors",
            "edges": "Edges that meet get different colors",
            "distance-2": "Neighbors' neighbors must differ too",
        },
    )
    parallel_edges: bool = option(
        False,
        "With --problem edges, color each repeat of an edge too. Its label is U--V#2, and so on.",
        remembered=False,
        hint="Color each repeat of an edge too",
    )
    fewest_clashes: bool = option(
        False,
        "Where the K of --colors, or else the named slots, are too few: the way that hurts least.",
        remembered=False,
        hint="If colors are too few, what hurts least",
    )
    balance: bool = option(
        False,
        "Then make the colors' loads as even as time allows.",
        remembered=False,
        hint="Then even out the colors' loads",
    )
    spread: bool = option(
        False,
        "Then keep each student's exams apart: on different days, and by Carter's measure.",
        remembered=False,
        hint="Then keep each student's exams apart",
    )
    tuning: Mapping[str, float] | None = option(
        None,
        "Change a tuned number that cgcolor parameters lists. Repeatable.",
        placeholder="NAME=VALUE",
        hint="NAME=VALUE …; F1 lists the names",
        unset="none",
    )

    def __post_init__(self) -> None:
        for name, declared in OPTIONS.items():
            object.__setattr__(self, name, declared.checked(getattr(self, name)))
        if self.parallel_edges and self.problem != "edges":
            raise ParamError("parallel_edges", 'needs the problem "edges"')
        if self.demands:
            self.require_fit_for_demands()

    def require_fit_for_demands(self) -> None:
        """Raise ParamError for an option that assumes one color for each vertex."""
        for name in _ONE_COLOR_EACH:
            if getattr(self, name, None):
                raise ParamError(name, NOT_WITH_DEMANDS)

    def chosen(self) -> dict[str, Any]:
        """The values that are not the defaults."""
        return {name: value for name, value in vars(self).items() if value != OPTIONS[name].default}

    def resolved(self) -> Params:
        """These parameters with the method's own values in place of None, where it has one."""
        if self.columns and self.initial and self.tolerance and self.threads:
            return self
        recipe = RECIPES[self.method]
        return replace(
            self,
            columns=self.columns or recipe.columns,
            initial=self.initial or recipe.initial,
            tolerance=self.tolerance or recipe.tolerance,
            threads=self.threads or min(available_cores(), MAX_DEFAULT_THREADS),
        )


OPTIONS = options_of(Params)
METHODS, INITIALS = OPTIONS["method"].choices, OPTIONS["initial"].choices
