"""How the app feels: its first frame, its keys, its traffic and its memory.

Run `python -m benchmarks.app`. It drives the installed app in a pseudo-terminal of 160×48.
"""

from __future__ import annotations

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import psutil

from benchmarks.graphs import path_of
from cgcolor.data import resolve_one
from cgcolor.solver import Params, events
from cgcolor.solver.api import prepare
from cgcolor.solver.jit import cache
from cgcolor.solver.storage import files, journal, records
from cgcolor.solver.storage.history import open_store
from cgcolor.solver.storage.session import Session
from cgcolor.tui.settings import Settings
from tests.tui.terminal import APP, Terminal, eventually, our_processes

SIZE = (160, 48)
REPEATS = 5
KEYS = 40
TRAFFIC_SECONDS = 8
EVENTS, EVENTS_AT_ONCE = 100_000, 500
HARD_GRAPH = "random-200-0.5-1"
EMPTY_APP = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("Instances")
Empty().run()
"""

Row = tuple[str, str, str]


@contextmanager
def new_user(params: Params) -> Iterator[None]:
    """One who has the compiled kernels already."""
    os.environ[cache.FOLDER_VARIABLE] = str(cache.folder())
    with tempfile.TemporaryDirectory() as home:
        for kind in ("STATE", "CACHE", "CONFIG"):
            os.environ[f"XDG_{kind}_HOME"] = f"{home}/{kind.lower()}"
        Settings(params).save()
        yield
        eventually(lambda: not our_processes())


def seconds_until(terminal: Terminal, wanted: bytes, start: float) -> float:
    """By the bytes, since emulating the screen would add the benchmark's own time."""
    received = b""
    while wanted not in received:
        received += terminal.child.read_nonblocking(1 << 16, 60)
        assert time.perf_counter() - start < 60, f"never saw {wanted!r}"
    seconds = time.perf_counter() - start
    terminal.take(received)
    return seconds


def watch(terminal: Terminal, seconds: float) -> float:
    """Bytes a second."""
    before, start = len(terminal.received), time.perf_counter()
    while time.perf_counter() - start < seconds:
        terminal.read()
    return (len(terminal.received) - before) / (time.perf_counter() - start)


def wait_until_warm(terminal: Terminal) -> None:
    def work() -> float:
        return sum(sum(each.cpu_times()[:2]) for each in our_processes())

    before = -1.0
    while (now := work()) - before > 0.1:
        before = now
        watch(terminal, 1)


def first_frame() -> Iterator[Row]:
    def launch(command: Sequence[str]) -> float:
        with new_user(Params()):
            start = time.perf_counter()
            with Terminal(command, SIZE) as terminal:
                return seconds_until(terminal, b"Instances", start)

    pairs = [(launch([APP]), launch([sys.executable, "-c", EMPTY_APP])) for _ in range(REPEATS)]
    ours, empty = map(statistics.median, zip(*pairs, strict=True))
    yield "First frame, against an empty Textual app", f"{ours / empty:.2f}×", "at most 2×"


def first_iteration() -> Iterator[Row]:
    name = "gcol1"
    times = []
    for _ in range(REPEATS):
        with new_user(Params()), Terminal(size=SIZE) as terminal:
            terminal.wait_for("Quit")
            terminal.send(f"/{name}\r")
            wait_until_warm(terminal)
            start = time.perf_counter()
            terminal.send("\r")
            # The plot's legend, which is drawn with the first iteration.
            times.append(seconds_until(terminal, b"RMP value (upper", start))
            terminal.send("Xq")
            terminal.exit_status()
    median = statistics.median(times)
    yield f"Enter to the first iteration of {name}", f"{median:.2f} s", "at most 0.5 s"


def during_a_run() -> Iterator[Row]:
    params = Params(method="fast", goal="exact", time_limit=0, threads=2)
    with new_user(params), Terminal(size=SIZE) as terminal:
        terminal.wait_for("Quit")
        wait_until_warm(terminal)
        terminal.send(f"/{HARD_GRAPH}\r\r")
        terminal.wait_for("Proved so far")
        busy = watch(terminal, TRAFFIC_SECONDS)
        times = []
        for press in range(KEYS):
            start = time.perf_counter()
            terminal.send(" ")
            times.append(seconds_until(terminal, b"1 of " if press % 2 else b"marked", start))
            watch(terminal, 0.1)
        assert open_store().runs[0].active
        terminal.send("x")
        terminal.wait_for("1 done")
        watch(terminal, 2)
        idle = watch(terminal, 3)
    median, worst = 1000 * statistics.median(times), 1000 * max(times)
    yield "A key during a run on two threads", f"{median:.0f} ms, worst {worst:.0f}", "under 50 ms"
    yield "Sent during a run", f"{busy / 1000:.1f} kB/s", "under 30 kB/s"
    yield "Sent when idle", f"{idle:.0f} B/s", "nothing"


def under_a_flood() -> Iterator[Row]:
    """The benchmark plays the worker, and writes iterations as fast as the app takes them."""
    with new_user(Params()):
        session = Session.create()
        (number,) = session.enqueue(records.Job(resolve_one(HARD_GRAPH), Params()))
        path = session.paths.journal(number)
        files.touch(session.paths.unseen)
        for record in (records.started(), records.solving(Params())):
            journal.append(path, record)
        with files.Lock(session.paths.worker_lock), files.Lock(path), Terminal(size=SIZE) as app:
            app.wait_for("1 running")
            sizes, rates = [], []
            for first in range(0, EVENTS, EVENTS_AT_ONCE):
                with path.open("ab") as file:
                    file.writelines(map(_iteration, range(first + 1, first + EVENTS_AT_ONCE + 1)))
                rates.append(watch(app, 0.1))
                sizes.append(psutil.Process(app.child.pid).memory_info().rss)
            app.wait_for(f"{EVENTS:,}")
    growth = sizes[-1] / sizes[len(sizes) // 10]
    yield (
        "Sent during a flood of events",
        f"{statistics.mean(rates) / 1000:.1f} kB/s",
        "under 30 kB/s",
    )
    yield "Memory at 100,000 events, against 10,000", f"{growth:.2f}×", "flat"


def _iteration(number: int) -> bytes:
    gap = 5 / number**0.3
    event = events.Iteration(number / 5000, number, 20 + gap, 20 - gap, -gap, 1, number, "flood")
    return journal.encode(records.from_event(event))


def main() -> None:
    os.environ["CGCOLOR_INSTANCES"] = str(path_of("gcol1").parent)  # a new user has no cache
    prepare(Params(goal="exact"))
    print("| Measure | Result | Target |\n|---|--:|---|")
    for measure in (first_frame, first_iteration, during_a_run, under_a_flood):
        for row in measure():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
