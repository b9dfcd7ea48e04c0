"""Loading what a run needs before its clock starts."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from subprocess import DEVNULL
from typing import TYPE_CHECKING

from cgcolor.solver import processes
from cgcolor.solver.params import Params, available_cores
from cgcolor.solver.recipes import RECIPES

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph
    from cgcolor.solver.jit.kernel import Kernel

OnProgress = Callable[[int, int, str], None]

AHEAD_VARIABLE = "CGCOLOR_COMPILE_AHEAD"
DENSE_THROUGHOUT = 0.4  # above this density, the vertices with weight are hardly ever sparse
_PACKAGE = "cgcolor.solver"


def prepare(
    params: Params,
    on_progress: OnProgress | None = None,
    graph: Graph | None = None,
    resumed: bool = False,
    before_compiling: Callable[[], None] = lambda: None,
) -> None:
    """Load what a run with `params` needs, on any plain graph unless one is given.

    `on_progress(done, total, what)` is called before each step. `before_compiling` is called
    only if the wait will be long, once the other cores have begun.
    """
    tell = on_progress or (lambda *_: None)
    tell(0, 1, "the libraries")
    from cgcolor.solver.jit import cache
    from cgcolor.solver.jit.compiling import load_all

    kernels = needed_kernels(params, graph, resumed)

    def meanwhile() -> None:
        if not all(kernel.loaded or cache.has(kernel.key) for kernel in kernels):
            before_compiling()
        if RECIPES[params.method].master != "direct":
            _import("lp.cvxpy_master", "pricing.scip", "pricing.scip_collector")
        if graph is not None and graph.is_ruled:
            import_module("scipy.optimize")

    if all(kernel.loaded for kernel in kernels):  # the usual case, for each of many small runs
        return meanwhile()
    load_all(kernels, available_cores(), tell, meanwhile)


def needed_kernels(params: Params, graph: Graph | None, resumed: bool) -> list[Kernel]:
    """All that the engine imports, but those of the parts that this run leaves alone."""
    return _kernels_of(tuple(_optional_parts(params, graph, resumed).items()))


@functools.cache
def _kernels_of(parts: tuple[tuple[str, bool], ...]) -> list[Kernel]:
    from cgcolor.solver.jit.kernel import KERNELS

    _import("engine", *(name for name, wanted in parts if wanted))
    spared = tuple(f"{_PACKAGE}.{name}." for name, wanted in parts if not wanted)
    return [kernel for kernel in KERNELS if not f"{kernel.__module__}.".startswith(spared)]


def _optional_parts(params: Params, graph: Graph | None, resumed: bool) -> dict[str, bool]:
    """Modules and packages that only some runs use, and whether this one may."""
    from cgcolor.solver.model.adjacency import MAX_DENSE_VERTICES
    from cgcolor.solver.portfolio.job import LARGE_FROM

    ruled = graph is not None and graph.is_ruled
    searches = params.goal == "exact" or params.colors is not None or params.explain or ruled
    dense = graph is not None and 2 * graph.edges > DENSE_THROUGHOUT * graph.vertices**2
    recipe, arranges = RECIPES[params.method], params.balance or params.spread
    initial = params.initial or recipe.initial
    return {
        "exact": searches,
        **dict.fromkeys(
            ("heuristics.ruled_search", "reductions.palette", "pricing.knapsack"), ruled
        ),
        **dict.fromkeys(("explanation", "explanation.cores"), params.explain),
        **dict.fromkeys(("edges", "edges.bounds"), params.problem == "edges"),
        **dict.fromkeys(("timetable", "timetable.arranging"), arranges or params.fewest_clashes),
        **dict.fromkeys(
            ("timetable.fewest_clashes", "timetable.clash_annealing", "timetable.clash_bounds"),
            params.fewest_clashes,
        ),
        **dict.fromkeys(("pricing.shortlist", "pricing.set_list"), searches or recipe.shortlist),
        "lp.pivoting": searches or recipe.master == "direct",
        "certificate": resumed,
        "pricing.sparse_search": searches or not dense,
        "pricing.edge_cover": searches or not dense or recipe.master != "direct",
        "heuristics.sparse_tabu": graph is not None and graph.vertices > MAX_DENSE_VERTICES,
        "heuristics.early_bounds": graph is None or ruled or graph.vertices >= LARGE_FROM,
        "lp.first_columns": initial in ("algorithm1", "maximal"),
    }


def is_ahead_wanted() -> bool:
    """Whether the user allows compiling in the background for later runs."""
    return os.environ.get(AHEAD_VARIABLE) != "0"


def compile_ahead() -> None:
    """If this process had to compile, start one that does the rest at the lowest priority."""
    from cgcolor.solver.jit import compiling

    if compiling.had_to_compile() and is_ahead_wanted():
        with suppress(OSError):
            processes.start("preparation", [], DEVNULL)


def compile_everything(on_progress: OnProgress, cores: int) -> None:
    """Fill the cache for every kind of run. What is there already is not loaded."""
    from cgcolor.solver.jit.compiling import fill_cache
    from cgcolor.solver.jit.kernel import KERNELS

    likeliest = needed_kernels(Params(goal="exact", method="paper"), None, resumed=True)
    _import(*_optional_parts(Params(), None, resumed=False))
    for kernels in (likeliest, KERNELS):
        fill_cache(list(kernels), cores, on_progress)


def _import(*modules: str) -> None:
    for module in modules:
        import_module(f"{_PACKAGE}.{module}")


if __name__ == "__main__":
    os.nice(19)
    compile_everything(lambda *_: None, cores=1)
