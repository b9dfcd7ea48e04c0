"""A run loads its kernels before its clock starts, and no others."""

import threading
import time

import networkx as nx
import pytest

from cgcolor.solver import Params, Rules, events, solve
from cgcolor.solver.jit import kernel
from cgcolor.solver.jit.kernel import Kernel
from cgcolor.solver.preparation import needed_kernels
from cgcolor.solver.storage.run import Run
from cgcolor.solver.workers import warming
from cgcolor.solver.workers.execution import record_solve
from cgcolor.tui.report.verdict import bracket
from tests.solver import truth

DENSE, SPARSE = nx.gnp_random_graph(55, 0.5, 1), nx.gnp_random_graph(50, 0.13, 1)


@pytest.mark.parametrize(
    ("graph", "settings", "rules"),
    [
        (DENSE, {}, None),
        (SPARSE, {"method": "standard"}, None),
        (DENSE, {"method": "standard"}, None),
        (DENSE, {"method": "scip", "max_iterations": 1}, None),
        (nx.gnp_random_graph(420, 0.5, 1), {"max_iterations": 12}, None),
        (DENSE, {"method": "paper", "max_iterations": 1}, None),
        (nx.mycielski_graph(5), {"goal": "exact", "record_proof": True, "explain": True}, None),
        (nx.petersen_graph(), {"problem": "edges", "balance": True}, None),
        (nx.mycielski_graph(4), {}, Rules(allowed={0: [2]}, capacity=3)),
    ],
)
def test_every_kernel_that_a_run_calls_was_foreseen(graph, settings, rules, monkeypatch):
    called, foreseen, call = set(), set(), Kernel.__call__

    def noted_call(kernel, *arguments):
        called.add(kernel)
        return call(kernel, *arguments)

    def noted_needs(*arguments):
        foreseen.update(kernels := needed_kernels(*arguments))
        return kernels

    monkeypatch.setattr(Kernel, "__call__", noted_call)
    monkeypatch.setattr("cgcolor.solver.preparation.needed_kernels", noted_needs)
    solve(graph, Params(**{"method": "fast", "threads": 1} | settings), rules=rules)
    assert called and not {f"{each.__module__}.{each.__name__}" for each in called - foreseen}


def test_a_plain_bound_waits_for_no_kernel_of_other_work():
    needed_kernels(Params(goal="exact", explain=True), None, resumed=True)  # imports them all
    modules = {each.__module__ for each in needed_kernels(Params(), truth.ours(DENSE), False)}
    assert not {name.split(".")[2] for name in modules} & {"exact", "certificate", "explanation"}
    assert not {name.split(".")[-1] for name in modules} & {"pivoting", "shortlist"}


def test_a_kernel_that_loads_late_takes_nothing_from_the_time_limit(monkeypatch):
    clock, now, log = time.perf_counter, [0.0], []
    monkeypatch.setattr(time, "perf_counter", lambda: clock() + now[0])

    def stall_once(event):
        if isinstance(event, events.Iteration) and not log:
            log.append(event)
            with kernel.LATENESS:
                now[0] += 5000

    result = solve(DENSE, Params(method="fast", threads=1, time_limit=1000), stall_once)
    assert log and result.stop_reason == "converged"


def _never_compiled(number: int) -> int:
    return number


@pytest.mark.parametrize("must_compile", [True, False])
def test_the_first_bounds_show_while_the_rest_compiles(must_compile, monkeypatch, tmp_path):
    graph, run, shown = truth.ours(nx.mycielski_graph(4)), Run(1, list), []
    solve(graph, Params(method="fast", threads=1))
    monkeypatch.setenv("CGCOLOR_KERNEL_CACHE", str(tmp_path))
    kernels = [Kernel(_never_compiled)] if must_compile else []
    monkeypatch.setattr("cgcolor.solver.preparation.needed_kernels", lambda *_: kernels)

    def write(record):
        if record["type"] == "progress":
            run.apply(record)
            shown.append(bracket(run))

    record_solve(graph, Params(method="fast", threads=1), write)
    assert shown[-1] == ("3 ≤ χ ≤ 4" if must_compile else "")


def test_a_run_does_not_wait_for_all_that_the_app_was_compiling_ahead(monkeypatch):
    """Or it could not show its first bounds until then."""
    steps, began, waits = [], threading.Event(), threading.Event()

    def compile_slowly(_params, on_progress):
        for step in range(5):
            on_progress(step, 5, "a kernel")
            steps.append(step)
            began.set()
            waits.wait()

    monkeypatch.setattr(warming, "prepare", compile_slowly)
    (ahead := warming.Warming()).resume()
    began.wait()
    ahead.pause(lambda *_: waits.set())
    assert steps == [0]
