"""Loading what a run needs before its clock starts."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from cgcolor.solver.params import Params
from cgcolor.solver.recipes import RECIPES

OnProgress = Callable[[int, int, str], None]


def prepare(params: Params, on_progress: OnProgress | None = None, ruled: bool = False) -> None:
    """Load what a run with `params` needs, compiling kernels on first use.

    `ruled` is for a graph whose rules bind.
    `on_progress(done, total, what)` is called before each step.
    """
    from cgcolor.solver.jit.kernel import KERNELS

    steps = _steps(params, ruled)
    for done, (module, what) in enumerate(steps):
        if on_progress:
            on_progress(done, len(steps), what)
        import_module(f"cgcolor.solver.{module}")
        for kernel in list(KERNELS):
            kernel.load()


def _steps(params: Params, ruled: bool) -> list[tuple[str, str]]:
    steps = [
        ("core.subproblem", "colorings"),
        ("reductions.structure", "reductions"),
        ("heuristics.descent", "tabu search"),
        ("pricing.local_search", "local search"),
        ("pricing.dense_search", "the dense search"),
        ("pricing.sparse_search", "the sparse search"),
        ("engine", "column generation"),
    ]
    if params.goal == "exact" or params.colors is not None or params.explain or ruled:
        steps += [("exact.listing", "the listing"), ("plan.portfolio", "the list search")]
    if ruled:
        steps += [("rules.plan", "the searches with rules")]
    if params.explain:
        steps += [("explanation.cores", "the search for a core")]
    if params.problem == "edges":
        steps += [("edges.bounds", "edge coloring")]
    if params.balance or params.spread:
        steps += [("plan.arranging", "annealing")]
    if RECIPES[params.method].master != "direct":
        steps += [("relaxation.cvxpy_master", "CVXPY"), ("pricing.scip", "SCIP")]
    return steps
