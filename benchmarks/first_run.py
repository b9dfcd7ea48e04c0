"""The first answer after installing: `cgcolor solve gcol1` with an empty cache of kernels."""

from __future__ import annotations

import compileall
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cgcolor.data
import cgcolor.solver
import cgcolor.tui
from benchmarks.graphs import path_of
from benchmarks.output import heading, row
from benchmarks.runs import unit
from cgcolor.solver.jit.cache import FOLDER_VARIABLE
from cgcolor.solver.preparation import AHEAD_VARIABLE

# In this order, on one cache. Nothing is compiled ahead, so each pays for all that it lacks.
RUNS = {
    "first run": [],
    "second run": [],
    "first `paper` run, to one iteration": ["--method", "paper", "--max-iterations", "1"],
    "first `exact` run": ["--goal", "exact"],
}


def measure(options: list[str], environment: dict[str, str]) -> tuple[float, float]:
    """Seconds by the clock, and of CPU in all its processes."""

    def cpu() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    command = [Path(sys.executable).with_name("cgcolor"), "solve", path_of("gcol1"), *options]
    started, used = time.perf_counter(), cpu()
    subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started, cpu() - used


def compile_bytecode() -> None:
    """As pip does when it installs. An editable install, or one by uv, has none yet."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    code = "import cvxpy, numba, pyscipopt, rich.console; numba.njit(lambda: 0)()"
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    for package in (cgcolor.data, cgcolor.solver, cgcolor.tui):
        compileall.compile_dir(package.__path__[0], quiet=1)


def main() -> None:
    compile_bytecode()
    yardstick = unit()
    heading("The first run", "gcol1", "seconds", "CPU seconds", "yardsticks", "kernels compiled")
    with tempfile.TemporaryDirectory() as home:
        kernels, before = Path(home, "kernels"), 0
        private = {FOLDER_VARIABLE: str(kernels), "XDG_STATE_HOME": home, AHEAD_VARIABLE: "0"}
        for name, options in RUNS.items():
            seconds, cpu = measure(options, os.environ | private)
            count = len(list(kernels.glob("*.kernel")))
            row(name, seconds, cpu, seconds / yardstick, count - before)
            before = count
    print(f"\nThe yardstick takes {yardstick:.2f} s on gcol21.")


if __name__ == "__main__":
    main()
