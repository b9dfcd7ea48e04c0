"""A pool's process: runs the tasks that arrive, and dies with whoever started it."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import traceback
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any, NoReturn

from cgcolor.solver.runtime.pool import Crash, Task
from cgcolor.solver.storage.errors import cause_of

NICENESS = 5  # so that the app answers keys at once while the solver has every core


def serve(connection: Connection) -> NoReturn:
    """Run each task that arrives, and send back its outcome."""
    inbox: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(connection, inbox), daemon=True).start()
    while True:
        for task in pickle.loads(inbox.get()):
            connection.send(attempt(task))


def attempt(task: Task) -> Any:
    """The task's value, or a Crash if it raises."""
    try:
        return task()
    except Exception as error:
        traceback.print_exc()
        return Crash(cause_of(error))


def _listen(connection: Connection, inbox: SimpleQueue[bytes]) -> None:
    try:
        while True:
            inbox.put(connection.recv_bytes())
    except (EOFError, OSError):
        os.killpg(os.getpid(), signal.SIGKILL)  # this process leads a group of its own


def main() -> None:
    """Serve the connection whose descriptor is the first argument."""
    descriptor = int(sys.argv[1])
    os.nice(NICENESS)
    os.set_inheritable(descriptor, False)  # a child holding it open would hide our death
    try:
        serve(Connection(descriptor))
    except BaseException:
        traceback.print_exc()
        os._exit(1)  # at once, so that the pool sees this status and not its own kill


if __name__ == "__main__":
    main()
