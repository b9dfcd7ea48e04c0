"""The SAT solver's own process, run as a script: CaDiCaL cannot be interrupted, but can be killed.

It reads a graph, or clauses that each end with 0, and then conflict budgets, one a line. It answers
each budget with a line of JSON.
Given the number of an open file as its argument, it writes its steps there, as binary LRAT.

The encoding is the partial-order one: `above(v, c)` says that v's color is greater than c.
"""

import ctypes
import json
import os
import sys
from array import array
from collections.abc import Iterator, Sequence
from itertools import groupby

from pysat.solvers import Solver

MAX_TRACE_BYTES = 4_000_000_000
LEAST_FREE_BYTES = 100_000_000  # on its disk; far more than one turn writes


def clauses(
    count: int, colors: int, clique: Sequence[int], ends: Sequence[int]
) -> Iterator[list[int]]:
    """Variable `v * step + c + 1` is above(v, c). The clique takes the first colors, in order."""
    step = colors - 1
    for v in range(count):
        for above in range(v * step + 1, (v + 1) * step):
            yield [above, -above - 1]
    for color, v in enumerate(clique):
        if color > 0:
            yield [v * step + color]
        if color < step:
            yield [-(v * step + color + 1)]
    for place in range(0, len(ends), 2):
        first, second = ends[place] * step, ends[place + 1] * step
        yield [first + 1, second + 1]
        for color in range(1, step):
            yield [-first - color, first + color + 1, -second - color, second + color + 1]
        yield [-first - step, -second - step]
    yield from _first_use_in_order(count, colors, clique)


def _first_use_in_order(count: int, colors: int, clique: Sequence[int]) -> Iterator[list[int]]:
    """The colors beyond the clique's are alike, so each may first appear only after the one before.

    `seen(v, c)` may hold only if some vertex up to v has a color greater than c.
    """
    step = colors - 1
    for color in range(len(clique) + 1, colors):
        seen = count * (step + color) + 1
        for v in range(count):
            before = [seen + v - 1] if v else []
            yield [-(v * step + color), *before]
            yield [-(seen + v), v * step + color - 1, *before]


def _split(literals: Sequence[int]) -> Iterator[list[int]]:
    return (list(clause) for is_literal, clause in groupby(literals, bool) if is_literal)


def _new_solver(trace: int | None) -> Solver:
    if trace is None:
        return Solver(name="cadical195")
    os.environ["CADICAL_LRAT"] = "1"  # python-sat starts the proof before it takes any option
    solver = Solver(name="cadical195", with_proof=True)
    os.dup2(trace, solver.solver.prfile.fileno())
    return solver


def _flush(solver: Solver, trace: int) -> int | None:
    """The bytes written so far. None once the file was given up, for its size or a full disk."""
    output = solver.solver.prfile.fileno()
    failed, disk = ctypes.CDLL(None).fflush(None), os.fstatvfs(trace)
    size = os.fstat(output).st_size
    if failed or size > MAX_TRACE_BYTES or disk.f_bavail * disk.f_frsize < LEAST_FREE_BYTES:
        os.dup2(os.open(os.devnull, os.O_WRONLY), output)
        os.ftruncate(trace, 0)
    return size if os.path.sameopenfile(output, trace) else None


def main() -> None:
    """Load the formula from standard input, and answer each budget of conflicts."""
    source = sys.stdin.buffer
    header, numbers = json.loads(source.readline()), array("i")
    is_graph = isinstance(header, list)
    count, colors, clique, edges = header if is_graph else (0, 0, [], 0)
    numbers.frombytes(
        source.read((2 * edges if is_graph else header["literals"]) * numbers.itemsize)
    )
    trace = int(sys.argv[1]) if sys.argv[1:] else None
    solver = _new_solver(trace)
    add = solver.solver.add_clause
    for clause in clauses(count, colors, clique, numbers) if is_graph else _split(numbers):
        add(clause)
    for line in source:
        solver.conf_budget(int(line))
        verdict = solver.solve_limited()
        reply = {"verdict": verdict, **solver.accum_stats()}
        if verdict and not is_graph:
            reply["model"] = solver.get_model()
        elif verdict:
            above, step = [literal > 0 for literal in solver.get_model()], colors - 1
            reply["colors"] = [sum(above[v * step : (v + 1) * step]) for v in range(count)]
        if trace is not None:
            reply["traced"] = _flush(solver, trace)
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
