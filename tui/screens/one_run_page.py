"""A page about one run."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from cgcolor.data import printable
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.store import Store
from cgcolor.tui.background import in_background
from cgcolor.tui.screens.runs_page import RunsPage

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


class OneRunPage(RunsPage):
    def __init__(self, store: Store, run: Run) -> None:
        super().__init__()
        self._store, self._run = store, run
        self._graph: Graph | str | None = None

    @property
    def store(self) -> Store:
        return self._store

    @property
    def run(self) -> Run:
        return self._run

    def on_mount(self) -> None:
        self.tick()

    def graph(self) -> Graph | str:
        """The run's graph, or why it is not there. The first call begins to read it."""
        if self._graph is None:
            self._graph = "Reading the graph…"
            self.run_worker(self._read_graph())
        return self._graph

    async def _read_graph(self) -> None:
        try:
            self._graph = await in_background(partial(self._store.graph, self._run))
        except JobError as error:
            self._graph = printable(error)
        self.tick()
