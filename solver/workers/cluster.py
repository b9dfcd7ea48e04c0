"""The same tasks on an existing Dask cluster."""

from __future__ import annotations

import logging
import pickle
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from cgcolor.solver.params import Params
from cgcolor.solver.storage.errors import JobError, cause_of
from cgcolor.solver.storage.records import versions
from cgcolor.solver.workers.pool import Crash, Task

CONNECT_SECONDS = 10
COUNT_SECONDS = 2.0
CHUNKS_A_THREAD = 2  # one running, and one ready to follow it


class Cluster:
    """Dask runs a lost worker's tasks again; each future ends once, so each task has one row."""

    def __init__(self, address: str, most: int | None = None) -> None:
        """`most` caps the runs at once. Raises JobError."""
        self._address, self._most = address, most
        self._client = _connect(address)
        self._run_chunk = _chunk_runner(versions()["cgcolor"])
        self._going: dict[Any, Sequence[Task]] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self.size = 0
        try:
            self._check_versions()
            self._count_threads()
        except BaseException:
            self.close()
            raise

    @property
    def has_room(self) -> bool:
        return len(self._going) < (self._most or CHUNKS_A_THREAD * max(self.size, 1))

    def fit(self, params: Params) -> Params:
        """Dask gives a task one thread."""
        return replace(params, threads=params.threads or 1)

    def submit(self, chunk: Sequence[Task]) -> None:
        # As bytes, so that the scheduler needs no cgcolor of its own.
        payload = pickle.dumps(list(chunk))
        with warnings.catch_warnings(action="ignore"):  # Dask frowns on a large graph
            future = self._ask(lambda: self._client.submit(self._run_chunk, payload, pure=False))
        self._going[future] = chunk
        future.add_done_callback(self._ended.put)

    def collect(self, timeout: float) -> list[tuple[Any, Any]]:
        if self._client.status != "running":
            raise self._lost()
        if time.monotonic() - self._counted > COUNT_SECONDS:
            self._count_threads()
        try:
            future = self._ended.get(timeout=timeout)
        except Empty:
            return []
        chunk = self._going.pop(future)
        return list(zip(chunk, self._outcomes(future, len(chunk)), strict=True))

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=CONNECT_SECONDS)

    def _outcomes(self, future: Any, count: int) -> list[Any]:
        from distributed import KilledWorker

        if future.cancelled():
            raise self._lost()
        try:
            answer = future.result()
        except KilledWorker:
            return [Crash("several Dask workers died while running it")] * count
        except Exception as error:
            raise JobError(f"{self._address}: a worker failed: {cause_of(error)}") from error
        if isinstance(answer, str):
            raise self._mismatch("a worker", "cgcolor", answer, versions()["cgcolor"])
        return pickle.loads(answer)

    def _check_versions(self) -> None:
        found = self._ask(self._client.get_versions)
        ours = _compared(found["client"])
        parts = {"the scheduler": found["scheduler"]}
        parts |= {f"the worker at {address}": each for address, each in found["workers"].items()}
        for part, theirs in parts.items():
            for package, version in _compared(theirs).items():
                if version != ours[package]:
                    raise self._mismatch(part, package, version, ours[package])

    def _count_threads(self) -> None:
        """Workers come and go, as under SLURM."""
        self.size = sum(self._ask(self._client.nthreads).values())
        self._counted = time.monotonic()

    def _ask(self, request: Callable[[], Any]) -> Any:
        try:
            return request()
        except Exception as error:
            raise self._lost() from error

    def _lost(self) -> JobError:
        return JobError(f"{self._address}: lost the scheduler; the same command goes on from here")

    def _mismatch(self, part: str, package: str, theirs: str, ours: str) -> JobError:
        has = f"{package} {theirs}" if theirs else f"no {package}"
        return JobError(
            f"{self._address}: version mismatch: {part} has {has}, and this command has "
            f"{package} {ours}; install the same versions on both"
        )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise JobError("--scheduler needs Dask: pip install 'cgcolor[cluster]'") from error
    for name in list(logging.root.manager.loggerDict):  # we say what went wrong, in a line
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings(action="ignore"):
            return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        cause = " ".join(str(error).split())
        raise JobError(f"{address}: cannot reach a Dask scheduler ({cause})") from error


def _compared(report: dict[str, Any]) -> dict[str, str]:
    """What must be equal for pickles to travel."""
    packages = report["packages"]
    python = ".".join(str(packages.get("python")).split(".")[:2])
    return {"Python": python, "distributed": packages.get("distributed") or ""}


def _chunk_runner(wanted: str) -> Callable[[bytes], bytes | str]:
    # A nested function travels by value, so it runs even where cgcolor is missing or different.
    def cgcolor_chunk(payload: bytes) -> bytes | str:
        """The outcomes, or this worker's version of cgcolor if it is not the one wanted."""
        from importlib import import_module, metadata

        try:
            installed = metadata.version("cgcolor")
        except metadata.PackageNotFoundError:
            return ""
        if installed != wanted:
            return installed
        return import_module("cgcolor.solver.workers.cluster_worker").run_chunk(payload)

    return cgcolor_chunk
