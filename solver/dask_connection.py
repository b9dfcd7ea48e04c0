"""A connection to a Dask scheduler, for a batch's runs and for the parts of one search.

All that we send travels as bytes, so that the scheduler needs no cgcolor of its own.
"""

from __future__ import annotations

import pickle
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

CONNECT_SECONDS = 10
COUNT_SECONDS = 1.0


class ClusterError(Exception):
    """The cluster cannot be reached or used. The message is for the user."""


class DaskConnection:
    """Its methods raise ClusterError."""

    def __init__(self, address: str, advice: str = "") -> None:
        """`advice` ends the message for a lost scheduler."""
        from importlib import metadata

        self.address, self.client, self._advice = address, _connect(address), advice
        self.shares: dict[object, float] = {}  # of the workers, by each search that uses them
        self._version = metadata.version("cgcolor")
        self._call = _caller(self._version)
        self._threads, self._counted = 0, -COUNT_SECONDS
        try:
            self._check_versions()
        except BaseException:
            self.close()
            raise

    def threads(self) -> int:
        """Of all workers, who come and go, as under SLURM."""
        if self.client.status != "running":
            raise self.lost()
        if time.monotonic() - self._counted > COUNT_SECONDS:
            self._threads = sum(self._ask(self.client.nthreads).values())
            self._counted = time.monotonic()
        return self._threads

    def submit(self, module: str, *arguments: Any, retries: int = 0) -> Any:
        """A future for `run_on_worker(*arguments)` in `module`. Its result is for `unpickled`."""
        with warnings.catch_warnings(action="ignore"):  # Dask frowns on a large graph
            call = self._call, module, *arguments
            return self._ask(lambda: self.client.submit(*call, pure=False, retries=retries))

    def unpickled(self, answer: bytes | str) -> Any:
        if isinstance(answer, str):
            raise self._mismatch("a worker", "cgcolor", answer, self._version)
        return pickle.loads(answer)

    def lost(self) -> ClusterError:
        return ClusterError(f"{self.address}: lost the scheduler{self._advice}")

    def close(self) -> None:
        with suppress(Exception):
            self.client.close(timeout=CONNECT_SECONDS)

    def _check_versions(self) -> None:
        found = self._ask(self.client.get_versions)
        ours = _compared(found["client"])
        parts = {"the scheduler": found["scheduler"]}
        parts |= {f"the worker at {address}": each for address, each in found["workers"].items()}
        for part, theirs in parts.items():
            for package, version in _compared(theirs).items():
                if version != ours[package]:
                    raise self._mismatch(part, package, version, ours[package])

    def _ask(self, request: Callable[[], Any]) -> Any:
        try:
            return request()
        except Exception as error:
            raise self.lost() from error

    def _mismatch(self, part: str, package: str, theirs: str, ours: str) -> ClusterError:
        has = f"{package} {theirs}" if theirs else f"no {package}"
        return ClusterError(
            f"{self.address}: version mismatch: {part} has {has}, and this command has "
            f"{package} {ours}; install the same versions on both"
        )


def cancellation() -> Callable[[], bool]:
    """On a worker: a test of whether the task in hand is cancelled. Dask only marks it so."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return lambda: task is None or task.state == "cancelled"


def _connect(address: str) -> Any:
    import logging

    try:
        from distributed import Client
    except ImportError as error:
        raise ClusterError("--scheduler needs Dask: pip install 'cgcolor[cluster]'") from error
    for name in list(logging.root.manager.loggerDict):  # we say what went wrong, in a line
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings(action="ignore"):
            return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        cause = " ".join(str(error).split())
        raise ClusterError(f"{address}: cannot reach a Dask scheduler ({cause})") from error


def _compared(report: dict[str, Any]) -> dict[str, str]:
    """What must be equal for pickles to travel."""
    packages = report["packages"]
    python = ".".join(str(packages.get("python")).split(".")[:2])
    return {"Python": python, "distributed": packages.get("distributed") or ""}


def _caller(wanted: str) -> Callable[..., bytes | str]:
    # A nested function travels by value, so it runs even where cgcolor is missing or different.
    def cgcolor_task(module: str, *arguments: bytes) -> bytes | str:
        """The answer, or this worker's version of cgcolor if it is not the one wanted."""
        from importlib import import_module, metadata

        try:
            installed = metadata.version("cgcolor")
        except metadata.PackageNotFoundError:
            return ""
        return import_module(module).run_on_worker(*arguments) if installed == wanted else installed

    return cgcolor_task
