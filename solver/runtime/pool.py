"""Warm local processes that run tasks, where a crash costs one task and no more.

`concurrent.futures` breaks as a whole when one process dies, and its way of starting processes
fails inside a Textual app.
"""

from __future__ import annotations

import os
import signal
import socket
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection, wait
from typing import IO, Any, Protocol

from cgcolor.solver import processes
from cgcolor.solver.params import MAX_DEFAULT_THREADS, Params, available_cores

Task = Callable[[], Any]  # picklable


@dataclass(frozen=True)
class Crash:
    """The outcome of a task that raised, or whose process died."""

    cause: str


class Workers(Protocol):
    """Where a batch runs its tasks: local processes, or a cluster."""

    size: int  # how many tasks can run at once

    @property
    def has_room(self) -> bool: ...

    def fit(self, params: Params) -> Params:
        """`params` with the threads that a run gets here."""

    def submit(self, chunk: Sequence[Task]) -> None:
        """Run these tasks one after another, on one worker."""

    def collect(self, timeout: float) -> list[tuple[Any, Any]]:
        """The tasks that ended, each with its value or a Crash. Every task comes back once."""

    def close(self) -> None:
        """Drop whatever is still running."""


class Pool:
    """At most `size` processes, started when needed. Their own output goes to `log`, or ours."""

    def __init__(self, size: int, log: IO[bytes] | None = None) -> None:
        self.size = size
        self._log = log
        self._processes: list[_Process] = []
        self._backlog: deque[Sequence[Task]] = deque()

    @property
    def has_room(self) -> bool:
        return len(self._backlog) + sum(bool(each.tasks) for each in self._processes) < self.size

    @property
    def busy(self) -> bool:
        return bool(self._backlog) or any(each.tasks for each in self._processes)

    def fit(self, params: Params) -> Params:
        """Runs at once use no more threads in all than there are cores."""
        share = max(1, available_cores() // self.size)
        return replace(params, threads=min(params.threads or MAX_DEFAULT_THREADS, share))

    def submit(self, chunk: Sequence[Task]) -> None:
        self._backlog.append(chunk)
        self._hand_out()

    def collect(self, timeout: float) -> list[tuple[Any, Any]]:
        ready = wait([each.connection for each in self._processes], timeout)
        ended = []
        for process in [each for each in self._processes if each.connection in ready]:
            try:
                while process.connection.poll():
                    outcome = process.connection.recv()
                    ended.append((process.tasks.popleft(), outcome))
                    process.proven = True
            except (EOFError, OSError):
                ended += self._bury(process)
        self._shrink()
        self._hand_out()
        return ended

    def close(self) -> None:
        self._backlog.clear()
        while self._processes:
            self._processes.pop().end()

    def limit_memory(self, most: float) -> None:
        """Kill each process that holds more than `most` bytes, with its children. Needs psutil."""
        import psutil  # it comes with Dask, whose workers alone ask for this

        for process in self._processes:
            with suppress(psutil.Error):
                leader = psutil.Process(process.pid)
                if sum(each.memory_info().rss for each in [leader, *leader.children()]) > most:
                    process.cause = f"it needed more than its {most / 1e6:,.0f} MB of memory"
                    leader.kill()

    def _hand_out(self) -> None:
        while self._backlog:
            idle = next((each for each in self._processes if not each.tasks), None)
            if idle is None and len(self._processes) >= self.size:
                return
            if idle is None:
                idle = _Process(self._log)
                self._processes.append(idle)
            if idle.send(self._backlog[0]):
                self._backlog.popleft()
            else:
                self._bury(idle)

    def _bury(self, process: _Process) -> list[tuple[Task, Crash]]:
        """Blame the task that was running, and queue those behind it again."""
        self._processes.remove(process)
        status = process.end()
        crash = Crash(process.cause or _cause_of_death(status))
        blamed = [(process.tasks.popleft(), crash)] if process.tasks else []
        if process.tasks:
            self._backlog.appendleft(list(process.tasks))
        return blamed

    def _shrink(self) -> None:
        for process in self._processes[::-1]:
            if len(self._processes) > self.size and not process.tasks:
                self._bury(process)


class _Process:
    def __init__(self, log: IO[bytes] | None) -> None:
        ours, theirs = socket.socketpair()
        with theirs:
            descriptor = theirs.fileno()
            self._popen = processes.start("workers.worker", [str(descriptor)], log, [descriptor])
        self.connection = Connection(ours.detach())
        self.tasks: deque[Task] = deque()
        self.pid, self.cause = self._popen.pid, ""  # why we killed it
        self.proven = False  # it has finished a task

    def send(self, chunk: Sequence[Task]) -> bool:
        """False if the process died while idle, which is no fault of these tasks."""
        try:
            self.connection.send(list(chunk))
        except OSError:
            if self.proven:
                return False
        self.tasks.extend(chunk)
        return True

    def end(self) -> int:
        """Kill the process and its children. Until we reap it, its id cannot be reused."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._popen.pid, signal.SIGKILL)
        self.connection.close()
        return self._popen.wait()


def _cause_of_death(status: int) -> str:
    if status >= 0:
        return f"the worker exited with status {status}; see worker.log"
    if status == -signal.SIGKILL:
        return "the worker was killed (SIGKILL), by a person or for want of memory"
    names = {each.value: each.name for each in signal.Signals}
    return f"the worker died of {names.get(-status, f'signal {-status}')}"
