"""Cube and conquer: two workers against one, the outlook, lost workers, and a simulated cluster.

Only the first two go by the clock. The others count nodes or CPU seconds. Dask runs on loopback.
"""

from __future__ import annotations

import bisect
import heapq
import itertools
import json
import math
import os
import random
import resource
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.output import heading, row, run_parts
from cgcolor.data import load, resolve_one
from cgcolor.solver import Params, solve
from cgcolor.solver.api import prepare
from cgcolor.solver.certificate import check_bound
from cgcolor.solver.dask_connection import DaskConnection
from cgcolor.solver.exact import remote_parts
from cgcolor.solver.exact.branch_price import decide_by_branching
from cgcolor.solver.exact.column_enumeration import decide_by_enumeration
from cgcolor.solver.exact.conquer import Conquest, PartTuning
from cgcolor.solver.exact.method import OutOfRoom
from cgcolor.solver.exact.part_tree import Node, PartTree
from cgcolor.solver.exact.parts import Outcome, Part
from cgcolor.solver.exact.sat_parts import decide_by_cubes
from cgcolor.solver.model.columns import Columns
from cgcolor.solver.model.problem import Problem
from cgcolor.solver.model.proof_data import encode
from cgcolor.solver.model.proofs import LowerBound, Weighting
from cgcolor.solver.result import Outlook
from cgcolor.solver.runtime.scheduler import Scheduler, TaskContext
from cgcolor.solver.storage.history import list_sessions
from cgcolor.solver.tuning import Tuning
from cgcolor.tui.report.outlook import share_and_time

ENUMERATION, BRANCHING, SAT = "column enumeration", "branch-and-price", "SAT in parts"
Question = tuple[str, str, int]  # a method, a graph, and the colors

A_MINUTE: list[Question] = [
    (ENUMERATION, "random-100-0.5-27", 14),
    (BRANCHING, "gcol10", 14),
    (SAT, "random-86-0.5-1", 12),
]
SOME_SECONDS: list[Question] = [  # 3 at least; a tenth of less is over before a branch is sampled
    *((ENUMERATION, f"random-100-0.5-{seed}", 14) for seed in (6, 12, 14, 20, 21, 27, 28, 30, 33)),
    (ENUMERATION, "random-125-0.5-5", 16),
    (ENUMERATION, "gcol29", 29),
    *((ENUMERATION, name, 14) for name in ("gcol11", "gcol18")),
    *((BRANCHING, name, 14) for name in ("gcol3", "gcol10", "gcol12", "gcol15", "gcol19")),
    (SAT, "random-80-0.5-1", 11),
    (SAT, "random-86-0.5-2", 12),
]
HOURS: list[Question] = [(ENUMERATION, f"random-155-0.5-{seed}", 19) for seed in (3, 2)]
OPEN: list[Question] = [
    (BRANCHING, "DSJC250.5", 26),
    (ENUMERATION, "DSJC500.9", 123),
    (SAT, "DSJC250.1", 6),
    *((ENUMERATION, f"gcol{number}", 29) for number in (22, 28, 29, 30)),
    *((BRANCHING, f"gcol{number}", 29 + (number == 26)) for number in (21, 23, 24, 25, 26, 27)),
]
WORKERS = (64, 1024)
DISTURBED = ("random-100-0.5-6", 14)


def cpu_seconds() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def decider(method: str, name: str, colors: int) -> tuple[Problem, Callable[..., Any]]:
    """One method alone. It takes a context, a callback for progress, and whether to record."""
    prepare(Params(goal="exact", method="fast"))
    problem = Problem(graph := load(resolve_one(name)))
    if method == SAT:
        return problem, partial(decide_by_cubes, problem, colors)
    result = solve(graph, Params(method="fast", threads=1, time_limit=0))
    if method == BRANCHING:
        columns = Columns.of_coloring(np.array(list((result.coloring or {}).values())) - 1)
        return problem, partial(decide_by_branching, problem, columns, colors)
    vertices, weights = map(np.array, zip(*result.evidence.weights.items(), strict=True))
    weighting = Weighting(vertices.astype(np.int32), weights, result.evidence.capacity)
    return problem, partial(decide_by_enumeration, problem, weighting, colors)


@dataclass
class Search:
    answer: Any  # None if it was cut off
    seconds: float
    outlooks: list[tuple[float, Outlook]]  # in CPU seconds, each with those spent by then
    cpu: float


def search(
    decide: Callable[..., Any],
    threads: int = 1,
    record: bool = False,
    most_cpu: float = math.inf,
    cluster: DaskConnection | None = None,
    **tuned: float,
) -> Search:
    answers, outlooks = [None], list[tuple[float, float, Outlook]]()
    cpu, started, spent = cpu_seconds(), time.perf_counter(), [0.0]

    def on_progress(_: int, outlook: Outlook | None) -> None:
        spent[0] = cpu_seconds() - cpu
        if outlook and not (outlooks and outlooks[-1][2] is outlook):
            outlooks.append((spent[0], time.perf_counter() - started, outlook))

    def task(context: TaskContext) -> None:
        with context.until(lambda: spent[0] > most_cpu):
            answers.append(decide(context, on_progress, record))

    scheduler = Scheduler(threads, 0, threading.Event(), 0, Tuning(tuned))
    scheduler.cluster = cluster
    scheduler.run(task)
    # The product goes by the clock, which on a busy machine runs ahead of the CPU's time.
    scaled = [
        (used, Outlook(each.colors, each.done, each.core_seconds_left * used / wall))
        for used, wall, each in outlooks
    ]
    return Search(answers[-1], time.perf_counter() - started, scaled, cpu_seconds() - cpu)


def on_threads(decide: Callable[..., Any]) -> Iterator[Search]:
    return (search(decide, threads, record=True) for threads in (1, 2))


def on_dask(decide: Callable[..., Any]) -> Iterator[Search]:
    """Its times include the check of the proof, which comes before the bound rests on it."""
    with loopback_dask() as dask, closing(DaskConnection(dask.address)) as cluster:
        for _ in range(2):
            dask.add_worker()
            yield search(decide, record=True, cluster=cluster)


def dask_workers() -> None:
    workers(A_MINUTE[:1], on_dask)


def workers(
    questions: list[Question] = A_MINUTE, searches: Callable[..., Iterator[Search]] = on_threads
) -> None:
    titles = "Method", "Graph", "Colors", "One, s", "Two, s", "Sooner", "Check, s", "Proof"
    heading("Two workers against one, with the proof recorded", *titles)
    for method, name, colors in questions:
        problem, decide = decider(method, name, colors)
        one, two = searches(decide)
        started = time.perf_counter()
        verdict = check_bound(problem.graph, encode(LowerBound(colors + 1, method, two.answer)))
        times = one.seconds, two.seconds, f"{one.seconds / two.seconds:.2f}×"
        row(method, name, colors, *times, time.perf_counter() - started, verdict)


def outlook() -> None:
    titles = "Method", "Graph", "Colors", "CPU s", "Left", "Estimate", "Ratio"
    heading("The outlook after a tenth of the work", *titles)
    near = 0
    for method, name, colors in SOME_SECONDS:
        whole = search(decider(method, name, colors)[1])
        early = [each for used, each in whole.outlooks if used <= whole.cpu / 10]
        left, estimate = 0.9 * whole.cpu, early[-1].core_seconds_left if early else math.nan
        near += 1 / 3 <= estimate / left <= 3
        row(method, name, colors, whole.cpu, left, estimate, estimate / left)
    print(f"\nWithin 3 times of the truth: {near} of {len(SOME_SECONDS)}")


def open_bounds(questions: list[Question] = OPEN, most_cpu: float = 20) -> None:
    heading("Outlooks for the open bounds", "Graph", "Colors", "Method", "Sample, CPU s", "Outlook")
    for method, name, colors in questions:
        try:
            found = search(decider(method, name, colors)[1], most_cpu=most_cpu)
        except OutOfRoom:
            row(name, colors, method, "", "over its cap")
            continue
        words = "no sampled branch has ended"
        if found.answer is not None:
            words = f"decided: {'yes' if isinstance(found.answer, np.ndarray) else 'no'}"
        elif found.outlooks:
            words = share_and_time(
                found.outlooks[-1][1].done, found.outlooks[-1][1].core_seconds_left
            )
        row(name, colors, method, found.cpu, words)


@contextmanager
def loopback_dask() -> Iterator[Any]:
    from tests.tui.commands.test_cluster import Dask  # it makes sure that all is on loopback

    with ExitStack() as held:
        folder = held.enter_context(tempfile.TemporaryDirectory())
        held.enter_context(patch.dict(os.environ, XDG_STATE_HOME=folder))
        yield Dask(Path(folder), held)


def losses() -> None:
    """Only column enumeration works, so that the nodes count the work."""
    name, colors = DISTURBED
    others = ("local_search", "diving", "sat", "symmetry", "subgraph")
    options = [f"--set={other}_share=0" for other in others]
    options += [f"--colors={colors}", "--time-limit=0", "--method=fast", "--threads=1", "--json"]
    program = [sys.executable, "-m", "cgcolor.tui.commands"]
    calm = json.loads(subprocess.check_output([*program, "solve", name, *options, "--no-history"]))

    def nodes() -> int:
        runs = [run for session in list_sessions() for run in session.refresh()]
        latest = runs[0].searches.get("list search") if runs else None
        return latest.nodes if latest else 0

    def wait_for(share: float) -> None:
        while nodes() < share * calm["nodes"] and client.poll() is None:
            time.sleep(0.2)

    with loopback_dask() as dask:
        first, options = dask.add_worker(), [*options, f"--scheduler={dask.address}"]
        client = subprocess.Popen([*program, "solve", name, *options], stdout=subprocess.DEVNULL)
        wait_for(0.2)
        dask.add_worker()
        wait_for(0.4)
        first.kill()
        wait_for(0.6)
        client.kill()
        client.wait()
        before = nodes()
        after = json.loads(subprocess.check_output([*program, "resume", *options]))
    heading(
        "A worker added, one killed, and the client killed", "Run", "Enough", "Nodes", "Warnings"
    )
    row("Undisturbed", calm["colorable"], calm["nodes"], len(calm["warnings"]))
    row("Disturbed", after["colorable"], before + after["nodes"], len(after["warnings"]))


@dataclass
class Sampled:
    weight: float
    seconds: float
    children: list[float]  # their weights
    hurried: bool


def sample(question: Question, most_cpu: float) -> tuple[list[Sampled], float]:
    """Some parts, with the budgets of the largest cluster, and the client's seconds for a part.

    The first are split in a hurry, as they are while workers are short of parts. That gets a third
    of the time at most, so the replay has fewer parts to begin with than a real cluster would.
    """
    parts, own, mark, hurried = list[Sampled](), [0.0], [0.0], [True]
    settle, budget = Conquest.settle, PartTuning.budget

    def watched(conquest: Conquest, node: Node, outcome: Outcome) -> None:
        now = time.thread_time()
        children = [piece for piece in outcome.pieces if isinstance(piece, Part)]
        weights = [each.weight for each in children]
        parts.append(Sampled(node.weight, now - mark[0], weights, hurried[0]))
        for child in children:
            conquest.search.unpacked(child)
        settle(conquest, node, outcome)
        if hurried[0]:
            conquest.tree._to_follow.clear()  # many workers go wide, not deep
        hurried[0] &= conquest.tree.open < 2 * WORKERS[-1] and now < most_cpu / 3
        mark[0] = time.thread_time()
        own[0] += mark[0] - now

    def as_on_a_cluster(tuning: PartTuning, tree: PartTree, _: int) -> float:
        return budget(tuning, tree, WORKERS[-1]) if hurried[0] else WORKERS[-1] * tuning.a_task

    decide = decider(*question)[1]
    with (
        patch.object(Conquest, "settle", watched),
        patch.object(PartTuning, "budget", as_on_a_cluster),
    ):
        search(decide, most_cpu=most_cpu)
    return parts[:-1], own[0] / sum(1 + len(part.children) for part in parts)


def dask_costs(tasks: int = 500) -> tuple[float, float]:
    """CPU seconds for a task, in the client and in the scheduler."""
    from distributed import as_completed

    with loopback_dask() as dask, closing(DaskConnection(dask.address)) as cluster:
        dask.add_worker()
        client, scheduler = time.process_time(), sum(dask.scheduler.cpu_times()[:2])
        futures = [cluster.client.submit(bytes, os.urandom(5000), pure=False) for _ in range(tasks)]
        assert len(list(as_completed(futures, cluster.client.loop, with_results=True))) == tasks
        scheduler = sum(dask.scheduler.cpu_times()[:2]) - scheduler
        return (time.process_time() - client) / tasks, scheduler / tasks


def grown(parts: list[Sampled], seed: int) -> Any:
    """A whole tree of (seconds, children). A part behaves as a sampled one of like weight did."""
    rng, known = (
        random.Random(seed),
        sorted((part for part in parts if not part.hurried), key=lambda part: part.weight),
    )
    weights, itself = [part.weight for part in known], {part.weight: part for part in parts[1:]}

    def grow(weight: float) -> Any:
        place = bisect.bisect_left(weights, weight)
        nearest = sorted(
            known[max(0, place - 2) : place + 2], key=lambda p: abs(math.log(p.weight / weight))
        )
        like = itself.get(weight) or rng.choice(nearest[:2])
        return like.seconds, [
            grow(min(child / like.weight, 0.99) * weight) for child in like.children
        ]

    return parts[0].seconds, [grow(weight) for weight in parts[0].children]


def replayed(
    root: Any, count: int, budget: float, a_task: float, a_part: float
) -> tuple[float, float]:
    """The work and the time on `count` workers. The client handles one task at a time."""
    rng, order = random.Random(0), itertools.count()
    waiting, going, free = [root], list[Any](), [0.0] * count
    client = work = 0.0
    while waiting or going:
        while waiting and len(going) < remote_parts.TASKS_A_WORKER * count:
            spare = len(waiting) // (remote_parts.TASKS_A_WORKER * count)
            seconds, children, parts = 0.0, [], 0
            while seconds < budget and parts < max(1, min(spare, remote_parts.MOST_PARTS_A_TASK)):
                place = rng.randrange(len(waiting))
                waiting[place], waiting[-1] = waiting[-1], waiting[place]
                own, more = waiting.pop()
                seconds, children, parts = seconds + own, children + more, parts + 1
            client, work = client + a_task, work + seconds
            heapq.heapreplace(free, end := max(free[0], client) + a_task + seconds)
            heapq.heappush(going, (end, next(order), parts, children))
        end, _, parts, children = heapq.heappop(going)
        client = max(client, end) + a_part * (parts + len(children))
        waiting += children
    return work, client


def simulation(most_cpu: float = 150) -> None:
    budget, a_task = WORKERS[-1] * PartTuning().a_task, max(costs := dask_costs())
    print(f"\nA task costs the client {1000 * costs[0]:.2f} ms, and Dask {1000 * costs[1]:.2f} ms.")
    titles = "Graph", "Sampled", "Seed", "Workers", "Core hours", "Seconds", "Efficiency"
    heading("A simulated cluster", *titles)
    for question in HOURS:
        parts, a_part = sample(question, most_cpu)
        for seed in range(3):
            root = grown(parts, seed)
            for count in WORKERS:
                work, seconds = replayed(root, count, budget, a_task, a_part)
                efficiency = f"{work / seconds / count:.0%}"
                row(question[1], len(parts), seed, count, work / 3600, seconds, efficiency)


if __name__ == "__main__":
    run_parts(__doc__, [workers, dask_workers, outlook, losses, simulation, open_bounds], usual=1)
