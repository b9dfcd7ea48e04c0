"""A batch's tasks on an existing Dask cluster."""

from __future__ import annotations

import pickle
from collections.abc import Sequence
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from cgcolor.solver.dask_connection import DaskConnection
from cgcolor.solver.params import Params
from cgcolor.solver.runtime.pool import Crash, Task
from cgcolor.solver.storage.errors import JobError, cause_of
from cgcolor.solver.workers import cluster_worker

CHUNKS_A_THREAD = 2  # one running, and one ready to follow it


class Cluster:
    """Dask runs a lost worker's tasks again; each future ends once, so each task has one row."""

    def __init__(self, address: str, most: int | None = None) -> None:
        """`most` caps the runs at once. Raises ClusterError, as its methods do."""
        self._dask, self._most = (
            DaskConnection(address, "; the same command goes on from here"),
            most,
        )
        self._going: dict[Any, Sequence[Task]] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self.size = self._dask.threads()

    @property
    def has_room(self) -> bool:
        return len(self._going) < (self._most or CHUNKS_A_THREAD * max(self.size, 1))

    def fit(self, params: Params) -> Params:
        """Dask gives a task one thread."""
        return replace(params, threads=params.threads or 1)

    def submit(self, chunk: Sequence[Task]) -> None:
        future = self._dask.submit(cluster_worker.__name__, pickle.dumps(list(chunk)))
        self._going[future] = chunk
        future.add_done_callback(self._ended.put)

    def collect(self, timeout: float) -> list[tuple[Any, Any]]:
        self.size = self._dask.threads()
        try:
            future = self._ended.get(timeout=timeout)
        except Empty:
            return []
        chunk = self._going.pop(future)
        return list(zip(chunk, self._outcomes(future, len(chunk)), strict=True))

    def close(self) -> None:
        self._dask.close()

    def _outcomes(self, future: Any, count: int) -> list[Any]:
        from distributed import KilledWorker

        if future.cancelled():
            raise self._dask.lost()
        try:
            answer = future.result()
        except KilledWorker:
            return [Crash("several Dask workers died while running it")] * count
        except Exception as error:
            raise JobError(f"{self._dask.address}: a worker failed: {cause_of(error)}") from error
        return self._dask.unpickled(answer)
