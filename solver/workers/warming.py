"""Loading the solver while the user is still choosing."""

from __future__ import annotations

import threading
from contextlib import suppress
from importlib import import_module

from cgcolor.solver.params import Params, available_cores
from cgcolor.solver.preparation import OnProgress, compile_everything, is_ahead_wanted, prepare

# The likeliest first.
WANTED = (Params(), Params(goal="exact", explain=True), Params(method="paper"))


class _Paused(Exception):
    pass


class Warming:
    """Prepares on a thread, and gives way to a run after the step in hand."""

    def __init__(self) -> None:
        self._thread: threading.Thread | None = None
        self._run_waits = False
        self._step = (0, 1, "the solver")

    def resume(self) -> None:
        if self._thread is None:
            self._run_waits = False
            self._thread = threading.Thread(target=self._prepare, daemon=True)
            self._thread.start()

    def pause(self, on_progress: OnProgress) -> None:
        """Wait for the step in hand. The run shows its first bounds, and compiles the rest."""
        thread, self._thread, self._run_waits = self._thread, None, True
        if thread is not None and thread.is_alive():
            on_progress(*self._step)
            thread.join()

    def _prepare(self) -> None:
        with suppress(_Paused):
            import_module("cgcolor.data.formats.reading")
            for params in WANTED:
                prepare(params, self._before_step)
            if is_ahead_wanted():
                compile_everything(self._before_step, available_cores())

    def _before_step(self, done: int, total: int, what: str) -> None:
        if self._run_waits:
            raise _Paused
        self._step = done, total, what


WARMING = Warming()


def warm_up() -> None:
    """A pool task. It returns at once."""
    WARMING.resume()
