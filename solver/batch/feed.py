"""Reading ahead on a thread, so that a large file or a slow pipe holds up no finished row."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterator

from cgcolor.solver.batch.plan import Work

# In edges. Even an empty graph weighs something, which bounds the number that wait.
MAX_WEIGHT = 1_000_000
LEAST_WEIGHT = 4_000


class Feed:
    """A queue of runs to hand out, which a thread fills, but never beyond a bound on memory."""

    def __init__(self, works: Iterator[Work]) -> None:
        self._waiting: deque[Work] = deque()
        self._weight = 0
        self._change = threading.Condition()
        self._ended = self._closed = False
        self._error: Exception | None = None
        threading.Thread(target=self._fill, args=(works,), daemon=True).start()

    def __len__(self) -> int:
        return len(self._waiting)

    @property
    def exhausted(self) -> bool:
        return self._ended and not self._waiting

    def peek(self) -> Work | None:
        return self._waiting[0] if self._waiting else None

    def take(self) -> Work:
        with self._change:
            work = self._waiting.popleft()
            self._weight -= _weight(work)
            self._change.notify()
        return work

    def close(self) -> None:
        """Raises whatever ended the input early."""
        with self._change:
            self._closed = True
            self._change.notify()
        if self._error is not None:
            raise self._error

    def _fill(self, works: Iterator[Work]) -> None:
        try:
            for work in works:
                with self._change:
                    self._waiting.append(work)
                    self._weight += _weight(work)
                    self._change.wait_for(lambda: self._weight < MAX_WEIGHT or self._closed)
                    if self._closed:
                        return
        except Exception as error:
            self._error = error
        finally:
            self._ended = True


def _weight(work: Work) -> int:
    return LEAST_WEIGHT + (work.graph.vertices + work.graph.edges if work.graph else 0)
